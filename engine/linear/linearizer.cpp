#include "engine/linear/linearizer.hpp"

#include <algorithm>
#include <cmath>

#include "engine/linear/obstacles.hpp"
#include "solvers/order.hpp"

namespace loopwright {

Linearizer::Linearizer(Linked& linked, const Taps& taps, Bypasses bypasses, Words names)
    : linked_(linked),
      graph_(linked, taps, std::move(bypasses)),
      asked_(route(taps)),
      facts_{std::move(names), {}} {
  if (taps.open) round_the_loop_ = route({*taps.open, *taps.open, {}});
  if (taps.open && !taps.is_loop_gain()) closed_ = route({taps.input, taps.output, {}});
  prepare_conditions();
}

// For each delay: its lag, the speed of its coordinate, and the slope of what comes out of it.
void Linearizer::prepare_conditions() {
  System& system = linked_.system();
  Graph& graph = system.graph;
  const Exprs positions = graph_.variables().positions();
  Exprs written;
  for (std::size_t k = 0; k < positions.size(); ++k) {
    const System::Delay& delay = system.delays[k];
    const bool has_flow = delay.coordinate && graph.op_of(*delay.coordinate) == Op::State;
    written.push_back(delay.lag);
    written.push_back(has_flow ? system.states[graph.node(delay.coordinate->id()).index].rate
                               : delay.pace.value_or(delay.coordinate ? 0 : 1));
    written.push_back(
        graph.add(Op::RecallSlope, k, positions[k], graph.add(Op::Segment, k, positions[k])));
  }
  conditions_.emplace(linked_.views(), Pulses::None, linked_.flat(written));
}

SignalPath Linearizer::follow(OperatingPoint& point, const Route& route, Motion& motion) {
  SignalPath path(point, route.taps, route.reach);
  for (std::size_t k = 0; k < is_drifting_.size(); ++k) {
    const std::size_t position = graph_.of_position(k);
    if (is_drifting_[k] && route.reach.is_on_path(position)) {
      refuse_block(path, position,
                   "the input changes its delay while its signal is moving; linearize at steady "
                   "state");
    }
  }
  refuse_obstacles(path, linked_, motion);
  return path;
}

// What the output can feel beside the path: sources, and parts that are switched out or multiplied
// by 0. Such a part counts only if it grows, since a ramp or a sine is an input like any other.
// But where nothing gets through, all that the input moves is what remains of the loop.
Spectrum Linearizer::surroundings(SignalPath& path) {
  const bool is_dead = !path.is_moved(path.output()) || path.live_vertices().size() == 2;
  std::vector<Dependency> dependencies;
  const auto is_beside = [&](std::size_t k) {
    return k < graph_.of_position(0) && path.reach().is_felt[k] && !path.is_live(k);
  };
  for (const std::size_t vertex : graph_.vertices()) {
    for (const std::size_t read : path.reads()[vertex]) {
      if (is_beside(vertex) && is_beside(read)) dependencies.emplace_back(vertex, read);
    }
  }
  Spectrum all;
  for (const Group& group : dependency_order(graph_.size(), dependencies)) {
    std::vector<std::size_t> members(group.members.begin(), group.members.end());
    std::ranges::sort(members);
    const bool remains = is_dead && is_beside(members[0]) && path.is_moved(members[0]);
    if (!group.is_cycle && !(remains && graph_.variables().is_state(members[0]))) continue;
    try {
      const Spectrum part = spectrum_of(model_of(path, members, facts_));
      if (remains || part.growth_rate > 0) all.merge(part);
    } catch (const SimulationError&) {
      continue;  // what has no linear model is taken as a source
    }
  }
  return all;
}

Spectrum Linearizer::closed_spectrum(OperatingPoint& point, const Route& route, Motion& motion) {
  try {
    SignalPath path = follow(point, route, motion);
    Spectrum spectrum = spectrum_of(model_of(path, path.live_vertices(), facts_));
    spectrum.merge(surroundings(path));
    return spectrum;
  } catch (const SimulationError& error) {
    return {{}, kNotANumber, error.what()};
  }
}

Linearized Linearizer::at(Motion& motion, RootList list) {
  const std::vector<double> conditions = evaluate_now(*conditions_, motion);
  facts_.dead_times.clear();
  is_drifting_.clear();
  for (std::size_t k = 0; k < conditions.size(); k += 3) {
    const double level = linked_.machine().histories()[k / 3].value(-kInfinity, 0);
    facts_.dead_times.push_back(std::max(conditions[k], 0.0) / conditions[k + 1]);
    is_drifting_.push_back(std::abs(conditions[k + 2] * conditions[k]) >
                           1e-6 * (1 + std::abs(level)));
  }
  OperatingPoint point(graph_, motion);
  SignalPath path = follow(point, asked_, motion);
  LinearModel model = model_of(path, path.live_vertices(), facts_).pruned();

  const bool is_loop_gain = asked_.taps.is_loop_gain();
  std::optional<Spectrum> loop;
  if (round_the_loop_) loop = closed_spectrum(point, *round_the_loop_, motion);
  // A loop with a feedthrough of -1 has an open model, though it has no closed one.
  if (is_loop_gain && !loop->is_known() && !model.closed(1, false))
    loop = {.growth_rate = kInfinity};
  Linearized result(std::move(model), is_loop_gain ? loop : std::nullopt, list);
  result.is_loop_gain = is_loop_gain;
  result.diagram = loop.value_or(result.open_loop);
  result.opened_loop = std::move(loop);
  if (closed_) result.diagram.merge(closed_spectrum(point, *closed_, motion));
  if (!asked_.taps.open) result.diagram.merge(surroundings(path));
  if (path.is_moved(path.output())) {
    result.frozen_blocks = frozen_blocks(path);
  } else {
    result.limiting_block = limiting_block(path).value_or("");
  }
  return result;
}

}  // namespace loopwright
