// Where a frequency response passes the unit circle and the negative real axis, and how near it
// comes to -1.
#pragma once

#include <vector>

#include "solvers/lti/frequency_grid.hpp"

namespace loopwright {

struct GainCrossover {
  double frequency;
  double phase_margin;  // in degrees, from -180 to 180
  double delay_margin;
};

struct PhaseCrossover {
  double frequency;  // may be 0, or infinite
  double gain_margin;
  // How many roots of the closed loop turn unstable as the gain rises through that factor. It is
  // negative if they turn stable, and 0 if that is not known.
  int roots_gained;
};

std::vector<GainCrossover> gain_crossovers(const FrequencyResponse& response,
                                           const std::vector<ResponsePoint>& points);
// Those between the points, and at the Nyquist frequency.
std::vector<PhaseCrossover> phase_crossovers(const LinearModel& model,
                                             const FrequencyResponse& response,
                                             const std::vector<ResponsePoint>& points);
double least_distance_from_minus_one(const FrequencyResponse& response,
                                     const std::vector<ResponsePoint>& points);

}  // namespace loopwright
