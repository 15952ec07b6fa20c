#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace loopwright {

struct MatrixEntry {
  std::size_t row;
  std::size_t column;

  bool operator==(const MatrixEntry&) const = default;
};
using Sparsity = std::vector<MatrixEntry>;

// Solves (shift * I - M) x = b for a square M of fixed sparsity, by dense LU when it is small
// and sparse LU when it is not.
class LinearSolver {
 public:
  LinearSolver(std::size_t size, Sparsity sparsity);
  LinearSolver(const LinearSolver&) = delete;
  LinearSolver& operator=(const LinearSolver&) = delete;
  ~LinearSolver();

  // False if the matrix is singular. `entries` follow the sparsity.
  bool factor(double shift, std::span<const double> entries);
  void solve_in_place(std::span<double> right_side) const;

 private:
  struct Factors;
  std::size_t size_;
  Sparsity sparsity_;
  std::unique_ptr<Factors> factors_;
};

// The shortest x that brings A x closest to b, for a square A stored column by column.
std::vector<double> solve_least_squares(std::span<const double> matrix,
                                        std::span<const double> right_side);

}  // namespace loopwright
