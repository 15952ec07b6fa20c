// What keeps small signals from taking a path, and whom to blame for it.
#pragma once

#include "engine/linear/signal_path.hpp"

namespace loopwright {

[[noreturn]] void refuse_block(const SignalPath& path, std::size_t vertex,
                               const std::string& reason);

// Throws a simulation error that names the block, if one on the path has no linear model.
void refuse_obstacles(SignalPath& path, Linked& linked, const Motion& motion);

// For a path whose output does not respond: the block that stops the signal at this operating
// point, as a limit does. Nothing if it is a plain gain of 0.
std::optional<std::string> limiting_block(const SignalPath& path);

// Blocks that cut a way to the output although they are no mode logic: quantizers, backlash, and
// relays that drive something. The model is that of the other ways alone.
Words frozen_blocks(const SignalPath& path);

}  // namespace loopwright
