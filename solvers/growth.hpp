#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "solvers/jacobian.hpp"

namespace loopwright {

// An implicit step that is long beside a mode damps it, even one that should grow. Error control
// cannot see this while the mode is still below the tolerance, so the eigenvalues are watched.
class GrowthWatch {
 public:
  // A mode is left alone if it would grow by less than a tenth over `span`.
  explicit GrowthWatch(double span = 1) : slowest_(0.1 / span) {}

  // The longest step in which the method lets every mode grow. `length` is the one that error
  // control asks for. If `is_urgent`, large loops are examined even if that was done lately.
  double longest_step(const AdaptiveMethod& method, const Jacobian& jacobian,
                      std::span<const double> rates, double length, bool is_urgent);

 private:
  // States that all act on each other. The eigenvalues of the loops are those of the whole.
  struct Loop {
    std::vector<std::size_t> states;
    std::vector<std::size_t> entries;  // of the Jacobian
    Sparsity sparsity;                 // among its own states
    std::vector<double> values;        // of the entries, when it was last examined
    std::vector<std::complex<double>> growing;
    double covered_length = 0;  // of the steps for which `growing` is complete
    std::size_t rest = 0;       // the calls until it may be examined again
  };

  void find_loops(const Jacobian& jacobian);
  void examine(Loop& loop, double length, double fastest) const;

  double slowest_;
  std::size_t pattern_ = 0;
  std::vector<Loop> loops_;
};

}  // namespace loopwright
