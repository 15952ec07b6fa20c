#pragma once

#include <string>

#include "engine/measure/measure_set.hpp"
#include "solvers/lti/linear_analysis.hpp"

namespace loopwright {

NamedValues figures_of(const Linearized& analysis);
// In degrees, for each point of the response, without jumps of a whole turn.
std::vector<double> unwrapped_phase(const LinearAnalysis& analysis);

std::string to_text(const Linearized& analysis);
std::string to_csv(const Linearized& analysis);

}  // namespace loopwright
