#pragma once

#include <cstdint>
#include <vector>

#include "engine/simulate/motion.hpp"
#include "solvers/jacobian.hpp"

namespace loopwright {

// Finds a size for the states whose own motion gives none.
//
// A state that leaves rest like a high power of the time is wrong by the same part of itself in any
// step, however short. So is one whose rate is only rounding noise. Each shows in rejected steps.
class Sizer {
 public:
  Sizer(Linked& linked, Motion& motion, const RunSettings& settings);

  void restart();
  void note_acceptance() { last_length_ = 0; }
  void note_instant() {
    last_length_ = 0;
    steps_until_look_ = 0;
  }
  // True if a tolerance has been widened, so that the same step is worth trying again.
  bool note_rejection(const Step& step, const StepError& error);
  // For a method that rejects its own steps, and so would never ask.
  void look_ahead_now_and_then(const Step& step);

 private:
  // Gives each state that is just leaving rest the span that its inputs could soon give it.
  void look_ahead(const Step& step);
  bool allow_for_noise(const Step& step, const StepError& error);

  Motion& motion_;
  const RunSettings& settings_;
  Kernel rate_terms_;
  Jacobian jacobian_;
  std::vector<double> values_;
  std::int64_t rejections_ = 0;
  int steps_until_look_ = 0;
  bool has_seen_noise_ = false;
  double last_length_ = 0;  // of the step before, if that was rejected too
  double last_ratio_ = 0;
  double looked_from_ = kNotANumber;
  double horizon_ = 0;
};

}  // namespace loopwright
