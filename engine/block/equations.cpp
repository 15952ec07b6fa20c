#include "engine/block/equations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "engine/block/system.hpp"
#include "solvers/time_scale.hpp"

namespace loopwright {
namespace {

constexpr std::size_t kMostVariables = 2'000'000;

Node variable_node(const System& system, const Expr& variable) {
  const Op op = system.graph.op_of(variable);
  if (op != Op::State && op != Op::Memory) {
    throw std::invalid_argument("only a state or a memory can be given a rate or an update");
  }
  return system.graph.node(variable.id());
}

void check_room(const System& system, std::size_t more) {
  if (system.states.size() + system.memory.size() + more <= kMostVariables) return;
  throw WidthError(fmt::format("the diagram has more than the limit of {} states", kMostVariables));
}

Clock clock_of(System& system, const System::Clock& clock, const Expr& enabled) {
  return {system.graph.leaf(Op::Pulse, clock.pulse_slot) && enabled,
          system.graph.leaf(Op::Memory, clock.count_slot), clock.period};
}

}  // namespace

Equations::Equations(System& system, std::size_t block, Activation activation, Outputs& outputs)
    : system_(system), block_(block), activation_(activation), outputs_(outputs) {}

Expr Equations::time() const { return system_.graph.leaf(Op::Time); }

Expr Equations::start_time() const { return system_.start; }

void Equations::output(const Signal& value, const std::string& port) { outputs_[port] = value; }

Signal Equations::state(const Signal& initial) {
  check_room(system_, initial.width());
  Exprs leaves;
  for (const Expr& value : initial) {
    leaves.push_back(system_.graph.leaf(Op::State, system_.states.size()));
    system_.states.push_back({block_, value, 0, leaves.back()});
  }
  return Signal(std::move(leaves), initial.is_matrix() ? initial.rows() : 0);
}

void Equations::rate(const Signal& state, const Signal& rate) {
  const Signal rates = choose(activation_.enabled, rate.spread(state.width()), 0);
  for (std::size_t k = 0; k < state.width(); ++k) {
    const Node node = variable_node(system_, state[k]);
    if (node.op != Op::State) throw std::invalid_argument("a memory cannot be given a rate");
    system_.states[node.index].rate = rates[k];
  }
}

Signal Equations::add_memory(const Signal& initial, int keeper) {
  check_room(system_, initial.width());
  Exprs leaves;
  for (const Expr& value : initial) {
    leaves.push_back(system_.graph.leaf(Op::Memory, system_.memory.size()));
    system_.memory.push_back({block_, static_cast<System::Keeper>(keeper), value, leaves.back()});
  }
  return Signal(std::move(leaves), initial.is_matrix() ? initial.rows() : 0);
}

Signal Equations::memory(const Signal& initial) {
  return add_memory(initial, static_cast<int>(System::Keeper::Sampled));
}

Signal Equations::latch(const Signal& initial) {
  return add_memory(initial, static_cast<int>(System::Keeper::Latch));
}

Signal Equations::tracker(const Signal& initial) {
  return add_memory(initial, static_cast<int>(System::Keeper::Tracking));
}

void Equations::update(const Signal& variable, const Signal& next) {
  const Signal values = next.spread(variable.width());
  for (std::size_t k = 0; k < variable.width(); ++k) {
    const Node node = variable_node(system_, variable[k]);
    (node.op == Op::State ? system_.states[node.index].next : system_.memory[node.index].next) =
        choose(activation_.enabled, values[k], variable[k]);
  }
}

void Equations::update(const Clock& clock, const Signal& variable, const Signal& next) {
  update(variable, choose(clock.hit, next, variable));
}

void Equations::start_at(const Signal& variable, const Signal& initial) {
  const Signal values = initial.spread(variable.width());
  for (std::size_t k = 0; k < variable.width(); ++k) {
    const Node node = variable_node(system_, variable[k]);
    (node.op == Op::State ? system_.states[node.index].initial
                          : system_.memory[node.index].initial) = values[k];
  }
}

Clock Equations::clock(const Scalar& period, const Expr& offset) {
  if (!period.given && activation_.trigger) {
    Clock inherited = *activation_.trigger;
    inherited.hit = inherited.hit && activation_.enabled;
    return inherited;
  }
  if (!period.given && period[0].is(0)) {
    period.refuse("is missing", fmt::format("add '{}: ...'", period.name));
  }
  require(period > 0 && period < kInfinity, period, "must be above 0");
  auto clock = std::find_if(system_.clocks.begin(), system_.clocks.end(), [&](const auto& other) {
    return !other.times && other.period.same_as(period[0]) && other.offset.same_as(offset);
  });
  if (clock == system_.clocks.end()) {
    const std::size_t pulse = system_.add_engine_slot();
    clock = system_.clocks.insert(
        clock, {block_, period[0], offset, nullptr, pulse, system_.add_engine_slot()});
  }
  return clock_of(system_, *clock, activation_.enabled);
}

Clock Equations::schedule(const Signal& times) {
  if (!times.is_fixed()) throw std::invalid_argument("the times of a schedule must be fixed");
  const std::size_t pulse = system_.add_engine_slot();
  system_.clocks.push_back({block_, kNotANumber, 0, std::make_shared<const Exprs>(times.elements()),
                            pulse, system_.add_engine_slot()});
  return clock_of(system_, system_.clocks.back(), activation_.enabled);
}

Clock Equations::trigger(const Expr& condition) { return counted(edge(condition)[0]); }

Clock Equations::trigger(const Expr& condition, const Place& place) {
  return counted(edge(condition, place)[0]);
}

Clock Equations::counted(const Expr& hit) {
  const Signal before = memory(0);
  const Signal count = before + hit;
  update(before, count);
  return {hit, count[0], kNotANumber};
}

Signal Equations::edge(const Signal& condition) { return add_edge(condition, nullptr); }

Signal Equations::edge(const Signal& condition, const Place& place) {
  return add_edge(condition, &place);
}

Signal Equations::add_edge(const Signal& condition, const Place* place) {
  // A condition that chatters holds for a share of the time, and any share counts as true.
  const Signal holds = unequal(condition, 0) > 0;
  const Signal held = latch(holds);
  for (std::size_t k = 0; k < held.width() && place != nullptr; ++k)
    system_.events.push_back({block_, condition[k], variable_node(system_, held[k]).index, *place});
  // What happens while a block is disabled must not fire when it is enabled again.
  const Expr enabled = std::exchange(activation_.enabled, 1);
  update(held, holds);
  activation_.enabled = enabled;
  return system_.graph.leaf(Op::Pulse, System::kInstant) && enabled && holds && !held;
}

Signal Equations::hold(const Clock& clock, const Signal& value, const Signal& initial) {
  const Signal held = memory(initial.shaped_like(value));
  Signal output = choose(clock.hit, value, held);
  update(held, output);
  return output;
}

void Equations::notice_slope(const Signal& signal, const Signal& level) {
  for (std::size_t k = 0; k < width_of(signal, level); ++k) {
    system_.slopes.push_back({block_, signal[k], level[k]});
  }
}

Signal Equations::delay(const Signal& in, const Signal& lag, const Signal& initial) {
  return add_delay(in, lag, initial, kInfinity, nullptr);
}

Signal Equations::delay(const Signal& in, const Signal& lag, const Signal& initial,
                        const Signal& longest) {
  return add_delay(in, lag, initial, longest, nullptr);
}

Signal Equations::delay_with_past(const Signal& in, const Signal& lag, const Signal& past,
                                  const Signal& longest) {
  const std::size_t first = system_.delays.size();
  Signal delayed = delay(in, lag, past, longest);
  for (System::Delay& added : std::span(system_.delays).subspan(first)) added.has_past = true;
  return delayed;
}

// The time without the spells for which the block was disabled, and its pace. It is not integrated,
// so that a jump still leaves a delay at just the instant of a sample.
std::pair<Expr, Expr> Equations::enabled_time() {
  const Expr enabled = std::exchange(activation_.enabled, 1);
  const Expr is_on = unequal(enabled, 0) > 0;
  const Expr was_on = latch(0)[0];
  const Expr lost = latch(0)[0];
  const Expr stopped_at = latch(start_time())[0];
  update(was_on, is_on);
  update(lost, choose(is_on && !was_on, time() - stopped_at, lost));
  update(stopped_at, choose(was_on && !is_on, time() - lost, stopped_at));
  activation_.enabled = enabled;
  return {choose(was_on, time() - lost, stopped_at), was_on};
}

Signal Equations::delay_along(const Signal& coordinate, const Signal& in, const Signal& lag,
                              const Signal& initial) {
  return add_delay(in, lag, initial, lag, &coordinate);
}

Signal Equations::add_delay(const Signal& in, const Signal& lag, const Signal& initial,
                            const Signal& longest, const Signal* coordinate) {
  Graph& graph = system_.graph;
  Signal along = coordinate != nullptr ? *coordinate : time();
  std::optional<Expr> pace;
  Exprs outputs(width_of(in, lag, initial, longest, along));
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    if (always(equal(lag[k], 0))) {
      outputs[k] = in[k];
      continue;
    }
    if (coordinate == nullptr && can_be_disabled() && !pace) std::tie(along, pace) = enabled_time();
    const std::size_t history = system_.delays.size();
    System::Delay delay{block_, in[k], initial[k], lag[k], {}, {}, longest[k], pace};
    if (coordinate != nullptr || pace) {
      delay.coordinate = along[k];
    } else if (lag[k].is_fixed()) {
      delay.cursor_slot = system_.add_engine_slot();
    }
    const Expr position = along[k] - lag[k];
    const Expr segment = delay.cursor_slot ? graph.leaf(Op::Memory, *delay.cursor_slot)
                                           : graph.add(Op::Segment, history, position);
    outputs[k] = graph.add(Op::Recall, history, position, segment);
    system_.delays.push_back(delay);
  }
  return Signal(std::move(outputs));
}

void Equations::require(const Signal& condition, const SignalField& field,
                        const std::string& complaint) {
  for (std::size_t k = 0; k < condition.width(); ++k) {
    if (condition[k].is(1)) continue;
    const Expr shown = field.width() == 0 ? 0 : field[std::min(k, field.width() - 1)];
    const System::Requirement requirement{block_, condition[k], shown, field.place,
                                          fmt::format("'{}' {}", field.name, complaint)};
    if (condition[k].is_fixed() && condition[k].value() == 0) {
      throw InputError(field.place, requirement.message(shown.value()));
    }
    system_.requirements.push_back(requirement);
  }
}

double Equations::decide(const Expr& fixed) {
  if (!fixed.is_fixed()) throw std::invalid_argument("only a fixed value can shape the equations");
  return system_.decide(fixed);
}

std::vector<double> Equations::decide_each(const Signal& fixed) {
  std::vector<double> values;
  for (const Expr& element : fixed) values.push_back(decide(element));
  return values;
}

bool Equations::always(const Signal& condition) {
  return condition.is_fixed() && decide(all_of(condition)) != 0;
}

std::size_t Equations::whole_number(const Scalar& field, std::size_t least, std::size_t most) {
  require(equal(field, floor(field)) && field >= least && field <= most, field,
          fmt::format("must be a whole number from {} to {}", least, most));
  return static_cast<std::size_t>(decide(field[0]));
}

WrittenTerm Equations::as_written(const Rational::Term& term) const { return {term, system_.sums}; }

void Equations::warn(const Field& field, const std::string& message) {
  system_.warnings.push_back(fmt::format("{}: warning: {}", field.place.label(), message));
}

void Equations::depend_on(const std::filesystem::path& file) { system_.files.push_back(file); }

}  // namespace loopwright
