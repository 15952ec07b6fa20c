#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/simulate/stepper.hpp"
#include "solvers/jacobian.hpp"

namespace loopwright {

// Warns where the solution runs along an unstable path for so long that the solver's errors grow
// into the answer. It looks for a growing mode now and then. While there is one, it carries the
// errors of the steps along, by the linearised equations.
class MagnificationWatch {
 public:
  explicit MagnificationWatch(Parts& parts) : parts_(parts), motion_(parts.motion) {}

  void restart();
  // The Jacobian does not say what a switch does to an error.
  void note_crossing();
  // Once the run has moved to the end of an accepted step.
  void see(const Step& step, double error_ratio) {
    if (motion_.time() >= next_look_) look(step, error_ratio);
  }

 private:
  void look(const Step& step, double error_ratio);
  void find_growth_rate();
  void seed_errors();
  bool carry_errors(double length, std::span<const double> entries);
  void judge(const Step& step);
  void rest();

  Parts& parts_;
  Motion& motion_;
  std::optional<bool> applies_;
  double next_look_ = kInfinity;
  double last_look_ = 0;
  Jacobian jacobian_;
  std::vector<double> examined_;  // the entries that `growth_rate_` belongs to
  double growth_rate_ = 0;

  std::vector<double> errors_;  // empty while no mode grows
  double since_ = 0;
  double expected_growth_ = 0;   // the logarithm of what the eigenvalues promise
  double earlier_error_ = 0;     // when that was last counted from 0
  double largest_injected_ = 0;  // against the spans, as the speed is
  double top_speed_ = 0;
};

// False if a delay or a sampler closes a loop.
bool jacobian_shows_all_feedback(Linked& linked);

}  // namespace loopwright
