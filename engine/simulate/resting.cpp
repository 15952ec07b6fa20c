// The part of an instant that keeps a guard on its threshold. This comes before any event, so that
// none sees a side that the guard never really reaches.
#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/simulate/instant.hpp"

namespace loopwright {
namespace {

// Of the speed with which a guard has come, below which it has stopped.
constexpr double kStopped = 1e-12;

}  // namespace

bool Instant::is_caught(std::size_t k) const {
  return (board_[k].kind == Switch::Kind::Sign && motion_.sides[0][board_[k].slot] == 0) ||
         std::ranges::count(motion_.slides, k, &Slide::index) > 0;
}

// A body that starts at rest under a force is held from the first.
void Instant::start_on_thresholds() {
  settle_sides(Pulses::None);
  std::vector<std::size_t> resting;
  for (std::size_t k = 0; k < board_.size(); ++k) {
    if (board_[k].surface && is_caught(k)) resting.push_back(k);
  }
  if (resting.empty()) return;
  const std::vector<double> pushes = motion_.guard_speeds();
  Memory pushed = motion_.sides[0];
  std::vector<double> guards = guards_[0];
  for (const std::size_t k : resting) board_.cross(k, pushes[k] < 0 ? -1 : 1, 0, pushed);
  board_.settle(motion_.x.data(), pushed, Pulses::None, guards);
  std::swap(motion_.sides[0], pushed);
  const std::vector<double> speeds = motion_.guard_speeds();
  std::swap(motion_.sides[0], pushed);
  for (const std::size_t k : resting) {
    if (!(speeds[k] * pushes[k] < 0)) continue;
    const int direction = pushes[k] < 0 ? -1 : 1;
    turn_all({k, direction, 0});
    if (!would_chatter({0, k, direction}) || !try_to_slide({0, k, direction})) turn_all({k, 0, 0});
  }
  if (motion_.slides.empty()) return;
  settle_sides(Pulses::None);
  std::vector<double> largest = speeds;
  for (double& speed : largest) speed = std::abs(speed);
  rest_readers(largest);

  // The latches and trackers have started from signals without those slides.
  const std::vector<System::Memory>& memory = linked_.system().memory;
  std::vector<std::size_t> slots;
  Exprs initials;
  for (std::size_t slot = 0; slot < memory.size(); ++slot) {
    if (memory[slot].keeper < System::Keeper::Latch || memory[slot].initial.is_fixed()) continue;
    slots.push_back(slot);
    initials.push_back(linked_.flat(memory[slot].initial));
  }
  if (!first_memories_) first_memories_.emplace(linked_.views(), Pulses::All, initials);
  std::vector<double> values(slots.size());
  motion_.renew_equivalents(Pulses::All);
  motion_.blend(*first_memories_, motion_.time(), motion_.x.data(), weights_, values.data());
  for (std::size_t n = 0; n < slots.size(); ++n) motion_.write(slots[n], values[n]);
}

// `speeds` are those with which the guards have come.
void Instant::catch_on_thresholds(std::span<const Crossing> crossings, std::vector<double> speeds) {
  const std::vector<double> arrivals = speeds;
  bool has_caught = false;
  settle_sides(Pulses::None);
  std::vector<double> departures = motion_.guard_speeds();
  for (const Crossing& crossing : crossings) {
    const std::size_t k = crossing.index;
    const bool repeats = crossing.side > 0 && crossings[0].side == 0;
    if (!board_[k].surface || crossing.direction == 0 || repeats || is_caught(k)) continue;
    if (!try_to_rest(k, arrivals[k] != 0 ? arrivals[k] : departures[k]) &&
        !(departures[k] * crossing.direction < 0 && would_chatter(crossing) &&
          try_to_slide(crossing)))
      continue;
    has_caught = true;
    for (std::size_t n = 0; n < speeds.size(); ++n)
      speeds[n] = std::max(std::abs(speeds[n]), std::abs(departures[n]));
    settle_sides(Pulses::None);
    departures = motion_.guard_speeds();
  }
  if (has_caught) rest_readers(speeds);
}

// The equations may have a formula of their own for a guard of exactly 0, such as static friction.
// The guard rests if that formula keeps it there.
bool Instant::try_to_rest(std::size_t k, double speed) {
  const bool leaves_rest = board_.leeways()[k].is_pinned || std::ranges::count(recrossed_, k) > 0;
  if (board_[k].kind != Switch::Kind::Sign || speed == 0 || leaves_rest) return false;
  const double late = std::abs(speed) * settings_->scale().resolution(motion_.time());
  if (!(std::abs(guards_[0][k]) <= board_.tolerance(k) + late)) return false;
  const std::vector<Memory> sides = motion_.sides;
  const std::vector<std::vector<double>> guards = guards_;
  const std::vector<Switchboard::Leeway> leeways = board_.leeways();
  put_at_rest(k);
  settle_sides(Pulses::None);
  if (is_caught(k) && std::abs(motion_.guard_speeds()[k]) <= kStopped * std::abs(speed)) {
    motion_.put_on_threshold(k, guards_[0][k]);
    read_guards();
    put_at_rest(k);
    return true;
  }
  motion_.sides = sides;
  guards_ = guards;
  board_.leeways() = leeways;
  return false;
}

// Another guard that has stopped with it, just on its own threshold, is at rest there too.
void Instant::rest_readers(std::span<const double> speeds) {
  board_.measure_terms(motion_.x.data(), motion_.sides[0]);
  const std::vector<double> now = motion_.guard_speeds();
  for (std::size_t k = 0; k < board_.size(); ++k) {
    if (board_[k].kind != Switch::Kind::Sign || board_[k].surface) continue;
    const double rounding = 4 * kEpsilon * board_.term_size(k) +
                            speeds[k] * settings_->scale().resolution(motion_.time());
    if (std::abs(now[k]) < kStopped * speeds[k] && std::abs(guards_[0][k]) <= rounding) {
      put_at_rest(k);
      if (!motion_.slides.empty() && std::ranges::count(carried_, k) == 0) carried_.push_back(k);
    }
  }
  allow_carried_to_drift();
}

void Instant::allow_carried_to_drift() {
  std::erase_if(carried_, [&](std::size_t k) { return !is_caught(k); });
  for (const std::size_t k : carried_)
    board_.set_band(k, std::max(drift_band(k), board_.slack(k)), false);
}

bool Instant::forgive_noise(const Crossing& crossing, double excess, double t, Curve& curve) {
  const std::size_t k = crossing.index;
  if (crossing.ends_slide || crossing.direction == 0 || board_[k].kind != Switch::Kind::Sign ||
      board_[k].surface || is_caught(k) ||
      !(std::abs(excess) <= kNoises * settings_->tolerance.allowed(board_.term_size(k))))
    return false;
  const double band = kNoises * guard_noise_.run(motion_.time(), motion_.x)[k];
  if (!(std::abs(excess) <= band && band > 2 * board_.slack(k))) return false;
  if (!speed_noise_) {
    const Exprs guards = linked_.views()(Form::Frozen, Pulses::None, board_.guard_expressions());
    speed_noise_.emplace(linked_, motion_, linked_.time_derivative(guards), true);
  }
  const double speed = motion_.guard_speeds(t, curve.states(t).data())[k];
  if (!(std::abs(speed) < kNoises * speed_noise_->run(motion_.time(), motion_.x)[k])) return false;
  board_.set_band(k, band, true);
  return true;
}

// The band lets a speed that is 0 on paper keep its rounding error.
void Instant::put_at_rest(std::size_t k) {
  motion_.write(board_[k].slot, 0);
  board_.set_band(k, std::max(2 * std::abs(guards_[0][k]), 1e-4 * board_.absolute_tolerance(k)),
                  false);
}

}  // namespace loopwright
