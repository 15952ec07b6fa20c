// What the operations that jump or kink have in common.
#pragma once

#include <optional>
#include <utility>

#include "engine/expr/graph.hpp"

namespace loopwright {

constexpr bool is_jump(Op op) { return is_comparison(op) || op == Op::Floor || op == Op::Round; }
constexpr bool is_kink(Op op) { return op == Op::Min || op == Op::Max || op == Op::Abs; }
constexpr bool is_equality(Op op) { return op == Op::Equal || op == Op::NotEqual; }

// Strips signs and fixed factors, so that x > 0, sign(-x) and abs(2*x) share one guard. The second
// is the sign of what was stripped.
std::pair<Expr, Expr> guard_and_orientation(Graph& graph, Expr guard);

// The same for a jump or a kink: the expression whose value picks its formula.
std::pair<Expr, Expr> guard_of(Graph& graph, const Node& node);

// Whether a node is sign(x), which is written as (x > 0) - (x < 0).
bool is_sign(Graph& graph, const Node& node);

// What a comparison or a kink gives while its guard is exactly 0.
Expr value_on_threshold(Op op, std::span<const Expr> operands);

}  // namespace loopwright
