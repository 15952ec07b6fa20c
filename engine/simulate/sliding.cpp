// The part of an instant that starts and ends slides.
#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/simulate/instant.hpp"

namespace loopwright {
namespace {

// How far a step may drift off a surface, against the tolerance, before the slide is given up.
constexpr double kDriftAllowed = 20;

}  // namespace

// The guard has crossed and is being driven straight back. It slides if the mode that it has left
// drives it forward too.
bool Instant::try_to_slide(const Crossing& crossing) {
  const std::size_t k = crossing.index;
  if (board_[k].kind == Switch::Kind::Slope || is_caught(k)) return false;
  read_guards();
  const Corridor corridor = board_.corridor(k, motion_.sides[0]);
  const double edge = crossing.direction > 0 ? corridor.low : corridor.high;
  const double band = first_band(k);
  if (!(std::abs(guards_[0][k] - edge) <= band)) return false;

  const double old_band = board_.slack(k);
  board_.set_band(k, band, true);
  const Slide back{k, -crossing.direction, edge};
  Slide slide = back;
  choose_first_side(slide);
  Memory other = motion_.sides[0];
  std::vector<double> other_guards = guards_[0];
  turn(slide, other, other_guards);
  motion_.sides.push_back(std::move(other));
  motion_.slides.push_back(slide);
  motion_.note_slides();

  const double weight = motion_.weights(motion_.time(), motion_.x.data()).back();
  const bool is_on_surface = std::abs(other_guards[k] - edge) <= band;
  if (weight >= 0 && weight <= 1 && is_on_surface) {
    guards_.push_back(std::move(other_guards));
    weights_.push_back(weight);
    motion_.put_on_threshold(k, guards_[0][k] - edge);
    return true;
  }
  motion_.sides.pop_back();
  motion_.slides.pop_back();
  motion_.note_slides();
  if (slide.direction != back.direction) turn_all(back);
  board_.set_band(k, old_band, false);
  return false;
}

// A switch with hysteresis is driven back too, but then remembers where it has been.
bool Instant::would_chatter(const Crossing& crossing) {
  const std::size_t k = crossing.index;
  Memory side = motion_.sides[0];
  std::vector<double> guards = guards_[0];
  on_events_.commit_latches(motion_.x.data(), side);
  trackers_.commit_latches(motion_.x.data(), side);
  const std::vector<Switchboard::Leeway> leeways = board_.leeways();
  board_.settle(motion_.x.data(), side, Pulses::None, guards);
  // Turning back may free a kink that sits on its edge, as it opens the play of a backlash.
  for (std::size_t j = 0; j < board_.size(); ++j) {
    if (j == k || board_[j].kind != Switch::Kind::Sign || board_[j].surface ||
        !(std::abs(guards[j]) <= board_.slack(j)) || side[board_[j].slot] == 0)
      continue;
    if (motion_.guard_speed(j, side) * side[board_[j].slot] < 0) side[board_[j].slot] *= -1;
  }
  const double mode = side[board_[k].slot];
  const double after = motion_.guard_speed(k, side);
  const double band = first_band(k);
  board_.set_band(k, band, true);
  turn({k, -crossing.direction, 0}, side, guards);
  board_.leeways() = leeways;
  return mode == motion_.sides[0][board_[k].slot] && std::abs(guards[k] - guards_[0][k]) <= band &&
         (after * crossing.direction < 0 || !motion_.slides.empty()) &&
         (motion_.guard_speed(k, side) - after) * crossing.direction > 0;
}

// A crossing is located only to the rounding of the time.
double Instant::first_band(std::size_t k) {
  const double speed = std::abs(motion_.guard_speed(k, motion_.sides[0]));
  const double late = speed * settings_->scale().resolution(motion_.time());
  const double past = board_[k].kind == Switch::Kind::Sign ? 2 * std::abs(guards_[0][k]) : 0;
  return drift_band(k) + (late < kInfinity ? std::min(past, 100 * late) : 0);
}

// A guard drifts by the error of the states in it.
double Instant::drift_band(std::size_t k) {
  const Tolerance& tolerance = settings_->tolerance;
  const double widest = kDriftAllowed * tolerance.allowed(board_.term_size(k));
  // Its speed is the difference of those on the two sides, and so has their rounding. So has the
  // time.
  const double speed = std::abs(motion_.guard_speed(k, motion_.sides[0]));
  const double blur = kEpsilon * (settings_->stop - settings_->start) +
                      settings_->scale().resolution(motion_.time()) / 4;
  const double rounding = speed < kInfinity ? speed * blur : 0;
  if (!tolerance.follows_motion) return std::max(widest, rounding);
  const double noise = guard_noise_.run(motion_.time(), motion_.x)[k] + board_.tolerance(k);
  return std::max(std::min(widest, kDriftAllowed * noise), rounding);
}

void Instant::turn(const Slide& across, Memory& side, std::vector<double>& guards) {
  board_.cross(across.index, across.direction, across.edge, side);
  board_.settle(motion_.x.data(), side, Pulses::None, guards);
  // Where the readers of a switch are known, they must not see the one side alone.
  if (!board_[across.index].surface) on_events_.commit_latches(motion_.x.data(), side);
}

void Instant::turn_all(const Slide& across) {
  for (std::size_t side = 0; side < motion_.sides.size(); ++side) {
    turn(across, motion_.sides[side], guards_[side]);
  }
}

// Each side differs from the first in one switch, so it matters which is first where two switches
// act together, as a limit does on a chattering input. The first must be one on which the added
// switch has its full effect, and from which the others can drive its guard either way.
void Instant::choose_first_side(Slide& added) {
  const std::size_t k = added.index;
  const auto speeds_on = [&](std::size_t side) {
    Memory turned = motion_.sides[side];
    std::vector<double> guards = guards_[side];
    turn(added, turned, guards);
    return std::pair(motion_.guard_speed(k, motion_.sides[side]), motion_.guard_speed(k, turned));
  };
  bool has_way_out = false;
  bool has_way_out_if_turned = false;
  for (std::size_t n = 0; n < motion_.slides.size(); ++n) {
    const auto [first, first_turned] = speeds_on(0);
    const auto [own, own_turned] = speeds_on(n + 1);
    has_way_out = has_way_out || first * own < 0;
    has_way_out_if_turned = has_way_out_if_turned || first_turned * own_turned < 0;
    if (!(std::abs(own - own_turned) > 2 * std::abs(first - first_turned))) continue;
    Slide& slide = motion_.slides[n];
    for (std::size_t side = 1; side < motion_.sides.size(); ++side) {
      if (side != n + 1) turn(slide, motion_.sides[side], guards_[side]);
    }
    std::swap(motion_.sides[0], motion_.sides[n + 1]);
    std::swap(guards_[0], guards_[n + 1]);
    slide.direction = -slide.direction;
    weights_[n] = 1 - weights_[n];
  }
  if (has_way_out || !has_way_out_if_turned) return;
  turn_all(added);
  added.direction = -added.direction;
}

bool Instant::keep_sliding(bool bears_drift) {
  constexpr double kBearable = 0.01;  // of the band
  if (bears_drift) read_guards();
  const bool returns = !bears_drift || std::ranges::any_of(motion_.slides, [&](const Slide& slide) {
    return std::abs(guards_[0][slide.index] - slide.edge) > kBearable * board_.slack(slide.index);
  });
  if (returns) motion_.return_to_surfaces(board_.guards());
  board_.measure_terms(motion_.x.data(), motion_.sides[0]);
  for (const Slide& slide : motion_.slides) {
    board_.set_band(slide.index, std::max(drift_band(slide.index), board_.slack(slide.index)),
                    true);
  }
  allow_carried_to_drift();
  return returns;
}

// An instant may have moved a guard off its surface.
bool Instant::end_a_displaced_slide() {
  for (std::size_t slide = 0; slide < motion_.slides.size(); ++slide) {
    const std::size_t slot = board_[motion_.slides[slide].index].slot;
    const double gap = motion_.sides[slide + 1][slot] - motion_.sides[0][slot];
    if (gap * motion_.slides[slide].direction > 0) continue;
    release(slide);
    return true;
  }
  return false;
}

// Or it may have changed which way a guard is driven.
bool Instant::end_a_spent_slide() {
  if (end_a_displaced_slide()) return true;
  const std::vector<double>& weights = motion_.weights(motion_.time(), motion_.x.data());
  const auto worst =
      std::ranges::max_element(weights, {}, [](double weight) { return std::abs(weight - 0.5); });
  if (worst == weights.end() || std::abs(*worst - 0.5) <= 0.5 + 1e-9) return false;
  end_slide(static_cast<std::size_t>(worst - weights.begin()), *worst > 1);
  return true;
}

void Instant::end_slide(std::size_t slide, bool on_its_own_side) {
  if (on_its_own_side) {
    const std::size_t slot = board_[motion_.slides[slide].index].slot;
    motion_.write(slot, motion_.sides[slide + 1][slot]);
    std::swap(motion_.sides[0], motion_.sides[slide + 1]);
    std::swap(guards_[0], guards_[slide + 1]);
  }
  release(slide);
}

void Instant::release(std::size_t slide) {
  const Slide ended = motion_.slides[slide];
  const double drift = std::abs(guards_[0][ended.index] - ended.edge);
  // It leaves along the surface, and so may wobble about it as one that leaves rest does.
  const bool was_brief = crossed_at_[ended.index] == motion_.time();
  const double wobble =
      was_brief ? kInfinity : std::max(2 * drift, board_.absolute_tolerance(ended.index));
  board_.set_band(ended.index, std::min(board_.slack(ended.index), wobble), false);
  const auto at = static_cast<std::ptrdiff_t>(slide);
  motion_.slides.erase(motion_.slides.begin() + at);
  weights_.erase(weights_.begin() + at);
  motion_.sides.erase(motion_.sides.begin() + at + 1);
  guards_.erase(guards_.begin() + at + 1);
  motion_.note_slides();
  for (const std::size_t k : carried_) {
    if (is_caught(k)) put_at_rest(k);
  }
  if (motion_.slides.empty()) carried_.clear();
}

}  // namespace loopwright
