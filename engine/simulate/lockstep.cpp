#include "engine/simulate/lockstep.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/vectors.hpp"

namespace loopwright {
namespace {

// Beyond these, the lanes outgrow the processor's caches, and loops serve better.
constexpr std::size_t kMostVariablesInLanes = 1000;
constexpr double kMostStepsInDelays = 50'000;

inline bool any_bits(const double* values, std::size_t width) {
  std::uint64_t bits = 0;
  for (std::size_t first = 0; first < width; first += kLaneBlock) {
    for (std::size_t k = 0; k < kLaneBlock; ++k)
      bits |= std::bit_cast<std::uint64_t>(values[first + k]);
  }
  return bits != 0;
}

inline void fill_row(double* values, std::size_t width, double value) {
  for (std::size_t first = 0; first < width; first += kLaneBlock) {
    for (std::size_t k = 0; k < kLaneBlock; ++k) values[first + k] = value;
  }
}

}  // namespace

std::unique_ptr<Lockstep> Lockstep::make(Parts& parts) {
  const System& system = parts.linked.system();
  const auto varies = [](const System::Delay& delay) { return !delay.cursor_slot; };
  const bool suits = lane_count(parts.linked.machine()) > 1 && parts.linked.loops().empty() &&
                     !parts.instant.suspicions().follows_events() && system.restarts.empty() &&
                     std::ranges::none_of(system.delays, varies) &&
                     system.states.size() + system.memory.size() <= kMostVariablesInLanes;
  return suits ? std::make_unique<Lockstep>(parts) : nullptr;
}

Lockstep::Lockstep(Parts& parts)
    : parts_(parts),
      width_(lane_count(parts.linked.machine())),
      delays_(parts, width_),
      curve_(parts),
      memory_(parts.linked.system().memory.size() * width_),
      inputs_before_(parts.delays.channels().size() * width_),
      inputs_after_(inputs_before_.size()) {
  const System& system = parts.linked.system();
  const auto add = [&](const Expr& time) {
    if (time.variability() != Variability::Constant) times_.push_back(time);
  };
  for (const System::Clock& clock : system.clocks) {
    std::ranges::for_each(clock.times ? *clock.times : Exprs{clock.period, clock.offset}, add);
  }
  for (const System::Delay& delay : system.delays) add(delay.lag);
}

std::optional<std::vector<double>> Lockstep::timeline(const RunSettings& settings) const {
  double steps_in_delays = 0;
  for (const System::Delay& delay : parts_.linked.system().delays) {
    const double steps = delay.lag.value() / settings.step;
    if (!(steps > 1.001)) return std::nullopt;
    steps_in_delays += steps;
  }
  if (steps_in_delays > kMostStepsInDelays) return std::nullopt;
  std::vector<double> times{settings.start, settings.stop, settings.step,
                            settings.tolerance.relative, settings.tolerance.absolute};
  for (const Expr& time : times_) times.push_back(time.value());
  if (std::ranges::any_of(times, [](double time) { return std::isnan(time); })) return std::nullopt;
  return times;
}

void Lockstep::enter() {
  const std::size_t lane = lanes_.size();
  const Motion& motion = parts_.motion;
  lanes_.push_back({parts_.linked.system().graph.parameter_values(), parts_.observers});
  delays_.enter(lane);
  now_.resize(std::max<std::size_t>(motion.size(), 1) * width_);
  for (std::size_t k = 0; k < motion.size(); ++k) column(now_, lane)[k] = motion.x[k];
  for (std::size_t k = 0; k < motion.sides[0].size(); ++k)
    column(memory_, lane)[k] = motion.sides[0][k];
  tell_tolerances(parts_.settings, column(memory_, lane));
}

std::vector<bool> Lockstep::run() {
  const std::size_t count = lanes_.size();
  finished_ = 0;
  try {
    if (count > 0) advance();
  } catch (const BlockFailure&) {
    running_ = 0;  // which lane it was will show when they run alone
  }
  std::vector<bool> is_finished(count);
  for_each_lane(finished_, [&](std::size_t lane) { is_finished[lane] = true; });
  return is_finished;
}

template <class Build>
LaneKernel& Lockstep::kernel_of(const void* owner, const Build& build) {
  auto found = codes_.find(owner);
  if (found == codes_.end())
    found = codes_.emplace(owner, Code{{parts_.linked.machine(), build(), delays_}}).first;
  Code& code = found->second;
  if (std::exchange(code.batch, batch_) == batch_) return code.kernel;
  for (std::size_t lane = 0; lane < width_; ++lane) {
    if (lane < lanes_.size())
      parts_.linked.system().graph.restore_parameters(lanes_[lane].parameters);
    code.kernel.bind(lane);
  }
  return code.kernel;
}

// The lane leaves if the action fails.
template <class Action>
void Lockstep::lend(std::size_t lane, double begin, double end, const Action& action) {
  Motion& motion = parts_.motion;
  parts_.linked.system().graph.restore_parameters(lanes_[lane].parameters);
  for (std::size_t k = 0; k < motion.sides[0].size(); ++k)
    motion.sides[0][k] = column(memory_, lane)[k];
  motion.move_to(begin);
  delays_.lend(lane, begin, end);
  try {
    action();
  } catch (const SimulationError&) {
    running_ &= ~(LaneSet{1} << lane);
  }
}

void Lockstep::tell(std::size_t slot, double value) {
  with_vectors([&] { fill_row(row(memory_, slot), width_, value); });
}

LaneSet Lockstep::not_zero(const double* values) const {
  bool any = false;
  with_vectors([&] { any = any_bits(values, width_); });
  LaneSet lanes = 0;
  for (std::size_t lane = 0; any && lane < width_; ++lane)
    lanes |= LaneSet{values[lane] != 0 ? 1U : 0U} << lane;
  return lanes & running_;
}

void Lockstep::find_interest() {
  interest_ = kInfinity;
  for_each_lane(running_,
                [&](std::size_t lane) { interest_ = std::min(interest_, lanes_[lane].interest); });
}

void Lockstep::advance() {
  const RunSettings& settings = parts_.settings;
  Tallies tallies;
  for (Lane& lane : lanes_) {
    add_tallies(lane.observers, tallies);
    lane.interest = first_interest(lane.observers);
  }
  ++batch_;
  running_ = ~LaneSet{0} >> (64 - lanes_.size());
  step_ = &steps_.try_emplace(tallies, parts_, tallies).first->second;
  LaneKernel& kernel = kernel_of(step_, [&] { return step_->take_expressions(); });
  now_.resize(parts_.motion.size() * width_);
  now_.resize(step_->size() * width_);
  next_.resize(now_.size());
  // Spare lanes repeat the last run, so that no function sees what a run would not give it.
  for (AlignedValues* values : {&now_, &memory_}) {
    for (std::size_t first = 0; first < values->size(); first += width_)
      std::fill_n(values->data() + first + lanes_.size(), width_ - lanes_.size(),
                  (*values)[first + lanes_.size() - 1]);
  }
  find_interest();
  // The last run to be started may have failed before its clocks were set.
  parts_.linked.system().graph.restore_parameters(lanes_[0].parameters);
  parts_.timetable.restart(settings);
  parts_.timetable.strike(settings.scale().just_after(settings.start), parts_.motion);
  parts_.timetable.lower_pulses(parts_.motion);

  Pace pace(settings);
  double t = settings.start;
  if (parts_.stop_slot) finish(not_zero(row(memory_, *parts_.stop_slot)), t);
  for (std::uint64_t round = 1; t < settings.stop && running_ != 0; ++round) {
    if (round % 256 == 0) settings.poll();
    const ExactTime appointment = parts_.next_appointment(settings.stop, delays_.next_exit());
    const Stride stride = pace.take(t, appointment.time);
    const bool stirs = stride.length > 0 && take_step(kernel, stride);
    t = stride.end;
    if (stride.arrives || stirs) run_instant(stride.arrives ? appointment : ExactTime{t}, t);
  }
  finish(running_, t);
}

// True if an instant at its end would change something.
bool Lockstep::take_step(LaneKernel& kernel, const Stride& stride) {
  if (kernel.reads(kTimeSlot)) tell(kTimeSlot, stride.begin);
  if (kernel.reads(System::kStepEnd)) tell(System::kStepEnd, stride.end);
  if (memory_[System::kStepLength * width_] != stride.length)
    tell(System::kStepLength, stride.length);
  kernel.run(now_.data(), memory_.data(), next_.data());
  if (!delays_.empty()) delays_.append(stride.begin, stride.end, row(next_, step_->polynomials));
  LaneSet calling = not_zero(row(next_, step_->attention));
  const bool stirs = calling != 0 && not_zero(row(next_, step_->stirs)) != 0;
  if (interest_ < stride.end) {
    for_each_lane(running_, [&](std::size_t lane) {
      if (lanes_[lane].interest < stride.end) calling |= LaneSet{1} << lane;
    });
  }
  for_each_lane(calling, [&](std::size_t lane) { attend(lane, stride); });
  if (calling != 0) find_interest();
  now_.swap(next_);
  return stirs;
}

void Lockstep::attend(std::size_t lane, const Stride& stride) {
  const Column before = column(now_, lane);
  const Column after = column(next_, lane);
  if (!std::isfinite(after[step_->fault])) {
    running_ &= ~(LaneSet{1} << lane);
    return;
  }
  Lane& own = lanes_[lane];
  const bool is_rough = after[step_->is_rough] != 0;
  if (!is_rough && !step_->is_wanted(own.observers, after, stride.end)) return;
  lend(lane, stride.begin, stride.end, [&] {
    Curve& curve = curve_.follow(stride, before, after);
    if (is_rough) {
      parts_.delays.trace(curve, stride.begin, stride.end);
      delays_.take_traced(lane);
    }
    step_->show(own.observers, before, after, curve, stride.begin, stride.end);
  });
  own.interest = first_interest(own.observers);
}

// In a lane that had no call for it, this changes nothing.
void Lockstep::run_instant(const ExactTime& when, double t) {
  const double latest = parts_.settings.scale().just_after(t);
  tell(kTimeSlot, t);
  read_delay_inputs(inputs_before_);
  commit(parts_.instant.trackers(), false);
  delays_.pass_exits(latest, memory_.data());
  const bool has_hit = parts_.timetable.strike(latest, parts_.motion);
  update(has_hit);
  commit(parts_.instant.trackers(), false);
  read_delay_inputs(inputs_after_);
  running_ &=
      ~delays_.after_instant(when, has_hit, inputs_before_.data(), inputs_after_.data(), running_);
  check();
  if (parts_.stop_slot) finish(not_zero(row(memory_, *parts_.stop_slot)), t);
}

void Lockstep::update(bool has_hit) {
  const Memory& clocks = parts_.motion.sides[0];
  const auto tell_hits = [&](double pulse) {
    for (const System::Clock& clock : parts_.linked.system().clocks) {
      if (clocks[clock.pulse_slot] == 0) continue;
      tell(clock.pulse_slot, pulse);
      if (pulse != 0) tell(clock.count_slot, clocks[clock.count_slot]);
    }
  };
  tell(System::kInstant, 1);
  if (has_hit) {
    tell_hits(1);
    commit(parts_.instant.on_hits().due(clocks), false);
    tell_hits(0);
    parts_.timetable.lower_pulses(parts_.motion);
  }
  for (std::size_t round = 0;; ++round) {
    const LaneSet changed = commit(parts_.instant.on_events(), true);
    if (round >= kMostEventRounds) running_ &= ~changed;
    if ((changed & running_) == 0) break;
  }
  tell(System::kInstant, 0);
}

// If it `compares`, it gives the lanes in which something has changed.
LaneSet Lockstep::commit(const Updates& updates, bool compares) {
  if (updates.empty()) return 0;
  LaneKernel& kernel = kernel_of(&updates, [&] { return updates.nexts(); });
  results_.resize(std::max(results_.size(), updates.targets().size() * width_));
  kernel.run(now_.data(), memory_.data(), results_.data());
  LaneSet changed = 0;
  const double* next = results_.data();
  for (const Updates::Target& target : updates.targets()) {
    double* const values = row(target.is_state ? now_ : memory_, target.index);
    for (std::size_t lane = 0; compares && lane < width_; ++lane) {
      if (differ(values[lane], next[lane])) changed |= LaneSet{1} << lane;
    }
    std::copy_n(next, width_, values);
    next += width_;
  }
  return changed;
}

void Lockstep::read_delay_inputs(AlignedValues& values) {
  if (delays_.empty()) return;
  const auto build = [&] {
    return parts_.linked.views()(Form::Plain, Pulses::None, parts_.delays.channels());
  };
  kernel_of(&delays_, build).run(now_.data(), memory_.data(), values.data());
}

void Lockstep::check() {
  LaneKernel& kernel = kernel_of(&parts_.audit, [&] {
    const Expr sum = parts_.audit.with_states();
    return Exprs{apply(Op::Subtract, sum, sum)};
  });
  results_.resize(std::max(results_.size(), width_));
  kernel.run(now_.data(), memory_.data(), results_.data());
  running_ &= ~not_zero(results_.data());
}

void Lockstep::finish(LaneSet lanes, double t) {
  for_each_lane(lanes, [&](std::size_t lane) {
    lend(lane, t, t, [&] {
      for (std::size_t k = 0; k < parts_.motion.size(); ++k)
        parts_.motion.x[k] = column(now_, lane)[k];
      parts_.curve.stand_still();
      step_->close_tallies(lanes_[lane].observers, column(now_, lane), t);
      for (Observer* observer : lanes_[lane].observers) observer->see_last(parts_.curve, t);
      finished_ |= LaneSet{1} << lane;
    });
  });
  running_ &= ~lanes;
}

}  // namespace loopwright
