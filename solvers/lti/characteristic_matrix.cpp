#include "solvers/lti/characteristic_matrix.hpp"

#include <cmath>

#include "solvers/time_scale.hpp"

namespace loopwright {
namespace {

using Eigen::Index;

// exp(s) - 1, without cancellation near 0.
Complex exp_minus_one(Complex s) {
  const double half_sine = std::sin(s.imag() / 2);
  return {std::expm1(s.real()) * std::cos(s.imag()) - 2 * half_sine * half_sine,
          std::exp(s.real()) * std::sin(s.imag())};
}

}  // namespace

CharacteristicMatrix::CharacteristicMatrix(const LinearModel& model)
    : model_(model),
      size_(std::ssize(model.rows)),
      row_sizes_(Eigen::VectorXd::Zero(size_)),
      own_(size_),
      slopes_(size_),
      scales_(size_) {
  constexpr Index kLargestDense = 40;
  for (std::size_t k = 0; k < model.rows.size(); ++k) {
    if (k >= model.order() && k < model.first_delay()) continue;
    SparseRow row = model.rows[k];
    if (model.period > 0 && k < model.order()) row[k] -= 1;
    for (const auto& [column, value] : row) {
      entries_.push_back({static_cast<Index>(k), static_cast<Index>(column), -value});
      row_sizes_[static_cast<Index>(k)] += std::abs(value);
    }
  }
  is_dense_ = size_ <= kLargestDense || 4 * std::ssize(entries_) > size_ * size_;
}

void CharacteristicMatrix::factor(Complex s) {
  const auto order = static_cast<Index>(model_.order());
  const auto first_delay = static_cast<Index>(model_.first_delay());
  const Complex of_states = model_.period > 0 ? exp_minus_one(s * model_.period) : s;
  own_.head(order).setConstant(of_states);
  slopes_.head(order).setConstant(model_.period > 0 ? model_.period * (of_states + 1.0) : 1);
  own_.segment(order, first_delay - order).setOnes();
  slopes_.segment(order, first_delay - order).setZero();
  for (Index k = first_delay; k < size_; ++k) {
    const double delay = model_.delays[static_cast<std::size_t>(k - first_delay)];
    own_[k] = std::exp(s * delay);
    slopes_[k] = delay * own_[k];
  }
  // Rows may differ by many decades, and pivots are chosen by size.
  for (Index k = 0; k < size_; ++k) {
    const double size = size_of(own_[k]) + row_sizes_[k];
    scales_[k] = std::isnormal(size) ? std::ldexp(1.0, -std::ilogb(size)) : 1;
  }
  if (is_dense_) {
    dense_.setZero(size_, size_);
    for (Index k = 0; k < size_; ++k) dense_(k, k) = scales_[k] * own_[k];
    for (const Entry& entry : entries_)
      dense_(entry.row, entry.column) += scales_[entry.row] * entry.value;
    dense_factors_.compute(dense_);
    return;
  }
  std::vector<Eigen::Triplet<Complex>> triplets;
  for (Index k = 0; k < size_; ++k) triplets.emplace_back(k, k, scales_[k] * own_[k]);
  for (const Entry& entry : entries_)
    triplets.emplace_back(entry.row, entry.column, scales_[entry.row] * entry.value);
  const bool is_first = sparse_.rows() == 0;
  sparse_.resize(size_, size_);
  sparse_.setFromTriplets(triplets.begin(), triplets.end());
  if (is_first) sparse_factors_.analyzePattern(sparse_);
  sparse_factors_.factorize(sparse_);
}

Eigen::MatrixXcd CharacteristicMatrix::solve(const Eigen::MatrixXcd& right) {
  Eigen::MatrixXcd x = scales_.asDiagonal() * right;
  if (is_dense_) {
    if ((dense_factors_.matrixLU().diagonal().array() == 0.0).any())
      return x.setConstant(kNotANumber);
    for (Index k = 0; k < x.cols(); ++k) x.col(k) = dense_factors_.solve(x.col(k)).eval();
    return x;
  }
  if (sparse_factors_.info() != Eigen::Success) return x.setConstant(kNotANumber);
  return sparse_factors_.solve(x);
}

Eigen::VectorXcd CharacteristicMatrix::solve_transposed(const Eigen::VectorXcd& right) {
  Eigen::VectorXcd y = Eigen::VectorXcd::Constant(size_, kNotANumber);
  if (is_dense_) {
    y = dense_factors_.transpose().solve(right);
  } else if (sparse_factors_.info() == Eigen::Success) {
    y = sparse_factors_.transpose().solve(right);
  }
  return scales_.asDiagonal() * y;
}

Eigen::VectorXd CharacteristicMatrix::equation_errors(const Eigen::VectorXcd& x,
                                                      const Eigen::VectorXcd& right) const {
  Eigen::VectorXcd residual = own_.cwiseProduct(x) - right;
  Eigen::VectorXd terms(size_);
  for (Index k = 0; k < size_; ++k) terms[k] = size_of(own_[k]) * size_of(x[k]);
  for (const Entry& entry : entries_) {
    residual[entry.row] += entry.value * x[entry.column];
    // A sampled state's own entry was rounded before 1 was taken off it.
    const bool is_shifted = model_.period > 0 && entry.row == entry.column && entry.value != 0;
    terms[entry.row] += (std::abs(entry.value) + (is_shifted ? 1 : 0)) * size_of(x[entry.column]);
  }
  return residual.cwiseAbs() + kEpsilon * terms;
}

Complex CharacteristicMatrix::log_slope() {
  return solve(Eigen::MatrixXcd::Identity(size_, size_)).diagonal().cwiseProduct(slopes_).sum();
}

// A change dM changes log det M by the trace of inv(M) dM.
bool CharacteristicMatrix::is_singular_by_rounding(double diagonal) {
  constexpr double kRounding = 32 * kEpsilon;  // entries come out of several operations
  const Eigen::MatrixXcd inverse = solve(Eigen::MatrixXcd::Identity(size_, size_));
  if (model_.period > 0) diagonal += 1;
  double change = 0;
  for (Index k = 0; k < size_; ++k)
    change += (size_of(own_[k]) + diagonal) * size_of(inverse(k, k));
  for (const Entry& entry : entries_)
    change += std::abs(entry.value) * size_of(inverse(entry.column, entry.row));
  return !(kRounding * change < 1);
}

}  // namespace loopwright
