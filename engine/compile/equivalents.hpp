#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "engine/block/system.hpp"
#include "engine/compile/feedback.hpp"
#include "engine/expr/rewriter.hpp"

namespace loopwright {

// Rewrites inlined expressions so that a slide means the same to all who read it.
//
// What drives a surface takes the values of its two sides, which the simulation blends. To anything
// else the guard is exactly on its threshold, and a signal that the switch sets has its blended, or
// equivalent, value. A blend of sums is right as it is, so only other operations are rewritten. A
// relay is never half on, though, so a function of it is blended unless it feeds a memory.
class Equivalents {
 public:
  // The simulation keeps these slots up to date while one of the surfaces is slid along.
  struct Equivalent {
    Expr signal;
    std::vector<std::size_t> surfaces;  // rising
    std::size_t is_active, value, slope;
  };
  // Two switches whose product has no single value while both slide.
  struct Product {
    std::size_t first, second;  // surfaces
    NodeId node;                // inlined
  };

  // The slopes of `sloped` will be asked for.
  Equivalents(System& system, const Feedback& feedback, std::span<const Expr> sloped);
  Equivalents(const Equivalents&) = delete;
  Equivalents& operator=(const Equivalents&) = delete;
  ~Equivalents() = default;

  Expr operator()(const Expr& inlined) { return rewriter_(inlined); }
  // One of `sloped`, in a form whose derivative is that of its equivalent value.
  Expr with_slope(const Expr& inlined);

  const std::vector<Equivalent>& all() const { return equivalents_; }
  const std::vector<Product>& products() const { return products_; }
  // Holds the time for which the values are written. It is 0 if there are no surfaces.
  std::size_t time_slot() const { return time_slot_; }
  std::size_t surface_count() const { return sliding_slots_.size(); }
  // Holds 1 while the surface is slid along.
  std::size_t sliding_slot(std::size_t surface) const { return sliding_slots_[surface]; }
  // A rewritten jump on the surface.
  NodeId jump_on(std::size_t surface);
  // The surface on whose threshold a guard, inlined and stripped, is 0.
  std::optional<std::size_t> surface_of(const Expr& guard) const;
  // The surface over whose sides an inlined node must be blended, and not found from the equivalent
  // values of its operands.
  std::optional<std::size_t> blended_over(NodeId id) const;

 private:
  using Surfaces = std::vector<std::size_t>;

  void trace(std::size_t surface);
  void find_products();
  bool blends(const Node& user, NodeId operand, std::size_t surface) const;
  bool is_on_or_off(const Surface& surface) const;
  bool needs_equivalent(const Node& user) const;
  bool varies(NodeId id, std::size_t surface) const;
  Expr equivalent_of(const Expr& signal, Surfaces surfaces);
  std::optional<Expr> rewrite(NodeId id, const Node& node, std::span<const Expr> operands);

  System& system_;
  const Feedback& feedback_;
  std::unordered_map<NodeId, Surfaces> varies_with_;        // from side to side
  std::map<std::pair<NodeId, NodeId>, Surfaces> readings_;  // by user and operand
  std::unordered_map<NodeId, std::size_t> on_threshold_;    // to the surface
  std::unordered_map<NodeId, Expr> by_side_;                // such a node, before it is put there
  NodeSet driving_signs_;
  std::vector<bool> is_relay_;  // by surface
  std::map<std::pair<NodeId, Surfaces>, Expr> known_;
  std::vector<Equivalent> equivalents_;
  std::vector<Product> products_;
  std::vector<std::size_t> sliding_slots_;
  std::size_t time_slot_ = 0;
  Rewriter rewriter_;
};

}  // namespace loopwright
