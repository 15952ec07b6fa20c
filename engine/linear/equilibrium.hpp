// Finds the steady state of a whole diagram.
#pragma once

#include <functional>

#include "engine/linear/long_run.hpp"
#include "engine/linear/rest_equations.hpp"

namespace loopwright {

// Where there are several equilibria, it is the one that a long run reaches. Newton's method gives
// that one its last digits, and finds those that no run reaches.
class Equilibrium {
 public:
  // The long run is made only if it is needed.
  Equilibrium(Linked& linked, Trim trim, Bypasses bypasses,
              std::function<std::unique_ptr<LongRun>()> make_long_run);

  // Starts from a motion at the start of a run. Returns the values to start from instead, and
  // leaves the free parameters at theirs. Throws a simulation error if there is no steady state.
  std::vector<double> solve(Motion& motion, const RunSettings& settings);

 private:
  class Search;

  Linked& linked_;
  Variables variables_;
  Trim trim_;
  RestEquations equations_;
  std::function<std::unique_ptr<LongRun>()> make_long_run_;
  std::unique_ptr<LongRun> long_run_;
};

}  // namespace loopwright
