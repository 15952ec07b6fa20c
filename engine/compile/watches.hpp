#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "engine/expr/graph.hpp"
#include "solvers/history.hpp"
#include "solvers/subdivision.hpp"

namespace loopwright {

// Samples can miss a narrow bump, such as exp(-(t - 500)^2), altogether. The argument of the
// function is smooth and gives it away, so it is sampled too.
struct Watch {
  enum class Kind {
    Angle,     // of a periodic function
    Exponent,  // of a function that is flat far from 0
    Divisor,
    Position,  // in a history
  };

  Kind kind;
  std::size_t history = 0;
  std::size_t channel = 0;
  bool limits_step = false;

  // Whether a stretch is short enough for the function to be seen in its samples.
  bool is_resolved(const Stretch& stretch, const std::vector<History>& histories) const;
  // 1 if that is certain of an argument that stays within `reach` of its value.
  Expr is_resolved(const Expr& value, const Expr& reach) const;
};

// Appends to `channels` what must be watched to sample them safely. The watches of `rates`
// limit the step.
std::vector<Watch> add_watches(Graph& graph, Exprs& channels, std::span<const Expr> rates = {});

// For each frozen expression, whether it moves with the time alone between instants. The
// memory in `moving_slot` does not stay as it is, and counts as a state.
std::vector<bool> depend_on_time_alone(Graph& graph, std::span<const Expr> frozen,
                                       std::optional<std::size_t> moving_slot);

}  // namespace loopwright
