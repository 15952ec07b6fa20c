#pragma once

#include "engine/search/stability_guard.hpp"

namespace loopwright {

// One item of `solve`: as many equations as unknown parameters.
class Solve {
 public:
  Solve(const Yaml& section, const Diagram& diagram, Diagnostics& diagnostics);

  const Unknowns& unknowns() const { return unknowns_; }
  void validate(Model& model) const;
  // `given`, with the unknowns added.
  Numbers run(const ModelAt& model_at, const Numbers& given) const;

 private:
  Place place_;
  Unknowns unknowns_;
  std::vector<Syntax> gaps_;
  StabilityGuard guard_;
};

}  // namespace loopwright
