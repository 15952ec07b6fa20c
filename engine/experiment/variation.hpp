#pragma once

#include <string>

#include "engine/diagram/diagram.hpp"

namespace loopwright {

// How a repeat differs from the run that it verifies. Each stage is varied from its own settings.
enum class Variation { None, Finer, OtherMethod };

// For Environment::tightening.
double tightening_of(Variation variation, const Diagram& diagram);
Diagram varied(Diagram diagram, Variation variation);
// As in "by bdf".
std::string describe(Variation variation, const Diagram& diagram);

}  // namespace loopwright
