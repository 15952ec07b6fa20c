#include "engine/simulate/suspicions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/compile/guards.hpp"

namespace loopwright {
namespace {

std::set<std::size_t> leaves_in(Graph& graph, const Expr& expression, Op op) {
  std::set<std::size_t> found;
  for (const NodeId id : graph.cone({&expression, 1})) {
    if (graph.node(id).op == op) found.insert(graph.node(id).index);
  }
  return found;
}

// A relay has to start one way or the other, so who waits for it to switch means just that.
bool reads_a_latch(Linked& linked, const Expr& written) {
  System& system = linked.system();
  return std::ranges::any_of(leaves_in(system.graph, linked.unheld(written), Op::Memory),
                             [&](std::size_t slot) {
                               return system.memory[slot].keeper == System::Keeper::Latch &&
                                      system.memory[slot].initial.is_fixed();
                             });
}

}  // namespace

Suspicions::Suspicions(Linked& linked, Motion& motion, Updates& on_events)
    : linked_(linked),
      motion_(motion),
      on_events_(on_events),
      guards_(linked.machine(), find_stops()),
      values_(2 * stops_.size()) {}

Exprs Suspicions::find_stops() {
  System& system = linked_.system();
  Graph& graph = system.graph;
  Exprs guards;
  for (const System::Event& event : system.events) {
    const Expr condition = linked_.unheld(event.condition);
    for (const NodeId id : graph.cone({&condition, 1})) {
      const Node node = graph.node(id);
      if (!is_comparison(node.op) || node.variability != Variability::Continuous) continue;
      const Expr flat = guard_of(graph, node).first;
      const Expr guard = linked_.views()(Form::Frozen, Pulses::None, {&flat, 1})[0];
      const std::set<std::size_t> compared = leaves_in(graph, guard, Op::State);
      const auto is_set = [&](std::size_t state) {
        return !compared.contains(state) &&
               leaves_in(graph, linked_.flat(system.states[state].next), Op::Memory)
                   .contains(event.latch);
      };
      if (std::ranges::none_of(compared, [&](std::size_t state) {
            return std::ranges::any_of(leaves_in(graph, linked_.rates()[state], Op::State), is_set);
          }))
        continue;
      stops_.push_back({&event, node.op == Op::Equal});
      guards.push_back(guard);
    }
  }
  if (!guards.empty())
    std::ranges::copy(linked_.time_derivative(guards), std::back_inserter(guards));
  return guards;
}

std::vector<std::string> Suspicions::warnings() const {
  std::vector<std::string> all;
  for (const auto& [place, text] : warnings_)
    all.push_back(fmt::format("{}: warning: {}", place, text));
  return all;
}

void Suspicions::warn(const Place& place, const std::string& text) {
  warnings_.emplace(place.label(), text);
}

void Suspicions::warn_of_block(std::size_t block, const std::string& text) {
  const System& system = linked_.system();
  warn(system.places[block], fmt::format("'{}' {}", system.blocks[block], text));
}

void Suspicions::restart(const RunSettings& settings) {
  warnings_.clear();
  reported_.clear();
  span_ = settings.stop - settings.start;
  armed_ = 0;
  for (Stop& stop : stops_) stop.limit.reset();
}

std::vector<double> Suspicions::conditions_just_after() {
  constexpr double kMoment = 1e-9;  // of the run
  const std::vector<System::Event>& events = linked_.system().events;
  if (!conditions_) {
    Exprs flat;
    for (const System::Event& event : events) flat.push_back(linked_.unheld(event.condition));
    conditions_.emplace(linked_.machine(), linked_.views()(Form::Plain, Pulses::None, flat));
  }
  const double moment = std::max(kMoment * span_, 1e3 * kEpsilon * std::abs(motion_.time()));
  std::vector<double> x(motion_.size());
  motion_.rates(motion_.time(), motion_.x.data(), x.data());
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = motion_.x[k] + moment * x[k];
  Memory memory = motion_.sides[0];
  memory[kTimeSlot] = motion_.time() + moment;
  std::vector<double> values(events.size());
  conditions_->run(x.data(), memory.data(), values.data());
  return values;
}

// It matters only if firing would have changed something, and the condition is not just leaving
// off.
void Suspicions::check_start() {
  const System& system = linked_.system();
  Memory memory;
  std::vector<double> unfired;
  std::vector<double> later;
  for (const System::Event& event : system.events) {
    if (motion_.sides[0][event.latch] == 0 || warnings_.contains(event.place.label())) continue;
    if (reads_a_latch(linked_, event.condition)) continue;
    if (memory.empty()) {
      memory = motion_.sides[0];
      memory[System::kInstant] = 1;
      unfired = on_events_.values_on(motion_.x.data(), memory);
    }
    memory[event.latch] = 0;
    const bool matters =
        !std::ranges::equal(unfired, on_events_.values_on(motion_.x.data(), memory),
                            [](double a, double b) { return !differ(a, b); });
    memory[event.latch] = 1;
    if (!matters) continue;
    if (later.empty()) later = conditions_just_after();
    if (later[static_cast<std::size_t>(&event - system.events.data())] == 0) continue;
    warn(event.place,
         fmt::format("this condition of '{}' already holds at the start, so it does not fire until "
                     "it has been false; add 'and t > {:.10g}' to fire it at the start, or start "
                     "where it is false",
                     system.blocks[event.block], motion_.time()));
  }
}

void Suspicions::read_stops() {
  motion_.write(kTimeSlot, motion_.time());
  guards_.run(motion_.x.data(), motion_.sides[0].data(), values_.data());
}

void Suspicions::before_instant() {
  if (stops_.empty()) return;
  after_step();
  read_stops();
  for (std::size_t k = 0; k < stops_.size(); ++k) {
    stops_[k].had_fired = motion_.sides[0][stops_[k].event->latch] != 0;
    if (!stops_[k].had_fired && !stops_[k].limit) stops_[k].speed = values_[stops_.size() + k];
  }
}

void Suspicions::after_instant() {
  constexpr double kSmallPartOfRun = 1e-6;
  if (stops_.empty()) return;
  read_stops();
  armed_ = 0;
  for (std::size_t k = 0; k < stops_.size(); ++k) {
    Stop& stop = stops_[k];
    const double speed = values_[stops_.size() + k];
    const bool holds = motion_.sides[0][stop.event->latch] != 0;
    if (!holds && !stop.is_equality) {
      stop.limit.reset();
    } else if (!stop.had_fired && stop.speed != 0 &&
               (holds ? stop.speed * speed <= 0 : speed == 0)) {
      stop.limit = values_[k] + stop.speed * kSmallPartOfRun * span_;
    }
    armed_ += stop.limit ? 1 : 0;
  }
}

// The event has stopped the guard or turned it round, and yet it goes on the old way.
void Suspicions::check_stops() {
  read_stops();
  for (std::size_t k = 0; k < stops_.size(); ++k) {
    Stop& stop = stops_[k];
    // Back on its own side, it can fire again.
    if (stop.limit && stop.is_equality &&
        values_[k] * stop.speed < -std::abs(*stop.limit * stop.speed)) {
      stop.limit.reset();
      --armed_;
    }
    if (!stop.limit || !((values_[k] - *stop.limit) * stop.speed > 0)) continue;
    stop.limit.reset();
    --armed_;
    warn(stop.event->place,
         fmt::format("an event has stopped '{}' in a way that keeps it from firing "
                     "again, and '{}' goes on through its limit; let the event take the force "
                     "away too, or set the state back to where the condition is false",
                     linked_.system().blocks[stop.event->block],
                     linked_.system().blocks[stop.event->block]));
  }
}

void Suspicions::check_slides() {
  if (motion_.slides.size() < 2) return;
  const auto slides_along = [&](std::size_t surface) {
    return motion_.sides[0][linked_.equivalents()->sliding_slot(surface)] != 0;
  };
  const std::vector<double>& weights = motion_.weights(motion_.time(), motion_.x.data());
  if (std::ranges::count_if(weights, [](double weight) { return weight > 0 && weight < 1; }) < 2)
    return;
  for (const Equivalents::Product& product : linked_.equivalents()->products()) {
    if (!slides_along(product.first) || !slides_along(product.second)) continue;
    if (!reported_.insert(product.node).second) continue;
    warn_of_block(linked_.block_of(product),
                  "combines two switches that slide at the same time, so it has no single value; "
                  "give them hysteresis, or sample them");
  }
}

}  // namespace loopwright
