#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <vector>

#include "solvers/time_scale.hpp"
#include "solvers/tolerance.hpp"

namespace loopwright {

enum class Solver { Automatic, Dopri5, Rosenbrock4, Bdf, Euler, Rk4 };

constexpr bool is_fixed_step(Solver solver) { return solver >= Solver::Euler; }

// No run is started, or carried on, that would take more steps, hits or events than this.
inline constexpr double kMostSteps = 2e9;

struct MemoryWrite {
  std::size_t slot;
  double value;
};

struct RunSettings {
  double start = 0;
  double stop = 1;
  Solver solver = Solver::Automatic;
  double step = 0;  // of a fixed-step solver
  double max_step = kInfinity;
  Tolerance tolerance;
  // In place of the diagram's own, and in the order of Linked::start_values().
  std::vector<double> start_values = {};
  // The periodic clocks count no hits, which keeps noise at its mean. For a look at the start.
  bool has_mean_noise = false;
  // Called now and then. It may throw, to end the run.
  std::function<void()> poll = [] {};

  TimeScale scale() const { return {start, stop}; }
  // As in seconds since 1970.
  bool starts_late() const { return std::abs(start) > 10 * (stop - start); }
};

struct RunStats {
  std::int64_t steps = 0;
  std::int64_t rejected_steps = 0;
  std::int64_t events = 0;  // instants at which a located switch changed
};

}  // namespace loopwright
