#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace loopwright {

// The first depends on the second.
using Dependency = std::pair<std::uint32_t, std::uint32_t>;

// Things that all depend on each other, or one thing that is on no cycle.
struct Group {
  std::vector<std::uint32_t> members;  // each after what it depends on, as far as cycles allow
  bool is_cycle = false;
};

// Each group comes after all that it depends on.
std::vector<Group> dependency_order(std::size_t count, const std::vector<Dependency>& dependencies);

}  // namespace loopwright
