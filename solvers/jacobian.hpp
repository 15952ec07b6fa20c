#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "solvers/adaptive_method.hpp"

namespace loopwright {

// The slopes of a system's rates at one point. One that is not finite counts as 0.
class Jacobian {
 public:
  void evaluate(OdeSystem& system, double t, const double* x);

  std::size_t size() const { return size_; }
  const Sparsity& sparsity() const { return sparsity_; }
  std::span<const double> time_slopes() const { return std::span(slopes_).first(size_); }
  // In the order of the sparsity.
  std::span<const double> entries() const { return std::span(slopes_).subspan(size_); }
  // Counts the changes of the sparsity.
  std::size_t pattern() const { return pattern_; }

  double diagonal(std::size_t k) const;
  double largest_diagonal() const;
  // About as large as the fastest eigenvalue or larger, whatever the units of the states are.
  double fastest_rate() const;
  // Raises each span to how far the spans of the other states could move it in that time.
  void spread(std::span<double> spans, double time) const;

 private:
  std::size_t size_ = 0;
  std::size_t pattern_ = 0;
  Sparsity sparsity_;
  std::vector<double> slopes_;
};

}  // namespace loopwright
