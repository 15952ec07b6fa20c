#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "engine/expr/expr.hpp"
#include "engine/expr/function.hpp"

namespace loopwright {

struct Node {
  Op op = Op::Constant;
  Variability variability = Variability::Constant;
  bool is_truth = false;    // always 0 or 1
  std::uint32_t index = 0;  // of a leaf's slot, a history, a function or a result
  std::array<NodeId, 3> operands{};

  std::span<const NodeId> inputs() const { return {operands.data(), arity(op)}; }
};

using Exprs = std::vector<Expr>;

// Every expression of one diagram. Nodes are only ever added, each after its operands, and no two
// are alike. Fixed nodes know their values, so a sweep changes parameters without compiling again.
class Graph {
 public:
  Graph();
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;
  ~Graph() = default;

  std::size_t size() const { return nodes_.size(); }
  Node node(NodeId id) const { return nodes_[id]; }
  Expr expr(NodeId id);
  NodeId id_of(const Expr& expression);
  Op op_of(const Expr& expression) const;

  Expr leaf(Op op, std::size_t index = 0);
  // A node exactly as given; `apply` simplifies first.
  Expr add(Op op, std::size_t index, const Expr& a, const Expr& b = {}, const Expr& c = {});
  // The same operation on other operands.
  Expr rebuild(const Node& node, std::span<const Expr> operands);

  Exprs call(const std::shared_ptr<Function>& function, std::span<const Expr> arguments);
  Function& function(const Node& call) const { return *functions_[call.index]; }
  std::vector<NodeId> arguments(const Node& call) const;

  // The same values, laid out as one array, so that a loop can go on with them however each was
  // found. They are fit only to be compiled.
  Exprs side_by_side(std::span<const Expr> values);

  Expr add_parameter(double value);
  void set_parameter(const Expr& parameter, double value);
  // Brings every fixed node up to date with the parameters.
  void refresh_values();
  std::vector<double> parameter_values() const;
  void restore_parameters(std::span<const double> values);
  double value(NodeId fixed) const { return values_[fixed]; }
  std::uint64_t values_version() const { return values_version_; }

  // The nodes that the roots depend on, operands first. What lies below a fixed node is left out.
  std::vector<NodeId> cone(std::span<const Expr> roots);
  // Whether any node of that cone passes the test.
  template <class Test>
  bool has_node(std::span<const Expr> roots, const Test& test) {
    return std::ranges::any_of(cone(roots), [&](NodeId id) { return test(node(id)); });
  }
  // Whether the root calls code that keeps a state of its own.
  bool has_opaque_state(const Expr& root);

 private:
  NodeId intern(const Node& node, double value);
  std::size_t find_bucket(const Node& node) const;
  double compute_value(const Node& node) const;

  std::vector<Node> nodes_;
  std::vector<double> values_;
  std::vector<NodeId> buckets_;
  std::vector<std::shared_ptr<Function>> functions_;
  std::unordered_map<const Function*, std::size_t> function_indices_;
  std::vector<NodeId> parameters_;
  std::vector<NodeId> derived_;  // from the parameters alone
  std::uint64_t values_version_ = 1;
};

// A value for each node, that takes memory only near the nodes in use.
template <class T>
class NodeMap {
 public:
  explicit NodeMap(T absent = {}) : absent_(std::move(absent)) {}

  T& operator[](NodeId id) {
    if (id / kPage >= pages_.size()) pages_.resize(id / kPage + 1);
    std::vector<T>& page = pages_[id / kPage];
    if (page.empty()) page.assign(kPage, absent_);
    return page[id % kPage];
  }

 private:
  static constexpr std::size_t kPage = 512;
  T absent_;
  std::vector<std::vector<T>> pages_;
};

inline constexpr NodeId kNoNode = std::numeric_limits<NodeId>::max();

}  // namespace loopwright
