#pragma once

#include <map>

#include "engine/block/system.hpp"

namespace loopwright {

// Rewrites a system so that its inputs stay as they are at the start, with noise at its mean.
// Clocks still hit, delays still delay, and rate limiters still take their time.
//
// Returns a parameter for the count of each schedule, by its slot. The caller sets it.
std::map<std::size_t, Expr> hold_inputs(System& system);

}  // namespace loopwright
