#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "engine/block/system.hpp"

namespace loopwright {

using NodeSet = std::unordered_set<NodeId>;

// A guard whose own jumps set its speed, with one integration between. Only such a guard can come
// to rest on its threshold, or slide along it, or chatter under a fixed step.
struct Surface {
  Expr guard;
  std::vector<NodeId> jumps;  // on that guard; sign(x) is one of its own, beside its comparisons
  std::vector<NodeId> kinks;
  NodeSet drivers;  // all on the way from a jump to that speed, the jump included
};

// Traces where the jumps of inlined expressions lead.
class Feedback {
 public:
  // `wires` define the torn wires. The roots include the rates.
  Feedback(System& system, std::span<const Expr> roots, std::span<const Expr> rates,
           const std::map<std::size_t, Expr>& wires);

  const std::vector<Surface>& surfaces() const { return surfaces_; }
  // Those of a node that is a jump or depends on one.
  const std::vector<NodeId>& users(NodeId id) const;
  // Whether a node moves between instants even while no jump in it does.
  bool moves(NodeId id) const { return (traits_[id] & kMoves) != 0; }
  bool follows_tracker(NodeId id) const { return (traits_[id] & kFollowsTracker) != 0; }
  // The roots' nodes as far as they count between instants, operands first.
  std::vector<NodeId> cone_between_instants(std::span<const Expr> roots) const;

 private:
  static constexpr std::uint8_t kMoves = 1;
  static constexpr std::uint8_t kIsPulse = 2;  // 0 between instants
  static constexpr std::uint8_t kFollowsJump = 4;
  static constexpr std::uint8_t kFollowsTracker = 8;

  std::vector<NodeId> inputs_between_instants(NodeId id) const;
  std::uint8_t traits_of(const Node& node) const;
  std::vector<Surface> group_by_guard(const std::vector<NodeId>& nodes) const;
  NodeSet downstream(const std::vector<NodeId>& jumps) const;
  std::vector<std::size_t> states_in(const Expr& guard) const;
  void find_drivers(Surface& surface, std::span<const Expr> rates, const NodeSet& rate_nodes) const;

  const System& system_;
  Graph& graph_;
  const std::map<std::size_t, Expr>& wires_;
  mutable NodeMap<std::uint8_t> traits_;
  std::unordered_map<NodeId, std::vector<NodeId>> users_;
  std::vector<Surface> surfaces_;
};

}  // namespace loopwright
