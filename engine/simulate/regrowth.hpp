#pragma once

#include <cstddef>
#include <vector>

#include "engine/simulate/stepper.hpp"
#include "solvers/jacobian.hpp"

namespace loopwright {

// Warns of a motion that dies down into the solver's error and then turns unstable. When it comes
// back depends on what was left of it, which the run no longer knows.
class RegrowthWatch {
 public:
  explicit RegrowthWatch(Parts& parts);

  void restart();
  // Once the run has moved to the end of an accepted step, or to an event in it.
  void see(const Step& step, double error_ratio);
  // For a motion of which rounding has left nothing at all.
  void see_end();

 private:
  // A state, when its motion was last too small to be followed.
  struct Trace {
    bool exists = false;
    double time = 0;
    double value = 0;
    double speed = 0;
    double speed_to_look_at = 0;
    double error = 0;  // against the motion, summed over the steps
    double lost_since = 0;
  };

  void take_trace(std::size_t k, double speed, double error);
  void look_at(std::size_t k, double speed);
  double fastest_growth(double guess);
  bool forget_driven_states();
  bool has_outlasted_delays(double since) const;
  void warn(std::size_t k, const char* outcome);

  Parts& parts_;
  Motion& motion_;
  Kernel undelayed_rates_;
  Jacobian jacobian_;
  std::vector<Trace> traces_;
  std::vector<double> last_x_, speeds_;  // in the last step
  std::vector<double> x_, rates_;        // with the states put back on their traces
};

}  // namespace loopwright
