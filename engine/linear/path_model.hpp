#pragma once

#include "engine/linear/signal_path.hpp"

namespace loopwright {

// What a linear model needs to know of each variable.
struct VariableFacts {
  Words names;
  std::vector<double> dead_times;  // by delay; not finite where nothing flows
};

// The linear model of some vertices of a path, which come in rising order. It is sampled if there
// are memories among them. Throws a simulation error if there is no such model.
LinearModel model_of(SignalPath& path, const std::vector<std::size_t>& members,
                     const VariableFacts& facts);

}  // namespace loopwright
