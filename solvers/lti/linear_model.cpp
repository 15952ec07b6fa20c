#include "solvers/lti/linear_model.hpp"

#include <Eigen/Core>
#include <numbers>
#include <numeric>

#include "solvers/time_scale.hpp"

namespace loopwright {
namespace {

std::vector<std::size_t> numbers_between(std::size_t first, std::size_t end) {
  std::vector<std::size_t> numbers(end - first);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

}  // namespace

void add_row(SparseRow& sum, double weight, const SparseRow& row) {
  if (weight == 0) return;
  for (const auto& [column, value] : row) sum[column] += weight * value;
}

std::vector<bool> reachable(const std::vector<std::vector<std::size_t>>& edges,
                            const std::vector<std::size_t>& first) {
  std::vector<bool> is_reached(edges.size());
  std::vector<std::size_t> pending = first;
  while (!pending.empty()) {
    const std::size_t vertex = pending.back();
    pending.pop_back();
    if (is_reached[vertex]) continue;
    is_reached[vertex] = true;
    pending.insert(pending.end(), edges[vertex].begin(), edges[vertex].end());
  }
  return is_reached;
}

double LinearModel::nyquist_frequency() const {
  return period > 0 ? std::numbers::pi * static_cast<double>(ports()) / period : kInfinity;
}

LinearModel LinearModel::part(const std::vector<std::size_t>& kept) const {
  LinearModel part{.states = {}, .delayed = {}, .delays = {}, .period = period, .rows = {}};
  part.sample_times.clear();
  std::map<std::size_t, std::size_t> index_of;
  for (const std::size_t k : kept) {
    index_of.emplace(k, index_of.size());
    if (k < order()) {
      part.states.push_back(states[k]);
    } else if (k < first_delay()) {
      part.sample_times.push_back(sample_times[k - order()]);
    } else {
      part.delayed.push_back(delayed[k - first_delay()]);
      part.delays.push_back(delays[k - first_delay()]);
    }
  }
  for (const std::size_t k : kept) {
    SparseRow& row = part.rows.emplace_back();
    for (const auto& [column, value] : rows[k]) {
      const auto index = index_of.find(column);
      if (value != 0 && index != index_of.end()) row.emplace_hint(row.end(), index->second, value);
    }
  }
  return part;
}

LinearModel LinearModel::pruned() const {
  std::vector<std::vector<std::size_t>> reads(rows.size());
  std::vector<std::vector<std::size_t>> feeds(rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const auto& [column, value] : rows[row]) {
      if (value == 0) continue;
      reads[row].push_back(column);
      feeds[column].push_back(row);
    }
  }
  // An input's column and an output's row share a number.
  const std::vector<bool> is_shown = reachable(reads, numbers_between(order(), first_delay()));
  const std::vector<bool> is_moved = reachable(feeds, numbers_between(order(), first_delay()));
  std::vector<std::size_t> kept;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (is_shown[k] && is_moved[k]) kept.push_back(k);
  }
  return part(kept);
}

LinearModel LinearModel::feedthrough() const {
  return part(numbers_between(order(), rows.size())).pruned();
}

std::optional<LinearModel> LinearModel::closed(double gain, bool keeps_input) const {
  const auto count = static_cast<Eigen::Index>(ports());
  const auto first = static_cast<Eigen::Index>(order());
  Eigen::MatrixXd outputs = Eigen::MatrixXd::Zero(count, std::ssize(rows));
  for (Eigen::Index port = 0; port < count; ++port) {
    for (const auto& [column, value] : rows[static_cast<std::size_t>(first + port)])
      outputs(port, static_cast<Eigen::Index>(column)) = value;
  }
  // No sample of the output can rest on a later one of the input.
  const Eigen::MatrixXd loop =
      Eigen::MatrixXd::Identity(count, count) + gain * outputs.middleCols(first, count);
  if (loop.diagonal().cwiseAbs().minCoeff() < 8 * kEpsilon) return std::nullopt;
  const auto lower = loop.triangularView<Eigen::Lower>();
  lower.solveInPlace(outputs.leftCols(first));
  lower.solveInPlace(outputs.rightCols(std::ssize(delays)));
  if (keeps_input) {
    lower.solveInPlace(outputs.middleCols(first, count));
  } else {
    outputs.middleCols(first, count).setZero();
  }
  if (!outputs.allFinite()) return std::nullopt;

  LinearModel result{states, delayed, delays, period, sample_times, {}};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const bool is_output = k >= order() && k < first_delay();
    const auto begin = rows[k].lower_bound(order());
    const auto end = rows[k].lower_bound(first_delay());
    result.rows.push_back(is_output ? SparseRow() : rows[k]);
    if (is_output ? !keeps_input : begin == end) continue;
    Eigen::RowVectorXd added = Eigen::RowVectorXd::Zero(outputs.cols());
    if (is_output) added = outputs.row(static_cast<Eigen::Index>(k) - first);
    for (auto entry = begin; entry != end && !is_output; ++entry)
      added -= gain * entry->second * outputs.row(static_cast<Eigen::Index>(entry->first) - first);
    for (Eigen::Index column = 0; column < added.size(); ++column) {
      if (added[column] != 0) result.rows[k][static_cast<std::size_t>(column)] += added[column];
    }
  }
  return result;
}

}  // namespace loopwright
