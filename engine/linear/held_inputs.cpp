#include "engine/linear/held_inputs.hpp"

#include <set>

#include "engine/expr/rewriter.hpp"

namespace loopwright {
namespace {

// The memories that note when something happened, and so need the true time.
std::set<std::size_t> time_notes(System& system) {
  std::set<std::size_t> slots;
  for (std::size_t slot = 0; slot < system.memory.size(); ++slot) {
    const System::Memory& memory = system.memory[slot];
    if (memory.keeper == System::Keeper::Tracking && memory.initial.same_as(system.start))
      slots.insert(slot);
  }
  for (const System::Delay& delay : system.delays) {
    const Expr coordinate = delay.coordinate.value_or(0);
    for (const NodeId id : system.graph.cone({&coordinate, 1})) {
      if (system.graph.node(id).op == Op::Memory) slots.insert(system.graph.node(id).index);
    }
  }
  return slots;
}

}  // namespace

std::map<std::size_t, Expr> hold_inputs(System& system) {
  Graph& graph = system.graph;
  std::map<std::size_t, Expr> counts, schedules;
  for (System::Clock& clock : system.clocks) {
    counts[clock.count_slot] = 0;
    if (!clock.times) continue;
    clock.times = std::make_shared<const Exprs>();
    counts[clock.count_slot] = schedules[clock.count_slot] = graph.add_parameter(0);
  }
  const std::set<std::size_t> notes = time_notes(system);
  const auto is_note = [&](NodeId id) {
    return graph.node(id).op == Op::Memory && notes.contains(graph.node(id).index);
  };
  const auto position = [&](std::size_t delay) {
    return system.delays[delay].coordinate.value_or(graph.leaf(Op::Time)) -
           system.delays[delay].lag;
  };
  Rewriter hold(graph, [&](NodeId id, const Node& node, auto in) -> std::optional<Expr> {
    if (node.op == Op::Time) return system.start;
    if (node.op == Op::Memory && counts.contains(node.index)) return counts[node.index];
    if (node.op == Op::Subtract && is_note(node.operands[1])) return graph.expr(id);
    if (node.op == Op::Segment) return graph.add(node.op, node.index, position(node.index));
    if (node.op == Op::Recall) return graph.add(node.op, node.index, position(node.index), in[1]);
    return std::nullopt;
  });
  // A lag can read only earlier delays, and each position needs its own lag.
  for (System::Delay& delay : system.delays) delay.lag = hold(delay.lag);
  const auto rewrite = [&](auto&... expressions) { ((expressions = hold(expressions)), ...); };
  for (System::Delay& delay : system.delays) rewrite(delay.input);
  for (System::Wire& wire : system.wires) rewrite(wire.value);
  for (System::State& state : system.states) rewrite(state.rate, state.next);
  for (System::Slope& slope : system.slopes) rewrite(slope.signal, slope.level);
  for (System::Event& event : system.events) rewrite(event.condition);
  for (System::Requirement& each : system.requirements) rewrite(each.holds, each.shown);
  for (std::size_t slot = 0; slot < system.memory.size(); ++slot) {
    if (!notes.contains(slot)) rewrite(system.memory[slot].next);
  }
  return schedules;
}

}  // namespace loopwright
