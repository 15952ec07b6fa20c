// The rightmost roots of a system with delays inside its loops.
//
// Candidates are the eigenvalues of a Chebyshev collocation of each delay, and Newton's method
// corrects them on the exact equations. The argument principle then shows that none lies further
// right, or else leads to those that do.
#pragma once

#include "solvers/lti/roots.hpp"

namespace loopwright {

struct DelayRoots {
  Spectrum spectrum;
  double listed_from = -kInfinity;  // no root to the right of this is left out
};

// The model has no ports, and `of_states` has its roots with the delays cut.
DelayRoots delay_roots(const LinearModel& model, const Spectrum& of_states, RootList list);

}  // namespace loopwright
