#include "engine/simulate/step_limits.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/eigenvalues.hpp"

namespace loopwright {
namespace {

constexpr int kStepsPerLook = 8;

}  // namespace

void StepLimits::restart() {
  growth_ = GrowthWatch(parts_.settings.stop - parts_.settings.start);
  is_due_ = true;
  wants_bridges_ = false;
  longest_bridge_ = 0;
  steps_until_bridges_ = 0;
  lags_.reset();
  bridged_.clear();
  parts_.motion.bridge(bridged_);
}

std::vector<StepLimits::Lag> StepLimits::find_lags() const {
  Linked& linked = parts_.linked;
  const std::vector<System::Delay>& delays = linked.system().delays;
  std::vector<std::optional<std::size_t>> slots;
  for (const System::Delay& delay : delays) slots.push_back(delay.cursor_slot);
  for (const Switch& each : linked.switches()) {
    if (each.kind == Switch::Kind::Segment) slots[each.history] = each.slot;
  }
  std::vector<Lag> lags;
  for (std::size_t k = 0; k < delays.size(); ++k) {
    const std::optional<std::size_t> slot = slots[k];
    if (delays[k].coordinate || !slot) continue;
    lags.push_back({k, *slot, parts_.delays.longest_lag(k)});
  }
  return lags;
}

// Those that have no break on its way through.
std::vector<std::size_t> StepLimits::delays_below(double lag) {
  if (!lags_) lags_ = find_lags();
  std::vector<std::size_t> found;
  for (const Lag& each : *lags_) {
    const auto segment = static_cast<std::int64_t>(parts_.motion.sides[0][each.segment_slot]);
    if (each.longest < lag &&
        segment == parts_.linked.machine().histories()[each.delay].last_segment())
      found.push_back(each.delay);
  }
  return found;
}

// A longer one could make its loop unstable, which a bridge would hide from an implicit step. The
// phase that it takes from a mode must be small, or well below what the mode can spare.
double StepLimits::longest_harmless_lag() const {
  constexpr double kSmallPhase = 0.02;
  constexpr double kPartToSpare = 0.4;
  constexpr std::size_t kMostStates = 40;
  const auto modes =
      jacobian_.size() <= kMostStates
          ? all_eigenvalues(jacobian_.size(), jacobian_.sparsity(), jacobian_.entries())
          : std::vector<std::complex<double>>();
  double longest = modes.empty() ? kSmallPhase / jacobian_.fastest_rate() : kInfinity;
  for (const std::complex<double>& mode : modes) {
    const double to_spare = std::atan2(-mode.real(), std::abs(mode.imag()));
    longest = std::min(longest, std::max(kSmallPhase, kPartToSpare * to_spare) / std::abs(mode));
  }
  return longest;
}

bool StepLimits::choose_bridges(double length) {
  constexpr double kLongestLagInStep = 0.25;
  if (!wants_bridges_ || parts_.motion.size() == 0) return false;
  Motion& motion = parts_.motion;
  std::vector<std::size_t> chosen = delays_below(kLongestLagInStep * length);
  if (!motion.slides.empty()) chosen.clear();
  if (!chosen.empty() && steps_until_bridges_-- == 0) {
    motion.bridge(chosen);
    jacobian_.evaluate(motion, motion.time(), motion.x.data());
    longest_bridge_ = longest_harmless_lag();
    steps_until_bridges_ = kStepsPerLook;
  }
  if (!chosen.empty()) chosen = delays_below(std::min(kLongestLagInStep * length, longest_bridge_));
  motion.bridge(chosen);
  return std::exchange(bridged_, chosen) != chosen;
}

double StepLimits::longest_step(const AdaptiveMethod& method, const Step& step, double length) {
  if (!method.is_implicit()) {
    is_due_ = true;
    return kInfinity;
  }
  const double span = parts_.settings.stop - parts_.settings.start;
  const double unlooked = step.begin - looked_at_;
  if (!is_due_ && ++steps_unlooked_ < kStepsPerLook && unlooked < span / 1000) return longest_;
  jacobian_.evaluate(parts_.motion, step.begin, step.x_begin.data());
  longest_ = growth_.longest_step(method, jacobian_, step.rates_begin, length,
                                  std::exchange(is_due_, false) || unlooked > span / 100);
  looked_at_ = step.begin;
  steps_unlooked_ = 0;
  return longest_;
}

}  // namespace loopwright
