#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "engine/measure/gauge.hpp"
#include "engine/measure/measure.hpp"
#include "engine/measure/pole_watch.hpp"
#include "engine/measure/tallies.hpp"
#include "engine/simulate/noise.hpp"
#include "engine/simulate/simulation.hpp"

namespace loopwright {

// A measure, compiled for a simulation.
struct Meter {
  Meter(Simulation& simulation, const Measure& measure, const std::string& name);

  const Measure& measure;
  Exprs channels;
  Gauge gauge;
  bool adapts;  // whether the solver does
  std::unique_ptr<MeasureTally> tally;
  NoiseProbe noise;  // of each element
};

// One taking of a measure. It shows the measure the part of each run that it asks for.
class Reading final : public Observer {
 public:
  // With the measure's fields as they now stand.
  Reading(Meter& meter, const RunSettings& settings);

  // False if there is nothing more to learn from another run.
  bool rewind();
  // For each result, then for each element of the signal.
  std::vector<Outcomes> outcomes() const;

  double next_interest() const override;
  void see(Curve& curve, double begin, double end) override;
  void see_last(Curve& curve, double t) override;

  const StepTally* tally() const override { return meter_.tally.get(); }
  void open_tally(double t, Column values) override;
  void close_tally(double t, Column values) override;

 private:
  // What the accumulators are being shown. They keep hold of it, so it must not move.
  struct Sight {
    Curve* curve = nullptr;
    double time = 0;
    std::vector<double> noises;  // as last found
    double noises_at = kNotANumber;
  };

  void look_before(Curve& curve, double begin, double end);
  double next_point() const;
  void take_point(Curve& curve, double t);
  void take(const Stretch& stretch);
  std::size_t channels_each() const { return meter_.channels.size() / accumulators_.size(); }

  Meter& meter_;
  const RunSettings& settings_;
  Window window_;
  std::vector<std::unique_ptr<Accumulator>> accumulators_;
  std::unique_ptr<Sight> sight_ = std::make_unique<Sight>();
  std::vector<Piece> pieces_;
  std::vector<PoleWatch> poles_;
  std::vector<double> last_values_;  // none before the run's first
  std::optional<double> tally_since_;
  std::int64_t point_ = 0;
  int runs_ = 0;
  bool is_done_ = false;
  std::string missing_;
};

}  // namespace loopwright
