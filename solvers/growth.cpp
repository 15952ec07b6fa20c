#include "solvers/growth.hpp"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <cmath>
#include <utility>

#include "solvers/eigenvalues.hpp"

namespace loopwright {
namespace {

constexpr std::size_t kLargestSmallLoop = 40;

// Gershgorin's bound on the real parts, by rows or by columns.
double fastest_growth_bound(std::size_t size, const Sparsity& sparsity,
                            std::span<const double> values) {
  std::vector<double> rows(size);
  std::vector<double> columns(size);
  for (std::size_t n = 0; n < sparsity.size(); ++n) {
    const auto [row, column] = sparsity[n];
    const double term = row == column ? values[n] * (1 + 8 * kEpsilon) : std::abs(values[n]);
    rows[row] += term;
    columns[column] += term;
  }
  return std::min(std::ranges::max(rows), std::ranges::max(columns));
}

}  // namespace

void GrowthWatch::find_loops(const Jacobian& jacobian) {
  pattern_ = jacobian.pattern();
  std::vector<std::pair<std::size_t, std::size_t>> edges;
  for (const auto [row, column] : jacobian.sparsity()) edges.emplace_back(row, column);
  const boost::compressed_sparse_row_graph<> graph(boost::edges_are_unsorted_multi_pass,
                                                   edges.begin(), edges.end(), jacobian.size());
  std::vector<std::size_t> loop_of(jacobian.size());
  loops_.assign(
      boost::strong_components(graph, boost::make_iterator_property_map(
                                          loop_of.begin(), get(boost::vertex_index, graph))),
      {});
  std::vector<std::size_t> place(jacobian.size());
  for (std::size_t k = 0; k < place.size(); ++k) {
    place[k] = loops_[loop_of[k]].states.size();
    loops_[loop_of[k]].states.push_back(k);
  }
  for (std::size_t n = 0; n < edges.size(); ++n) {
    const auto [row, column] = edges[n];
    if (loop_of[row] != loop_of[column]) continue;
    Loop& loop = loops_[loop_of[row]];
    loop.entries.push_back(n);
    loop.sparsity.push_back({place[row], place[column]});
    loop.values.push_back(0);
  }
  std::erase_if(loops_, [](const Loop& loop) { return loop.entries.empty(); });
}

void GrowthWatch::examine(Loop& loop, double length, double fastest) const {
  constexpr double kShiftRatio = 10;
  // Rounding moves an eigenvalue at 0 by about this part of the fastest.
  constexpr double kRounding = 1e-13;
  const std::size_t size = loop.states.size();
  loop.growing.clear();
  loop.covered_length = kInfinity;
  if (fastest_growth_bound(size, loop.sparsity, loop.values) <= slowest_) return;
  loop.rest = std::min(size, kLargestSmallLoop) / 4;
  if (size <= kLargestSmallLoop) {
    loop.growing = all_eigenvalues(size, loop.sparsity, loop.values);
  } else {
    loop.covered_length = kShiftRatio * length;
    double shift = 1 / loop.covered_length;
    while (shift < kShiftRatio * fastest && shift < kInfinity) {
      const auto found = eigenvalues_near(shift, size, loop.sparsity, loop.values);
      loop.growing.insert(loop.growing.end(), found.begin(), found.end());
      shift *= kShiftRatio;
    }
  }
  std::erase_if(loop.growing, [&](const std::complex<double>& eigenvalue) {
    return !(eigenvalue.real() > std::max(slowest_, kRounding * fastest));
  });
}

double GrowthWatch::longest_step(const AdaptiveMethod& method, const Jacobian& jacobian,
                                 std::span<const double> rates, double length, bool is_urgent) {
  constexpr double kNotableChange = 1e-3;
  if (pattern_ != jacobian.pattern()) find_loops(jacobian);
  double longest = kInfinity;
  double fastest = -1;
  for (Loop& loop : loops_) {
    // What stands exactly still has nothing that could grow.
    if (std::ranges::all_of(loop.states, [&](std::size_t k) { return rates[k] == 0; })) continue;
    bool is_stale = length > loop.covered_length;
    for (std::size_t n = 0; n < loop.entries.size() && !is_stale; ++n) {
      is_stale = std::abs(jacobian.entries()[loop.entries[n]] - loop.values[n]) >
                 kNotableChange * std::abs(loop.values[n]);
    }
    if (loop.rest > 0) --loop.rest;
    if (is_stale && (loop.rest == 0 || is_urgent)) {
      for (std::size_t n = 0; n < loop.entries.size(); ++n)
        loop.values[n] = jacobian.entries()[loop.entries[n]];
      if (fastest < 0) fastest = jacobian.fastest_rate();
      examine(loop, length, fastest);
    }
    for (const std::complex<double>& eigenvalue : loop.growing)
      longest = std::min(longest, method.longest_step_for(eigenvalue));
  }
  return longest;
}

}  // namespace loopwright
