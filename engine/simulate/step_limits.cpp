#include "engine/simulate/step_limits.hpp"

#include <algorithm>
#include <utility>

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
  bridged_.clear();
  parts_.motion.bridge(bridged_);
}

// The fixed ones that have no break on its way through.
std::vector<std::size_t> StepLimits::delays_below(double lag) const {
  const std::vector<System::Delay>& delays = parts_.linked.system().delays;
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < delays.size(); ++k) {
    const std::optional<std::size_t> cursor = delays[k].cursor_slot;
    if (cursor && delays[k].lag.value() < lag &&
        static_cast<std::int64_t>(parts_.motion.sides[0][*cursor]) ==
            parts_.linked.machine().histories()[k].last_segment())
      found.push_back(k);
  }
  return found;
}

// A delay that is not short beside every mode could make its loop unstable, which a bridge would
// hide from an implicit step.
bool StepLimits::choose_bridges(double length) {
  constexpr double kLongestLagInStep = 0.25;
  constexpr double kLongestLagInMode = 0.02;
  if (!wants_bridges_) return false;
  Motion& motion = parts_.motion;
  std::vector<std::size_t> chosen = delays_below(kLongestLagInStep * length);
  if (!motion.slides.empty()) chosen.clear();
  if (!chosen.empty() && steps_until_bridges_-- == 0) {
    motion.bridge(chosen);
    jacobian_.evaluate(motion, motion.time(), motion.x.data());
    longest_bridge_ = kLongestLagInMode / jacobian_.fastest_rate();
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
