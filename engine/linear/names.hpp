// What the names of a diagram mean to a linear model.
#pragma once

#include "engine/compile/elaboration.hpp"
#include "engine/linear/variables.hpp"

namespace loopwright {

// One for each variable, and no two alike: that of the signal which it is, or else its block's, or
// else as in "block.state[1]".
Words variable_names(const Elaboration& elaboration, const System& system,
                     const Variables& variables);

// What a wire would be if its block passed its input as it is. An expression loses its rounding,
// if it has any. Nothing if it is not clear which signal is the input.
std::optional<Expr> as_unity(const Elaboration& elaboration, System& system, std::size_t wire);

}  // namespace loopwright
