#include "solvers/lti/root_count.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <numbers>
#include <numeric>

#include "solvers/bracket.hpp"

namespace loopwright {
namespace {

using Eigen::MatrixXcd;
using std::numbers::pi;

Eigen::VectorXcd eigenvalues_of(const MatrixXcd& matrix) {
  if (matrix.rows() == 1) return matrix;
  if (!matrix.allFinite()) return Eigen::VectorXcd::Constant(matrix.rows(), kInfinity);
  if (matrix.rows() > 2) return Eigen::ComplexEigenSolver<MatrixXcd>(matrix, false).eigenvalues();
  const Complex mean = matrix.trace() / 2.0;
  const Complex half_gap = (matrix(0, 0) - matrix(1, 1)) / 2.0;
  const Complex root = std::sqrt(half_gap * half_gap + matrix(0, 1) * matrix(1, 0));
  return Eigen::Vector2cd(mean + root, mean - root);
}

double spectral_radius(const MatrixXcd& matrix) {
  const double radius = eigenvalues_of(matrix).cwiseAbs().maxCoeff();
  return std::isnan(radius) ? kInfinity : radius;
}

LinearModel states_of(const LinearModel& model) {
  std::vector<std::size_t> states(model.order());
  std::iota(states.begin(), states.end(), 0);
  return model.part(states);
}

}  // namespace

RootCounter::RootCounter(const LinearModel& model, const std::vector<Root>& poles)
    : model_(model),
      states_(states_of(model)),
      resolvent_(states_),
      has_one_delay_(std::ranges::max(model.delays) <=
                     std::ranges::min(model.delays) * (1 + 1e-12)),
      total_delay_(std::accumulate(model.delays.begin(), model.delays.end(), 0.0)),
      top_(model.period > 0 ? pi / model.period : kInfinity) {
  const auto n = static_cast<Eigen::Index>(model.order());
  const Eigen::Index m = std::ssize(model.delays);
  b_.setZero(n, m);
  c_.setZero(m, n);
  d_.setZero(m, m);
  for (Eigen::Index row = 0; row < n + m; ++row) {
    for (const auto& [index, value] : model.rows[static_cast<std::size_t>(row)]) {
      const auto column = static_cast<Eigen::Index>(index);
      if (row >= n) (column < n ? c_(row - n, column) : d_(row - n, column - n)) = value;
      if (row < n && column >= n) b_(row, column - n) = value;
    }
  }
  for (const Root& pole : poles) {
    if (is_finite(pole.s(model.period))) {
      poles_.push_back(pole.s(model.period));
    } else {
      register_delay_ += model.period;
    }
  }
}

// Perron's root of the magnitudes bounds the spectral radius at any phases.
double RootCounter::worst_gain(const MatrixXcd& loop) const {
  return spectral_radius(has_one_delay_ ? loop : MatrixXcd(loop.cwiseAbs().cast<Complex>()));
}

double RootCounter::chain_limit() const {
  if (model_.period > 0) return -kInfinity;
  const double gain = worst_gain(d_);
  if (std::abs(gain - 1) < 1e-13) return 0;
  if (has_one_delay_ || gain == 0) return std::log(gain) / model_.delays[0];
  const auto level = [&](double line) {
    MatrixXcd loop = d_;
    for (Eigen::Index k = 0; k < loop.rows(); ++k)
      loop.row(k) *= std::exp(std::min(-line * model_.delays[static_cast<std::size_t>(k)], 100.0));
    return std::log(worst_gain(loop));
  };
  const auto [low, high] = std::minmax({std::log(gain) / std::ranges::min(model_.delays),
                                        std::log(gain) / std::ranges::max(model_.delays)});
  return level(low) <= 0 ? low : first_non_positive(level, low, level(low), high, level(high));
}

bool RootCounter::can_chains_grow() const {
  constexpr int kTrials = 2000;
  for (int trial = 0; trial < kTrials; ++trial) {
    MatrixXcd loop = d_;
    // Equal delays keep one phase.
    for (Eigen::Index k = 0; k < loop.rows(); ++k) {
      const double delay = model_.delays[static_cast<std::size_t>(k)];
      loop.row(k) *= std::polar(1.0, 7 * trial * std::sqrt(2 + 97 * delay / total_delay_));
    }
    if (spectral_radius(loop) >= 1 - 1e-13) return true;
  }
  return false;
}

// Then E H is nilpotent, and rounding leaves it eigenvalues of some 1e-8 of its size.
bool RootCounter::do_delays_cancel() {
  line_ = 0.3 / total_delay_;
  std::vector<double> frequencies{1 / total_delay_};
  for (const Complex& pole : poles_) frequencies.push_back(1.3 * std::abs(pole));
  return std::ranges::all_of(frequencies, [&](double frequency) {
    const MatrixXcd loop = loop_gain(frequency);
    return spectral_radius(loop) < 1e-7 * spectral_radius(loop.cwiseAbs().cast<Complex>());
  });
}

MatrixXcd RootCounter::loop_gain(double frequency, MatrixXcd* slope) {
  --evaluations_left_;
  const Complex s(line_, frequency);
  MatrixXcd loop = d_;
  if (slope != nullptr) slope->setZero(d_.rows(), d_.cols());
  if (model_.order() > 0) {
    resolvent_.factor(s);
    const MatrixXcd states = resolvent_.solve(b_);
    loop += c_ * states;
    if (slope != nullptr) *slope = -resolvent_.slopes()[0] * (c_ * resolvent_.solve(states));
  }
  for (Eigen::Index k = 0; k < loop.rows(); ++k) {
    const double delay = model_.delays[static_cast<std::size_t>(k)];
    const Complex factor = std::exp(-s * delay);
    loop.row(k) *= factor;
    if (slope != nullptr) slope->row(k) = factor * slope->row(k) - delay * loop.row(k);
  }
  return loop;
}

RootCounter::Sample RootCounter::sample(double frequency) {
  return {frequency, worst_gain(loop_gain(frequency))};
}

// The phase of det(I - E H) on the branch that is continuous wherever the gain is below 1.
double RootCounter::calm_phase(double frequency) {
  double phase = 0;
  for (const Complex& value : eigenvalues_of(loop_gain(frequency))) phase += std::arg(1.0 - value);
  return phase;
}

RootCounter::Turning RootCounter::turning(double frequency) {
  MatrixXcd slope;
  const MatrixXcd loop = loop_gain(frequency, &slope);
  const Eigen::PartialPivLU<MatrixXcd> factors(MatrixXcd::Identity(d_.rows(), d_.cols()) - loop);
  const Turning result{factors.determinant(), -factors.solve(slope).trace()};
  const Complex step = 1.0 / result.log_slope;
  if (is_finite(step) && step.real() < 0)
    newton_steps_.emplace_back(std::abs(result.value), Complex(line_, frequency) - step);
  return result;
}

Complex RootCounter::log_slope(Complex s) {
  line_ = s.real();
  Complex slope = turning(s.imag()).log_slope;
  for (const Complex& pole : poles_) {
    slope += model_.period > 0 ? model_.period / (1.0 - std::exp((pole - s) * model_.period))
                               : 1.0 / (s - pole);
  }
  return slope;
}

// H is smooth over a part of the distance to the nearest pole.
std::vector<RootCounter::Sample> RootCounter::survey() {
  constexpr double kStride = 0.3;
  constexpr double kBeyondCorners = 1e3;
  double corner = 1 / std::ranges::min(model_.delays);
  for (const Complex& pole : poles_) corner = std::max(corner, std::abs(pole));
  std::vector<Sample> samples{sample(0)};
  while (samples.back().frequency < top_ && evaluations_left_ > 0 &&
         (samples.back().frequency < kBeyondCorners * corner || !(samples.back().gain < 1))) {
    const double frequency = samples.back().frequency;
    double distance =
        model_.period > 0 ? std::min(top_ / 8, 3 / register_delay_) : frequency + corner;
    for (const Complex& pole : poles_)
      distance = std::min(distance, std::abs(Complex(line_, frequency) - pole));
    const double step = std::max({kStride * distance, 4 * kEpsilon * frequency, 1e-300});
    samples.push_back(sample(std::min(frequency + step, top_)));
    if (!std::isfinite(samples.back().frequency)) evaluations_left_ = 0;
  }
  return samples;
}

void RootCounter::add_peaks_and_edges(std::vector<Sample>& samples) {
  const auto insert = [&](std::vector<Sample>& more) {
    samples.insert(samples.end(), more.begin(), more.end());
    std::ranges::stable_sort(samples, {}, &Sample::frequency);
    more.clear();
  };
  std::vector<Sample> added;
  for (std::size_t k = 0; k + 1 < samples.size(); ++k) {
    const Sample& before = samples[k > 0 ? k - 1 : 0];
    const Sample& after = samples[k + 1];
    const double rise = samples[k].gain - std::min(before.gain, after.gain);
    if (samples[k].gain < std::max(before.gain, after.gain) || !(samples[k].gain + rise >= 1) ||
        !(rise > 1e-13 * samples[k].gain))
      continue;
    const auto at = [&](double part) { return std::lerp(before.frequency, after.frequency, part); };
    const auto depth = [&](double part) { return -sample(at(part)).gain; };
    const auto [part, least] = boost::math::tools::brent_find_minima(depth, 0.0, 1.0, 20);
    added.push_back({at(part), -least});
  }
  insert(added);
  for (std::size_t k = 0; k + 1 < samples.size(); ++k) {
    const Sample& low = samples[k];
    const Sample& high = samples[k + 1];
    if ((low.gain < 1) == (high.gain < 1) || (high.frequency - low.frequency) * total_delay_ < pi)
      continue;
    // From the loud side to the first point that is calm.
    const double way = low.gain < 1 ? -1 : 1;
    const Sample& loud = way > 0 ? low : high;
    const Sample& calm = way > 0 ? high : low;
    const double level = 1 - std::min(1e-9, (1 - calm.gain) / 2);
    const auto excess = [&](double w) { return std::log(sample(way * w).gain / level); };
    added.push_back(
        sample(way * first_non_positive(excess, way * loud.frequency, std::log(loud.gain / level),
                                        way * calm.frequency, std::log(calm.gain / level))));
  }
  insert(added);
}

// With one delay, each turn in a loud band is a root, and the poles and zeros of H can undo only so
// many of them. The rightmost lie where the gain peaks.
bool RootCounter::has_long_band(const std::vector<Sample>& samples, Count& count) const {
  double turns = 0;
  for (std::size_t k = 0; k + 1 < samples.size(); ++k) {
    if (samples[k].gain < 1 || samples[k + 1].gain < 1) continue;
    turns += (samples[k + 1].frequency - samples[k].frequency) * model_.delays[0] / (2 * pi);
  }
  const Sample& peak = *std::ranges::max_element(samples, {}, &Sample::gain);
  const double delay = has_one_delay_ ? model_.delays[0] : total_delay_;
  for (int k = -3; k <= 3 && turns > 2 && std::isfinite(peak.gain); ++k)
    count.near_roots.emplace_back(line_ + std::log(peak.gain) / delay, peak.frequency + k / delay);
  constexpr double kCheapTurns = 30;  // which may as well be counted
  return has_one_delay_ &&
         turns > kCheapTurns + static_cast<double>((2 * model_.order() + 4) * d_.rows());
}

// How far the phase turns. Steps shrink as a root or a pole comes near the line.
double RootCounter::follow(double from, double to) {
  double phase = 0;
  Turning last = turning(from);
  for (double frequency = from; frequency < to && evaluations_left_ > 0;) {
    const double least = std::max(shortest_step_, 4 * kEpsilon * frequency);
    double step = std::min({0.5 / std::abs(last.log_slope), 1 / total_delay_, to - frequency});
    for (step = std::fmax(step, least);; step /= 2) {
      const double next_frequency = std::min(frequency + step, to);
      const Turning next = turning(next_frequency);
      const double turn = std::arg(next.value / last.value);
      if (step > least && !(std::abs(turn) < 1 && step * std::abs(next.log_slope) < 1.5)) continue;
      phase += turn;
      frequency = next_frequency;
      last = next;
      break;
    }
  }
  return phase;
}

RootCounter::Count RootCounter::right_of(double line, double clearance) {
  constexpr std::size_t kMostStarts = 6;
  const auto delays = static_cast<double>(d_.rows());
  // About a second's work.
  evaluations_left_ = std::max(
      2000.0, 1e6 / (4 + static_cast<double>(model_.order()) * delays + std::pow(delays, 3)));
  if (model_.period > 0) evaluations_left_ += 40 * register_delay_ / model_.period;
  line_ = line;
  shortest_step_ = clearance / 16;
  for (const Complex& pole : poles_) {
    if (std::abs(pole.real() - line_) < clearance / 4) line_ += clearance / 2;
  }
  newton_steps_.clear();
  std::vector<Sample> samples = survey();
  add_peaks_and_edges(samples);
  Count count;
  if (has_long_band(samples, count)) {
    count.roots = kInfinity;
    return count;
  }

  double phase = 0;
  for (std::size_t k = 0; k + 1 < samples.size() && evaluations_left_ > 0;) {
    std::size_t end = k;
    while (samples[k].gain < 1 && end + 1 < samples.size() && samples[end + 1].gain < 1) ++end;
    phase += end > k ? calm_phase(samples[end].frequency) - calm_phase(samples[k].frequency)
                     : follow(samples[k].frequency, samples[k + 1].frequency);
    k = std::max(end, k + 1);
  }
  // The rest of the contour, through infinity, is calm.
  if (model_.period == 0) phase -= calm_phase(samples.back().frequency);
  const auto poles = std::ranges::count_if(poles_, [&](Complex s) { return s.real() > line_; });
  const double roots = static_cast<double>(poles) - phase / pi;
  if (evaluations_left_ > 0 && roots > -0.5 && std::abs(roots - std::round(roots)) < 0.25)
    count.roots = std::round(roots);

  std::ranges::stable_sort(newton_steps_, {}, [](const auto& step) { return step.first; });
  const std::size_t most = count.near_roots.size() + kMostStarts;
  for (const auto& step : newton_steps_) {
    const auto is_near = [&](const Complex& start) {
      return std::abs(start - step.second) < std::min(1 / total_delay_, std::abs(start) / 4);
    };
    if (count.near_roots.size() < most && std::ranges::none_of(count.near_roots, is_near))
      count.near_roots.push_back(step.second);
  }
  return count;
}

}  // namespace loopwright
