#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "engine/compile/elaboration.hpp"
#include "engine/compile/linked.hpp"
#include "engine/simulate/curve.hpp"
#include "engine/simulate/settings.hpp"
#include "engine/simulate/taps.hpp"

namespace loopwright {

using RowSink = std::function<void(double t, std::span<const double> values)>;

// The `record` section.
class RecordPlan {
 public:
  RecordPlan(const Diagram& diagram, Elaboration& elaboration, System& system,
             Diagnostics& diagnostics);

  const Words& columns() const { return columns_; }
  const Exprs& signals() const { return signals_; }
  // Throws if the interval is out of range.
  Ticks ticks(const RunSettings& settings) const;

 private:
  struct Fields : Declaration {
    Scalar every{this, "every", "The time between rows", kOptional};
  };

  void add(const std::string& name, const Signal& signal);
  void add_block(const std::string& name, const Elaboration& elaboration);

  Fields fields_;
  Words columns_;
  Exprs signals_;
};

// Samples expressions at given times, and hands each row on at once.
class Recorder final : public Observer {
 public:
  Recorder(Linked& linked, const Exprs& written);

  // From the first tick, and at the end of the run.
  void record(const RunSettings& settings, const Ticks& ticks, RowSink sink);
  void record(const RunSettings& settings, std::vector<double> times, RowSink sink);

  double next_interest() const override;
  void see(Curve& curve, double begin, double end) override;
  void see_last(Curve& curve, double t) override;

 private:
  void emit(Curve& curve, double stamp, double t);

  Readout readout_;
  std::vector<double> values_;
  const RunSettings* settings_ = nullptr;
  std::optional<Ticks> ticks_;
  std::vector<double> times_;
  std::int64_t next_ = 0;
  RowSink sink_;
};

// `name` for one value, and otherwise name[0], name[1], ...
Words element_names(const std::string& name, std::size_t width);

}  // namespace loopwright
