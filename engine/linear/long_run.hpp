// A run of a diagram whose inputs stay as they are at the start, to see where it comes to rest.
#pragma once

#include <optional>
#include <vector>

#include "engine/compile/elaboration.hpp"
#include "engine/linear/taps.hpp"
#include "engine/linear/variables.hpp"
#include "engine/simulate/simulation.hpp"

namespace loopwright {

class LongRun {
 public:
  // Values are in the order of the original's variables.
  struct Ending {
    std::vector<double> values;
    std::vector<double> earlier;  // after three quarters of the run
    std::vector<double> peaks;    // of their magnitudes, at a few times along the way
    std::vector<double> rates;    // of the states, if a switch slides; otherwise empty
  };

  // It builds equations of its own from the diagram that the original was built from.
  LongRun(const Diagram& diagram, const Library& library, const Stages& stages, Backend backend,
          const System& original, const Elaboration& of_original, const Bypasses& bypasses);

  // The longest run that the clocks leave within the limit on steps.
  double longest_span() const;
  // From the original's start, at which `memory` and `values` were taken, and with its parameters.
  // Nothing if the run fails, or takes too many steps.
  std::optional<Ending> run(const RunSettings& settings, const Memory& memory,
                            const std::vector<double>& values, double span);

 private:
  System& prepared();
  System& bypassed(const Bypasses& bypasses);
  void take_parameters(const Memory& memory);
  double most_steps() const;
  std::vector<double> present(std::vector<double> values);

  const System& original_;
  const Elaboration& of_original_;
  System system_;
  Diagnostics ignored_;
  Elaboration elaboration_;
  std::map<std::size_t, Expr> schedule_counts_;
  std::size_t block_slots_;  // those of the memory that the two systems have in common
  Linked linked_;
  Simulation simulation_;
  Variables variables_;
};

}  // namespace loopwright
