#pragma once

#include "engine/block/equations.hpp"
#include "engine/block/sums.hpp"

namespace loopwright {

// Warns if a sum in the term, once multiplied out, is lost in rounding at one of its resonances.
void warn_of_lost_digits(Equations& out, const WrittenTerm& term, bool is_sampled,
                         const Field& blamed);

}  // namespace loopwright
