#pragma once

#include <vector>

#include "solvers/lti/frequency_response.hpp"
#include "solvers/lti/roots.hpp"

namespace loopwright {

struct ResponsePoint {
  double frequency;
  Complex value;
};

// The response at frequencies so close that nothing of note falls between two of them. `roots` are
// those of the open and the closed loop; the second lie near the zeros that matter.
std::vector<ResponsePoint> sample_response(const LinearModel& model,
                                           const FrequencyResponse& response,
                                           const std::vector<Root>& roots);

// The rate at which the delays can turn the phase.
double total_delay(const LinearModel& model);

}  // namespace loopwright
