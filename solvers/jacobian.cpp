#include "solvers/jacobian.hpp"

#include <algorithm>
#include <cmath>

namespace loopwright {

void Jacobian::evaluate(OdeSystem& system, double t, const double* x) {
  const Sparsity& sparsity = system.sparsity();
  if (pattern_ == 0 || sparsity != sparsity_) {
    size_ = system.size();
    sparsity_ = sparsity;
    slopes_.resize(size_ + sparsity_.size());
    ++pattern_;
  }
  system.jacobian(t, x, slopes_);
  // Without the infinite slope of a square root at 0, error control still gets the step right.
  std::ranges::replace_if(
      slopes_, [](double slope) { return !std::isfinite(slope); }, 0.0);
}

double Jacobian::diagonal(std::size_t k) const {
  for (std::size_t n = 0; n < sparsity_.size(); ++n) {
    if (sparsity_[n].row == k && sparsity_[n].column == k) return entries()[n];
  }
  return 0;
}

double Jacobian::largest_diagonal() const {
  double largest = 0;
  for (std::size_t n = 0; n < sparsity_.size(); ++n) {
    if (sparsity_[n].row == sparsity_[n].column)
      largest = std::max(largest, std::abs(entries()[n]));
  }
  return largest;
}

// The power method on the magnitudes. The first rounds take the units out, and the growth over the
// rest is averaged, since it swings where the states form a ring.
double Jacobian::fastest_rate() const {
  constexpr int kRounds = 12;
  std::vector<double> vector(size_, 1);
  std::vector<double> next(size_);
  double log_growth = 0;
  for (int round = -kRounds; round < kRounds; ++round) {
    std::ranges::fill(next, 0);
    for (std::size_t n = 0; n < sparsity_.size(); ++n) {
      const auto [row, column] = sparsity_[n];
      next[row] += std::abs(entries()[n]) * vector[column];
    }
    const double growth = size_ == 0 ? 0 : std::ranges::max(next);
    if (!(growth > 0 && growth < kInfinity)) return std::max(growth, largest_diagonal());
    for (std::size_t k = 0; k < size_; ++k) vector[k] = next[k] / growth;
    if (round >= 0) log_growth += std::log(growth);
  }
  return std::max(std::exp(log_growth / kRounds), largest_diagonal());
}

// Sweeps run both ways, so that one or two carry a span along a whole chain.
void Jacobian::spread(std::span<double> spans, double time) const {
  constexpr int kMostSweeps = 16;
  const std::size_t count = sparsity_.size();
  for (int sweep = 0, idle = 0; sweep < kMostSweeps && idle == 0; ++sweep) {
    idle = 1;
    for (std::size_t step = 0; step < count; ++step) {
      const std::size_t n = sweep % 2 == 0 ? step : count - 1 - step;
      const auto [row, column] = sparsity_[n];
      const double moved = time * std::abs(entries()[n]) * spans[column];
      if (!(moved > 2 * spans[row])) continue;
      spans[row] = moved;
      idle = 0;
    }
  }
}

}  // namespace loopwright
