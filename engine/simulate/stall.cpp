#include "engine/simulate/stall.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace loopwright {
namespace {

constexpr std::int64_t kRoundsPerWindow = 1 << 10;
constexpr std::int64_t kRoundsForTrend = 1 << 20;
constexpr double kCrawling = 1e5;           // steps to come
constexpr double kChatterTolerances = 1e3;  // within which a state only trembles
constexpr int kMostChatteringWindows = 16;

}  // namespace

void StallWatch::restart() {
  rounds_ = strained_ = 0;
  window_from_ = trend_from_ = parts_.settings.start;
  extents_.clear();
  chattering_windows_ = 0;
}

const std::string& StallWatch::block_of(std::size_t state) const {
  const System& system = parts_.linked.system();
  return system.blocks[system.states[state].block];
}

// Steps that go to and fro across a jump that no switch has located: a law as steep as a jump,
// or the direction of a vector as it passes through 0.
bool StallWatch::review(AdaptiveMethod& method, std::size_t worst) {
  const RunSettings& settings = parts_.settings;
  Motion& motion = parts_.motion;
  settings.poll();
  if (rounds_ % kRoundsForTrend == 0) check_trend(worst);
  if (rounds_ % kRoundsPerWindow != 0) return false;
  const double t = motion.time();
  const double to_come =
      kRoundsPerWindow * (settings.stop - t) / (t - std::exchange(window_from_, t));
  const bool crawls = std::exchange(strained_, 0) > kRoundsPerWindow / 4 && to_come > kCrawling;
  const bool chatters =
      crawls && !extents_.empty() &&
      extents_[worst].span() <
          kChatterTolerances * motion.tolerances.allowed(worst, motion.x[worst], motion.x[worst]);
  chattering_windows_ = chatters ? chattering_windows_ + 1 : 0;
  const bool is_explicit = settings.solver == Solver::Dopri5;
  if (chattering_windows_ > kMostChatteringWindows &&
      to_come > kMostSteps / (is_explicit ? 10 : 100)) {
    throw SimulationError(
        t, fmt::format("'{}' trembles about a jump in its rate, and the steps are too short to go "
                       "on; {}write the jump with sign(), or soften it, as in "
                       "v / sqrt(v^2 + w^2 + 1e-12)",
                       block_of(worst),
                       is_explicit ? "if it is stiff, use solver: auto, or else " : ""));
  }
  bool has_changed = chatters && method.stiffen();
  if (chatters && chattering_windows_ <= 2) has_changed = bring_to_rest() || has_changed;
  extents_.assign(crawls ? motion.size() : 0, {});
  return has_changed;
}

// The states that only tremble about 0 are put there. The equations may keep them there, or have a
// slope there that an implicit step can hold on to.
bool StallWatch::bring_to_rest() {
  Motion& motion = parts_.motion;
  const std::vector<double> x = motion.x;
  for (std::size_t k = 0; k < motion.size(); ++k) {
    const double reach = std::max(-extents_[k].low, extents_[k].high);
    if (motion.x[k] == 0 || reach > 2 * extents_[k].span() ||
        !(reach < kChatterTolerances * motion.tolerances.allowed(k, 0, 0)))
      continue;
    motion.x[k] = 0;
  }
  std::vector<double> rates(x.size());
  motion.rates(motion.time(), motion.x.data(), rates.data());
  if (!std::ranges::all_of(rates, [](double rate) { return std::isfinite(rate); })) motion.x = x;
  return motion.x != x;
}

void StallWatch::check_trend(std::size_t worst) {
  const RunSettings& settings = parts_.settings;
  const double t = parts_.motion.time();
  const double to_come =
      kRoundsForTrend * (settings.stop - t) / (t - std::exchange(trend_from_, t));
  if (to_come <= kMostSteps) return;
  const std::string culprit =
      parts_.motion.size() == 0 ? "" : fmt::format(" for '{}'", block_of(worst));
  throw SimulationError(
      t,
      fmt::format("steps{} are so short that the run would take more than {:g} of them{}", culprit,
                  kMostSteps,
                  settings.solver == Solver::Dopri5 ? "; if it is stiff, use solver: auto" : ""));
}

}  // namespace loopwright
