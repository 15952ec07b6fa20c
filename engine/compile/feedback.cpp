#include "engine/compile/feedback.hpp"

#include <algorithm>
#include <utility>

#include "engine/compile/guards.hpp"

namespace loopwright {
namespace {

// All that `next` leads to from the nodes, and those themselves.
template <class Next>
NodeSet reach(std::vector<NodeId> pending, const Next& next) {
  NodeSet found;
  while (!pending.empty()) {
    const NodeId id = pending.back();
    pending.pop_back();
    if (found.insert(id).second) next(id, pending);
  }
  return found;
}

}  // namespace

Feedback::Feedback(System& system, std::span<const Expr> roots, std::span<const Expr> rates,
                   const std::map<std::size_t, Expr>& wires)
    : system_(system), graph_(system.graph), wires_(wires) {
  Graph& graph = system.graph;
  Exprs all(roots.begin(), roots.end());
  for (const auto& wire : wires) all.push_back(wire.second);
  const std::vector<NodeId> nodes = graph.cone(all);
  for (const NodeId id : nodes) {
    const Node node = graph.node(id);
    if (node.variability <= Variability::Fixed) continue;
    traits_[id] = traits_of(node);
    if (node.op == Op::Wire) users_[graph.id_of(wires.at(node.index))].push_back(id);
    for (const NodeId input : node.inputs()) {
      if ((traits_[input] & kFollowsJump) != 0) users_[input].push_back(id);
    }
  }
  NodeSet rate_nodes;
  for (const Expr& rate : rates) {
    if (!rate.is_fixed() && (traits_[rate.id()] & kFollowsJump) != 0) rate_nodes.insert(rate.id());
  }
  if (rate_nodes.empty()) return;
  for (Surface& surface : group_by_guard(nodes)) {
    find_drivers(surface, rates, rate_nodes);
    if (!surface.drivers.empty()) surfaces_.push_back(std::move(surface));
  }
}

const std::vector<NodeId>& Feedback::users(NodeId id) const {
  static const std::vector<NodeId> none;
  const auto found = users_.find(id);
  return found == users_.end() ? none : found->second;
}

std::uint8_t Feedback::traits_of(const Node& node) const {
  if (node.op == Op::Pulse) return kIsPulse;
  if (node.op == Op::Wire) return kMoves | kFollowsJump;
  if (node.op == Op::Time || node.op == Op::State) return kMoves;
  if (node.op == Op::Memory)
    return system_.memory[node.index].keeper == System::Keeper::Tracking ? kFollowsTracker : 0;
  std::uint8_t of_inputs = 0;
  for (const NodeId input : node.inputs()) of_inputs |= traits_[input];
  const auto is_pulse = [&](std::size_t k) {
    return (traits_[node.operands[k]] & kIsPulse) != 0 || graph_.expr(node.operands[k]).is(0);
  };
  std::uint8_t traits = of_inputs & (kFollowsJump | kFollowsTracker);
  if (is_jump(node.op)) {
    if ((of_inputs & kMoves) != 0) traits |= kFollowsJump;
    const bool tests_pulse = node.op == Op::NotEqual || node.op == Op::Less;
    if (tests_pulse && is_pulse(0) && is_pulse(1)) traits |= kIsPulse;
  } else if (node.op == Op::Select) {
    const std::uint8_t first = is_pulse(0) ? 0 : traits_[node.operands[1]];
    traits |= (first | traits_[node.operands[2]]) & kMoves;
    if ((is_pulse(0) || is_pulse(1)) && is_pulse(2)) traits |= kIsPulse;
  } else if (node.op != Op::Segment) {
    traits |= of_inputs & kMoves;
  }
  return traits;
}

std::vector<NodeId> Feedback::inputs_between_instants(NodeId id) const {
  const Node node = graph_.node(id);
  if (node.variability <= Variability::Fixed || (traits_[id] & kIsPulse) != 0) return {};
  if (node.op == Op::Wire) return {graph_.id_of(wires_.at(node.index))};
  if (node.op == Op::Select && (traits_[node.operands[0]] & kIsPulse) != 0)
    return {node.operands[2]};
  return {node.inputs().begin(), node.inputs().end()};
}

std::vector<NodeId> Feedback::cone_between_instants(std::span<const Expr> roots) const {
  std::vector<NodeId> nodes;
  for (const Expr& root : roots) nodes.push_back(graph_.id_of(root));
  const NodeSet found = reach(nodes, [&](NodeId id, std::vector<NodeId>& pending) {
    std::ranges::copy(inputs_between_instants(id), std::back_inserter(pending));
  });
  nodes.assign(found.begin(), found.end());
  std::ranges::sort(nodes);
  return nodes;
}

std::vector<Surface> Feedback::group_by_guard(const std::vector<NodeId>& nodes) const {
  std::vector<Surface> groups;
  std::map<std::pair<Op, NodeId>, std::size_t> known;
  NodeSet divisors;
  for (const NodeId id : nodes) {
    const Node node = graph_.node(id);
    if (node.variability != Variability::Continuous) continue;
    if (node.op == Op::Divide)
      divisors.insert(
          graph_.id_of(guard_and_orientation(graph_, graph_.expr(node.operands[1])).first));
    const Node use = is_sign(graph_, node) ? graph_.node(node.operands[0]) : node;
    if (!is_jump(use.op) && !is_kink(use.op)) continue;
    if (std::ranges::none_of(use.inputs(), [&](NodeId input) { return moves(input); })) continue;
    const Expr guard = guard_of(graph_, use).first;
    const Op kind = use.op == Op::Floor || use.op == Op::Round ? use.op : Op::Less;
    const auto [entry, is_new] = known.emplace(std::pair(kind, graph_.id_of(guard)), groups.size());
    if (is_new) groups.push_back({guard, {}, {}, {}});
    (is_kink(use.op) ? groups[entry->second].kinks : groups[entry->second].jumps).push_back(id);
  }
  // As in v / abs(v), a quotient may be a jump that has no value on the threshold itself.
  const auto divides = [&](NodeId id) {
    return divisors.contains(id) && graph_.node(id).op == Op::Abs;
  };
  std::erase_if(groups, [&](const Surface& group) {
    return group.jumps.empty() || std::ranges::any_of(group.kinks, divides) ||
           divisors.contains(graph_.id_of(group.guard));
  });
  return groups;
}

NodeSet Feedback::downstream(const std::vector<NodeId>& jumps) const {
  return reach(jumps, [&](NodeId id, std::vector<NodeId>& pending) {
    std::ranges::copy(users(id), std::back_inserter(pending));
  });
}

std::vector<std::size_t> Feedback::states_in(const Expr& guard) const {
  std::vector<std::size_t> states;
  reach({graph_.id_of(guard)}, [&](NodeId id, std::vector<NodeId>& pending) {
    if (graph_.node(id).op == Op::State) states.push_back(graph_.node(id).index);
    // A new node, such as the guard itself, has no traits.
    for (const NodeId input : inputs_between_instants(id)) {
      if (moves(input)) pending.push_back(input);
    }
  });
  return states;
}

void Feedback::find_drivers(Surface& surface, std::span<const Expr> rates,
                            const NodeSet& rate_nodes) const {
  const NodeSet after = downstream(surface.jumps);
  if (std::ranges::none_of(after, [&](NodeId id) { return rate_nodes.contains(id); })) return;
  std::vector<NodeId> speeds;
  for (const std::size_t state : states_in(surface.guard)) {
    if (after.contains(graph_.id_of(rates[state]))) speeds.push_back(rates[state].id());
  }
  const NodeSet jumps(surface.jumps.begin(), surface.jumps.end());
  const NodeSet before = reach(speeds, [&](NodeId id, std::vector<NodeId>& pending) {
    if (jumps.contains(id)) return;
    for (const NodeId input : inputs_between_instants(id)) {
      if (after.contains(input)) pending.push_back(input);
    }
  });
  // Forward again, since a way that passes a sampler is none.
  std::vector<NodeId> driving;
  std::ranges::copy_if(surface.jumps, std::back_inserter(driving),
                       [&](NodeId id) { return before.contains(id); });
  surface.drivers = reach(driving, [&](NodeId id, std::vector<NodeId>& pending) {
    for (const NodeId user : users(id)) {
      if (before.contains(user) && std::ranges::count(inputs_between_instants(user), id) > 0)
        pending.push_back(user);
    }
  });
}

}  // namespace loopwright
