#pragma once

#include <optional>
#include <vector>

#include "engine/linear/operating_point.hpp"

namespace loopwright {

// The hits of some periodic clocks, through the shortest time after which they all repeat.
struct ClockCycle {
  static constexpr std::size_t kMostHits = 20'000;

  struct Instant {
    double time;  // from a hit of the slowest clock, which comes first
    Hits hits;
  };

  // Nothing if the cycle would hold more than kMostHits.
  static std::optional<ClockCycle> of(const Hits& clocks);

  double period;
  std::vector<Instant> instants;
};

}  // namespace loopwright
