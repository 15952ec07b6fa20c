#pragma once

#include <algorithm>
#include <cmath>

#include "solvers/time_scale.hpp"

namespace loopwright {

inline constexpr double kTightestTolerance = 1e-14;
inline constexpr double kLeastAbsoluteTolerance = 1e-300;

// The values that a signal has taken so far.
struct Extent {
  double low = kInfinity;
  double high = -kInfinity;

  // True if the value is new. One that is not finite is left out.
  bool take(double value) {
    if ((value >= low && value <= high) || !std::isfinite(value)) return false;
    low = std::min(low, value);
    high = std::max(high, value);
    return true;
  }
  double span() const { return std::max(high - low, 0.0); }
};

// What a user writes is obeyed. A default follows the signal, and only ever tightens
// absolute + relative * magnitude.
struct Tolerance {
  double relative = 1e-6;
  double absolute = 1e-9;
  bool follows_size = false;    // `absolute` shrinks for a signal that moves little
  bool follows_motion = false;  // `relative` leaves out an offset that the signal sits on
  double tightening = 1;        // of the tolerances that single blocks state

  // The most that is ever allowed.
  double allowed(double magnitude) const { return absolute + relative * magnitude; }
  // For a signal that has moved over `span`.
  double allowed(double magnitude, double span) const {
    return absolute_for(span) + relative * size_of(magnitude, span);
  }
  double absolute_for(double span) const {
    constexpr double kSmallPart = 1e-3;  // of the span, below which a value counts as 0
    if (!follows_size) return absolute;
    return std::min(absolute, kSmallPart * relative * span + kLeastAbsoluteTolerance);
  }
  double size_of(double magnitude, double span) const {
    return std::min(magnitude, span + offset_share() * magnitude);
  }
  // The part of its offset that counts in a signal's size: enough to cover rounding.
  double offset_share() const { return follows_motion ? 32 * kEpsilon / relative : 1; }

  Tolerance times(double factor) const {
    return {std::max(relative * factor, kTightestTolerance), absolute * factor, follows_size,
            follows_motion, tightening * factor};
  }
};

}  // namespace loopwright
