#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/block/system.hpp"
#include "engine/compile/equivalents.hpp"
#include "engine/compile/holds.hpp"
#include "engine/compile/inliner.hpp"
#include "engine/compile/pasts.hpp"
#include "engine/compile/views.hpp"

namespace loopwright {

// A system with its wires joined up. "Flat" expressions have no wires but those torn in loops,
// and are what the views take. They are also rewritten for the kind of step, by Equivalents or
// Holds.
class Linked {
 public:
  // Without `locates`, there are no switches.
  Linked(System& system, Backend backend, bool locates);

  System& system() const { return system_; }
  Machine& machine() { return machine_; }
  Views& views() { return views_; }
  const std::vector<Switch>& switches() const { return views_.switches(); }

  Expr flat(const Expr& written) { return for_steps(inlined(written)); }
  Exprs flat(std::span<const Expr> written);
  // Flat, but with no switch held through a fixed step.
  Expr unheld(const Expr& written) { return holds_ ? inlined(written) : flat(written); }
  // Null under a fixed step.
  const Equivalents* equivalents() const { return equivalents_.get(); }
  // These two are flat, and take a node as it is written outside the blocks.
  // 1 while the guard of that comparison or kink rests on 0, or slides along it.
  Expr is_on_threshold(const Node& written);
  // 1 while the node is a blend of two sides, which its operands' equivalent values do not give.
  Expr is_blended(NodeId written);
  const Exprs& rates() const { return rates_; }
  // Each after those that it is computed from.
  const std::vector<std::size_t>& wire_order() const { return inliner_.order(); }
  const std::vector<AlgebraicLoop>& loops() const { return inliner_.loops(); }
  // For each torn wire, the memory that holds where Newton's method starts.
  const std::map<std::size_t, Expr>& guesses() const { return wiring_.guesses; }

  // How frozen expressions change with time, along the solution.
  Exprs time_derivative(std::span<const Expr> frozen);
  // The initial value of every state, then of every memory slot, then of every delay.
  Exprs start_values();

  // For messages.
  std::size_t block_of(const Switch& culprit);
  std::size_t block_of(const Equivalents::Product& product);
  std::string describe(const AlgebraicLoop& loop) const;

 private:
  Expr inlined(const Expr& written);
  Expr for_steps(const Expr& inlined);
  Exprs prepare_for_steps(bool locates);
  Views::Wiring find_wiring();
  Exprs located();
  template <class Join>
  std::size_t block_with(NodeId wanted, const Join& join);

  System& system_;
  Machine machine_;
  Inliner inliner_;
  Pasts pasts_;
  std::optional<Rewriter> amendments_;
  std::map<std::size_t, Expr> torn_;  // the inlined definitions of the wires that remain
  std::optional<Feedback> feedback_;
  std::unique_ptr<Equivalents> equivalents_;
  std::unique_ptr<Holds> holds_;
  Exprs rates_;
  Views::Wiring wiring_;
  Views views_;
};

}  // namespace loopwright
