#include "engine/compile/equivalents.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "engine/compile/guards.hpp"

namespace loopwright {

Equivalents::Equivalents(System& system, const Feedback& feedback, std::span<const Expr> sloped)
    : system_(system),
      feedback_(feedback),
      rewriter_(system.graph, [this](NodeId id, const Node& node, std::span<const Expr> operands) {
        return rewrite(id, node, operands);
      }) {
  if (feedback.surfaces().empty()) return;
  time_slot_ = system.add_engine_slot();
  for (std::size_t surface = 0; surface < feedback.surfaces().size(); ++surface) {
    sliding_slots_.push_back(system.add_engine_slot());
    is_relay_.push_back(is_on_or_off(feedback.surfaces()[surface]));
    trace(surface);
  }
  find_products();
  // Every slot must exist before the first run.
  std::vector<NodeId> users;
  for (const auto& reading : readings_) users.push_back(reading.first.first);
  for (const NodeId user : users) rewriter_(system.graph.expr(user));
  for (const Expr& signal : sloped) with_slope(signal);
}

// sign() is taken for a force, which can have any value between its limits, unless it only serves
// in conditions.
bool Equivalents::is_on_or_off(const Surface& surface) const {
  Graph& graph = system_.graph;
  return std::ranges::none_of(surface.jumps, [&](NodeId jump) {
    return graph.node(jump).op == Op::Subtract &&
           std::ranges::any_of(feedback_.users(jump), [&](NodeId user) {
             return surface.drivers.contains(user) && !is_comparison(graph.node(user).op);
           });
  });
}

// A tracker has one value for all sides, and so has the test for whether an event holds at all.
bool Equivalents::needs_equivalent(const Node& user) const {
  Graph& graph = system_.graph;
  const bool tests_share = user.op == Op::Less && graph.expr(user.operands[0]).is(0) &&
                           graph.node(user.operands[1]).is_truth;
  const bool compares = is_comparison(user.op) || is_kink(user.op);
  return tests_share || (compares && std::ranges::any_of(user.inputs(), [&](NodeId input) {
                           return feedback_.follows_tracker(input);
                         }));
}

bool Equivalents::varies(NodeId id, std::size_t surface) const {
  const auto found = varies_with_.find(id);
  return found != varies_with_.end() && found->second.back() == surface;
}

// Whether the blend of the user over the sides is the user of the operand's blend. A condition that
// chatters picks each branch for its share of the time.
bool Equivalents::blends(const Node& user, NodeId operand, std::size_t surface) const {
  Graph& graph = system_.graph;
  const Op source = graph.node(operand).op;
  if (source == Op::List || source == Op::Call || source == Op::Segment) return true;
  switch (user.op) {
    case Op::Wire:
    case Op::Negate:
    case Op::Add:
    case Op::Subtract:
    case Op::Select: return true;
    case Op::Multiply:
      return !varies(user.operands[0], surface) || !varies(user.operands[1], surface);
    case Op::Divide: return !varies(user.operands[1], surface);
    case Op::NotEqual:
      return graph.expr(user.operands[0]).is(0) || graph.expr(user.operands[1]).is(0);
    default: return false;
  }
}

// In the order of the graph, so that each node is judged after its operands.
void Equivalents::trace(std::size_t surface) {
  const Surface& own = feedback_.surfaces()[surface];
  Graph& graph = system_.graph;
  for (const NodeId id : own.kinks) on_threshold_[id] = surface;
  for (const NodeId id : own.jumps) {
    const bool drives = own.drivers.contains(id);
    if (!drives && is_comparison(graph.node(id).op)) on_threshold_[id] = surface;
    if (drives && graph.node(id).op == Op::Subtract) driving_signs_.insert(id);
  }
  std::set<NodeId> pending(own.drivers.begin(), own.drivers.end());
  while (!pending.empty()) {
    const NodeId id = pending.extract(pending.begin()).value();
    if (varies(id, surface)) continue;
    const Node node = graph.node(id);
    bool passes_on = own.drivers.contains(id) || node.op == Op::Wire;
    for (const NodeId input : node.inputs()) {
      if (own.drivers.contains(id) || !varies(input, surface)) continue;
      if (blends(node, input, surface) || (is_relay_[surface] && !needs_equivalent(node))) {
        passes_on = true;
      } else {
        readings_[{id, input}].push_back(surface);
      }
    }
    if (!passes_on) continue;
    varies_with_[id].push_back(surface);
    pending.insert(feedback_.users(id).begin(), feedback_.users(id).end());
  }
}

// The effects of several slides are added, which is wrong for a product. Unless it drives both, it
// takes one factor's equivalent value, as if the two were unrelated.
void Equivalents::find_products() {
  constexpr std::size_t kMostPairs = 64;
  const std::map<NodeId, Surfaces> varying(varies_with_.begin(), varies_with_.end());
  for (const auto& [id, surfaces] : varying) {
    const Node node = system_.graph.node(id);
    if (arity(node.op) < 2 || !is_arithmetic(node.op) || node.op == Op::Add ||
        node.op == Op::Subtract)
      continue;
    const auto drives = [&, id = id](std::size_t surface) {
      return feedback_.surfaces()[surface].drivers.contains(id);
    };
    const auto first = varying.find(node.operands[0]);
    for (const NodeId other : node.inputs().subspan(1)) {
      const auto second = varying.find(other);
      if (first == varying.end() || second == varying.end() ||
          std::ranges::find_first_of(first->second, second->second) != first->second.end())
        continue;
      const bool first_drives = std::ranges::any_of(first->second, drives);
      const bool second_drives = std::ranges::any_of(second->second, drives);
      if (!second_drives) {
        readings_[{id, other}] = second->second;
      } else if (!first_drives) {
        readings_[{id, node.operands[0]}] = first->second;
      }
      if (first_drives != second_drives ||
          first->second.size() * second->second.size() > kMostPairs)
        continue;
      for (const std::size_t a : first->second) {
        for (const std::size_t b : second->second) products_.push_back({a, b, id});
      }
    }
  }
}

Expr Equivalents::equivalent_of(const Expr& signal, Surfaces surfaces) {
  Graph& graph = system_.graph;
  surfaces.erase(std::unique(surfaces.begin(), surfaces.end()), surfaces.end());
  const auto [entry, is_new] = known_.try_emplace({graph.id_of(signal), surfaces});
  if (!is_new) return entry->second;
  const Equivalent& made =
      equivalents_.emplace_back(Equivalent{signal, std::move(surfaces), system_.add_engine_slot(),
                                           system_.add_engine_slot(), system_.add_engine_slot()});
  const auto slot = [&](std::size_t index) { return graph.leaf(Op::Memory, index); };
  // Its tangent line, so that it counts as moving and has the right derivative.
  const Expr line = slot(made.value) + slot(made.slope) * (graph.leaf(Op::Time) - slot(time_slot_));
  return entry->second = choose(slot(made.is_active), line, signal);
}

Expr Equivalents::with_slope(const Expr& inlined) {
  const auto found = varies_with_.find(system_.graph.id_of(inlined));
  const Expr signal = rewriter_(inlined);
  return found == varies_with_.end() ? signal : equivalent_of(signal, found->second);
}

std::optional<Expr> Equivalents::rewrite(NodeId id, const Node& node,
                                         std::span<const Expr> operands) {
  Graph& graph = system_.graph;
  const auto first_reading = readings_.lower_bound({id, 0});
  const bool reads = first_reading != readings_.end() && first_reading->first.first == id;
  const auto surface = on_threshold_.find(id);
  if (!reads && surface == on_threshold_.end() && !driving_signs_.contains(id)) return std::nullopt;

  Exprs own(operands.begin(), operands.end());
  std::optional<Expr> share;  // of the time for which a condition holds
  for (std::size_t k = 0; k < own.size(); ++k) {
    const auto reading = readings_.find({id, node.operands[k]});
    if (reading != readings_.end()) own[k] = equivalent_of(own[k], reading->second);
    if (reading != readings_.end() && node.op == Op::Select && k == 0) share = own[0];
    const auto comparison = by_side_.find(node.operands[k]);
    if (driving_signs_.contains(id) && comparison != by_side_.end()) own[k] = comparison->second;
  }
  if (share) {
    const Expr is_active = graph.expr(graph.node(share->id()).operands[0]);
    return choose(is_active, own[2] + *share * (own[1] - own[2]),
                  choose(operands[0], own[1], own[2]));
  }
  const Expr result = graph.rebuild(node, own);
  if (surface == on_threshold_.end()) return result;
  by_side_[id] = result;
  return choose(graph.leaf(Op::Memory, sliding_slots_[surface->second]),
                value_on_threshold(node.op, own), result);
}

NodeId Equivalents::jump_on(std::size_t surface) {
  Graph& graph = system_.graph;
  const Surface& own = feedback_.surfaces()[surface];
  const NodeId jump =
      *std::ranges::find_if(own.jumps, [&](NodeId id) { return own.drivers.contains(id); });
  const NodeId rewritten = graph.id_of(rewriter_(graph.expr(jump)));
  return driving_signs_.contains(jump) ? graph.node(rewritten).operands[0] : rewritten;
}

std::optional<std::size_t> Equivalents::surface_of(const Expr& guard) const {
  for (std::size_t surface = 0; surface < sliding_slots_.size(); ++surface) {
    const Surface& own = feedback_.surfaces()[surface];
    const Op op = system_.graph.node(own.jumps[0]).op;
    if (own.guard.same_as(guard) && op != Op::Floor && op != Op::Round) return surface;
  }
  return std::nullopt;
}

std::optional<std::size_t> Equivalents::blended_over(NodeId id) const {
  if (const auto known = varies_with_.find(id); known != varies_with_.end()) {
    const std::size_t surface = known->second[0];
    const std::vector<NodeId>& jumps = feedback_.surfaces()[surface].jumps;
    if (std::ranges::count(jumps, id) > 0) return surface;
  }
  std::set<std::size_t> surfaces;
  const Expr root = system_.graph.expr(id);
  for (const NodeId input : system_.graph.cone({&root, 1})) {
    const auto known = varies_with_.find(input);
    if (known != varies_with_.end()) surfaces.insert(known->second.begin(), known->second.end());
  }
  if (surfaces.size() != 1 || !is_relay_[*surfaces.begin()]) return std::nullopt;
  return *surfaces.begin();
}

}  // namespace loopwright
