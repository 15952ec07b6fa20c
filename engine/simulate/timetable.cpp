#include "engine/simulate/timetable.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace loopwright {

double Timetable::Hand::time_of(std::int64_t k) const {
  if (ticks) return ticks->at(k);
  return k < std::ssize(*clock->times) ? (*clock->times)[static_cast<std::size_t>(k)].value()
                                       : kInfinity;
}

void Timetable::restart(const RunSettings& settings) {
  hands_.clear();
  counts_ticks_ = !settings.has_mean_noise;
  next_time_ = kInfinity;
  const TimeScale scale = settings.scale();
  for (const System::Clock& clock : system_.clocks) {
    Hand hand{&clock, std::nullopt, 0, 0, settings.start};
    if (!clock.times) {
      const double period = clock.period.value();
      const double offset = clock.offset.value();
      const double reach = std::max(std::abs(settings.start), std::abs(settings.stop));
      if ((settings.stop - settings.start) / period > kMostSteps ||
          !((reach + std::abs(offset)) / period < 1e13)) {
        throw SimulationError(
            settings.start,
            fmt::format("the period of '{}', {:.6g}, is too short for a run of this length",
                        system_.blocks[clock.block], period));
      }
      hand.ticks.emplace(offset, period);
      // A clock waits for its offset, but also runs before time 0.
      hand.first =
          hand.ticks->first_after(scale.just_before(std::min(settings.start, 0.0) + offset));
      hand.next = std::max(hand.first, hand.ticks->first_after(scale.just_before(settings.start)));
      hand.time = hand.time_of(hand.next);
    }
    next_time_ = std::min(next_time_, hand.time);
    hands_.push_back(hand);
  }
}

bool Timetable::strike(double latest, Motion& motion) {
  if (next_time_ > latest) return false;
  next_time_ = kInfinity;
  for (Hand& hand : hands_) {
    if (hand.time <= latest) {
      if (hand.ticks) ++hand.next;
      while ((hand.time = hand.time_of(hand.next)) <= latest) ++hand.next;
      motion.write(hand.clock->pulse_slot, 1);
      if (counts_ticks_ || !hand.ticks)
        motion.write(hand.clock->count_slot, static_cast<double>(hand.next - hand.first));
    }
    next_time_ = std::min(next_time_, hand.time);
  }
  return true;
}

std::pair<double, std::size_t> Timetable::last_hits(double t, double window) const {
  Extent times;
  std::size_t block = 0;
  for (const Hand& hand : hands_) {
    for (std::int64_t k = hand.next - 1; k >= hand.first && hand.time_of(k) >= t - window; --k) {
      if (times.take(hand.time_of(k)) && hand.time_of(k) == times.high) block = hand.clock->block;
    }
  }
  return {times.span(), block};
}

void Timetable::lower_pulses(Motion& motion) const {
  for (const Hand& hand : hands_) motion.write(hand.clock->pulse_slot, 0);
}

}  // namespace loopwright
