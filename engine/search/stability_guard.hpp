// Keeps a search that reads a loop's margins from ending on an unstable loop. Such a loop has a
// gain margin too, which is above 1 if more gain would make it stable.
#pragma once

#include <deque>

#include "engine/search/trial.hpp"

namespace loopwright {

// It must outlive the models that it is used on.
class StabilityGuard {
 public:
  // Notes the loops whose margins an expression reads, through other measures and parameters too.
  void watch(const Syntax& expression, const Diagram& diagram);
  bool is_idle() const { return loops_.empty(); }

  // The name of one that is unstable. With `forgives_edge`, one may be on the edge of stability.
  std::optional<std::string> unstable_loop(Trial& trial, bool forgives_edge = false) const;
  // Unstable trials do not show the way to a stable one, so a first guess that is unstable has a
  // search of its own. Nothing if it is stable already, or if that search fails.
  std::optional<Point> stable_start(const std::function<Model&(const Point&)>& model_at,
                                    const std::vector<Point>& starts,
                                    const SearchSpace& space) const;

 private:
  // Falls as the loops come nearer to being stable, passes 1 as the last of them does, and then
  // levels off once each is well inside.
  double distance(Trial& trial) const;

  struct Loop {
    std::string name;
    Syntax peak_sensitivity, gain_margin, growth_rate;
  };

  std::deque<Loop> loops_;
  Words seen_;  // names, each of which is followed once
};

}  // namespace loopwright
