// For a build without SUNDIALS.
#include <stdexcept>

#include "solvers/adaptive_method.hpp"

namespace loopwright {

bool has_bdf() { return false; }

std::unique_ptr<AdaptiveMethod> make_bdf(OdeSystem& /*system*/,
                                         const StateTolerances& /*tolerances*/) {
  throw std::logic_error("this build has no SUNDIALS");
}

}  // namespace loopwright
