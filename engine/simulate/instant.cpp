#include "engine/simulate/instant.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/simulate/late_edges.hpp"

namespace loopwright {

Instant::Instant(Linked& linked, Motion& motion, Switchboard& board, Timetable& timetable,
                 Delays& delays, Audit& audit)
    : linked_(linked),
      motion_(motion),
      board_(board),
      timetable_(timetable),
      delays_(delays),
      audit_(audit),
      start_values_(linked.machine(), [&linked] { return linked.start_values(); }),
      trackers_(linked, Pulses::None),
      on_events_(linked, Pulses::Events),
      on_hits_(linked),
      pile_up_(board),
      suspicions_(linked, motion, on_events_),
      guard_noise_(linked, motion, board.guard_expressions(), true),
      only_samples_(board.size() == 0 && delays.empty() && !has_events() &&
                    linked.loops().empty()) {}

void Instant::start(const RunSettings& settings) {
  const System& system = linked_.system();
  settings_ = &settings;
  for (const auto& restart : system.restarts) restart();
  board_.restart(settings);
  pile_up_.restart(settings);
  timetable_.restart(settings);
  crossed_at_.assign(board_.size(), kNotANumber);
  on_edge_.clear();
  carried_.clear();
  widened_.clear();
  widened_until_ = -kInfinity;
  suspicions_.restart(settings);
  motion_.restart(settings);
  const bool has_hit = timetable_.strike(settings.scale().just_after(settings.start), motion_);

  const std::size_t states = motion_.size();
  std::vector<double> values(states + system.memory.size() + system.delays.size());
  if (settings.start_values.empty()) {
    start_values_.run(nullptr, motion_.sides[0].data(), values.data());
  } else {
    values = settings.start_values;
  }
  std::copy_n(values.begin(), states, motion_.x.begin());
  for (std::size_t k = 0; k < system.memory.size(); ++k) {
    if (system.memory[k].keeper != System::Keeper::Engine) motion_.write(k, values[states + k]);
  }
  delays_.restart(settings, std::span(values).last(system.delays.size()));

  guards_.assign(1, {});
  weights_.clear();
  start_on_thresholds();
  suspicions_.check_start();
  if (settings.starts_late()) check_late_delays(linked_, delays_, settings, suspicions_);
  update(has_hit);
  while (end_a_spent_slide()) update(false);
  suspicions_.check_slides();
  trackers_.commit(motion_, weights_);
  delays_.after_start();
  audit_.check_now();
}

void Instant::run(const ExactTime& when, std::span<const Crossing> crossings,
                  std::span<const MemoryWrite> writes) {
  const double t = motion_.time();
  motion_.move_to(t);
  if (only_samples_ && writes.empty()) return run_hits_alone();
  delays_.before_instant();
  suspicions_.before_instant();
  weights_ = motion_.weights(t, motion_.x.data());
  trackers_.commit(motion_, weights_);
  read_guards();
  const bool is_late = settings_->starts_late();
  const std::vector<double> guards_before = is_late ? guards_[0] : std::vector<double>();
  std::vector<double> before;
  for (const Crossing& crossing : crossings) {
    if (!crossing.ends_slide) before.push_back(guards_[crossing.side][crossing.index]);
  }
  note_edges(crossings);
  const bool may_be_caught = std::ranges::any_of(crossings, [&](const Crossing& crossing) {
    return !crossing.ends_slide && crossing.direction != 0 && board_[crossing.index].surface;
  });
  const std::vector<double> arrivals =
      may_be_caught ? motion_.guard_speeds() : std::vector<double>();
  longest_step_ = kInfinity;
  take_crossings(crossings);
  if (may_be_caught) catch_on_thresholds(crossings, arrivals);
  for (const auto& [slot, value] : writes) motion_.write(slot, value);
  const double latest = settings_->scale().just_after(t);
  delays_.pass_exits(latest);
  const bool has_hit = timetable_.strike(latest, motion_);
  const bool has_reset = update(has_hit);
  const auto commit_trackers = [&] {
    if (!motion_.slides.empty()) weights_ = motion_.weights(t, motion_.x.data());
    for (double& weight : weights_) weight = std::clamp(weight, 0.0, 1.0);
    motion_.renew_equivalents(Pulses::None);
    trackers_.commit(motion_, weights_);
  };
  commit_trackers();

  if (!crossings.empty() && !crossings[0].ends_slide) follow_up(crossings, before, has_reset);
  while (end_a_spent_slide()) {
    update(false);
    commit_trackers();
  }
  suspicions_.after_instant();
  if (is_late) {
    check_late_hits(timetable_, t, *settings_, suspicions_);
    check_late_switches(linked_, motion_, board_, guards_before, *settings_, suspicions_);
  }
  suspicions_.check_slides();
  delays_.after_instant(when, has_hit);
  audit_.check_now();
}

void Instant::run_hits_alone() {
  if (!timetable_.strike(settings_->scale().just_after(motion_.time()), motion_))
    return audit_.check_now();
  if (settings_->starts_late())
    check_late_hits(timetable_, motion_.time(), *settings_, suspicions_);
  motion_.sides[0][System::kInstant] = 1;
  const bool is_sound = on_hits_.due(motion_.sides[0]).commit_and_audit(motion_, audit_);
  timetable_.lower_pulses(motion_);
  motion_.sides[0][System::kInstant] = 0;
  if (!is_sound) audit_.check_now();
}

// Looks where each guard goes now that it has crossed. `before` holds their values as they did.
void Instant::follow_up(std::span<const Crossing> crossings, std::span<const double> before,
                        bool has_reset) {
  constexpr double kPole = 1e8;
  const double t = motion_.time();
  const double shortest = 1e3 * settings_->scale().resolution(t);
  const std::vector<double> speeds = motion_.guard_speeds();
  bool has_turned = false;
  for (std::size_t n = 0; n < crossings.size(); ++n) {
    const Crossing& crossing = crossings[n];
    if (crossing.side > 0 && crossings[0].side == 0) continue;
    const std::size_t k = crossing.index;
    const bool is_stair =
        board_[k].kind == Switch::Kind::Floor || board_[k].kind == Switch::Kind::Round;
    const bool is_driven_back =
        speeds[k] * crossing.direction < 0 && !(board_[k].surface && is_caught(k));
    const bool rebounds = has_reset && is_driven_back &&
                          std::abs(guards_[crossing.side][k]) <= std::abs(before[n]) &&
                          board_[k].kind == Switch::Kind::Sign;
    const double interval = pile_up_.note(k, t, speeds[k], has_reset, rebounds);
    // Rounding is judged by a guard's size as a step begins, which at a pole would hide anything.
    if (board_[k].kind == Switch::Kind::Sign && std::abs(before[n]) > kPole) {
      longest_step_ = std::min(longest_step_, shortest);
    } else if (rebounds) {
      rebound(crossing);
      has_turned = true;
      longest_step_ = std::min(longest_step_, std::max(interval, shortest));
    } else if (is_driven_back && !has_reset) {
      const bool has_memory = board_[k].surface && !would_chatter(crossing);
      has_turned = (!has_memory && try_to_slide(crossing)) || has_turned;
    } else if (interval == 0 && speeds[k] == 0 && crossing.direction != 0 && is_stair) {
      // It has stopped on the very edge, whose own mode would drive it across again.
      board_.set_band(k, board_.slack(k), true);
    }
  }
  if (has_turned) update(false);
}

// A reset has turned the guard round on its edge. It crosses back at once, since a bounce too low
// to be seen would leave it on the wrong side for ever.
void Instant::rebound(const Crossing& crossing) {
  const std::size_t k = crossing.index;
  const double guard = guards_[crossing.side][k];
  for (std::size_t side = 0; side < motion_.sides.size(); ++side) {
    if (guards_[side][k] != guard) continue;
    board_.cross(k, -crossing.direction, guard, motion_.sides[side]);
  }
  board_.set_band(k, 2 * std::abs(guard), false);
}

void Instant::read_guards() {
  guards_.resize(motion_.sides.size());
  for (std::size_t side = 0; side < guards_.size() && board_.size() > 0; ++side) {
    guards_[side].resize(board_.guards().size());
    board_.guards().run(motion_.x.data(), motion_.sides[side], guards_[side].data());
  }
}

// Modes and equivalent values depend on each other.
void Instant::settle_sides(Pulses pulses) {
  for (std::size_t round = 0; round < board_.size() + 1; ++round) {
    const bool has_equivalents = motion_.renew_equivalents(pulses);
    bool has_changed = false;
    for (std::size_t side = 0; side < motion_.sides.size(); ++side)
      has_changed |= board_.settle(motion_.x.data(), motion_.sides[side], pulses, guards_[side]);
    if (!has_equivalents || !has_changed) return;
  }
}

// A clock hits once, but one event may set off another.
bool Instant::update(bool has_hit) {
  bool has_reset = false;
  motion_.write(System::kInstant, 1);
  for (std::size_t round = 0;; ++round) {
    const bool hits = has_hit && round == 0;
    const Pulses pulses = hits ? Pulses::All : Pulses::Events;
    settle_sides(pulses);
    // Nothing must read as on its threshold a guard that has just jumped off it.
    while (end_a_displaced_slide()) settle_sides(pulses);
    const bool passes = raise_passings();
    if (passes) settle_sides(pulses);
    const Updates::Outcome outcome =
        (hits ? on_hits_.due(motion_.sides[0]) : on_events_).commit(motion_, weights_);
    has_reset = has_reset || outcome.moved_a_state;
    for (const auto& entry : std::exchange(on_edge_, {}))
      motion_.write(board_[entry.first].passing_slot.value_or(0), 0);
    if (hits) {
      timetable_.lower_pulses(motion_);
    } else if (outcome.changed_block == nullptr) {
      if (!passes) break;
    } else if (round > kMostEventRounds + motion_.sides[0].size()) {
      throw SimulationError(
          motion_.time(),
          fmt::format("the events of '{}' keep setting each other off", *outcome.changed_block));
    }
  }
  motion_.write(System::kInstant, 0);
  return has_reset;
}

}  // namespace loopwright
