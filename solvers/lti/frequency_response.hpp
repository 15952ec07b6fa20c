// The transfer function of a linear model, with its delays exact.
#pragma once

#include <memory>
#include <optional>

#include "solvers/lti/linear_model.hpp"

namespace loopwright {

class CharacteristicMatrix;

// A lifted model is taken as the gain round a loop, which varies within the period and so has no
// one transfer function. It gives what an analyser would measure with a sine injected into the
// closed loop: the ratio of the parts of y and u that have the sine's own frequency.
class FrequencyResponse {
 public:
  struct Estimate {
    Complex value;
    double error;  // a bound on what rounding may have done to it
  };

  explicit FrequencyResponse(const LinearModel& model);
  FrequencyResponse(const FrequencyResponse&) = delete;
  FrequencyResponse& operator=(const FrequencyResponse&) = delete;
  ~FrequencyResponse();

  // Not finite at a pole.
  Complex at(double frequency) const { return evaluate({0, frequency}, false).value; }
  Estimate estimate(Complex s) const { return evaluate(s, true); }
  // The limit as s falls to 0, which may be infinite. `slowest` is about the size of the slowest
  // pole that is not 0.
  double dc_gain(double slowest) const;

 private:
  Estimate evaluate(Complex s, bool bounds_error) const;

  std::optional<LinearModel> closed_;  // of a lifted model
  const LinearModel& model_;
  std::unique_ptr<CharacteristicMatrix> matrix_;
};

}  // namespace loopwright
