#include "engine/expr/graph.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

namespace loopwright {
namespace {

constexpr std::size_t kMostNodes = 100'000'000;

Variability own_variability(Op op) {
  switch (op) {
    case Op::Parameter: return Variability::Fixed;
    case Op::Memory:
    case Op::Pulse:
    case Op::EmptyList: return Variability::Discrete;
    case Op::Time:
    case Op::State:
    case Op::Wire:
    case Op::Copy:
    case Op::Recall:
    case Op::RecallSlope:
    case Op::Segment: return Variability::Continuous;
    default: return Variability::Constant;
  }
}

}  // namespace

Variability Expr::variability() const {
  return graph_ == nullptr ? Variability::Constant : graph_->node(id_).variability;
}

double Expr::value() const { return graph_ == nullptr ? constant_ : graph_->value(id_); }

Graph::Graph() : buckets_(1024, kNoNode) {}

Expr Graph::expr(NodeId id) {
  return nodes_[id].op == Op::Constant ? Expr(values_[id]) : Expr(*this, id);
}

NodeId Graph::id_of(const Expr& expression) {
  if (expression.graph() != nullptr) return expression.id();
  const double value = expression.value();
  const auto bits = std::bit_cast<std::array<NodeId, 2>>(value);
  return intern(
      {Op::Constant, Variability::Constant, value == 0 || value == 1, 0, {bits[0], bits[1], 0}},
      value);
}

Op Graph::op_of(const Expr& expression) const {
  return expression.graph() == nullptr ? Op::Constant : nodes_[expression.id()].op;
}

Expr Graph::leaf(Op op, std::size_t index) { return add(op, index, {}); }

Expr Graph::add(Op op, std::size_t index, const Expr& a, const Expr& b, const Expr& c) {
  Node node{op, own_variability(op), false, static_cast<std::uint32_t>(index), {}};
  const std::array operands{&a, &b, &c};
  for (std::size_t k = 0; k < arity(op); ++k) {
    node.operands[k] = id_of(*operands[k]);
    node.variability = std::max(node.variability, nodes_[node.operands[k]].variability);
  }
  const bool commutes =
      op == Op::Add || op == Op::Multiply || op == Op::Equal || op == Op::NotEqual;
  if (commutes && node.operands[0] > node.operands[1]) {
    std::swap(node.operands[0], node.operands[1]);
  }
  node.is_truth =
      is_comparison(op) || op == Op::Pulse ||
      (op == Op::Select && nodes_[node.operands[1]].is_truth && nodes_[node.operands[2]].is_truth);
  return {*this, intern(node, compute_value(node))};
}

Expr Graph::rebuild(const Node& node, std::span<const Expr> operands) {
  std::array<Expr, 3> all;
  std::copy(operands.begin(), operands.end(), all.begin());
  return is_arithmetic(node.op) ? apply(node.op, all[0], all[1], all[2])
                                : add(node.op, node.index, all[0], all[1], all[2]);
}

Exprs Graph::call(const std::shared_ptr<Function>& function, std::span<const Expr> arguments) {
  const auto [entry, is_new] = function_indices_.emplace(function.get(), functions_.size());
  if (is_new) functions_.push_back(function);
  Expr list = leaf(Op::EmptyList);
  for (const Expr& argument : arguments) list = add(Op::List, 0, list, argument);
  const Expr call = add(Op::Call, entry->second, list);
  Exprs results;
  for (std::size_t k = 0; k < function->result_count(); ++k) {
    results.push_back(add(Op::Result, k, call));
  }
  return results;
}

std::vector<NodeId> Graph::arguments(const Node& call) const {
  std::vector<NodeId> found;
  for (Node list = nodes_[call.operands[0]]; list.op == Op::List; list = nodes_[list.operands[0]]) {
    found.push_back(list.operands[1]);
  }
  std::reverse(found.begin(), found.end());
  return found;
}

Expr Graph::add_parameter(double value) {
  const Expr parameter = leaf(Op::Parameter, parameters_.size());
  parameters_.push_back(parameter.id());
  set_parameter(parameter, value);
  return parameter;
}

void Graph::set_parameter(const Expr& parameter, double value) { values_[parameter.id()] = value; }

void Graph::refresh_values() {
  for (const NodeId id : derived_) values_[id] = compute_value(nodes_[id]);
  ++values_version_;
}

std::vector<double> Graph::parameter_values() const {
  std::vector<double> values;
  for (const NodeId id : parameters_) values.push_back(values_[id]);
  return values;
}

void Graph::restore_parameters(std::span<const double> values) {
  for (std::size_t k = 0; k < values.size(); ++k) values_[parameters_[k]] = values[k];
  refresh_values();
}

Exprs Graph::side_by_side(std::span<const Expr> values) {
  const std::size_t row = nodes_.size();
  Exprs copies;
  for (const Expr& value : values) copies.push_back(add(Op::Copy, row, value));
  return copies;
}

double Graph::compute_value(const Node& node) const {
  if (node.variability > Variability::Fixed || arity(node.op) == 0) return 0;
  return compute(node.op, values_[node.operands[0]], values_[node.operands[1]],
                 values_[node.operands[2]]);
}

std::vector<NodeId> Graph::cone(std::span<const Expr> roots) {
  NodeMap<std::uint8_t> seen;
  std::vector<NodeId> found;
  const auto visit = [&](NodeId id) {
    if (std::exchange(seen[id], 1) == 0) found.push_back(id);
  };
  for (const Expr& root : roots) visit(id_of(root));
  for (std::size_t k = 0; k < found.size(); ++k) {  // NOLINT(modernize-loop-convert): it grows
    const Node& node = nodes_[found[k]];
    if (node.variability <= Variability::Fixed) continue;
    for (const NodeId input : node.inputs()) visit(input);
  }
  std::sort(found.begin(), found.end());
  return found;
}

bool Graph::has_opaque_state(const Expr& root) {
  return has_node({&root, 1}, [&](const Node& each) {
    return each.op == Op::Call && function(each).has_state();
  });
}

std::size_t Graph::find_bucket(const Node& node) const {
  auto hash = static_cast<std::uint64_t>(node.op);
  for (const std::uint32_t word :
       {node.index, node.operands[0], node.operands[1], node.operands[2]}) {
    hash = (std::rotl(hash, 29) ^ word) * 0x9E3779B97F4A7C15U;
  }
  const std::size_t mask = buckets_.size() - 1;
  for (std::size_t bucket = (hash >> 32U) & mask;; bucket = (bucket + 1) & mask) {
    if (buckets_[bucket] == kNoNode) return bucket;
    const Node& other = nodes_[buckets_[bucket]];
    if (other.op == node.op && other.index == node.index && other.operands == node.operands) {
      return bucket;
    }
  }
}

NodeId Graph::intern(const Node& node, double value) {
  const std::size_t bucket = find_bucket(node);
  if (buckets_[bucket] != kNoNode) return buckets_[bucket];
  if (nodes_.size() >= kMostNodes) {
    throw std::length_error("the diagram needs more than 100 million operations");
  }
  const auto id = static_cast<NodeId>(nodes_.size());
  nodes_.push_back(node);
  values_.push_back(value);
  if (node.variability <= Variability::Fixed && arity(node.op) > 0) derived_.push_back(id);
  buckets_[bucket] = id;
  if (2 * nodes_.size() > buckets_.size()) {
    buckets_.assign(2 * buckets_.size(), kNoNode);
    for (NodeId k = 0; k <= id; ++k) buckets_[find_bucket(nodes_[k])] = k;
  }
  return id;
}

}  // namespace loopwright
