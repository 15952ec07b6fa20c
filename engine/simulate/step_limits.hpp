#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/simulate/stepper.hpp"
#include "solvers/growth.hpp"

namespace loopwright {

// Looks at the Jacobian now and then, for what error control cannot see: modes that an implicit
// step would damp though they grow, and delays short enough for a step to be taken across them.
class StepLimits {
 public:
  explicit StepLimits(Parts& parts) : parts_(parts) {}

  void restart();
  // An instant may have changed the equations.
  void note_instant() { is_due_ = true; }
  // A step has been slow to agree with what its delays read of it.
  void note_disagreement() { wants_bridges_ = true; }

  // Before a step of that length. True if the rates are now computed in another way.
  bool choose_bridges(double length);
  double longest_step(const AdaptiveMethod& method, const Step& step, double length);

 private:
  struct Lag {
    std::size_t delay;
    std::size_t segment_slot;
    double longest;
  };

  std::vector<Lag> find_lags() const;
  std::vector<std::size_t> delays_below(double lag);
  double longest_harmless_lag() const;

  Parts& parts_;
  Jacobian jacobian_;
  GrowthWatch growth_;
  double longest_ = kInfinity;
  double looked_at_ = 0;
  int steps_unlooked_ = 0;
  bool is_due_ = true;

  std::optional<std::vector<Lag>> lags_;
  std::vector<std::size_t> bridged_;
  bool wants_bridges_ = false;
  double longest_bridge_ = 0;
  int steps_until_bridges_ = 0;
};

}  // namespace loopwright
