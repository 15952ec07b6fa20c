#pragma once

#include <vector>

#include "engine/simulate/motion.hpp"

namespace loopwright {

// A signal at rest trembles by up to this many times its noise.
inline constexpr double kNoises = 5;

// How far signals may be off, by rounding and by what one step may do to the states behind them.
class NoiseProbe {
 public:
  // Without `has_tolerance`, as under a fixed step, only rounding counts.
  NoiseProbe(Linked& linked, Motion& motion, const Exprs& flat, bool has_tolerance);

  // One value for each signal.
  const std::vector<double>& run(double t, const std::vector<double>& x);

 private:
  Motion& motion_;
  Kernel kernel_;
  std::vector<double> inputs_, noises_;
};

}  // namespace loopwright
