#include "engine/linear/operating_point.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/random.hpp"

namespace loopwright {
namespace {

// Parts of a signal's size. A kink or a jump is as large for the first as for the second, while a
// smooth change shrinks with the step.
constexpr double kTinyNudge = 1e-11;
constexpr double kSmallNudge = 1e-7;

// By uneven amounts, so that no difference of two signals stays 0.
double step_for(std::size_t vertex, double value) {
  constexpr double kLeastSize = 1e-3;
  return (1 + unit_interval(scramble(vertex))) * std::max(std::abs(value), kLeastSize);
}

bool is_abrupt(double centre, double near, double far, double least) {
  const double change = std::abs(near - centre);
  return std::isfinite(change) && change > 0.5 * std::abs(far - centre) && change > least;
}

}  // namespace

OperatingPoint::OperatingPoint(SignalGraph& graph, Motion& motion)
    : graph_(graph), time_(motion.time()), base_{graph.point_of(motion), motion.sides[0]} {
  base_.memory[System::kInstant] = 0;
  for (const System::Clock& clock : graph.system().clocks) {
    base_.memory[clock.pulse_slot] = 0;
    if (!clock.times) all_clocks_.insert(&clock);
  }
  free_idle_limiters();
}

// A rate limiter's room grows from 0 after every instant. It is idle if endless room would make no
// difference; a sampled input may take until the next hit to be caught up with.
void OperatingPoint::free_idle_limiters() {
  constexpr double kLongAgo = 1e30;
  constexpr double kSame = 1e-9;
  double wait = all_clocks_.empty() ? 0 : kInfinity;
  for (const System::Clock* clock : all_clocks_) wait = std::min(wait, clock->period.value());
  for (const std::size_t vertex : graph_.vertices()) {
    if (!graph_.can_stick(vertex)) continue;
    for (const std::size_t note : graph_.operands(vertex)) {
      if (!graph_.variables().notes_a_time(note)) continue;
      const auto place = std::ranges::find(graph_.vertices(), vertex) - graph_.vertices().begin();
      const auto value_after = [&](double time) {
        std::vector<double> point = base_.point;
        point[note] -= time;
        graph_.fill_wires(point, base_.memory);
        return graph_.values_at(point, base_.memory)[static_cast<std::size_t>(place)];
      };
      const double free = value_after(kLongAgo);
      if (std::abs(value_after(wait) - free) <= kSame * step_for(vertex, free))
        base_.point[note] -= kLongAgo;
    }
  }
}

const OperatingPoint::Instant& OperatingPoint::at(const Hits& hits) {
  const auto [entry, is_new] = instants_.try_emplace(hits, base_);
  Instant& instant = entry->second;
  if (!is_new) return instant;
  for (const System::Clock* clock : hits) instant.memory[clock->pulse_slot] = 1;
  graph_.fill_wires(instant.point, instant.memory);
  return instant;
}

double OperatingPoint::nudge(std::size_t vertex) const {
  return kTinyNudge * step_for(vertex, vertex < base_.point.size() ? base_.point[vertex] : 0);
}

// Pattern 0 moves them all one way, and each other pattern turns some round.
std::vector<double> OperatingPoint::nudged(const Instant& instant, const Marks& move, int pattern,
                                           double size) const {
  std::vector<double> point = instant.point;
  for (std::size_t k = 0; k < point.size(); ++k) {
    const bool is_turned = pattern > 0 && ((k >> (pattern - 1)) & 1U) != 0;
    if (move[k]) point[k] += (is_turned ? -size : size) * step_for(k, point[k]);
  }
  return point;
}

Slopes OperatingPoint::as_rows(const std::vector<double>& slopes) const {
  Slopes rows(graph_.size());
  auto slope = slopes.begin();
  for (const std::size_t vertex : graph_.vertices()) {
    for (const Partial& partial : graph_.gradient(vertex)) {
      if (*slope != 0) rows[vertex].emplace_hint(rows[vertex].end(), partial.variable, *slope);
      ++slope;
    }
  }
  return rows;
}

Slopes OperatingPoint::slopes(const Hits& hits, const Marks& move, bool& has_kink) {
  constexpr int kPatterns = 5;
  const Instant& instant = at(hits);
  const std::vector<double> centre = graph_.slopes_at(instant.point, instant.memory);
  std::vector<double> chosen = centre;
  for (int side = 0; side < 2 * kPatterns && !graph_.is_affine(); ++side) {
    const auto slopes_at = [&](double size) {
      return graph_.slopes_at(nudged(instant, move, side / 2, side % 2 == 0 ? size : -size),
                              instant.memory);
    };
    const std::vector<double> near = slopes_at(kTinyNudge);
    const std::vector<double> far = slopes_at(kSmallNudge);
    std::size_t end = 0;
    for (const std::size_t vertex : graph_.vertices()) {
      const Gradient& gradient = graph_.gradient(vertex);
      const std::size_t first = std::exchange(end, end + gradient.size());
      bool gains = false;
      bool loses = false;
      for (std::size_t k = first; k < end; ++k) {
        if (!move[gradient[k - first].variable]) continue;
        const bool differs = is_abrupt(centre[k], near[k], far[k], 1e-6 * std::abs(centre[k]));
        has_kink = has_kink || (differs && !graph_.can_stick(vertex));
        gains = gains || (differs && chosen[k] == 0);
        loses = loses || (near[k] == 0 && chosen[k] != 0);
      }
      for (std::size_t k = first; k < end; ++k) {
        // What sticks passes small signals only if it does so both ways.
        if (graph_.can_stick(vertex) ? loses : gains && !loses) chosen[k] = near[k];
      }
    }
  }
  return as_rows(chosen);
}

Slopes OperatingPoint::slopes_towards(const Hits& hits, const std::vector<double>& direction) {
  const Instant& instant = at(hits);
  std::vector<double> point = instant.point;
  for (std::size_t k = 0; k < point.size(); ++k) point[k] += direction[k];
  return as_rows(graph_.slopes_at(point, instant.memory));
}

std::optional<std::size_t> OperatingPoint::first_jump(const Hits& hits, const Marks& move,
                                                      const Marks& matter) {
  const Instant& instant = at(hits);
  const std::vector<double> centre = graph_.values_at(instant.point, instant.memory);
  for (const double way : {1.0, -1.0}) {
    const std::vector<double> near =
        graph_.values_at(nudged(instant, move, 0, way * kTinyNudge), instant.memory);
    const std::vector<double> far =
        graph_.values_at(nudged(instant, move, 0, way * kSmallNudge), instant.memory);
    for (std::size_t k = 0; k < centre.size(); ++k) {
      const std::size_t vertex = graph_.vertices()[k];
      if (matter[vertex] && is_abrupt(centre[k], near[k], far[k], 1e-8 * (1 + std::abs(centre[k]))))
        return vertex;
    }
  }
  return std::nullopt;
}

}  // namespace loopwright
