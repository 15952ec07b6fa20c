#include "engine/compile/inliner.hpp"

#include <algorithm>
#include <array>

#include "solvers/order.hpp"

namespace loopwright {

// Loops are sought among single operations, so a vector or a subsystem that only seems to feed
// itself makes none.
Inliner::Inliner(Graph& graph, const std::map<std::size_t, Expr>& definitions) : graph_(graph) {
  Exprs roots;
  for (const auto& [index, definition] : definitions) {
    wires_[index].definition = definition;
    roots.push_back(graph.leaf(Op::Wire, index));
    roots.push_back(definition);
  }
  const std::vector<NodeId> nodes = graph.cone(roots);
  NodeMap<std::uint32_t> vertex_of;
  for (std::uint32_t k = 0; k < nodes.size(); ++k) vertex_of[nodes[k]] = k;
  std::vector<Dependency> dependencies;
  for (std::uint32_t k = 0; k < nodes.size(); ++k) {
    const Node node = graph.node(nodes[k]);
    if (node.variability <= Variability::Fixed) continue;
    for (const NodeId input : node.inputs()) dependencies.emplace_back(k, vertex_of[input]);
    if (node.op == Op::Wire) {
      dependencies.emplace_back(k, vertex_of[graph.id_of(definition(node.index))]);
    }
  }
  for (const Group& group : dependency_order(nodes.size(), dependencies)) {
    if (group.is_cycle) loops_.emplace_back();
    for (const std::uint32_t vertex : group.members) {
      const Node node = graph.node(nodes[vertex]);
      if (node.op != Op::Wire) continue;
      (*this)(graph.expr(nodes[vertex]));
      order_.push_back(node.index);
      if (group.is_cycle) loops_.back().wires.push_back(node.index);
    }
  }
}

Expr Inliner::operator()(const Expr& expression) {
  if (expression.is_fixed()) return expression;
  pending_.push_back(expression.id());
  while (!pending_.empty()) {
    const NodeId id = pending_.back();
    const Node node = graph_.node(id);
    if (node.op == Op::Wire) {
      visit_wire(id, node.index);
    } else {
      visit_operation(id, node);
    }
  }
  return graph_.expr(inlined_[expression.id()]);
}

Exprs Inliner::operator()(std::span<const Expr> expressions) {
  Exprs results;
  results.reserve(expressions.size());
  for (const Expr& expression : expressions) results.push_back((*this)(expression));
  return results;
}

void Inliner::visit_wire(NodeId id, std::size_t index) {
  Wire& wire = wires_.at(index);
  if (wire.opened_at == pending_.size()) {
    const NodeId value = inlined_[graph_.id_of(wire.definition)];
    wire.definition = graph_.expr(value);
    wire.opened_at = 0;
    open_.pop_back();
    if (!wire.is_torn) inlined_[id] = value;
  } else if (inlined_[id] == kNoNode && wire.opened_at == 0) {
    wire.opened_at = pending_.size();
    open_.push_back(index);
    return pending_.push_back(graph_.id_of(wire.definition));
  } else if (inlined_[id] == kNoNode) {
    wire.is_torn = true;
    inlined_[id] = id;
    AlgebraicLoop& loop = loops_.back();
    loop.torn.push_back(index);
    if (loop.path.empty()) {
      loop.path.assign(open_.rbegin(), std::next(std::find(open_.rbegin(), open_.rend(), index)));
    }
  }
  pending_.pop_back();
}

void Inliner::visit_operation(NodeId id, const Node& node) {
  if (node.variability < Variability::Continuous || arity(node.op) == 0) inlined_[id] = id;
  if (inlined_[id] != kNoNode) return pending_.pop_back();
  const std::size_t height = pending_.size();
  for (const NodeId input : node.inputs()) {
    if (inlined_[input] == kNoNode) pending_.push_back(input);
  }
  if (pending_.size() > height) return;
  std::array<Expr, 3> operands;
  for (std::size_t k = 0; k < arity(node.op); ++k) {
    operands[k] = graph_.expr(inlined_[node.operands[k]]);
  }
  const NodeId rebuilt = graph_.id_of(graph_.rebuild(node, {operands.data(), arity(node.op)}));
  inlined_[id] = rebuilt;
}

}  // namespace loopwright
