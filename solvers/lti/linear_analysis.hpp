// What a control engineer reads off a linear model.
#pragma once

#include <optional>
#include <vector>

#include "solvers/lti/crossovers.hpp"

namespace loopwright {

// The margins take the model as the gain round a loop with negative feedback. If that loop is
// unstable, none of them says otherwise. What does not exist is NaN, and a margin that nothing
// limits is infinite.
struct LinearAnalysis {
  // `closed` is the spectrum of that loop, if the caller knows it better than the model does.
  explicit LinearAnalysis(LinearModel linear, std::optional<Spectrum> closed = std::nullopt,
                          RootList list = RootList::AsFound);

  // Nothing if they are not known.
  std::optional<std::vector<Complex>> poles() const;

  LinearModel model;
  Spectrum open_loop;
  Spectrum closed_loop;
  std::vector<ResponsePoint> response;  // closer together where it turns
  std::vector<GainCrossover> gain_crossovers;
  std::vector<PhaseCrossover> phase_crossovers;

  double dc_gain = kNotANumber;
  double ultimate_frequency = kNotANumber;  // the lowest at which the phase is -180 degrees
  double ultimate_gain = kNotANumber;
  // The factors between which the gain may lie. For an unstable loop, 1 is not between them.
  double gain_margin_down = kNotANumber;
  double gain_margin_up = kNotANumber;
  double gain_margin = kNotANumber;   // the one of those that is nearer to 1
  double phase_margin = kNotANumber;  // in degrees; of all crossovers, the nearest to 0
  double crossover_frequency = kNotANumber;
  double delay_margin = kNotANumber;
  double peak_sensitivity = kNotANumber;
};

}  // namespace loopwright
