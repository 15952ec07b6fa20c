#include "engine/compile/guards.hpp"

#include <tuple>

namespace loopwright {

std::pair<Expr, Expr> guard_and_orientation(Graph& graph, Expr guard) {
  Expr orientation = 1;
  while (!guard.is_fixed()) {
    const Node node = graph.node(guard.id());
    if (arity(node.op) == 0) break;
    const Expr a = graph.expr(node.operands[0]);
    const Expr b = arity(node.op) > 1 ? graph.expr(node.operands[1]) : Expr();
    if (node.op == Op::Negate) {
      std::tie(guard, orientation) = std::pair(a, -orientation);
    } else if (node.op == Op::Multiply && a.is_fixed()) {
      std::tie(guard, orientation) = std::pair(b, orientation * sign(a));
    } else if ((node.op == Op::Multiply || node.op == Op::Divide) && b.is_fixed()) {
      std::tie(guard, orientation) = std::pair(a, orientation * sign(b));
    } else if (node.op == Op::Subtract && node.operands[0] > node.operands[1]) {
      return {graph.add(Op::Subtract, 0, b, a), -orientation};
    } else {
      break;
    }
  }
  return {guard, orientation};
}

std::pair<Expr, Expr> guard_of(Graph& graph, const Node& node) {
  const Expr first = graph.expr(node.operands[0]);
  if (!is_comparison(node.op) && !is_kink(node.op)) return {first, 1};
  return guard_and_orientation(graph,
                               arity(node.op) == 2 ? first - graph.expr(node.operands[1]) : first);
}

bool is_sign(Graph& graph, const Node& node) {
  if (node.op != Op::Subtract) return false;
  const Node above = graph.node(node.operands[0]);
  const Node below = graph.node(node.operands[1]);
  return above.op == Op::Less && below.op == Op::Less && above.operands[0] == below.operands[1] &&
         above.operands[1] == below.operands[0];
}

Expr value_on_threshold(Op op, std::span<const Expr> operands) {
  if (is_comparison(op)) return compute(op, 0, 0);
  return op == Op::Abs ? 0 : operands[1];
}

}  // namespace loopwright
