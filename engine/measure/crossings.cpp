// Measures that wait for a signal to pass a level.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/measure/families.hpp"
#include "engine/measure/legs.hpp"
#include "engine/simulate/noise.hpp"

namespace loopwright {
namespace {

// A signal passes a level when it goes from clearly one side to clearly the other.
class PassDetector {
 public:
  PassDetector(double level, const Text& direction, const Window& window)
      : level_(level),
        wanted_(direction.says("either") ? 0 : (direction.says("rising") ? 1 : -1)),
        tolerance_(window.tolerance),
        noise_(window.noise) {}

  // The time of a pass in the wanted direction that this leg completes.
  std::optional<double> pass(const Leg& leg, double span) {
    const int side = leg.last > level_ ? 1 : -1;
    if (leg.last != level_ && side != side_ && side * (leg.first - level_) <= 0) {
      time_ = leg.time_at(level_);
    }
    if (side == side_) return std::nullopt;
    const double excess = std::abs(leg.last - level_);
    // An event that stops the signal on the level is located only to the rounding of the time.
    const double speed = leg.piece != nullptr ? std::abs(leg.piece->slope(leg.end)) : 0;
    const double rounding = 16 * kEpsilon * (std::abs(level_) + speed * std::abs(leg.end));
    // A level that is tiny is meant as it is.
    const bool is_own_scale = tolerance_.follows_size && level_ != 0;
    const double zero =
        std::min(tolerance_.absolute_for(span), is_own_scale ? 1e-3 * std::abs(level_) : kInfinity);
    if (excess <= rounding) return std::nullopt;
    if (excess <= zero + rounding || excess <= kNoises * noise_()) {
      has_trembled_ = has_trembled_ || side_ != 0;
      return std::nullopt;
    }
    const bool counts = std::exchange(side_, side) != 0 && wanted_ != -side;
    return counts ? std::optional(time_) : std::nullopt;
  }
  // Where a signal can go from that value, with nothing to note.
  Range band_round(double value) const {
    if (!(side_ * (value - level_) > 0)) return {value, value};
    const double edge = std::nextafter(level_, value);
    return side_ > 0 ? Range{edge, kInfinity} : Range{-kInfinity, edge};
  }
  // For the end of a sentence that says what the signal does not do.
  std::string level() const {
    return fmt::format("{:.10g}{}", level_, has_trembled_ ? ", beyond the solver's error" : "");
  }

 private:
  double level_;
  int wanted_;
  Tolerance tolerance_;
  std::function<double()> noise_;
  bool has_trembled_ = false;
  int side_ = 0;
  double time_ = 0;
};

struct CrossingTime : LegMeasure {
  static constexpr About kAbout{"Measures", "The time when a signal first passes a level.",
                                "of(t) = level", R"(
blocks: {y: 1 - exp(-t)}
simulation: {stop: 5}
measures:
  half: {type: crossing, of: y, level: 0.5}
checks:
  - {measure: half, equals: log(2), within: 1e-6})",
                                "Starting on the level, or touching it, is not passing it."};

  Scalar level{this, "level", "The level to pass", "0"};
  Text direction{
      this, "direction", "Which passes count", "either", {"either", "rising", "falling"}};

  struct Waiter : LegFollower {
    explicit Waiter(PassDetector detector) : detector(std::move(detector)) {}
    void follow(const Leg& leg) override {
      if (!time) time = detector.pass(leg, span());
    }
    Leeway leeway() const override {
      return time ? Leeway() : Leeway{detector.band_round(last_value())};
    }
    Outcomes outcomes() const override {
      if (time) return {{*time}};
      return {Outcome::absent("the signal never passes " + detector.level())};
    }
    PassDetector detector;
    std::optional<double> time;
  };

  std::unique_ptr<Accumulator> start(const Window& window) const override {
    return std::make_unique<Waiter>(PassDetector(level[0].value(), direction, window));
  }
};

class CycleFinder : public LegFollower {
 public:
  explicit CycleFinder(PassDetector detector) : detector_(std::move(detector)) {}

  Leeway leeway() const override { return {detector_.band_round(last_value()), present_}; }
  Outcomes outcomes() const override {
    if (passes_ < 2) {
      return {Outcome::absent("the signal makes no whole cycle about " + detector_.level())};
    }
    return {
        {end_ - begin_}, {(last_.high - last_.low) / 2}, {(last_.high + last_.low) / 2}, {begin_}};
  }

 private:
  void follow(const Leg& leg) override {
    if (const auto time = detector_.pass(leg, span())) {
      ++passes_;
      begin_ = std::exchange(end_, *time);
      last_ = std::exchange(present_, Range{leg.last, leg.last});
    }
    present_ = {std::min(present_.low, leg.last), std::max(present_.high, leg.last)};
  }

  PassDetector detector_;
  std::size_t passes_ = 0;
  double begin_ = 0;
  double end_ = 0;
  Range last_{};
  Range present_{};
};

struct Oscillation : LegMeasure {
  static constexpr About kAbout{"Measures",
                                "The last whole cycle, from one crossing of a level to the next.",
                                "amplitude = (max - min)/2, bias = (max + min)/2", R"(
blocks: {y: 0.5 + 2*sin(t)}
simulation: {stop: 20}
measures:
  cycle: {type: oscillation, of: y}
checks:
  - {measure: cycle.period, equals: 2*pi, within: 1e-6}
  - {measure: cycle.amplitude, equals: 2, within: 1e-6})"};

  Scalar level{this, "level", "The level whose crossings part the cycles", "0"};
  Text direction{this, "direction", "Which crossings count", "rising", {"rising", "falling"}};

  Words result_names() const override { return {"period", "amplitude", "bias", "start"}; }
  std::unique_ptr<Accumulator> start(const Window& window) const override {
    return std::make_unique<CycleFinder>(PassDetector(level[0].value(), direction, window));
  }
};

}  // namespace

void add_crossing_measures(Catalogue<Measure>& types) {
  types.add<CrossingTime>("crossing");
  types.add<Oscillation>("oscillation");
}

}  // namespace loopwright
