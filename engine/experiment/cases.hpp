#pragma once

#include <string>
#include <vector>

#include "engine/diagram/diagram.hpp"
#include "engine/model/check.hpp"

namespace loopwright {

// One variant of a diagram. The diagram as it stands is the case with no name.
struct Case {
  std::string name;
  Place place;
  Overrides set;
  std::vector<Check> checks;         // on its own results
  std::vector<Check> checks_across;  // that read other cases' too
  Yaml diverges;                     // empty, true, or the condition that shows it
  Yaml sweep;
  std::string unverified = {};  // why --verify must leave it alone
};

// The first is the case with no name. It holds the diagram's checks across cases.
std::vector<Case> read_cases(const Diagram& diagram, Diagnostics& diagnostics);
const Case& find_case(const std::vector<Case>& cases, const std::string& name,
                      const Place& asked_at);

// The diagram with the case's values, and then with `overrides`.
Diagram apply_case(const Diagram& diagram, const Case& chosen, const Overrides& overrides);

}  // namespace loopwright
