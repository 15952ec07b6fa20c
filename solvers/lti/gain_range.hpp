#pragma once

#include <optional>
#include <vector>

#include "solvers/lti/crossovers.hpp"
#include "solvers/piece.hpp"

namespace loopwright {

// The factors on a loop's gain between which its closed loop is stable: the range round 1, or if
// the loop is unstable the nearest other, or nothing.
//
// Stability changes only at the gain margins of the phase crossovers, and the closed loop's roots
// confirm the range. A lifted model's crossovers are only near the truth, so its roots decide.
std::optional<Range> stable_gain_range(const LinearModel& loop,
                                       std::vector<PhaseCrossover> crossovers, bool is_stable);

}  // namespace loopwright
