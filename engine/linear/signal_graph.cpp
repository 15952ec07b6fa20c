#include "engine/linear/signal_graph.hpp"

#include <set>

namespace loopwright {

SignalGraph::SignalGraph(Linked& linked, const Taps& taps, Bypasses bypasses)
    : linked_(linked),
      system_(linked.system()),
      variables_(linked),
      bypasses_(std::move(bypasses)) {
  write_equations();
  choose_vertices(taps);
  prepare_kernels();
}

std::size_t SignalGraph::block_of(std::size_t vertex) const {
  if (is_wire(vertex)) return system_.wires[vertex - of_wire(0)].block;
  return vertex < of_wire(0) ? variables_.block_index(vertex)
                             : system_.delays[vertex - of_position(0)].block;
}

void SignalGraph::write_equations() {
  Rewriter local(system_.graph, [&](NodeId, const Node& node, auto) -> std::optional<Expr> {
    return node.op == Op::Wire ? variables_.leaf(of_wire(node.index)) : variables_.stand_in(node);
  });
  for (std::size_t k = 0; k < variables_.size(); ++k)
    equations_.push_back(local(variables_.driver(k)));
  for (std::size_t k = 0; k < system_.wires.size(); ++k)
    equations_.push_back(local(bypasses_.contains(k) ? bypasses_.at(k) : system_.wires[k].value));
  for (const Expr& position : variables_.positions()) equations_.push_back(local(position));

  std::set<std::size_t> sticky_blocks;
  for (const System::Slope& slope : system_.slopes) sticky_blocks.insert(slope.block);
  for (std::size_t k = 0; k < size(); ++k)
    can_stick_.push_back(is_wire(k) && !is_bypassed(k) && sticky_blocks.contains(block_of(k)));
}

SignalGraph::Reach SignalGraph::reach(const Taps& taps) const {
  Graph& graph = system_.graph;
  std::vector<std::size_t> leaves, roots;
  for (std::size_t k = 0; k < size(); ++k) {
    leaves.push_back(variables_.leaf(k).id());
    roots.push_back(graph.id_of(equations_[k]));
  }
  std::vector<std::vector<std::size_t>> reads(graph.size());
  std::vector<std::vector<std::size_t>> feeds(graph.size());
  const auto link = [&](std::size_t user, std::size_t used) {
    reads[user].push_back(used);
    feeds[used].push_back(user);
  };
  for (const NodeId id : graph.cone(equations_)) {
    const Node node = graph.node(id);
    if (node.variability <= Variability::Fixed) continue;
    for (const NodeId operand : node.inputs()) link(id, operand);
  }
  for (std::size_t k = 0; k < size(); ++k) {
    if (!taps.open || k != of_wire(*taps.open)) link(leaves[k], roots[k]);
  }
  const std::size_t output = of_wire(taps.output);
  const bool shows_own = taps.open == taps.output;
  const Marks is_felt = reachable(reads, {shows_own ? roots[output] : leaves[output]});
  const Marks is_moved = reachable(feeds, {leaves[of_wire(taps.input)]});
  Reach reach;
  for (std::size_t k = 0; k < size(); ++k) {
    const bool is_open = taps.open && k == of_wire(*taps.open);
    reach.is_moved.push_back(is_moved[roots[k]]);
    reach.is_felt.push_back(is_open ? shows_own : is_felt[leaves[k]]);
  }
  for (std::size_t k = 0; k < system_.delays.size(); ++k)
    reach.is_felt[of_position(k)] = reach.is_felt[variables_.of_delay(k)];
  return reach;
}

void SignalGraph::choose_vertices(const Taps& taps) {
  Marks is_felt = reach({taps.input, taps.output, {}}).is_felt;
  const Marks round_the_loop = taps.open ? reach({*taps.open, *taps.open, {}}).is_felt : is_felt;
  for (std::size_t k = 0; k < size(); ++k) is_felt[k] = is_felt[k] || round_the_loop[k];
  const auto add = [&](std::size_t k) {
    // Such code must not be run at other points.
    const bool is_opaque =
        !system_.restarts.empty() && system_.graph.has_opaque_state(equations_[k]);
    if (is_felt[k] && !is_opaque) vertices_.push_back(k);
  };
  for (const std::size_t wire : linked_.wire_order()) add(of_wire(wire));
  for (std::size_t k = 0; k < size(); ++k) {
    const System::Memory* memory = variables_.memory(k);
    if (!is_wire(k) && (memory == nullptr || memory->keeper == System::Keeper::Sampled)) add(k);
  }
}

void SignalGraph::prepare_kernels() {
  Graph& graph = system_.graph;
  Exprs values;
  for (const std::size_t k : vertices_) values.push_back(equations_[k]);
  std::vector<Gradient> gradients = differentiate(graph, values, [](const Node& leaf) {
    return leaf.op == Op::State ? Gradient{{leaf.index, 1}} : Gradient{};
  });
  gradients_.resize(size());
  Exprs slopes;
  for (std::size_t k = 0; k < vertices_.size(); ++k) {
    for (const Partial& partial : gradients[k]) slopes.push_back(partial.slope);
    gradients_[vertices_[k]] = std::move(gradients[k]);
  }
  slope_count_ = slopes.size();
  is_affine_ = !graph.has_node(slopes, [](const Node& node) { return node.op == Op::State; });

  Rewriter joined(graph, [&](NodeId, const Node& node, auto) { return variables_.stand_in(node); });
  std::map<std::size_t, Expr> definitions;
  for (std::size_t k = 0; k < system_.wires.size(); ++k)
    definitions[k] = joined(system_.wires[k].value);
  Exprs wires;
  for (const NodeId id : graph.cone(values)) {
    const Node node = graph.node(id);
    if (node.op != Op::State || !is_wire(node.index)) continue;
    wires_.push_back(node.index);
    wires.push_back(graph.leaf(Op::Wire, node.index - of_wire(0)));
  }
  wire_values_.emplace(linked_.machine(),
                       LoopSolver(linked_.machine(), definitions, linked_.guesses())(wires));
  values_.emplace(linked_.machine(), std::move(values));
  slopes_.emplace(linked_.machine(), std::move(slopes));
}

std::vector<std::size_t> SignalGraph::operands(std::size_t vertex) const {
  std::vector<std::size_t> found;
  for (const NodeId id : system_.graph.cone({&equations_[vertex], 1})) {
    if (system_.graph.node(id).op == Op::State) found.push_back(system_.graph.node(id).index);
  }
  return found;
}

std::optional<Expr> SignalGraph::partial(std::size_t vertex, std::size_t operand) const {
  const Gradient& gradient = gradients_[vertex];
  const auto found = std::ranges::lower_bound(gradient, operand, {}, &Partial::variable);
  if (found == gradient.end() || found->variable != operand) return std::nullopt;
  return found->slope;
}

std::vector<double> SignalGraph::point_of(Motion& motion) {
  std::vector<double> point = variables_.values(motion);
  point.resize(size());
  return point;
}

void SignalGraph::fill_wires(std::vector<double>& point, const Memory& memory) {
  std::vector<double> values(wires_.size());
  wire_values_->run(point.data(), memory.data(), values.data());
  for (std::size_t k = 0; k < wires_.size(); ++k) point[wires_[k]] = values[k];
}

std::vector<double> SignalGraph::values_at(const std::vector<double>& point, const Memory& memory) {
  std::vector<double> values(vertices_.size());
  values_->run(point.data(), memory.data(), values.data());
  return values;
}

std::vector<double> SignalGraph::slopes_at(const std::vector<double>& point, const Memory& memory) {
  std::vector<double> slopes(slope_count_);
  slopes_->run(point.data(), memory.data(), slopes.data());
  return slopes;
}

}  // namespace loopwright
