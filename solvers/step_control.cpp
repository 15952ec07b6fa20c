#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "solvers/adaptive_method.hpp"
#include "solvers/time_scale.hpp"

namespace loopwright {

StepError weigh(std::span<const double> errors, const Step& step,
                const StateTolerances& tolerances) {
  StepError worst;
  for (std::size_t k = 0; k < errors.size(); ++k) {
    if (!std::isfinite(errors[k] + step.x_end[k] + step.rates_end[k])) return {kInfinity, k};
    const double ratio =
        std::abs(errors[k]) / tolerances.allowed(k, step.x_begin[k], step.x_end[k]);
    if (ratio > worst.ratio) worst = {ratio, k};
  }
  return worst;
}

double step_factor(double error_ratio, int error_order) {
  constexpr double kSafety = 0.81;
  constexpr double kLeast = 0.1;
  constexpr double kMost = 8;
  // The next step waits for this. The bits of a number are nearly its logarithm, which gives a root
  // that is at most 8% too large, and much sooner than pow().
  constexpr auto kOne = std::bit_cast<std::int64_t>(1.0);
  if (!(error_ratio > 0 && error_ratio < kInfinity)) return error_ratio == 0 ? kMost : kLeast;
  const auto logarithm = static_cast<double>(std::bit_cast<std::int64_t>(error_ratio) - kOne);
  const auto root =
      std::bit_cast<double>(kOne - static_cast<std::int64_t>(logarithm * (1.0 / error_order)));
  return std::clamp(kSafety * root, kLeast, kMost);
}

}  // namespace loopwright
