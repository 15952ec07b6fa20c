#pragma once

#include <span>

#include "engine/simulate/delays.hpp"
#include "engine/simulate/suspicions.hpp"
#include "engine/simulate/timetable.hpp"

namespace loopwright {

// Long after t = 0 an instant is microseconds long. These warn where it has swallowed a pulse.
void check_late_delays(Linked& linked, const Delays& delays, const RunSettings& settings,
                       Suspicions& suspicions);
// After an instant, with the guards as they were before it.
void check_late_edges(Linked& linked, Motion& motion, Switchboard& board,
                      const Timetable& timetable, std::span<const double> before,
                      const RunSettings& settings, Suspicions& suspicions);

}  // namespace loopwright
