#include "engine/expr/bounds.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/piece.hpp"
#include "solvers/time_scale.hpp"

namespace loopwright {
namespace {

constexpr Range kAnything{-kInfinity, kInfinity};

// For an operation that is monotone in each operand.
Range over_corners(Op op, const Range& a, const Range& b) {
  Range range{kInfinity, -kInfinity};
  for (const double first : {a.low, a.high}) {
    for (const double second : {b.low, b.high}) {
      const double corner = compute(op, first, second);
      if (std::isnan(corner)) return kAnything;
      range = {std::min(range.low, corner), std::max(range.high, corner)};
    }
  }
  return range;
}

Range range_of(const Node& node, const Range& a, const Range& b, const Range& c) {
  if (node.is_truth) return {0, 1};
  switch (node.op) {
    case Op::Sin:
    case Op::Cos: return {-1, 1};
    case Op::Abs: return {0, std::max(-a.low, a.high)};
    case Op::Select: return {std::min(b.low, c.low), std::max(b.high, c.high)};
    case Op::Divide: return b.low > 0 || b.high < 0 ? over_corners(node.op, a, b) : kAnything;
    case Op::Negate:
    case Op::Sqrt:
    case Op::Floor:
    case Op::Round:
    case Op::Atan:
    case Op::Tanh:
    case Op::Exp:
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Min:
    case Op::Max: return over_corners(node.op, a, b);
    default: return kAnything;
  }
}

// Of a node that moves, from the reaches of its operands.
std::optional<Expr> reach_of(Graph& graph, const Node& node, std::span<const Expr> of) {
  const auto operand = [&](std::size_t k) { return graph.expr(node.operands[k]); };
  switch (node.op) {
    case Op::Negate:
    case Op::Sin:
    case Op::Cos:
    case Op::Tanh:
    case Op::Atan:
    case Op::Abs: return of[0];
    case Op::Add:
    case Op::Subtract: return of[0] + of[1];
    case Op::Min:
    case Op::Max: return max(of[0], of[1]);
    case Op::Multiply: return abs(operand(0)) * of[1] + of[0] * (abs(operand(1)) + of[1]);
    case Op::Divide:
      if (of[1].is(0)) return of[0] / abs(operand(1));
      return (of[0] + abs(operand(0) / operand(1)) * of[1]) / max(abs(operand(1)) - of[1], 0);
    case Op::Select:
      if (of[0].is(0)) return choose(operand(0), of[1], of[2]);
      break;
    default: break;
  }
  return std::nullopt;
}

// Along any other coordinate, the slope is all but infinite where a flow starts.
bool reads_by_time(const Graph& graph, const Node& recall) {
  const Node position = graph.node(recall.operands[0]);
  return position.op == Op::Subtract && graph.node(position.operands[0]).op == Op::Time;
}

}  // namespace

double upper_bound(Graph& graph, const Expr& expression) {
  NodeMap<Range> ranges(kAnything);
  for (const NodeId id : graph.cone({&expression, 1})) {
    const Node node = graph.node(id);
    ranges[id] = node.variability <= Variability::Fixed
                     ? Range{graph.value(id), graph.value(id)}
                     : range_of(node, ranges[node.operands[0]], ranges[node.operands[1]],
                                ranges[node.operands[2]]);
  }
  return ranges[graph.id_of(expression)].high;
}

std::optional<Exprs> reaches(Graph& graph, std::span<const Expr> roots,
                             const std::function<Expr(const Node& leaf)>& reach) {
  NodeMap<Expr> known;
  for (const NodeId id : graph.cone(roots)) {
    const Node node = graph.node(id);
    if (node.variability != Variability::Continuous) continue;
    Exprs of_operands;
    for (const NodeId input : node.inputs()) of_operands.push_back(known[input]);
    const bool is_leaf = node.op == Op::Time || node.op == Op::State;
    const std::optional<Expr> found = is_leaf ? reach(node) : reach_of(graph, node, of_operands);
    if (!found) return std::nullopt;
    known[id] = *found;
  }
  Exprs results;
  for (const Expr& root : roots) results.push_back(known[graph.id_of(root)]);
  return results;
}

Rewriter term_sizer(Graph& graph) {
  return {graph, [&graph](NodeId id, const Node& node, auto sizes) -> std::optional<Expr> {
            if (node.op == Op::List || node.op == Op::EmptyList || node.op == Op::Call) return 0;
            const auto operand = [&](std::size_t k) { return graph.expr(node.operands[k]); };
            const auto size = [&](std::size_t k) {
              return operand(k).is_fixed() ? abs(sizes[k]) : sizes[k];
            };
            switch (node.variability == Variability::Continuous ? node.op : Op::Constant) {
              case Op::Negate:
              case Op::Abs: return size(0);
              case Op::Add:
              case Op::Subtract: return size(0) + size(1);
              case Op::Multiply: return max(size(0) * abs(operand(1)), abs(operand(0)) * size(1));
              case Op::Divide: return size(0) / abs(operand(1));
              case Op::Sin:
              case Op::Cos: return abs(graph.expr(id)) + size(0);
              case Op::Exp: return graph.expr(id) * (1 + size(0));
              case Op::Recall: {
                if (!reads_by_time(graph, node)) return abs(graph.expr(id));
                const Expr slope = graph.add(Op::RecallSlope, node.index, operand(0), operand(1));
                return abs(graph.expr(id)) + abs(slope) * abs(graph.leaf(Op::Time));
              }
              case Op::Select: return choose(operand(0), size(1), size(2));
              default: return abs(graph.expr(id));
            }
          }};
}

Exprs term_sizes(Graph& graph, std::span<const Expr> roots) {
  Exprs sizes = term_sizer(graph)(roots);
  for (Expr& size : sizes) size = abs(size);
  return sizes;
}

}  // namespace loopwright
