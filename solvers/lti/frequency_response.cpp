#include "solvers/lti/frequency_response.hpp"

#include <array>
#include <numbers>
#include <span>

#include "solvers/lti/characteristic_matrix.hpp"
#include "solvers/time_scale.hpp"

namespace loopwright {
namespace {

// The terms of the Laurent series about 0, on one circle.
struct LaurentTerms {
  double constant = 0;
  double leading = 0;  // of the most negative power that stands out from the error; or 0
  double error = 0;
  double largest = 0;  // of the function on the circle
};

// Cauchy's integral by the trapezoidal rule, which converges geometrically on a circle.
LaurentTerms laurent_terms(const FrequencyResponse& response, double radius) {
  constexpr int kPoints = 16;  // on the upper half; the lower half mirrors it
  std::array<double, kPoints> terms{};
  LaurentTerms found;
  for (int k = 0; k < kPoints; ++k) {
    const Complex turn = std::polar(1.0, std::numbers::pi * (k + 0.5) / kPoints);
    auto [value, error] = response.estimate(radius * turn);
    if (!is_finite(value) || !std::isfinite(error)) return {0, 0, kInfinity, 0};
    found.largest = std::max(found.largest, std::abs(value));
    found.error = std::max(found.error, 8 * (error + kEpsilon * found.largest));
    for (double& term : terms) {
      term += value.real() / kPoints;
      value *= turn;
    }
  }
  found.constant = terms[0];
  for (const double term : std::span(terms).subspan(1)) {
    if (std::abs(term) > found.error) found.leading = term;
  }
  return found;
}

}  // namespace

FrequencyResponse::FrequencyResponse(const LinearModel& model)
    : closed_(model.is_lifted() ? model.closed(1, true) : std::nullopt),
      model_(closed_ ? *closed_ : model) {
  matrix_ = std::make_unique<CharacteristicMatrix>(model_);
}

FrequencyResponse::~FrequencyResponse() = default;

FrequencyResponse::Estimate FrequencyResponse::evaluate(Complex s, bool bounds_error) const {
  Eigen::VectorXcd input = Eigen::VectorXcd::Zero(std::ssize(model_.rows));
  Eigen::VectorXcd output = input;
  for (std::size_t port = 0; port < model_.ports(); ++port) {
    const Complex wave = port == 0 ? 1 : std::exp(s * model_.sample_times[port]);
    input[static_cast<Eigen::Index>(model_.order() + port)] = wave;
    const Complex weight = 1.0 / (wave * static_cast<double>(model_.ports()));
    for (const auto& [column, value] : model_.rows[model_.order() + port])
      output[static_cast<Eigen::Index>(column)] += weight * value;
  }
  matrix_->factor(s);
  const Eigen::VectorXcd signals = matrix_->solve(input);
  Estimate result{output.cwiseProduct(signals).sum(), 0};
  if (bounds_error) {
    result.error =
        matrix_->solve_transposed(output).cwiseAbs().dot(matrix_->equation_errors(signals, input)) +
        kEpsilon * output.cwiseAbs().dot(signals.cwiseAbs());
  }
  if (!closed_) return result;
  const Complex sensitivity = 1.0 - result.value;
  return {result.value / sensitivity, result.error / std::norm(sensitivity)};
}

// Where the equations are singular at 0, there is a pole there, which a zero may cancel. The series
// tells. Circles shrink for as long as rounding allows, since a weak pole shows only on a small one
// and a slow pole looks like an integrator on a large one.
double FrequencyResponse::dc_gain(double slowest) const {
  constexpr double kTrusted = 1e-4;  // the largest relative error of a value that is used
  constexpr int kCircles = 5;
  const Estimate exact = estimate(0);
  if (is_finite(exact.value) && exact.error <= kTrusted * std::abs(exact.value))
    return exact.value.real() + 0.0;
  LaurentTerms best;
  double radius = slowest / 100;
  for (int circle = 0; circle < kCircles; ++circle, radius /= 1000) {
    const LaurentTerms terms = laurent_terms(*this, radius);
    if (circle > 0 && !(terms.error <= kTrusted * terms.largest)) break;
    if (circle == 0 || terms.leading != 0 || best.leading != 0 || terms.error < best.error)
      best = terms;
  }
  if (best.leading != 0) return std::copysign(kInfinity, best.leading);
  if (std::isinf(best.error)) return kNotANumber;
  return std::abs(best.constant) > best.error ? best.constant : 0;
}

}  // namespace loopwright
