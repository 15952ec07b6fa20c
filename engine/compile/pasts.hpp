#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>

#include "engine/block/system.hpp"
#include "engine/compile/inliner.hpp"

namespace loopwright {

// What delays give out for the time before the start, where that is a function of t.
class Pasts {
 public:
  Pasts(System& system, Inliner& inliner);

  bool empty() const { return pasts_.empty(); }
  // For a Rewriter of inlined expressions. Gives nothing for a node that stays as it is.
  std::optional<Expr> operator()(const Node& node, std::span<const Expr> operands) const;

 private:
  System& system_;
  std::map<std::size_t, Expr> pasts_;  // by delay
};

}  // namespace loopwright
