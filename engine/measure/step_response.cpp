// The figures of a response to a step.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "engine/measure/families.hpp"
#include "engine/measure/legs.hpp"

namespace loopwright {
namespace {

// The part of the window that a response must end with inside the band. With no target it ends
// there by definition, so more is asked.
constexpr double kQuietWithTarget = 0.1;
constexpr double kQuietWithoutTarget = 0.25;
// A change of fewer tolerances than this may be the solver's error.
constexpr double kNoiseTolerances = 10;

struct Criteria {
  std::optional<double> initial;
  std::optional<double> target;
  double band;
  std::array<double, 2> rise;
};

// Without a target, the first run only finds where the signal ends.
class ResponseFollower : public LegFollower {
 public:
  ResponseFollower(const Criteria& criteria, const Window& window)
      : criteria_(criteria),
        tolerance_(window.tolerance),
        noise_(window.noise),
        goal_(criteria.target) {}

  void add_before(std::span<const double> values) override {
    if (!criteria_.initial && std::isfinite(values[0])) criteria_.initial = values[0];
  }

  bool wants_another_run() override {
    if (goal_) return false;
    goal_ = last_;
    start_again();
    return true;
  }

  Leeway leeway() const override {
    if (!goal_ || size() == 0) return {};
    const double now = progress(last_);
    const double margin = noise() / std::abs(size());
    Leeway leeway{.calm = {lowest_, highest_}};
    (is_climbing_ ? leeway.fall : leeway.band.high) = is_climbing_ ? margin : peak_ + margin;
    const auto stay_clear_of = [&](double level) {
      const double rounding = 64 * kEpsilon * (2 + std::abs(origin() / size()));
      if (level <= now) leeway.band.low = std::max(leeway.band.low, level + rounding);
      if (level >= now) leeway.band.high = std::min(leeway.band.high, level - rounding);
    };
    for (std::size_t k = 0; k < reached_.size(); ++k) {
      if (std::isnan(reached_[k])) stay_clear_of(criteria_.rise[k]);
    }
    stay_clear_of(1 - criteria_.band);
    stay_clear_of(1 + criteria_.band);
    if (is_climbing_) leeway.calm = Leeway::kNowhere;
    return leeway.mapped(origin(), size());
  }

  Outcomes outcomes() const override {
    const bool is_noise =
        !criteria_.target && std::abs(size()) <= kNoiseTolerances / 2 * last_noise_;
    if (is_noise && size() != 0) {
      return {
          Outcome::absent(fmt::format("the signal makes no step from {:.10g} beyond the solver's "
                                      "error; if it makes a small one, "
                                      "give a tighter 'rtol'",
                                      origin()))};
    }
    if (!(std::abs(size()) > noise())) {
      return {Outcome::absent(fmt::format(
          "the signal makes no step from {:.10g}; if it jumps at once, give 'initial'", origin()))};
    }
    const std::string unsettled = why_unsettled();
    if (!unsettled.empty() && !criteria_.target) return {Outcome::absent(unsettled)};
    const auto if_settled = [&](double value) {
      return unsettled.empty() ? Outcome{value} : Outcome::absent(unsettled);
    };
    const double overshoot = beyond_noise(highest_ - 1);
    return {if_settled(last_),
            rise_time(),
            {overshoot},
            {beyond_noise(-lowest_)},
            overshoot > 0 ? Outcome{peak_time_ - begin_}
                          : Outcome::absent("the response does not overshoot"),
            if_settled(last_outside_ - begin_)};
  }

 private:
  double origin() const { return criteria_.initial.value_or(kNotANumber); }
  double size() const { return goal_.value_or(kNotANumber) - origin(); }
  double noise() const {
    return kNoiseTolerances * (tolerance_.allowed(std::abs(size()), std::abs(size())) +
                               32 * kEpsilon * std::abs(origin()));
  }
  void reach_end() override { last_noise_ = noise_(); }
  double beyond_noise(double part) const { return part * std::abs(size()) > noise() ? part : 0; }
  // 0 at the start and 1 at the goal, whichever way the step goes.
  double progress(double value) const { return (value - origin()) / size(); }
  double time_at(const Leg& leg, double part) const {
    const auto [low, high] = std::minmax(leg.first, leg.last);
    return leg.time_at(std::clamp(origin() + part * size(), low, high));
  }

  void follow(const Leg& leg) override {
    if (std::isnan(begin_)) begin_ = last_outside_ = leg.begin;
    if (!criteria_.initial) criteria_.initial = leg.first;
    last_ = leg.last;
    end_ = leg.end;
    if (!goal_ || size() == 0) return;

    const double before = progress(leg.first);
    const double after = progress(leg.last);
    for (std::size_t k = 0; k < reached_.size(); ++k) {
      if (std::isnan(reached_[k]) && after >= criteria_.rise[k]) {
        reached_[k] = time_at(leg, criteria_.rise[k]);
      }
    }
    note_peak(after, leg.end);
    lowest_ = std::min(lowest_, after);
    if (std::abs(after - 1) > criteria_.band) {
      last_outside_ = leg.end;
    } else if (std::abs(before - 1) > criteria_.band) {
      last_outside_ = time_at(leg, 1 + std::copysign(criteria_.band, before - 1));
    }
  }

  // Of peaks that are equal but for the solver's error, the first gives the time.
  void note_peak(double height, double t) {
    const bool is_higher = is_climbing_ ? height > peak_ : beyond_noise(height - peak_) > 0;
    if (is_higher) std::tie(peak_, peak_time_) = std::pair(height, t);
    is_climbing_ = is_higher || (is_climbing_ && beyond_noise(peak_ - height) == 0);
    highest_ = std::max(highest_, height);
  }

  Outcome rise_time() const {
    if (!std::isnan(reached_[1])) return {reached_[1] - reached_[0]};
    return Outcome::absent(
        fmt::format("the response never reaches {:.10g}", origin() + criteria_.rise[1] * size()));
  }

  std::string why_unsettled() const {
    const double quiet = criteria_.target ? kQuietWithTarget : kQuietWithoutTarget;
    if (end_ - last_outside_ > quiet * (end_ - begin_)) return "";
    return fmt::format(
        "the response has not settled: it is outside the band as late as t = {:.6g}, and must be "
        "inside for the last {:.0f}% of the window",
        last_outside_, 100 * quiet);
  }

  Criteria criteria_;
  Tolerance tolerance_;
  std::function<double()> noise_;
  double last_noise_ = 0;
  std::optional<double> goal_;
  double begin_ = kNotANumber;
  double end_ = 0;
  double last_ = 0;
  std::array<double, 2> reached_{kNotANumber, kNotANumber};
  double highest_ = -kInfinity;
  double lowest_ = 0;
  double peak_ = -kInfinity;  // at its time
  double peak_time_ = 0;
  bool is_climbing_ = true;
  double last_outside_ = 0;
};

struct StepResponse : LegMeasure {
  static constexpr About kAbout{
      "Measures", "Rise, overshoot and settling after a step at `from`.",
      "with p = (of - initial) / (target - initial):\n"
      "overshoot = max p - 1,  undershoot = -min p,  settled while abs(p - 1) <= band",
      R"(
blocks:
  y: {type: transfer_function, in: -2, tf: 1 / (s^2 + s + 1)}
simulation: {stop: 40}
measures:
  response: {type: step_response, of: y}
checks:
  - {measure: response.final, equals: -2, within: 1e-5}
  - {measure: response.overshoot, equals: exp(-pi / sqrt(3)), within: 1e-5}
  - {measure: response.peak_time, equals: 2 * pi / sqrt(3), within: 1e-4})",
      "Overshoot and undershoot are fractions of the step, so 0.2 is 20%. Times count from `from`, "
      "and `rise_time` runs between the first arrivals at its two levels. With no overshoot there "
      "is no `peak_time`. A response has settled if it spends the last quarter of the window in "
      "the band, or the last tenth if there is a `target`. Otherwise `final` and `settling_time` "
      "are missing, and with no `target` so is the rest."};

  Scalar target{this, "target", "Where the step should end; the last value, unless given",
                kOptional};
  Scalar initial{this, "initial", "Where it starts; the value just before `from`, unless given",
                 kOptional};
  Scalar band{this, "band", "How close counts as settled, as a fraction of the step", "0.02"};
  Scalar rise_from{this, "rise_from", "The fraction of the step at which the rise begins", "0.1"};
  Scalar rise_to{this, "rise_to", "The fraction at which it ends", "0.9"};

  Words result_names() const override {
    return {"final", "rise_time", "overshoot", "undershoot", "peak_time", "settling_time"};
  }
  void narrow(Window& window, double stop) const override {
    WindowedMeasure::narrow(window, stop);
    window.looks_before = !initial.given;
    for (const Scalar* level : {&target, &initial}) {
      if (!std::isfinite((*level)[0].value())) level->refuse("must be finite");
    }
    if (!(band[0].value() > 0 && band[0].value() < 1)) {
      band.refuse("must be above 0 and below 1", "it is a fraction, so 5% is 0.05");
    }
    if (!(rise_from[0].value() >= 0)) rise_from.refuse("must be 0 or more");
    if (!(rise_to[0].value() > rise_from[0].value() && rise_to[0].value() <= 1)) {
      rise_to.refuse("must be above 'rise_from' and at most 1", "it is a fraction, such as 0.9");
    }
  }
  std::unique_ptr<Accumulator> start(const Window& window) const override {
    const auto stated = [](const Scalar& field) {
      return field.given ? std::optional(field[0].value()) : std::nullopt;
    };
    return std::make_unique<ResponseFollower>(Criteria{stated(initial),
                                                       stated(target),
                                                       band[0].value(),
                                                       {rise_from[0].value(), rise_to[0].value()}},
                                              window);
  }
};

}  // namespace

void add_response_measures(Catalogue<Measure>& types) { types.add<StepResponse>("step_response"); }

}  // namespace loopwright
