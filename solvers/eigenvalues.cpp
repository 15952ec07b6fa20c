#include "solvers/eigenvalues.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

namespace loopwright {
namespace {

// Eigen does not balance, and process models mix units freely: Parlett and Reinsch, Balancing a
// Matrix for Calculation of Eigenvalues and Eigenvectors.
void balance(Eigen::MatrixXd& a) {
  constexpr int kSweeps = 10;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (Eigen::Index k = 0; k < a.rows(); ++k) {
      const double column = a.col(k).cwiseAbs().sum() - std::abs(a(k, k));
      const double row = a.row(k).cwiseAbs().sum() - std::abs(a(k, k));
      if (!(column > 0 && row > 0)) continue;
      const double factor = std::exp2(std::round(std::log2(row / column) / 2));
      a.col(k) *= factor;
      a.row(k) /= factor;
    }
  }
}

}  // namespace

std::vector<std::complex<double>> all_eigenvalues(std::size_t size, const Sparsity& sparsity,
                                                  std::span<const double> entries) {
  const auto order = static_cast<Eigen::Index>(size);
  Eigen::MatrixXd a = Eigen::MatrixXd::Zero(order, order);
  for (std::size_t n = 0; n < sparsity.size(); ++n) {
    a(static_cast<Eigen::Index>(sparsity[n].row), static_cast<Eigen::Index>(sparsity[n].column)) =
        entries[n];
  }
  balance(a);
  if (a.isLowerTriangular(0)) a.transposeInPlace();
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(a, false);
  if (solver.info() != Eigen::Success) return {};
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

std::vector<std::complex<double>> eigenvalues_near(double shift, std::size_t size,
                                                   const Sparsity& sparsity,
                                                   std::span<const double> entries) {
  constexpr Eigen::Index kMostVectors = 30;
  constexpr double kConverged = 1e-5;
  LinearSolver inverse(size, sparsity);
  if (!inverse.factor(shift, entries)) return {};
  const auto order = static_cast<Eigen::Index>(size);
  const Eigen::Index most = std::min(kMostVectors, order);
  Eigen::MatrixXd basis(order, most);
  Eigen::MatrixXd reduced = Eigen::MatrixXd::Zero(most, most);
  Eigen::VectorXd next(order);
  for (Eigen::Index k = 0; k < order; ++k) next[k] = std::sin(static_cast<double>(1 + k * k));
  Eigen::Index count = 0;
  for (double left = next.norm(); count < most && left > 0 && std::isfinite(left); ++count) {
    if (count > 0) reduced(count, count - 1) = left;
    basis.col(count) = next /= left;
    inverse.solve_in_place({next.data(), size});
    // Twice, since once leaves rounding errors that grow.
    for (Eigen::Index n = 0; n < 2 * (count + 1); ++n) {
      const Eigen::Index k = n % (count + 1);
      const double part = basis.col(k).dot(next);
      reduced(k, count) += part;
      next -= part * basis.col(k);
    }
    left = next.norm();
  }
  const Eigen::MatrixXd square = reduced.topLeftCorner(count, count);
  if (!square.allFinite()) return {};
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(square);
  if (solver.info() != Eigen::Success) return {};
  const Eigen::MatrixXcd vectors = solver.eigenvectors();
  std::vector<std::complex<double>> found;
  for (Eigen::Index k = 0; k < count; ++k) {
    const std::complex<double> inverted = solver.eigenvalues()[k];
    if (next.norm() * std::abs(vectors(count - 1, k)) < kConverged * std::abs(inverted))
      found.push_back(shift - 1.0 / inverted);
  }
  return found;
}

}  // namespace loopwright
