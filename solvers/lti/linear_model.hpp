// Linear time-invariant systems with exact delays, and the ways to rearrange them.
#pragma once

#include <complex>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace loopwright {

using Complex = std::complex<double>;
using SparseRow = std::map<std::size_t, double>;

// A linear system from u to y, with its delays kept apart:
//
//   [x'; y; z] = [A B; C D] [x; u; w],   w_k(t) = z_k(t - delay_k)
//
// If it is sampled, x' is the state one period on, and the delays are whole periods.
struct LinearModel {
  std::vector<std::string> states;  // their names
  std::vector<std::string> delayed;
  std::vector<double> delays;
  double period = 0;
  // One for each element of u and of y: when in the period it is sampled. A lifted model has
  // several, since its signal is sampled faster than its slowest clock.
  std::vector<double> sample_times{0};
  std::vector<SparseRow> rows;

  std::size_t order() const { return states.size(); }
  std::size_t ports() const { return sample_times.size(); }
  std::size_t first_delay() const { return order() + ports(); }
  bool is_lifted() const { return ports() > 1; }
  // The highest frequency that it can show.
  double nyquist_frequency() const;

  // Only these rows and their columns, which come in rising order.
  LinearModel part(const std::vector<std::size_t>& kept) const;
  // Without what the input does not move, or the output does not show.
  LinearModel pruned() const;
  // What it tends to at infinite frequency, if it is continuous.
  LinearModel feedthrough() const;
  // From r to y, with u = r - gain * y. Nothing if that has no solution. Without `keeps_input`,
  // it is fit only for finding roots.
  std::optional<LinearModel> closed(double gain, bool keeps_input) const;
};

// Adds `weight` times a row to another.
void add_row(SparseRow& sum, double weight, const SparseRow& row);

// Marks what can be reached from `first` along the edges.
std::vector<bool> reachable(const std::vector<std::vector<std::size_t>>& edges,
                            const std::vector<std::size_t>& first);

}  // namespace loopwright
