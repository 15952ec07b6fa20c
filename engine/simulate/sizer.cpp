#include "engine/simulate/sizer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/expr/bounds.hpp"

namespace loopwright {
namespace {

constexpr double kRounding = 16 * kEpsilon;  // of a rate, against its terms

}  // namespace

Sizer::Sizer(Linked& linked, Motion& motion, const RunSettings& settings)
    : motion_(motion),
      settings_(settings),
      rate_terms_(linked.machine(),
                  [&linked] {
                    return term_sizes(linked.system().graph,
                                      linked.views()(Form::Frozen, Pulses::None, linked.rates()));
                  }),
      values_(motion.size()) {}

void Sizer::restart() {
  rejections_ = 0;
  has_seen_noise_ = false;
  steps_until_look_ = 0;
  last_length_ = 0;
  looked_from_ = kNotANumber;
}

void Sizer::look_ahead_now_and_then(const Step& step) {
  constexpr int kStepsPerLook = 64;
  if (!settings_.tolerance.follows_size || steps_until_look_-- > 0) return;
  steps_until_look_ = kStepsPerLook;
  look_ahead(step);
}

bool Sizer::note_rejection(const Step& step, const StepError& error) {
  constexpr std::int64_t kRejectionsPerCheck = 32;
  constexpr double kWellWithinHorizon = 1e-3;
  const std::size_t k = error.worst_state;
  StateTolerances& tolerances = motion_.tolerances;
  if (!std::isfinite(error.ratio) || !tolerances.follows(k)) return false;
  const double shrinkage = step.length() / std::exchange(last_length_, step.length());
  const double gain = error.ratio / std::exchange(last_ratio_, error.ratio);
  const bool is_futile = shrinkage < 1 && gain > shrinkage * shrinkage;
  if ((is_futile || has_seen_noise_ || ++rejections_ % kRejectionsPerCheck == 0) &&
      allow_for_noise(step, error))
    return true;

  const double allowed = tolerances.allowed(k, step.x_begin[k], step.x_end[k]);
  const double moved = std::max(std::abs(step.x_end[k] - step.x_begin[k]), error.ratio * allowed);
  // Before the run fails for want of a shorter step, the state gets the widest tolerance.
  const double widest = settings_.tolerance.absolute;
  if (step.length() < 100 * settings_.scale().resolution(step.begin) && allowed < widest / 2) {
    tolerances.allow_noise(k, std::min(widest, 4 * error.ratio * allowed));
    return true;
  }
  if (!is_futile || !(moved > 0.01 * tolerances.spans()[k])) return false;
  if (looked_from_ != step.begin) {
    look_ahead(step);
  } else if (step.length() < kWellWithinHorizon * horizon_) {
    // The step is far too short to be unstable, so its growth is real and will go on.
    for (std::size_t n = 0; n < motion_.size(); ++n) {
      const double rise = n == k ? moved : std::abs(step.x_end[n] - step.x_begin[n]);
      if (rise > tolerances.spans()[n])
        tolerances.expect(n, rise * std::pow(horizon_ / step.length(), 5));
    }
  }
  return tolerances.allowed(k, step.x_begin[k], step.x_end[k]) > 2 * allowed;
}

bool Sizer::allow_for_noise(const Step& step, const StepError& error) {
  const std::size_t k = error.worst_state;
  const double allowed = motion_.tolerances.allowed(k, step.x_begin[k], step.x_end[k]);
  motion_.write(kTimeSlot, step.end);
  double noise = 0;
  for (const Memory& side : motion_.sides) {
    rate_terms_.run(step.x_begin.data(), side.data(), values_.data());
    noise = std::max(noise, kRounding * values_[k]);
  }
  if (!(error.ratio * allowed <= noise * step.length() && noise < kInfinity)) return false;
  has_seen_noise_ = true;
  if (looked_from_ != step.begin) look_ahead(step);
  // A fast state forgets its noise within its time constant.
  const double gathered = noise * std::min(8 * step.length(), 4 / std::abs(jacobian_.diagonal(k)));
  motion_.tolerances.allow_noise(k, gathered);
  return motion_.tolerances.allowed(k, step.x_begin[k], step.x_end[k]) > 2 * allowed;
}

void Sizer::look_ahead(const Step& step) {
  looked_from_ = step.begin;
  const double* const x = step.x_begin.data();
  jacobian_.evaluate(motion_, step.begin, x);
  horizon_ = std::min(
      {1 / jacobian_.fastest_rate(), settings_.max_step, (settings_.stop - settings_.start) / 50});
  motion_.rates(step.begin + horizon_, x, values_.data());
  std::vector<double> spans = motion_.tolerances.spans();
  for (std::size_t k = 0; k < spans.size(); ++k) {
    for (const double rate : {step.rates_begin[k], values_[k]}) {
      if (std::isfinite(rate)) spans[k] = std::max(spans[k], horizon_ * std::abs(rate));
    }
  }
  jacobian_.spread(spans, horizon_);
  for (std::size_t k = 0; k < spans.size(); ++k) motion_.tolerances.expect(k, spans[k]);
  motion_.write(kTimeSlot, step.begin);
  std::vector<double> noises(spans.size());
  for (const Memory& side : motion_.sides) {
    rate_terms_.run(x, side.data(), values_.data());
    for (std::size_t k = 0; k < noises.size(); ++k) {
      if (values_[k] < kInfinity)
        noises[k] = std::max(noises[k], kRounding * values_[k] * horizon_);
    }
  }
  jacobian_.spread(noises, horizon_);
  for (std::size_t k = 0; k < noises.size(); ++k) motion_.tolerances.allow_noise(k, noises[k]);
}

}  // namespace loopwright
