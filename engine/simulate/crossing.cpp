// The part of an instant that takes switches across their thresholds.
#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/simulate/instant.hpp"

namespace loopwright {
namespace {

constexpr double kLoopSlack = 1e-7;  // a few times the square root of the rounding error

}  // namespace

void Instant::take_crossings(std::span<const Crossing> crossings) {
  if (crossings.empty()) return;
  board_.measure_terms(motion_.x.data(), motion_.sides[0]);
  if (crossings[0].ends_slide) {
    pile_up_.note(motion_.slides[crossings[0].index].index, motion_.time(), kInfinity, false,
                  false);
    return end_slide(crossings[0].index, crossings[0].direction > 0);
  }
  // Sides that agree on a guard cross together, and only once.
  std::vector<Corridor> old;
  std::vector<double> noises;
  recrossed_.clear();
  for (const Crossing& crossing : crossings) {
    old.push_back(board_.corridor(crossing.index, motion_.sides[crossing.side]));
  }
  for (std::size_t n = 0; n < crossings.size(); ++n) {
    const auto [crossing_side, k, direction, ends_slide] = crossings[n];
    const double guard = guards_[crossing_side][k];
    for (std::size_t side = 0; side < motion_.sides.size(); ++side) {
      const Corridor own = board_.corridor(k, motion_.sides[side]);
      const bool agrees = side == crossing_side || guards_[side][k] == guard ||
                          board_[k].kind == Switch::Kind::Slope;
      if (agrees && own.low == old[n].low && own.high == old[n].high) {
        board_.cross(k, direction, guard, motion_.sides[side]);
      }
    }
    if (crossing_side > 0 && std::ranges::count(crossings.first(n), k, &Crossing::index) > 0)
      continue;
    const double slack = board_.slack(k);
    board_.note_crossing(k, old[n], direction, guard);
    const auto noise = [&, k = k] {
      if (noises.empty()) noises = guard_noise_.run(motion_.time(), motion_.x);
      return noises[k];
    };
    const double interval = motion_.time() - std::exchange(crossed_at_[k], motion_.time());
    if (interval == 0) recrossed_.push_back(k);
    if (board_[k].kind == Switch::Kind::Slope) {
      // The slope of a noisy signal must not turn over and over.
      if (interval <= brief_time(*settings_, motion_.time(), 1e4)) {
        widen_briefly(k, std::max({4 * slack, 2 * std::abs(guard), 4 * noise()}));
      } else if (interval < 1e-4 * settings_->max_step) {
        board_.set_band(k, std::min(4 * noise(), 1e3 * slack), false);
      }
    } else if (interval == 0 && direction != 0 && old[n].low < old[n].high) {
      // A guard that leaves its edge at a tangent may first wobble the wrong way, in either mode.
      const double speed = std::abs(motion_.guard_speed(k, motion_.sides[0]));
      const double late =
          speed < kInfinity ? 2 * speed * settings_->scale().resolution(motion_.time()) : 0;
      const double widest = std::max({board_.tolerance(k), 4 * noise(), late});
      board_.set_band(k, std::min(std::max(4 * slack, 1e-9 * widest), widest), false);
      if (board_.slack(k) > std::max(board_.tolerance(k), 4 * noise()))
        widen_briefly(k, board_.slack(k));
    } else if (board_.leeways()[k].is_pinned && settings_->tolerance.follows_size) {
      const double wobble = std::min(settings_->tolerance.absolute, 4 * noise());
      board_.set_band(k, std::max(board_.leeways()[k].band, wobble), true);
    }
  }
  if (!linked_.loops().empty()) forgive_early_crossings(crossings);
}

// Such a band could hide a real crossing, so it holds only for a moment.
void Instant::widen_briefly(std::size_t k, double band) {
  const double least = brief_time(*settings_, motion_.time(), kInfinity);
  // Noise that goes on gets longer moments.
  const bool goes_on = motion_.time() - widened_until_ < 2 * moment_;
  if (widened_.empty())
    moment_ =
        goes_on ? std::clamp(2 * moment_, least, std::max(least, settings_->max_step / 20)) : least;
  board_.set_band(k, band, false);
  widened_.push_back(k);
  widened_until_ = motion_.time() + moment_;
  longest_step_ = std::min(longest_step_, moment_);
}

void Instant::narrow_bands() {
  if (motion_.time() < widened_until_) return;
  for (const std::size_t k : std::exchange(widened_, {})) {
    if (!is_caught(k)) board_.set_band(k, 0, false);
  }
}

// In an algebraic loop a guard depends on its own mode. One that flattens out at its edge crosses
// a little early, and its new mode must not send it straight back.
void Instant::forgive_early_crossings(std::span<const Crossing> crossings) {
  std::vector<double> guards(board_.guards().size());
  board_.guards().run(motion_.x.data(), motion_.sides[0], guards.data());
  for (const Crossing& crossing : crossings) {
    const std::size_t k = crossing.index;
    const double shortfall = -crossing.direction * guards[k];
    if (crossing.side > 0 || board_[k].kind != Switch::Kind::Sign) continue;
    if (!(shortfall > board_.slack(k) && shortfall <= kLoopSlack * board_.term_size(k))) continue;
    board_.set_band(k, 2 * shortfall, false);
    guards_[0][k] = guards[k];
  }
}

void Instant::note_edges(std::span<const Crossing> crossings) {
  const double instant = 2 * settings_->scale().resolution(motion_.time());
  on_edge_.clear();
  std::vector<double> speeds;
  for (std::size_t k = 0; k < board_.size(); ++k) {
    if (!board_[k].passing_slot) continue;
    if (speeds.empty()) {
      board_.measure_terms(motion_.x.data(), motion_.sides[0]);
      speeds = motion_.guard_speeds();
    }
    const bool crosses = std::ranges::any_of(
        crossings, [&](const Crossing& each) { return !each.ends_slide && each.index == k; });
    const bool is_near = std::abs(guards_[0][k]) <=
                         4 * kEpsilon * board_.term_size(k) + instant * std::abs(speeds[k]);
    if ((crosses || is_near) && !is_caught(k))
      on_edge_.emplace_back(k, motion_.sides[0][board_[k].slot]);
  }
}

// A guard that goes through 0, and does not jump over it, equals 0 as the instant begins.
bool Instant::raise_passings() {
  std::erase_if(on_edge_, [&](const auto& entry) {
    return !(motion_.sides[0][board_[entry.first].slot] * entry.second < 0) ||
           is_caught(entry.first);
  });
  for (const auto& entry : on_edge_) motion_.write(board_[entry.first].passing_slot.value_or(0), 1);
  return !on_edge_.empty();
}

}  // namespace loopwright
