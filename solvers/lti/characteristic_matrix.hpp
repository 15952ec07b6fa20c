// The equations of a linear model at one complex frequency s, as a matrix M(s):
//
//   (s - A) x - B [u; w] = 0,   u = given,   exp(s delay) w - C x - D [u; w] = 0
//
// A sampled model has exp(s period) in place of s. M is singular at the model's roots.
#pragma once

#include <Eigen/LU>
#include <Eigen/SparseLU>
#include <memory>
#include <vector>

#include "solvers/lti/linear_model.hpp"

namespace loopwright {

// Within a factor of 1.5 of the magnitude, and much quicker.
inline double size_of(const Complex& z) { return std::abs(z.real()) + std::abs(z.imag()); }
inline bool is_finite(const Complex& z) { return std::isfinite(size_of(z)); }

// It is factored afresh at each s. That keeps the relative accuracy of tiny gains and slow modes,
// which a similarity transform would lose. Blocks that depend on each other one way only are solved
// in turn, so a long chain costs no more than its entries.
class CharacteristicMatrix {
 public:
  explicit CharacteristicMatrix(const LinearModel& model);

  // The rest work at the last s. Where M is singular, what they give is not finite.
  void factor(Complex s);
  Eigen::MatrixXcd solve(const Eigen::MatrixXcd& right);
  Eigen::VectorXcd solve_transposed(const Eigen::VectorXcd& right);
  // The diagonal of dM/ds.
  const Eigen::VectorXcd& slopes() const { return slopes_; }

  // For a solution x, a bound on the error in each equation: its residual, and the rounding of
  // its terms.
  Eigen::VectorXd equation_errors(const Eigen::VectorXcd& x, const Eigen::VectorXcd& right) const;
  // The derivative of log det M, which is the reciprocal of Newton's step to a root.
  Complex log_slope();
  // Whether the rounding of the entries could make M singular. `diagonal` adds to the size of each
  // entry on the diagonal.
  bool is_singular_by_rounding(double diagonal = 0);

 private:
  struct Entry {
    Eigen::Index row, column;
    double value;
  };

  // Rows that all depend on each other.
  struct Block {
    std::vector<Eigen::Index> members;
    std::vector<Entry> inner;  // by their places among the members
    std::vector<Entry> outer;  // whose columns lie in earlier blocks
    Complex pivot;             // of a single row
    Eigen::PartialPivLU<Eigen::MatrixXcd> dense;
    std::unique_ptr<Eigen::SparseLU<Eigen::SparseMatrix<Complex>>> sparse;
    bool is_singular = false;
  };

  void find_blocks();
  void factor(Block& block);
  void solve_block(Block& block, Eigen::MatrixXcd& x, bool is_transposed);

  const LinearModel& model_;
  Eigen::Index size_;
  std::vector<Entry> entries_;  // of M, without the terms in s
  std::vector<Block> blocks_;   // each after those that it depends on
  Eigen::VectorXd row_sizes_;
  Eigen::VectorXcd own_, slopes_;
  Eigen::VectorXd scales_;
};

}  // namespace loopwright
