#include "solvers/lti/characteristic_matrix.hpp"

#include <cmath>

#include "solvers/order.hpp"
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
  for (std::size_t k = 0; k < model.rows.size(); ++k) {
    if (k >= model.order() && k < model.first_delay()) continue;
    SparseRow row = model.rows[k];
    if (model.period > 0 && k < model.order()) row[k] -= 1;
    for (const auto& [column, value] : row) {
      entries_.push_back({static_cast<Index>(k), static_cast<Index>(column), -value});
      row_sizes_[static_cast<Index>(k)] += std::abs(value);
    }
  }
  find_blocks();
}

void CharacteristicMatrix::find_blocks() {
  std::vector<Dependency> dependencies;
  for (const Entry& entry : entries_) dependencies.emplace_back(entry.row, entry.column);
  // For each row, its block and its place there.
  std::vector<std::pair<std::size_t, Index>> homes(model_.rows.size());
  for (const Group& group : dependency_order(model_.rows.size(), dependencies)) {
    Block& block = blocks_.emplace_back();
    block.members.assign(group.members.begin(), group.members.end());
    for (std::size_t k = 0; k < group.members.size(); ++k)
      homes[group.members[k]] = {blocks_.size() - 1, static_cast<Index>(k)};
  }
  for (const Entry& entry : entries_) {
    const auto [block, row] = homes[static_cast<std::size_t>(entry.row)];
    const auto [other, column] = homes[static_cast<std::size_t>(entry.column)];
    if (block == other) {
      blocks_[block].inner.push_back({row, column, entry.value});
    } else {
      blocks_[block].outer.push_back(entry);
    }
  }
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
  for (Block& block : blocks_) factor(block);
}

void CharacteristicMatrix::factor(Block& block) {
  constexpr Index kLargestDense = 40;
  const Index size = std::ssize(block.members);
  if (size == 1) {
    block.pivot = own_[block.members[0]] + (block.inner.empty() ? 0 : block.inner[0].value);
    block.is_singular = block.pivot == 0.0;
    return;
  }
  // Rows may differ by many decades, and pivots are chosen by size.
  std::vector<Eigen::Triplet<Complex>> triplets;
  for (const Index k : block.members) {
    const double terms = size_of(own_[k]) + row_sizes_[k];
    scales_[k] = std::isnormal(terms) ? std::ldexp(1.0, -std::ilogb(terms)) : 1;
    triplets.emplace_back(triplets.size(), triplets.size(), scales_[k] * own_[k]);
  }
  for (const auto& [row, column, value] : block.inner)
    triplets.emplace_back(row, column,
                          scales_[block.members[static_cast<std::size_t>(row)]] * value);
  if (size <= kLargestDense || 4 * std::ssize(block.inner) > size * size) {
    Eigen::MatrixXcd dense = Eigen::MatrixXcd::Zero(size, size);
    for (const auto& entry : triplets) dense(entry.row(), entry.col()) += entry.value();
    block.is_singular = (block.dense.compute(dense).matrixLU().diagonal().array() == 0.0).any();
    return;
  }
  Eigen::SparseMatrix<Complex> sparse(size, size);
  sparse.setFromTriplets(triplets.begin(), triplets.end());
  if (!block.sparse) {
    block.sparse = std::make_unique<Eigen::SparseLU<Eigen::SparseMatrix<Complex>>>();
    block.sparse->analyzePattern(sparse);
  }
  block.sparse->factorize(sparse);
  block.is_singular = block.sparse->info() != Eigen::Success;
}

// In place, on the block's own rows of x.
void CharacteristicMatrix::solve_block(Block& block, Eigen::MatrixXcd& x, bool is_transposed) {
  if (block.is_singular) {
    for (const Index k : block.members) x.row(k).setConstant(kNotANumber);
    return;
  }
  if (block.members.size() == 1) {
    x.row(block.members[0]) *= 1.0 / block.pivot;
    return;
  }
  Eigen::VectorXcd right(std::ssize(block.members));
  Eigen::VectorXcd solution;
  for (Index column = 0; column < x.cols(); ++column) {
    Index place = 0;
    for (const Index k : block.members)
      right[place++] = (is_transposed ? 1 : scales_[k]) * x(k, column);
    if (block.sparse) {
      solution = is_transposed ? block.sparse->transpose().solve(right).eval()
                               : block.sparse->solve(right).eval();
    } else {
      solution = is_transposed ? block.dense.transpose().solve(right).eval()
                               : block.dense.solve(right).eval();
    }
    place = 0;
    for (const Index k : block.members)
      x(k, column) = (is_transposed ? scales_[k] : 1) * solution[place++];
  }
}

Eigen::MatrixXcd CharacteristicMatrix::solve(const Eigen::MatrixXcd& right) {
  Eigen::MatrixXcd x = right;
  for (Block& block : blocks_) {
    for (const Entry& entry : block.outer) x.row(entry.row) -= entry.value * x.row(entry.column);
    solve_block(block, x, false);
  }
  return x;
}

Eigen::VectorXcd CharacteristicMatrix::solve_transposed(const Eigen::VectorXcd& right) {
  Eigen::MatrixXcd y = right;
  for (std::size_t k = blocks_.size(); k-- > 0;) {
    solve_block(blocks_[k], y, true);
    for (const Entry& entry : blocks_[k].outer) y(entry.column, 0) -= entry.value * y(entry.row, 0);
  }
  return y;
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
