#pragma once

#include <span>

#include "engine/simulate/delays.hpp"
#include "engine/simulate/suspicions.hpp"
#include "engine/simulate/timetable.hpp"

namespace loopwright {

// Long after t = 0 an instant is microseconds long. These warn where it has swallowed a pulse.
void check_late_delays(Linked& linked, const Delays& delays, const RunSettings& settings,
                       Suspicions& suspicions);
// These two come after an instant. `before` holds the guards as it began.
void check_late_hits(const Timetable& timetable, double t, const RunSettings& settings,
                     Suspicions& suspicions);
void check_late_switches(Linked& linked, Motion& motion, Switchboard& board,
                         std::span<const double> before, const RunSettings& settings,
                         Suspicions& suspicions);

}  // namespace loopwright
