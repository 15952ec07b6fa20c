#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/expr/graph.hpp"

namespace loopwright {

// The states whose frozen rates are themselves times something that varies. However far one falls,
// it can grow back from just what is left, so no part of it is ever too small to matter.
std::vector<std::size_t> find_populations(Graph& graph, std::span<const Expr> rates);

}  // namespace loopwright
