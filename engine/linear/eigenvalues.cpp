#include "solvers/eigenvalues.hpp"

#include <algorithm>
#include <cmath>

#include "engine/linear/frequency_response.hpp"

namespace loopwright {

std::vector<Complex> eigenvalues(const LinearModel& model) {
  const std::size_t order = model.order();
  if (order == 0 || order > kMostPoles) return {};
  Sparsity sparsity;
  std::vector<double> entries;
  for (std::size_t row = 0; row < order; ++row) {
    for (const auto& [column, value] : model.rows[row]) {
      if (column >= order) continue;
      sparsity.push_back({row, column});
      entries.push_back(value);
    }
  }
  std::vector<Complex> values = all_eigenvalues(order, sparsity, entries);
  std::ranges::sort(values, std::greater(), [&](const Complex& value) {
    return std::pair(model.period > 0 ? std::abs(value) : value.real(), value.imag());
  });
  return values;
}

}  // namespace loopwright
