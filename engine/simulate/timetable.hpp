#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "engine/block/system.hpp"
#include "engine/simulate/motion.hpp"
#include "engine/simulate/settings.hpp"

namespace loopwright {

// The clocks and schedules of a run.
class Timetable {
 public:
  explicit Timetable(const System& system) : system_(system) {}

  void restart(const RunSettings& settings);
  double next_time() const { return next_time_; }

  // Raises the pulse and the count of each clock that is due by `latest`. False if none is.
  bool strike(double latest, Motion& motion);
  void lower_pulses(Motion& motion) const;
  // The time from the first to the last of the past hits within `window` of t, and the last's
  // block.
  std::pair<double, std::size_t> last_hits(double t, double window) const;

 private:
  struct Hand {
    const System::Clock* clock;
    std::optional<Ticks> ticks;
    std::int64_t first = 0;
    std::int64_t next = 0;
    double time = 0;

    double time_of(std::int64_t k) const;
  };

  const System& system_;
  std::vector<Hand> hands_;
  double next_time_ = kInfinity;
  bool counts_ticks_ = true;
};

}  // namespace loopwright
