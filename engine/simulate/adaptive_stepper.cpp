#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/simulate/fused_dopri5.hpp"
#include "engine/simulate/magnification.hpp"
#include "engine/simulate/regrowth.hpp"
#include "engine/simulate/sizer.hpp"
#include "engine/simulate/stall.hpp"
#include "engine/simulate/step_limits.hpp"

namespace loopwright {
namespace {

constexpr int kMostDelayRounds = 8;
constexpr double kDelayAgreement = 0.2;  // of the tolerance
constexpr double kShortestSlide = 1e6;   // of the resolution in time
// Rosenbrock factors a matrix at every step, and BDF only now and then.
constexpr std::size_t kFewestStatesForBdf = 300;

class AdaptiveStepper final : public Stepper {
 public:
  explicit AdaptiveStepper(Parts& parts)
      : parts_(parts),
        motion_(parts.motion),
        settings_(parts.settings),
        scanner_(parts.board, parts.linked.machine().histories()),
        step_(motion_.size()),
        dopri5_(parts),
        sizer_(parts.linked, motion_, settings_),
        limits_(parts),
        stall_(parts),
        regrowth_(parts),
        magnification_(parts) {
    for (std::size_t k = 0; k < parts.board.size(); ++k)
      has_slopes_ |= parts.board[k].kind == Switch::Kind::Slope;
  }

  void restart() override {
    choose_method();
    length_ = std::max(1e-6 * (settings_.stop - settings_.start),
                       1e3 * settings_.scale().resolution(settings_.start));
    ceiling_ = kInfinity;
    was_rejected_ = false;
    error_ = {};
    sizer_.restart();
    limits_.restart();
    stall_.restart();
    regrowth_.restart();
    magnification_.restart();
  }

  void advance(double until) override {
    knows_rates_ = false;
    motion_.tolerances.take(motion_.x);
    const TimeScale scale = settings_.scale();
    while (motion_.time() < until && !parts_.has_stopped()) {
      if (stall_.keep_watch(*method_, error_)) run_instant({motion_.time()}, {});
      const ExactTime appointment = parts_.next_appointment(until);
      if (appointment.time <= scale.just_after(motion_.time())) {
        if (appointment.time == until) motion_.move_to(until);
        run_instant({motion_.time()}, {});
      } else if (try_step(appointment.time)) {
        scan_and_accept(appointment);
      }
    }
    if (motion_.time() >= settings_.stop) regrowth_.see_end();
  }

 private:
  void choose_method() {
    const Solver solver = motion_.size() == 0 ? Solver::Dopri5 : settings_.solver;
    dopri5_.restart();
    method_ = &dopri5_;
    if (solver == Solver::Dopri5) return;
    const bool is_large =
        solver == Solver::Automatic && motion_.size() >= kFewestStatesForBdf && has_bdf();
    stiff_ = (solver == Solver::Bdf || is_large ? make_bdf : make_rosenbrock4)(motion_,
                                                                               motion_.tolerances);
    is_multistep_ = solver == Solver::Bdf || is_large;
    automatic_ = make_automatic(dopri5_, *stiff_);
    method_ = solver == Solver::Automatic ? automatic_.get() : stiff_.get();
  }

  void run_instant(const ExactTime& when, std::span<const Crossing> crossings) {
    parts_.instant.run(when, crossings);
    length_ = std::min(length_, parts_.instant.longest_step());
    if (!crossings.empty()) {
      ++parts_.stats.events;
      magnification_.note_crossing();
    }
    knows_rates_ = false;
    motion_.tolerances.take(motion_.x);
    limits_.note_instant();
    sizer_.note_instant();
  }

  bool try_step(double target) {
    const double t = motion_.time();
    step_.begin = t;
    step_.x_begin = motion_.x;
    double length = std::min({length_, ceiling_, settings_.max_step});
    if (limits_.choose_bridges(std::min(length, target - t))) knows_rates_ = false;
    if (!std::exchange(knows_rates_, true)) {
      motion_.rates(t, step_.x_begin.data(), step_.rates_begin.data());
    }
    if (is_multistep_ && method_->is_implicit()) sizer_.look_ahead_now_and_then(step_);
    length = std::min(length, limits_.longest_step(*method_, step_, length));
    // Two even steps are better than a long one and a sliver.
    const double left = target - t;
    step_.end = left <= length * (1 + 1e-9) ? target : t + std::min(length, left / 2);

    const double asked = step_.end;
    const std::optional<StepError> error = attempt();
    if (!error) {
      if (!shorten(0.5)) {
        throw SimulationError(t, fmt::format("the delay '{}' comes so near 0 that its loop cannot "
                                             "be solved; put a lag in the loop",
                                             parts_.delays.short_delay()));
      }
      ceiling_ = length_;
      return false;
    }
    // BDF gives no error, but ends its step where that is as large as it may be.
    error_ = {step_.end < asked ? 1 : error->ratio, error->worst_state};
    factor_ = step_factor(error->ratio, method_->error_order());
    if (error->ratio <= 1) return true;
    if (sizer_.note_rejection(step_, *error)) factor_ = 1;
    if (!shorten(factor_)) parts_.audit.explain_step(step_.length(), error_.worst_state);
    return false;
  }

  // A delay that is shorter than the step reads the step itself, so the two are made to agree.
  std::optional<StepError> attempt() {
    Delays& delays = parts_.delays;
    delays.take_read_ahead();
    for (int round = 0; round < kMostDelayRounds; ++round) {
      const StepError error = method_->attempt(step_);
      parts_.curve.follow(step_, interpolant_);
      if (delays.empty()) return error;
      bool reads_ahead = delays.take_read_ahead();
      if (error.ratio == kInfinity || (error.ratio > 1 && !reads_ahead)) return error;
      const double change = delays.propose(parts_.curve, step_.begin, step_.end);
      reads_ahead = delays.take_read_ahead() || reads_ahead;
      if (!reads_ahead || (round > 0 && change <= kDelayAgreement)) return error;
      if (round == kMostDelayRounds / 2 || method_->is_implicit()) limits_.note_disagreement();
    }
    return std::nullopt;
  }

  // False if no shorter step is possible.
  bool shorten(double factor) {
    ++parts_.stats.rejected_steps;
    parts_.delays.withdraw();
    was_rejected_ = true;
    length_ = step_.length() * factor;
    return length_ > settings_.scale().resolution(step_.begin) / 4;
  }

  void sample_guards(double t, std::span<double> channels) {
    const double* x = parts_.curve.states(t).data();
    Probe& guards = parts_.board.guards();
    const std::vector<double>& weights = motion_.weights(t, x, has_slopes_);
    motion_.write(kTimeSlot, t);
    for (std::size_t side = 0; side < motion_.sides.size(); ++side) {
      guards.run(x, motion_.sides[side], &channels[side * guards.size()]);
    }
    if (motion_.slides.empty()) return;
    std::ranges::copy(weights, channels.last(weights.size()).begin());
    // A slope is that of the blended motion, on every side.
    for (std::size_t k = 0; k < parts_.board.size(); ++k) {
      if (parts_.board[k].kind != Switch::Kind::Slope) continue;
      double slope = channels[k];
      for (std::size_t slide = 0; slide < weights.size(); ++slide) {
        slope += weights[slide] * (channels[(slide + 1) * guards.size() + k] - channels[k]);
      }
      if (std::abs(slope) <= 16 * kEpsilon * std::abs(channels[k])) slope = 0;
      for (std::size_t side = 0; side <= weights.size(); ++side) {
        channels[side * guards.size() + k] = slope;
      }
    }
  }

  // Whether the step strays from a surface that it should slide along.
  bool drifts_off(const Finding& finding) const {
    return std::ranges::any_of(finding.crossings, [&](const Crossing& crossing) {
      return !crossing.ends_slide &&
             std::ranges::count(motion_.slides, crossing.index, &Slide::index) > 0;
    });
  }

  const Finding& scan() {
    for (;;) {
      const Finding& finding =
          scanner_.scan(settings_, motion_.sides, step_.begin, step_.end, sampler_, measure_terms_);
      if (finding.crossings.empty() || finding.time == step_.begin) return finding;
      last_guards_.resize(motion_.sides.size() * (parts_.board.guards().size() + 1));
      sample_guards(step_.end, last_guards_);
      bool is_noise = false;
      for (const Crossing& crossing : finding.crossings)
        is_noise |= parts_.instant.forgive_noise(crossing, last_guards_[crossing.index],
                                                 finding.time, parts_.curve);
      if (!is_noise) return finding;
    }
  }

  void scan_and_accept(const ExactTime& appointment) {
    const bool is_clear = dopri5_.take_clearance();
    uneventful_.time = step_.end;
    const Finding& finding = is_clear ? uneventful_ : scan();
    const TimeScale scale = settings_.scale();
    if (finding.step_is_too_long) {
      if (!shorten(0.5)) throw SimulationError(step_.begin, "a signal varies too fast to follow");
      ceiling_ = length_;
      return;
    }
    if (drifts_off(finding) &&
        step_.length() > brief_time(settings_, step_.begin, kShortestSlide)) {
      shorten(0.25);
      return;
    }
    const bool arrives = finding.time >= scale.just_before(appointment.time);
    const double end = arrives ? appointment.time : finding.time;
    if (end > step_.begin) {
      if (!is_clear) parts_.audit.check_step(parts_.curve, step_.begin, end);
      accept(end);
    }
    parts_.delays.accept_until(end);
    if (arrives || !finding.crossings.empty()) {
      run_instant(arrives ? appointment : ExactTime{end}, finding.crossings);
    }
  }

  void accept(double end) {
    parts_.show(step_.begin, end);
    motion_.x = parts_.curve.states(end);
    motion_.move_to(end);
    ++parts_.stats.steps;
    method_->move_on(step_);
    motion_.tolerances.take(motion_.x);
    sizer_.note_acceptance();
    // BDF does not say how large its error is.
    const double error_ratio = is_multistep_ && method_->is_implicit() ? 1 : error_.ratio;
    regrowth_.see(step_, error_ratio);
    magnification_.see(step_, error_ratio);
    parts_.instant.after_step();
    std::swap(step_.rates_begin, step_.rates_end);
    // BDF starts afresh whenever a state is moved.
    if (!motion_.slides.empty() &&
        parts_.instant.keep_sliding(is_multistep_ && method_->is_implicit()))
      knows_rates_ = false;
    // A step that was cut short says little against a longer one.
    const double factor = std::exchange(was_rejected_, false) ? std::min(factor_, 1.0) : factor_;
    length_ = std::max(step_.length() * factor, factor >= 1 ? length_ : 0);
    ceiling_ *= 1.2;
  }

  Parts& parts_;
  Motion& motion_;
  const RunSettings& settings_;
  Scanner scanner_;
  Step step_;
  FusedDopri5 dopri5_;
  Sizer sizer_;
  StepLimits limits_;
  StallWatch stall_;
  RegrowthWatch regrowth_;
  MagnificationWatch magnification_;
  std::unique_ptr<AdaptiveMethod> stiff_, automatic_;
  AdaptiveMethod* method_ = nullptr;
  Finding uneventful_;
  std::vector<double> last_guards_;
  const Curve::Interpolant interpolant_ = [this](double t, std::vector<double>& x) {
    method_->interpolate(step_, t, x);
  };
  const Sampler sampler_ = [this](double t, std::span<double> out) { sample_guards(t, out); };
  const std::function<void()> measure_terms_ = [this] {
    motion_.write(kTimeSlot, step_.begin);
    parts_.board.measure_terms(step_.x_begin.data(), motion_.sides[0]);
  };

  double length_ = 0;
  double ceiling_ = kInfinity;  // from causes that the error estimate does not see
  double factor_ = 1;
  StepError error_;
  bool was_rejected_ = false;
  bool knows_rates_ = false;
  bool is_multistep_ = false;  // the stiff method
  bool has_slopes_ = false;
};

}  // namespace

std::unique_ptr<Stepper> make_adaptive_stepper(Parts& parts) {
  return std::make_unique<AdaptiveStepper>(parts);
}

}  // namespace loopwright
