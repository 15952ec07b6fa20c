#pragma once

#include <span>
#include <unordered_map>

#include "engine/block/system.hpp"
#include "engine/compile/feedback.hpp"
#include "engine/expr/rewriter.hpp"

namespace loopwright {

// Rewrites inlined expressions for a fixed step, which locates nothing.
//
// A switch that drives its own input would turn back within the stages of a step. It would then act
// on the states unseen by latches, delays and measures, so it is held through each step instead.
// And an `==` that an event waits for holds at the end of the step in which its sides have passed.
// A guard that passes 0 is put there if the formula for equality would keep it at rest.
class Holds {
 public:
  // `shown` are the signals that can be seen, and `awaited` the conditions of events.
  Holds(System& system, const Feedback& feedback, std::span<const Expr> rates,
        std::span<const Expr> shown, std::span<const Expr> awaited);
  Holds(const Holds&) = delete;
  Holds& operator=(const Holds&) = delete;
  ~Holds() = default;

  Expr operator()(const Expr& inlined) { return rewriter_(inlined); }

 private:
  Expr add_tracker(const Expr& initial, const Expr& next);
  Expr has_passed(const Exprs& sides, bool or_left);
  bool let_rest(const Surface& surface, std::span<const Expr> rates);
  std::optional<Expr> rewrite(NodeId id, const Node& node, std::span<const Expr> operands);

  System& system_;
  const Feedback& feedback_;
  std::unordered_map<NodeId, Expr> held_, passed_;
  Rewriter rewriter_;
};

}  // namespace loopwright
