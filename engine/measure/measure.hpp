#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/block/catalogue.hpp"
#include "engine/block/fields.hpp"
#include "engine/expr/graph.hpp"
#include "solvers/piece.hpp"
#include "solvers/time_scale.hpp"
#include "solvers/tolerance.hpp"

namespace loopwright {

class Equations;

struct Outcome {
  double value = kNotANumber;
  std::string missing = {};  // the reason, if there is no value

  static Outcome absent(std::string reason) { return {kNotANumber, std::move(reason)}; }
};
using Outcomes = std::vector<Outcome>;

// What a measure needs to know of fixed steps in which nothing remarkable happens.
enum class Gist { None, Area, Spread, Legs, Samples };

// That, for one channel over a number of such steps.
struct Summary {
  double end = 0;
  double weight = 0;  // their length, or the count of samples
  double total = 0;
  double variance = 0;
  Range range = {};
  double low_time = 0;
  double high_time = 0;
  double last = 0;
  double travel = 0;
  double largest = 0;
};

// What a signal may do in them, for a summary of its legs to be enough.
struct Leeway {
  static constexpr Range kAnywhere{-kInfinity, kInfinity};
  static constexpr Range kNowhere{kInfinity, -kInfinity};

  Range band = kAnywhere;   // it stays within this
  Range calm = kAnywhere;   // and turns inside a step only within this
  double fall = kInfinity;  // below its highest
  double rise = kInfinity;  // above its lowest

  // For the signal origin + scale * x, from that of x.
  Leeway mapped(double origin, double scale) const {
    const auto moved = [&](const Range& range) {
      const Range ends{origin + scale * range.low, origin + scale * range.high};
      return scale > 0 ? ends : Range{ends.high, ends.low};
    };
    return {moved(band), moved(calm), std::abs(scale) * (scale > 0 ? fall : rise),
            std::abs(scale) * (scale > 0 ? rise : fall)};
  }
};

// Takes a measure of one element of a signal, through one or more runs.
class Accumulator {
 public:
  virtual ~Accumulator() = default;

  // One for each channel, over the same stretch of time. They come in order.
  virtual void add(std::span<const Piece> /*pieces*/) {}
  // The same, with the samples behind each piece, which the polynomial meets only to rounding.
  virtual void add_sampled(std::span<const Piece> pieces, std::span<const Samples> /*samples*/) {
    add(pieces);
  }
  virtual void add_point(double /*t*/, std::span<const double> /*values*/) {}
  // In place of pieces or points, for a measure that has a gist.
  virtual void add_summaries(std::span<const Summary> /*summaries*/) {}
  virtual Leeway leeway() const { return {}; }
  // The values just before the window, if the measure looks there and the run was under way.
  virtual void add_before(std::span<const double> /*values*/) {}
  // Asked after each run. True to see the same run again.
  virtual bool wants_another_run() { return false; }
  virtual Outcomes outcomes() const = 0;
};

// What a measure looks at. An infinite time is the end of the run, wherever that falls.
struct Window {
  double from = 0;
  double to = kInfinity;
  bool is_continuous = true;  // if so, the only point is `to`
  std::optional<Ticks> ticks = {};
  std::vector<double> points = {};  // rising
  bool looks_before = false;
  Tolerance tolerance = {};
  // How far the element may be off, by the solver's error, in what it is now being shown.
  std::function<double()> noise = [] { return 0.0; };
};

class Measure : public Declaration {
 public:
  Input of{this, "of", "The signal to measure"};

  // Called once, with the fields filled in: the time to read a file. Throws an input error.
  virtual void prepare(Equations& /*out*/) {}
  // After the measure's own name and a dot; "" is the bare name.
  virtual Words result_names() const { return {""}; }
  // What is followed, for one element of `of`.
  virtual Exprs channels(const Expr& element, const Expr& /*t*/) const { return {element}; }
  virtual Gist gist() const { return Gist::None; }
  // Narrows the whole run. Throws an input error if the fields make no sense.
  virtual void narrow(Window& window, double stop) const = 0;
  virtual std::unique_ptr<Accumulator> start(const Window& window) const = 0;
};

class WindowedMeasure : public Measure {
 public:
  Scalar from{this, "from", "When to begin; at the start, unless given", kOptional};
  Scalar to{this, "to", "When to end; with the run, unless given", kOptional};

  void narrow(Window& window, double /*stop*/) const override {
    if (from.given) window.from = from[0].value();
    if (to.given) window.to = to[0].value();
  }
};

const Catalogue<Measure>& measure_types();

}  // namespace loopwright
