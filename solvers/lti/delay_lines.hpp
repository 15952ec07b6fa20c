// Other ways to write the delays of a model. They leave its response as it is, and its roots but
// for some at z = 0.
#pragma once

#include <optional>

#include "solvers/lti/linear_model.hpp"

namespace loopwright {

// Up to this many states, eigenvalues are the quicker way to a sampled model's roots.
inline constexpr std::size_t kSmallOrder = 60;

// For a sampled model. Delays become states if that leaves it small. Otherwise only short ones do,
// and long chains of states become delays.
LinearModel with_long_delays_apart(const LinearModel& model);

// Many delays of one length that are read only in a few combinations become one for each of those.
LinearModel with_fewest_delays(LinearModel model);

// For a continuous model. Each delay becomes a chain of equal ones, if a few of those will do.
std::optional<LinearModel> with_equal_delays(const LinearModel& model);

}  // namespace loopwright
