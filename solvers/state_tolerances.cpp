#include "solvers/state_tolerances.hpp"

#include <utility>

namespace loopwright {
namespace {

constexpr double kNothing = 1e-36;  // in any unit

}  // namespace

StateTolerances::StateTolerances(std::size_t size, const Tolerance& tolerance)
    : tolerance_(tolerance),
      offset_share_(tolerance.offset_share()),
      scales_(size),
      absolutes_(size),
      spans_(size),
      sizes_(size, kInfinity) {
  for (std::size_t k = 0; k < size; ++k) refresh(k);
}

void StateTolerances::set_absolute(std::size_t k, double absolute) {
  scales_[k].stated = std::max(absolute * tolerance_.tightening, kLeastAbsoluteTolerance);
  refresh(k);
}

void StateTolerances::limit_size(std::size_t k, double size) {
  if (!tolerance_.follows_motion) return;
  sizes_[k] = size;
  refresh(k);
}

void StateTolerances::expect(std::size_t k, double span) {
  if (span > spans_[k]) scales_[k].expected = std::max(scales_[k].expected, span);
  refresh(k);
}

void StateTolerances::allow_noise(std::size_t k, double noise) {
  scales_[k].noise = std::max(scales_[k].noise, noise);
  refresh(k);
}

void StateTolerances::follow(std::size_t k) {
  Scale& scale = scales_[k];
  const double span = scale.extent.span();
  const bool has_paused = std::exchange(spans_[k], span) == span && span > 0;
  if (has_paused || span >= scale.expected) scale.expected = 0;
  refresh(k);
}

void StateTolerances::refresh(std::size_t k) {
  const Scale& scale = scales_[k];
  const double span = std::min(std::max(spans_[k], scale.expected), sizes_[k]);
  // Where its size is limited, nothing else covers the rounding of the state.
  const double rounding = std::isinf(sizes_[k]) ? 0 : 32 * kEpsilon * spans_[k];
  // The tail of a bell curve must not be followed up from 1e-300.
  const double nothing = tolerance_.follows_size ? kNothing * tolerance_.relative : 0;
  absolutes_[k] = scale.stated.value_or(
      std::max({tolerance_.absolute_for(span), scale.noise, rounding, nothing}));
}

}  // namespace loopwright
