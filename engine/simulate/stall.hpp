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
  // Before each attempt. `error` is that of the last one. True if the states or
  // the method have been changed.
  bool keep_watch(AdaptiveMethod& method, const StepError& error) {
    strained_ += error.ratio > kStrained ? 1 : 0;
    for (std::size_t k = 0; k < extents_.size(); ++k) extents_[k].take(parts_.motion.x[k]);
    return ++rounds_ % kRoundsPerPoll == 0 && review(method, error.worst_state);
  }

 private:
  static constexpr std::int64_t kRoundsPerPoll = 256;
  static constexpr double kStrained = 0.02;  // of the tolerance: a step that its error has limited

  bool review(AdaptiveMethod& method, std::size_t worst);
  void check_trend(std::size_t worst);
  bool bring_to_rest();
  const std::string& block_of(std::size_t state) const;

  Parts& parts_;
  std::int64_t rounds_ = 0;
  std::int64_t strained_ = 0;
  double window_from_ = 0;
  double trend_from_ = 0;
  std::vector<Extent> extents_;  // of the states in this window, if the last one crawled
  int chattering_windows_ = 0;
};

}  // namespace loopwright
