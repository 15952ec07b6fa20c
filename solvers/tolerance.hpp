#pragma once

#include <algorithm>

namespace loopwright {

inline constexpr double kTightestTolerance = 1e-14;

struct Tolerance {
  double relative = 1e-6;
  double absolute = 1e-9;

  double allowed(double magnitude) const { return absolute + relative * magnitude; }
  Tolerance times(double factor) const {
    return {std::max(relative * factor, kTightestTolerance), absolute * factor};
  }
};

}  // namespace loopwright
