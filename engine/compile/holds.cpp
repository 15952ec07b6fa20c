#include "engine/compile/holds.hpp"

#include <algorithm>
#include <cmath>

#include "engine/compile/guards.hpp"
#include "engine/expr/bounds.hpp"
#include "engine/expr/derivative.hpp"

namespace loopwright {

Holds::Holds(System& system, const Feedback& feedback, std::span<const Expr> rates,
             std::span<const Expr> shown, std::span<const Expr> awaited)
    : system_(system),
      feedback_(feedback),
      rewriter_(system.graph, [this](NodeId id, const Node& node, std::span<const Expr> operands) {
        return rewrite(id, node, operands);
      }) {
  Graph& graph = system.graph;
  const std::vector<NodeId> seen =
      feedback.surfaces().empty() ? std::vector<NodeId>() : feedback.cone_between_instants(shown);
  for (const Surface& surface : feedback.surfaces()) {
    const bool may_rest = let_rest(surface, rates);
    for (const NodeId id : surface.jumps) {
      if (surface.drivers.contains(id) && (may_rest || std::ranges::binary_search(seen, id)))
        held_[id] = add_tracker(0, graph.expr(id));
    }
  }
  for (const NodeId id : feedback.cone_between_instants(awaited)) {
    const Node node = graph.node(id);
    if (is_equality(node.op) &&
        (feedback.moves(node.operands[0]) || feedback.moves(node.operands[1])))
      passed_[id] = has_passed({graph.expr(node.operands[0]), graph.expr(node.operands[1])}, false);
  }
}

Expr Holds::add_tracker(const Expr& initial, const Expr& next) {
  system_.memory.push_back({0, System::Keeper::Tracking, initial, next});
  return system_.graph.leaf(Op::Memory, system_.memory.size() - 1);
}

// A guard that has jumped over 0 has not passed it, so the jumps inside it are kept track of too.
Expr Holds::has_passed(const Exprs& sides, bool or_left) {
  Graph& graph = system_.graph;
  const Expr side = (sides[0] > sides[1]) - (sides[0] < sides[1]);
  const Expr last_side = add_tracker(side, side);
  Expr passes = or_left ? unequal(last_side, side) : last_side * side < 0;
  for (const NodeId id : feedback_.cone_between_instants(sides)) {
    const Expr inner = graph.expr(id);
    if (is_jump(graph.node(id).op) && inner.variability() == Variability::Continuous)
      passes = passes && equal(add_tracker(inner, inner), inner);
    const Node node = graph.node(id);
    if (node.op != Op::Atan2) continue;
    const Expr behind = (graph.expr(node.operands[1]) < 0) * sign(graph.expr(node.operands[0]));
    passes = passes && add_tracker(behind, behind) * behind >= 0;
  }
  return add_tracker(0, passes);
}

// That takes a formula of its own for equality, and a guard with a state on one of its sides.
bool Holds::let_rest(const Surface& surface, std::span<const Expr> rates) {
  constexpr double kRounding = 1e-12;
  Graph& graph = system_.graph;
  int formulas = 0;
  for (const NodeId id : surface.jumps) {
    const Op op = graph.node(id).op;
    if (surface.drivers.contains(id)) formulas += is_equality(op) ? 2 : (op == Op::Less ? 1 : 0);
  }
  const Node guard = graph.node(graph.id_of(surface.guard));
  Exprs sides{surface.guard, 0};
  if (guard.op == Op::Subtract)
    sides = {graph.expr(guard.operands[0]), graph.expr(guard.operands[1])};
  if (graph.op_of(sides[0]) != Op::State) std::swap(sides[0], sides[1]);
  if (formulas < 2 || graph.op_of(sides[0]) != Op::State) return false;

  const std::size_t state = graph.node(sides[0].id()).index;
  const Exprs speeds = directional_derivative(graph, sides, [&](const Node& leaf) {
    return leaf.op == Op::State ? rates[leaf.index] : Expr(leaf.op == Op::Time ? 1 : 0);
  });
  const Exprs at_rest = substitution(graph, [&](const Node& leaf) {
    return leaf.op == Op::State && leaf.index == state ? std::optional(sides[1]) : std::nullopt;
  })(speeds);
  const Expr gap = at_rest[0] - at_rest[1];
  const Expr stays = abs(gap) <= kRounding * term_sizes(graph, {&gap, 1})[0];
  Expr& next = system_.states[state].next;
  next = choose(equal(next, sides[0]) && has_passed(sides, true) && stays, sides[1], next);
  return true;
}

std::optional<Expr> Holds::rewrite(NodeId id, const Node& node, std::span<const Expr> operands) {
  const auto held = held_.find(id);
  const auto passed = passed_.find(id);
  if (held == held_.end() && passed == passed_.end()) return std::nullopt;
  Graph& graph = system_.graph;
  const Expr is_instant = graph.leaf(Op::Pulse, System::kInstant);
  Expr result = graph.rebuild(node, operands);
  if (passed != passed_.end())
    result = choose(is_instant && passed->second, value_on_threshold(node.op, operands), result);
  if (held == held_.end()) return result;
  return choose(is_instant, result, node.is_truth ? unequal(held->second, 0) : held->second);
}

}  // namespace loopwright
