// Counts the roots of a system with delays that lie to the right of a line, by the argument
// principle.
//
// With H(s) the response from the delays' outputs to their inputs, and E(s) the delays themselves,
// the characteristic function is det(s - A) det(I - E H). The first factor's roots are known, and
// the second's are counted by how it turns along the line. Where E H has a gain below 1, it cannot
// go round 0 whatever the delays do, so only the bands with more gain are followed step by step.
#pragma once

#include <optional>
#include <vector>

#include "solvers/lti/characteristic_matrix.hpp"
#include "solvers/lti/roots.hpp"

namespace loopwright {

class RootCounter {
 public:
  struct Count {
    std::optional<double> roots;      // infinite for very many; nothing if it would take too long
    std::vector<Complex> near_roots;  // from which Newton's method may find some of them
  };

  // The model has no ports, and `poles` are the roots of det(s - A).
  RootCounter(const LinearModel& model, const std::vector<Root>& poles);

  // The line must lie to the right of chain_limit(), and about `clearance` or more from any root.
  Count right_of(double line, double clearance);
  // If the delays lie in a loop with no lag in it, endless chains of roots tend to a vertical line.
  // For unequal delays this is an upper bound, over every small change in them.
  double chain_limit() const;
  // Whether some small change in the delays does put such a chain in the right half plane.
  bool can_chains_grow() const;
  // The derivative of the logarithm of the characteristic function, without its roots at z = 0. It
  // is cheap, and only as exact as the poles are.
  Complex log_slope(Complex s);
  // How fast the roots at z = 0 turn the phase, as a delay would.
  double register_delay() const { return register_delay_; }
  // Whether det(I - E H) is 1 everywhere, as under a Smith predictor with a perfect model.
  bool do_delays_cancel();

 private:
  struct Sample {
    double frequency;
    double gain;  // of E H, at the worst phases of the delays
  };
  struct Turning {
    Complex value;      // of det(I - E H)
    Complex log_slope;  // in s
  };

  Eigen::MatrixXcd loop_gain(double frequency, Eigen::MatrixXcd* slope = nullptr);
  double worst_gain(const Eigen::MatrixXcd& loop) const;
  Sample sample(double frequency);
  double calm_phase(double frequency);
  Turning turning(double frequency);
  std::vector<Sample> survey();
  void add_peaks_and_edges(std::vector<Sample>& samples);
  bool has_long_band(const std::vector<Sample>& samples, Count& count) const;
  double follow(double from, double to);

  const LinearModel& model_;
  LinearModel states_;
  CharacteristicMatrix resolvent_;
  Eigen::MatrixXcd b_, c_, d_;
  std::vector<Complex> poles_;  // in s
  bool has_one_delay_;
  double total_delay_, top_;
  double register_delay_ = 0;

  double line_ = 0;
  double shortest_step_ = 0;
  double evaluations_left_ = 0;
  std::vector<std::pair<double, Complex>> newton_steps_;  // the length of each, and where it leads
};

}  // namespace loopwright
