#pragma once

#include <map>
#include <string>

#include "engine/support/wording.hpp"

namespace loopwright {

// The warnings of many runs, which mostly differ only in their times and values. For each place it
// keeps those of one run, and the same one in whatever order the runs come.
class RunWarnings {
 public:
  // Each as "place: warning: text".
  void add(const Words& of_one_run);
  Words all() const;

 private:
  std::map<std::string, Words> by_place_;
};

}  // namespace loopwright
