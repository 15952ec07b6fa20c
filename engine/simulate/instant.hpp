#pragma once

#include <span>
#include <vector>

#include "engine/simulate/audit.hpp"
#include "engine/simulate/delays.hpp"
#include "engine/simulate/noise.hpp"
#include "engine/simulate/pile_up.hpp"
#include "engine/simulate/scanner.hpp"
#include "engine/simulate/suspicions.hpp"
#include "engine/simulate/timetable.hpp"
#include "engine/simulate/updates.hpp"

namespace loopwright {

// Of events that set each other off, beyond one for each memory.
inline constexpr std::size_t kMostEventRounds = 1000;

// All that happens while time stands still: switches, sample hits, events and breaks in delays.
class Instant {
 public:
  Instant(Linked& linked, Motion& motion, Switchboard& board, Timetable& timetable, Delays& delays,
          Audit& audit);

  // Whether anything but a clock can cause an update.
  bool has_events() const { return !on_events_.empty() || !trackers_.empty(); }
  Updates& trackers() { return trackers_; }
  Updates& on_events() { return on_events_; }
  HitUpdates& on_hits() { return on_hits_; }
  Suspicions& suspicions() { return suspicions_; }

  // These two end with an audit.
  // Gives everything its initial value, and runs the first instant.
  void start(const RunSettings& settings);
  // `writes` come from outside the diagram, and count as jumps during the instant.
  void run(const ExactTime& when, std::span<const Crossing> crossings,
           std::span<const MemoryWrite> writes = {});
  // Whether a crossing at `t` is the solver's noise, as where a signal settles on its threshold.
  // Its guard may then stray that far. `excess` is where the guard is at the end of the step.
  bool forgive_noise(const Crossing& crossing, double excess, double t, Curve& curve);
  // The longest step in which what the last instant set off can still be seen.
  double longest_step() const { return longest_step_; }
  void after_step() {
    suspicions_.after_step();
    if (!widened_.empty()) narrow_bands();
  }
  // After a step along surfaces: takes out its drift, and allows for the next one's. False if
  // the drift was left, since it is small and the caller `bears_drift`.
  bool keep_sliding(bool bears_drift);

 private:
  void run_hits_alone();
  void follow_up(std::span<const Crossing> crossings, std::span<const double> before,
                 bool has_reset);
  void rebound(const Crossing& crossing);
  // True if a state has jumped.
  bool update(bool has_hit);
  void settle_sides(Pulses pulses);
  void read_guards();

  // In crossing.cpp.
  void take_crossings(std::span<const Crossing> crossings);
  void forgive_early_crossings(std::span<const Crossing> crossings);
  void widen_briefly(std::size_t k, double band);
  void narrow_bands();
  void note_edges(std::span<const Crossing> crossings);
  bool raise_passings();

  // In resting.cpp.
  void start_on_thresholds();
  void catch_on_thresholds(std::span<const Crossing> crossings, std::vector<double> speeds);
  bool try_to_rest(std::size_t k, double speed);
  void rest_readers(std::span<const double> speeds);
  void allow_carried_to_drift();
  void put_at_rest(std::size_t k);
  bool is_caught(std::size_t k) const;

  // In sliding.cpp.
  bool try_to_slide(const Crossing& crossing);
  bool would_chatter(const Crossing& crossing);
  double first_band(std::size_t k);
  double drift_band(std::size_t k);
  void turn(const Slide& across, Memory& side, std::vector<double>& guards);
  void turn_all(const Slide& across);
  void choose_first_side(Slide& added);
  bool end_a_displaced_slide();
  bool end_a_spent_slide();
  void end_slide(std::size_t slide, bool on_its_own_side);
  void release(std::size_t slide);

  Linked& linked_;
  Motion& motion_;
  Switchboard& board_;
  Timetable& timetable_;
  Delays& delays_;
  Audit& audit_;
  Kernel start_values_;
  Updates trackers_, on_events_;
  HitUpdates on_hits_;
  PileUpGuard pile_up_;
  Suspicions suspicions_;
  NoiseProbe guard_noise_;
  std::optional<NoiseProbe> speed_noise_;
  std::optional<Probe> first_memories_;
  bool only_samples_;  // nothing but clocks has a part in an instant

  const RunSettings* settings_ = nullptr;
  double longest_step_ = kInfinity;
  std::vector<std::vector<double>> guards_;  // for each side, as last read
  std::vector<double> weights_;              // as the instant began
  std::vector<double> crossed_at_;           // when each switch last crossed
  std::vector<std::size_t> recrossed_;       // that have just crossed again with no time between
  // The switches that have a wide band to get past a rough spot, and when that ends.
  std::vector<std::size_t> widened_;
  double widened_until_ = 0;
  double moment_ = 0;
  // The switches that rest on their thresholds because others slide, and so drift as those do.
  std::vector<std::size_t> carried_;
  // The switches that `==` reads and whose guards are on their edges, with their modes till now.
  std::vector<std::pair<std::size_t, double>> on_edge_;
};

}  // namespace loopwright
