#include "engine/compile/holds.hpp"

#include <algorithm>
#include <cmath>

#include "engine/compile/guards.hpp"

namespace loopwright {

Holds::Holds(System& system, const Feedback& feedback, std::span<const Expr> shown,
             std::span<const Expr> awaited)
    : system_(system),
      feedback_(feedback),
      rewriter_(system.graph, [this](NodeId id, const Node& node, std::span<const Expr> operands) {
        return rewrite(id, node, operands);
      }) {
  Graph& graph = system.graph;
  const std::vector<NodeId> seen =
      feedback.surfaces().empty() ? std::vector<NodeId>() : feedback.cone_between_instants(shown);
  for (const Surface& surface : feedback.surfaces()) {
    for (const NodeId id : surface.jumps) {
      if (surface.drivers.contains(id) && std::ranges::binary_search(seen, id))
        held_[id] = add_tracker(0, graph.expr(id));
    }
  }
  for (const NodeId id : feedback.cone_between_instants(awaited)) {
    const Node node = graph.node(id);
    if (is_equality(node.op) && (feedback.moves(node.operands[0]) || feedback.moves(node.operands[1])))
      passed_[id] = has_passed(node);
  }
}

Expr Holds::add_tracker(const Expr& initial, const Expr& next) {
  system_.memory.push_back({0, System::Keeper::Tracking, initial, next});
  return system_.graph.leaf(Op::Memory, system_.memory.size() - 1);
}

// A guard that has jumped over 0 has not passed it, so the jumps inside it are kept track of too.
Expr Holds::has_passed(const Node& equality) {
  Graph& graph = system_.graph;
  const Exprs sides{graph.expr(equality.operands[0]), graph.expr(equality.operands[1])};
  const Expr side = (sides[0] > sides[1]) - (sides[0] < sides[1]);
  Expr passes = add_tracker(side, side) * side < 0;
  for (const NodeId id : feedback_.cone_between_instants(sides)) {
    const Expr inner = graph.expr(id);
    if (is_jump(graph.node(id).op) && inner.variability() == Variability::Continuous)
      passes = passes && equal(add_tracker(inner, inner), inner);
  }
  return add_tracker(0, passes);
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
