#pragma once

#include <vector>

#include "engine/model/model.hpp"

namespace loopwright {

// The error that a signal may carry, as parts of how far it moves and of how large it gets.
struct NoiseLevel {
  double of_motion = 0;
  double of_size = 0;
};

// For each element of a signal, up to the time `end`. A difference has the noise of its terms,
// however small it is itself. This runs the model, which keeps the address of `probe`.
std::vector<double> signal_noise(Model& model, const Signal& signal, double end, NoiseLevel level,
                                 Signal& probe);

}  // namespace loopwright
