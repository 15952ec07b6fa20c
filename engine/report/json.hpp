#pragma once

#include <string>

#include "engine/experiment/suite.hpp"

namespace loopwright {

std::string to_json(const Report& report);
std::string steady_json(const NamedValues& parameters, const NamedValues& signals);
std::string to_json(const Linearized& analysis);
std::string to_json(const SweepReport& report);
std::string to_json(const std::vector<SuiteEntry>& entries);

}  // namespace loopwright
