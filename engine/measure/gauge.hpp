#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/compile/linked.hpp"
#include "engine/simulate/curve.hpp"
#include "engine/simulate/noise.hpp"
#include "engine/simulate/scanner.hpp"
#include "engine/simulate/taps.hpp"
#include "engine/simulate/tracer.hpp"

namespace loopwright {

// Follows expressions over a diagram's signals. It locates their switches on its own, after the
// fact, so that what is measured never changes the trajectory.
class Gauge {
 public:
  Gauge(Linked& linked, Motion& motion, const Exprs& written, const std::string& name);

  void restart(const RunSettings& settings);
  std::span<const double> values_at(Curve& curve, double t);
  // Within one step.
  void trace(Curve& curve, double begin, double end, const Tracer::Visitor& visitor);

 private:
  Exprs flat_guards(Graph& graph) const;
  void settle(Curve& curve, double begin, double end);
  const double* tap(Curve& curve, double t);
  void trace_between_switches(Curve& curve, double begin, double end,
                              const Tracer::Visitor& visitor);

  std::string name_;
  Tapped tapped_;
  Memory memory_{0};
  Probe taps_;
  Tracer tap_tracer_;
  Views views_;
  Switchboard board_;
  NoiseProbe rounding_, drift_;  // of the guards
  Scanner scanner_;
  Probe values_;
  Tracer tracer_;

  const RunSettings* settings_ = nullptr;
  bool has_bands_ = false;
  std::vector<double> tap_values_, results_, guards_;
};

}  // namespace loopwright
