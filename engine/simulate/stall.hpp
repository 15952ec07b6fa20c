#pragma once

#include <cstdint>
#include <vector>

#include "engine/simulate/stepper.hpp"

namespace loopwright {

// Notices steps so short that the run would all but hang, and finds a way on or ends it.
class StallWatch {
 public:
  explicit StallWatch(Parts& parts) : parts_(parts) {}

  void restart();
  // Before each attempt. `worst` is the state that has limited the last one. True if the states or
  // the method have been changed.
  bool keep_watch(AdaptiveMethod& method, std::size_t worst) {
    for (std::size_t k = 0; k < extents_.size(); ++k) extents_[k].take(parts_.motion.x[k]);
    return ++rounds_ % kRoundsPerPoll == 0 && review(method, worst);
  }

 private:
  static constexpr std::int64_t kRoundsPerPoll = 256;

  bool review(AdaptiveMethod& method, std::size_t worst);
  void check_trend(std::size_t worst);
  bool bring_to_rest();
  const std::string& block_of(std::size_t state) const;

  Parts& parts_;
  std::int64_t rounds_ = 0;
  std::int64_t rejected_before_ = 0;
  double window_from_ = 0;
  double trend_from_ = 0;
  std::vector<Extent> extents_;  // of the states in this window, if the last one crawled
  int chattering_windows_ = 0;
};

}  // namespace loopwright
