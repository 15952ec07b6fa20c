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
// equivalent, value. A blend of sums is right as it is, so only other operations are rewritten.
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
  // Holds the time for which the values are written.
  std::size_t time_slot() const { return time_slot_; }
  std::size_t surface_count() const { return sliding_slots_.size(); }
  // Holds 1 while the surface is slid along.
  std::size_t sliding_slot(std::size_t surface) const { return sliding_slots_[surface]; }
  // A rewritten jump on the surface.
  NodeId jump_on(std::size_t surface);
  // 1 while a guard, inlined and stripped, slides along 0.
  Expr is_sliding(const Expr& guard) const;

 private:
  using Surfaces = std::vector<std::size_t>;

  void trace(std::size_t surface);
  void find_products();
  bool blends(const Node& user, NodeId operand, std::size_t surface) const;
  bool varies(NodeId id, std::size_t surface) const;
  Expr equivalent_of(const Expr& signal, Surfaces surfaces);
  std::optional<Expr> rewrite(NodeId id, const Node& node, std::span<const Expr> operands);

  System& system_;
  const Feedback& feedback_;
  std::unordered_map<NodeId, Surfaces> varies_with_;       // from side to side
  std::map<std::pair<NodeId, NodeId>, Surfaces> readings_;  // by user and operand
  std::unordered_map<NodeId, std::size_t> on_threshold_;   // to the surface
  std::unordered_map<NodeId, Expr> by_side_;               // such a node, before it is put there
  NodeSet driving_signs_;
  std::map<std::pair<NodeId, Surfaces>, Expr> known_;
  std::vector<Equivalent> equivalents_;
  std::vector<Product> products_;
  std::vector<std::size_t> sliding_slots_;
  std::size_t time_slot_ = 0;
  Rewriter rewriter_;
};

}  // namespace loopwright
