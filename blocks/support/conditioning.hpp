#pragma once

#include "engine/block/equations.hpp"
#include "engine/block/sums.hpp"

namespace loopwright {

// Warns if a polynomial in the term is lost in the rounding of its coefficients, at a resonance or
// near z = 1.
void warn_of_lost_digits(Equations& out, const WrittenTerm& term, bool is_sampled,
                         const Field& blamed);

}  // namespace loopwright
