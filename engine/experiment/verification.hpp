#pragma once

#include <string>
#include <utility>
#include <vector>

#include "engine/support/wording.hpp"

namespace loopwright {

// What repeating a run has shown.
struct Verification {
  struct Repeat {
    std::string how;
    std::string error;  // if it gave no answer
  };

  std::string skipped;  // why there was no repeat
  std::vector<Repeat> repeats;
  // Of each element of each result that is not missing throughout.
  std::vector<std::pair<std::string, int>> digits;
  Words noise;  // those that moved, but only within the noise of what they are taken from
  Words faults;

  bool holds() const { return faults.empty(); }
};

}  // namespace loopwright
