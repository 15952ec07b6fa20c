#pragma once

#include "engine/search/stability_guard.hpp"

namespace loopwright {

// The `tune` section: the least value of one result, under constraints on others.
class Tuning {
 public:
  Tuning(const Yaml& section, const Diagram& diagram, Diagnostics& diagnostics);

  const Unknowns& unknowns() const { return unknowns_; }
  void validate(Model& model) const;
  // `first` gives the first guess and the bounds.
  Findings run(Model& first, const ModelAt& model_at, const Numbers& given) const;

 private:
  struct Constraint {
    Syntax excess;  // the side that must be smaller, less the other
    bool is_strict;
  };

  void add_constraint(Syntax condition);
  Score score(Trial& trial) const;

  Unknowns unknowns_;
  Syntax objective_;
  std::vector<Constraint> constraints_;
  StabilityGuard guard_;
};

}  // namespace loopwright
