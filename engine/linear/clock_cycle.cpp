#include "engine/linear/clock_cycle.hpp"

#include <algorithm>
#include <cmath>

namespace loopwright {

std::optional<ClockCycle> ClockCycle::of(const Hits& clocks) {
  constexpr double kSame = 1e-9;  // of a period
  const auto period_of = [](const System::Clock* clock) { return clock->period.value(); };
  const System::Clock* slowest = std::ranges::max(clocks, {}, period_of);
  const double shortest = period_of(std::ranges::min(clocks, {}, period_of));
  ClockCycle cycle{period_of(slowest), {}};
  const auto fits = [&](const System::Clock* clock) {
    return std::abs(std::remainder(cycle.period, period_of(clock))) <= kSame * period_of(clock);
  };
  for (double count = 2; !std::ranges::all_of(clocks, fits) && count <= kMostHits; ++count)
    cycle.period = count * period_of(slowest);
  if (cycle.period / shortest > kMostHits - 0.5) return std::nullopt;

  std::vector<std::pair<double, const System::Clock*>> hits;
  for (const System::Clock* clock : clocks) {
    const double period = period_of(clock);
    double first = std::remainder(clock->offset.value() - slowest->offset.value(), period);
    first = std::abs(first) <= kSame * period ? 0 : first + (first < 0 ? period : 0);
    for (double k = 0; k < std::round(cycle.period / period); ++k)
      hits.emplace_back(first + k * period, clock);
  }
  std::ranges::sort(hits);
  for (const auto& [time, clock] : hits) {
    if (cycle.instants.empty() || time - cycle.instants.back().time > 10 * kSame * shortest)
      cycle.instants.push_back({time, {}});
    cycle.instants.back().hits.insert(clock);
  }
  return cycle;
}

}  // namespace loopwright
