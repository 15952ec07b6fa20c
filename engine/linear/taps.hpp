#pragma once

#include <cstddef>
#include <map>
#include <optional>

#include "engine/expr/expr.hpp"

namespace loopwright {

// Where small signals go in and come out. These are wires, by their numbers.
struct Taps {
  std::size_t input;  // a perturbation is added to it
  std::size_t output;
  std::optional<std::size_t> open;  // its readers see it stand still

  // The signal goes once round a loop and is taken with its sign turned, as the loop gain.
  bool is_loop_gain() const { return open == input && output == input; }
};

// For some wires, an expression as written that stands in for their own.
using Bypasses = std::map<std::size_t, Expr>;

}  // namespace loopwright
