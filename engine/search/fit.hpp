#pragma once

#include "engine/search/stability_guard.hpp"

namespace loopwright {

// The `fit` section: bounded least squares.
class Fitting {
 public:
  // A signal's value at each instant compared.
  struct Comparison {
    Point times;  // empty if the residual is no signal
    Point residuals;
  };

  Fitting(const Yaml& section, const Diagram& diagram, Diagnostics& diagnostics);

  const Unknowns& unknowns() const { return unknowns_; }
  const Syntax& residual() const { return residual_; }
  void validate(Model& model) const;
  Words figure_names() const;
  // `first` gives the first guess and the bounds.
  Findings run(Model& first, const ModelAt& model_at, const Numbers& given) const;
  Comparison compare(Trial& trial) const;

 private:
  Point instants(Trial& trial, const Signal& residual) const;
  Findings findings_of(const LeastSquares& best, const Numbers& given) const;

  Unknowns unknowns_;
  Syntax residual_;
  std::optional<Syntax> at_, starts_;
  StabilityGuard guard_;
};

}  // namespace loopwright
