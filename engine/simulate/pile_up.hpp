#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/simulate/switchboard.hpp"

namespace loopwright {

// That many times the resolution, but small beside the run even where that starts late.
double brief_time(const RunSettings& settings, double t, double resolutions);

// Ends a run whose events come ever faster, before it hangs or steps through a floor.
class PileUpGuard {
 public:
  explicit PileUpGuard(const Switchboard& board) : board_(board) {}

  void restart(const RunSettings& settings);
  // `speed` is that of the guard, and `resets` whether the event has made a state jump.
  // `rebounds` says that this has turned the guard round. Returns the time since the last event.
  double note(std::size_t k, double t, double speed, bool resets, bool rebounds);

 private:
  struct Record {
    double last_time = -kInfinity;
    double last_interval = 0;
    int shrinking = 0;
    int hurried = 0;
    bool has_rebounded = false;
    std::int64_t count = 0;
    double counted_from = 0;
    double widest_swing = 0;
  };

  const Switchboard& board_;
  const RunSettings* settings_ = nullptr;
  std::vector<Record> records_;
};

}  // namespace loopwright
