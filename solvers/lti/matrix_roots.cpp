#include "solvers/lti/matrix_roots.hpp"

#include <algorithm>

#include "solvers/eigenvalues.hpp"
#include "solvers/lti/characteristic_matrix.hpp"

namespace loopwright {
namespace {

// The QR algorithm errs by the rounding of the largest eigenvalue. Below this part of that, an
// eigenvalue has lost digits, and a real part may be nothing but the error of a multiple root.
constexpr double kDoubtfulPart = 1e-4;

// How many roots of a matrix can each be given some inversions, within a second or so.
std::size_t affordable_roots(std::size_t order) {
  return std::max<std::size_t>(4, 50'000'000 / (order * order * order));
}

// Aberth's method: Newton's on the determinant, with each root kept away from the others. It
// refines the first `count`.
void refine_together(CharacteristicMatrix& matrix, std::vector<Complex>& roots, std::size_t count,
                     double error) {
  constexpr int kMostSweeps = 80;
  std::vector<double> steps(count, kInfinity);
  std::vector<bool> is_done(count);
  const std::vector<Complex> rough = roots;
  // Off the real axis and apart, so that a pair can become two real roots, and the reverse.
  for (std::size_t k = 0; k < count; ++k)
    roots[k] += std::polar(error, 0.7 + 2.4 * static_cast<double>(k));
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    for (std::size_t k = 0; k < count; ++k) {
      if (is_done[k]) continue;
      matrix.factor(roots[k]);
      Complex slope = matrix.log_slope();
      for (std::size_t other = 0; other < roots.size(); ++other) {
        if (other != k) slope -= 1.0 / (roots[k] - roots[other]);
      }
      const Complex step = is_finite(1.0 / slope) ? 1.0 / slope : 0;
      const double size = std::abs(step);
      const bool has_stalled = size > steps[k] / 2 && size < 1e-6 * std::abs(roots[k]);
      is_done[k] = has_stalled || size <= 1e-14 * std::abs(roots[k]);
      steps[k] = size;
      roots[k] -= step;
    }
  }
  for (std::size_t k = 0; k < count; ++k) {
    const double blur = 4 * steps[k] + 1e-13 * std::abs(roots[k]);
    // The rough values come in exact pairs, so they stay where they were as good.
    if (std::abs(roots[k] - rough[k]) <= blur) {
      roots[k] = rough[k];
    } else if (std::abs(roots[k].imag()) <= blur) {
      roots[k].imag(0);
    }
    for (std::size_t other = 0; other < k && roots[k].imag() != 0; ++other) {
      if (std::abs(roots[k] - std::conj(roots[other])) <= blur) roots[k] = std::conj(roots[other]);
    }
  }
}

}  // namespace

std::vector<Complex> rough_eigenvalues(const std::vector<SparseRow>& rows) {
  Sparsity sparsity;
  std::vector<double> entries;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const auto& [column, value] : rows[row]) {
      sparsity.push_back({row, column});
      entries.push_back(value);
    }
  }
  return all_eigenvalues(rows.size(), sparsity, entries);
}

Spectrum matrix_roots(const LinearModel& model) {
  const std::size_t order = model.order();
  if (order > kMostCoupledStates) {
    return {{},
            kNotANumber,
            "more than " + std::to_string(kMostCoupledStates) + " states depend on each other"};
  }
  // Slow sampled roots crowd round z = 1, so z - 1 is what keeps their digits.
  const bool is_sampled = model.period > 0;
  LinearModel shifted = model;
  shifted.period = 0;
  for (std::size_t k = 0; k < order; ++k) shifted.rows[k][k] -= is_sampled ? 1 : 0;
  std::vector<Complex> values =
      order == 1 ? std::vector<Complex>{shifted.rows[0][0]} : rough_eigenvalues(shifted.rows);
  if (values.size() != order || !std::ranges::all_of(values, is_finite))
    return {{}, kNotANumber, "the eigenvalues do not converge"};

  CharacteristicMatrix matrix(shifted);
  std::ranges::stable_sort(values, {}, [](const Complex& value) { return std::abs(value); });
  double largest = is_sampled ? 1 : std::abs(values.back());
  for (std::size_t k = 0; k < order; ++k) largest = std::max(largest, std::abs(shifted.rows[k][k]));
  const auto slow = static_cast<std::size_t>(std::ranges::count_if(
      values, [&](const Complex& value) { return std::abs(value) < kDoubtfulPart * largest; }));
  if (order > 1)
    refine_together(matrix, values, std::min(slow, affordable_roots(order)), kEpsilon * largest);

  const auto growth_of = [&](const Complex& value) {
    return is_sampled ? std::log1p(std::max(2 * value.real() + std::norm(value), -1.0)) /
                            (2 * model.period)
                      : value.real();
  };
  const auto is_root_by_rounding = [&](const Complex& point) {
    matrix.factor(point);
    return matrix.is_singular_by_rounding(is_sampled ? 1 : 0);
  };
  std::ranges::stable_sort(values, std::greater(), growth_of);
  Spectrum spectrum{.culprit = model.states[0]};
  std::size_t tests = affordable_roots(order);
  for (Complex value : values) {
    double growth = growth_of(value);
    const Complex edge =
        is_sampled ? std::polar(1.0, std::arg(value + 1.0)) - 1.0 : Complex(0, value.imag());
    if (growth != 0 && std::abs(value - edge) < kDoubtfulPart * largest && tests > 0) {
      --tests;
      // The edge alone would also be singular for another root that lies on it.
      if (std::abs(value - edge) < 1e-30 * largest ||
          (is_root_by_rounding(edge) && is_root_by_rounding((value + edge) / 2.0))) {
        value = edge;
        growth = 0;
      }
    }
    if (growth == 0 && value != 0.0 && std::abs(value) < kDoubtfulPart * largest &&
        (std::abs(value) < 1e-30 * largest || is_root_by_rounding(value / 2.0))) {
      value = 0;
    }
    if (is_sampled) {
      // Far from 1, z itself has the digits.
      value = order == 1 && growth != 0 ? model.rows[0].contains(0) ? model.rows[0].at(0) : 0
                                        : value + 1.0;
      if (std::abs(value) < 0.5) growth = std::log(std::abs(value)) / model.period;
    }
    spectrum.roots.push_back({value, growth});
    spectrum.growth_rate = std::max(spectrum.growth_rate, growth);
  }
  return spectrum;
}

}  // namespace loopwright
