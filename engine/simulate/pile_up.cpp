#include "engine/simulate/pile_up.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/support/errors.hpp"

namespace loopwright {
namespace {

constexpr double kMargin = 1e4;  // over rounding, below which events can no longer be told apart
constexpr int kMostHurried = 200;
constexpr std::int64_t kEventsForTrend = 2000;
constexpr double kMostUnseenEvents = 2e6;  // whose swing is within the tolerance

}  // namespace

double brief_time(const RunSettings& settings, double t, double resolutions) {
  const double resolution = settings.scale().resolution(t);
  return std::clamp(1e-6 * (settings.stop - settings.start), 8 * resolution,
                    resolutions * resolution);
}

void PileUpGuard::restart(const RunSettings& settings) {
  settings_ = &settings;
  records_.assign(board_.size(), {});
}

double PileUpGuard::note(std::size_t k, double t, double speed, bool resets, bool rebounds) {
  Record& record = records_[k];
  const double resolution = settings_->scale().resolution(t);
  const double interval = t - std::exchange(record.last_time, t);
  const double swing = std::abs(speed) * interval / 4;
  const bool is_hurried = interval <= brief_time(*settings_, t, kMargin);
  record.hurried = is_hurried ? record.hurried + 1 : 0;
  if (resets && interval > resolution) {
    record.shrinking = interval < record.last_interval ? record.shrinking + 1 : 0;
    record.last_interval = interval;
  }
  // The next bounce would be lost in rounding, and the ball would fall through the floor.
  const bool is_too_low = rebounds && swing < kMargin * board_.slack(k);
  const bool is_lost = std::exchange(record.has_rebounded, rebounds) && is_hurried;
  const bool is_last_bounce =
      resets && speed != 0 && (is_lost || (record.shrinking >= 2 && (is_hurried || is_too_low)));
  const bool passes_breaks = board_[k].kind == Switch::Kind::Segment;
  bool piles_up = is_last_bounce || record.hurried > (passes_breaks ? 1'000'000 : kMostHurried);

  if (record.count > 0) record.widest_swing = std::max(record.widest_swing, swing);
  if (record.count++ % kEventsForTrend == 0) {
    const double to_come = kEventsForTrend * (settings_->stop - t) / (t - record.counted_from);
    const bool is_unseen = record.widest_swing < 100 * board_.tolerance(k);
    piles_up = piles_up || (record.count > 1 && !passes_breaks &&
                            to_come > (is_unseen ? kMostUnseenEvents : kMostSteps / 10));
    record.counted_from = t;
    record.widest_swing = 0;
  }
  if (!piles_up) return interval;
  if (board_[k].cuts_an_angle && !resets) {
    throw SimulationError(
        t, fmt::format("the vector in '{}' has come to rest at 0, where it has no angle; write its "
                       "direction as v / sqrt(v^2 + w^2 + 1e-12)",
                       board_.name(k)));
  }
  throw SimulationError(
      t, fmt::format("events pile up in '{}', ever closer together; {}", board_.name(k),
                     resets ? "add an event that brings it to rest"
                            : "give its switch hysteresis, or sample it"));
}

}  // namespace loopwright
