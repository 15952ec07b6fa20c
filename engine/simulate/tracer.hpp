#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "engine/compile/watches.hpp"
#include "engine/simulate/settings.hpp"
#include "solvers/subdivision.hpp"

namespace loopwright {

using Sampler = std::function<void(double t, std::span<double> channels)>;

// Bounds the parts that one step is cut into, so that a wild signal cannot hang a run.
class PartCounter {
 public:
  void reset() { parts_ = 0; }
  void count(const RunSettings& settings, double t, const std::string& subject);

 private:
  std::int64_t parts_ = 0;
};

// Describes signals by polynomial pieces, to the tolerance.
class Tracer {
 public:
  using Visitor = std::function<void(const Stretch&)>;

  // The first `fitted` channels are the signals, and the rest serve the watches.
  Tracer(std::size_t fitted, std::size_t channels, std::vector<Watch> watches,
         const std::vector<History>& histories, std::string subject);

  // Forgets how far the signals have moved.
  void restart() { scales_.assign(fitted_, {}); }
  void trace(const RunSettings& settings, double begin, double end, const Sampler& sampler,
             const Visitor& visitor);

  // For Subdivision.
  void sample(double t, std::span<double> channels) const { (*sampler_)(t, channels); }
  Fit judge(const Stretch& stretch);
  bool visit(const Stretch& stretch, Fit fit);

 private:
  struct Scale {
    Extent extent;
    double noise = 0;  // which no halving has made smoother
  };

  std::size_t fitted_;
  std::vector<Scale> scales_;
  std::vector<Watch> watches_;
  const std::vector<History>* histories_;
  std::string subject_;
  Subdivision subdivision_;
  PartCounter parts_;
  const RunSettings* settings_ = nullptr;
  const Sampler* sampler_ = nullptr;
  const Visitor* visitor_ = nullptr;
  double shortest_ = 0;
};

}  // namespace loopwright
