// A transfer function in z as a cascade of sections. Multiplying out would lose every digit of a
// few poles near 1, which is where fast sampling puts them.
#pragma once

#include <vector>

#include "engine/block/block.hpp"
#include "engine/block/sums.hpp"

namespace loopwright {

// One ratio in Newton's form: coefficient k goes with (z - nodes[0]) ... (z - nodes[k - 1]).
// With its poles as the nodes, a product of factors needs no multiplying out.
struct SampledSection {
  std::vector<Signal> nodes;
  Polynomial numerator, denominator;  // one longer than the nodes
  Signal above, below;                // their values at z = 1
  Signal integrates;                  // whether `below` is 0, to rounding
};

// With `keeps_past`, each section's input can be told from a constant output, or there is only one.
std::vector<SampledSection> sampled_sections(Equations& out, const WrittenTerm& term,
                                             bool keeps_past, const Field& blamed);

// A polynomial in powers of z, in Newton's form.
Polynomial in_newton_form(const Polynomial& powers, const std::vector<Signal>& nodes);

}  // namespace loopwright
