#include "solvers/settling.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/random.hpp"
#include "solvers/time_scale.hpp"

namespace loopwright {
namespace {

using Vector = std::vector<double>;
constexpr double kLeastPart = 1e-9;
constexpr double kRounding = 1e-12;
// Against the largest slope.
constexpr double kFirstShift = 1e-6;
constexpr double kLeastShift = 1e-14;
constexpr double kNoShift = 1e-30;  // enough for a row that is all 0

class Settler {
 public:
  Settler(const SettlingProblem& problem, Vector& z)
      : problem_(problem),
        size_(z.size()),
        z_(z),
        f_(2 * size_),
        slopes_(problem.sparsity.size()),
        peaks_(size_),
        linear_(size_, problem.sparsity) {
    problem_.residuals(z_, f_);
    first_ = f_;
    find_slopes();
  }

  // Where the equations bend, Newton's method takes a part of its step, and the flow a shorter one.
  std::vector<std::size_t> run(bool follows_flow, int most_tries) {
    const double largest = largest_slope();
    double shift = kFirstShift * largest;
    double part = 1;
    int idle = 0;
    for (int tries = 0; tries < most_tries && idle < 4 && part > kLeastPart && !unsettled().empty();
         ++tries) {
      const double before = distance();
      const double error = try_step(shift, part);
      if (!(error <= 1)) {
        const bool only_rigid_rows_move = problem_.rigid > 0 && shift > largest / kFirstShift;
        if (follows_flow && !only_rigid_rows_move) {
          shift *= 4;
        } else {
          part /= 2;
        }
        continue;
      }
      idle =
          shift <= kLeastShift * largest && part == 1 && distance() > 0.9 * before ? idle + 1 : 0;
      const bool is_slow =
          distance() > 0.01 * before && (follows_flow || (part == 1 && error < 0.01));
      if (is_slow) shift = std::max(shift / (error < 0.01 ? 16 : 2), kLeastShift * largest);
      part = std::min(2 * part, 1.0);
    }
    polish();
    return unsettled();
  }

  // Implicit Euler steps, with the change in F over one as the measure of its error. If it
  // `is_close`, they are short and corrected to second order. Otherwise they damp every swing.
  bool integrate(bool is_close, int most_steps) {
    const double tolerance = is_close ? 1e-4 : 0.1;
    const double least_shift = kLeastShift * largest_slope();
    double shift = largest_slope();
    Vector sizes(size_);
    for (int count = 0; count < most_steps && !unsettled().empty() && factor(shift); ++count) {
      Vector step(f_.begin(), f_.begin() + std::ssize(z_));
      linear_.solve_in_place(step);
      Vector z = z_;
      for (std::size_t k = 0; k < size_; ++k) z[k] += step[k];
      Vector f(2 * size_);
      problem_.residuals(z, f);
      Vector change(size_);
      for (std::size_t k = 0; k < size_; ++k) change[k] = f[k] - f_[k];
      linear_.solve_in_place(change);
      double length = 0;
      double error = 0;
      for (std::size_t k = 0; k < size_; ++k) {
        sizes[k] = std::max({sizes[k], std::abs(z_[k]), least_size()});
        length = std::hypot(length, step[k] / sizes[k]);
        error = std::hypot(error, change[k] / sizes[k]);
      }
      // A step near the time in which a motion grows would turn it round, however small it is.
      if (!(error <= tolerance) || (error > 1.5 * length && length > 1e-9)) {
        shift *= 2;
        continue;
      }
      // Towards the trapezoidal rule, but filtered so that fast motions still die away.
      for (std::size_t k = 0; k < size_ && is_close; ++k)
        change[k] = shift * step[k] - (f[k] + f_[k]) / 2;
      if (is_close) linear_.solve_in_place(change);
      for (std::size_t k = 0; k < size_; ++k) z_[k] = z[k] - (is_close ? change[k] : 0);
      problem_.residuals(z_, f_);
      find_slopes();
      shift =
          std::max(shift * std::clamp(1.2 * std::sqrt(error / tolerance), 0.5, 1.0), least_shift);
    }
    polish();
    return unsettled().empty();
  }

  bool is_isolated() {
    constexpr double kVague = 1e-2;  // of an unknown's size
    if (!factor(kNoShift * largest_slope())) return false;
    const Vector noise = rounding_in_step();
    const Vector sizes = variable_sizes();
    for (std::size_t k = 0; k < size_; ++k) {
      if (!(noise[k] <= kVague * std::max(sizes[k], least_size()))) return false;
    }
    return true;
  }

  Vector variable_sizes() const {
    Vector sizes(size_);
    for (std::size_t k = 0; k < size_; ++k) sizes[k] = std::abs(z_[k]);
    for (std::size_t k = 0; k < slopes_.size(); ++k) {
      const auto [row, column] = problem_.sparsity[k];
      if (row == column && slopes_[k] < 0 && !is_rigid(row))
        sizes[row] = std::max(sizes[row], f_[size_ + row] / -slopes_[k]);
    }
    return sizes;
  }

 private:
  bool is_rigid(std::size_t row) const { return row + problem_.rigid >= size_; }
  double least_size() const { return std::max(1e3 * problem_.absolute_tolerance, 1e-300); }

  double largest_slope() const {
    double largest = 0;
    for (const double slope : slopes_) largest = std::max(largest, std::abs(slope));
    return largest > 0 ? largest : 1;
  }

  bool factor(double shift) {
    Vector entries = slopes_;
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const MatrixEntry& at = problem_.sparsity[k];
      if (at.row == at.column && is_rigid(at.row)) entries[k] += shift * (1 - 1e-9);
    }
    return linear_.factor(shift, entries);
  }

  // About how far the rounding of the residuals moves a step with the present factors.
  Vector rounding_in_step() const {
    Vector terms(f_.begin() + std::ssize(z_), f_.end());
    for (std::size_t k = 0; k < slopes_.size(); ++k)
      terms[problem_.sparsity[k].row] += std::abs(slopes_[k]) * least_size();
    Vector largest(size_);
    for (const double bias : {0.0, 0.5, 1.0}) {
      Vector noise(size_);
      for (std::size_t k = 0; k < size_; ++k)
        noise[k] =
            kEpsilon * terms[k] *
            (2 * unit_interval(scramble(k + size_ * static_cast<std::size_t>(2 * bias))) - bias);
      linear_.solve_in_place(noise);
      for (std::size_t k = 0; k < size_; ++k)
        largest[k] = std::abs(noise[k]) <= largest[k] ? largest[k] : std::abs(noise[k]);
    }
    return largest;
  }

  // A very slow motion hides in the residuals of the fast ones, and shows only in the step. With
  // something conserved the shift must stay, and only steps that stand out from rounding are taken.
  void polish() {
    constexpr int kMostSteps = 8;
    const Vector z = z_;
    const Vector f = f_;
    const Vector slopes = slopes_;
    const Vector peaks = peaks_;
    const bool is_alone = is_isolated();
    if (!is_alone && !unsettled().empty()) return;
    const std::vector<double> shifts =
        is_alone ? Vector{kNoShift} : Vector{1e-8, 1e-11, 1e-13, 1e-15};
    for (const double shift : shifts) {
      for (int count = 0; count < kMostSteps && factor(shift * largest_slope()); ++count) {
        Vector step(f_.begin(), f_.begin() + std::ssize(z_));
        linear_.solve_in_place(step);
        const Vector noise = rounding_in_step();
        bool has_moved = false;
        for (std::size_t k = 0; k < size_; ++k) {
          const double least = is_alone ? 1e-14 * std::abs(z_[k]) : 4 * noise[k];
          if (!(std::abs(step[k]) > least) || step[k] + z_[k] == z_[k]) continue;
          z_[k] += step[k];
          has_moved = true;
        }
        if (!has_moved) break;
        problem_.residuals(z_, f_);
        find_slopes();
      }
    }
    peaks_ = peaks;
    if (unsettled().empty()) return;
    z_ = z;
    f_ = f;
    slopes_ = slopes;
  }

  void find_slopes() {
    problem_.jacobian(z_, slopes_);
    std::ranges::replace_if(
        slopes_, [](double slope) { return !std::isfinite(slope); }, 0.0);
    for (std::size_t k = 0; k < size_; ++k) peaks_[k] = std::max(peaks_[k], std::abs(f_[k]));
  }

  double distance() const {
    double largest = 0;
    for (std::size_t k = 0; k < size_; ++k)
      largest = std::max(largest, peaks_[k] > 0 ? std::abs(f_[k]) / peaks_[k] : 0);
    return largest;
  }

  // A state that runs away makes its own terms large, so those alone do not show it settled.
  std::vector<std::size_t> unsettled() const {
    Vector room(size_);
    std::vector<bool> is_restored(size_);
    for (std::size_t k = 0; k < slopes_.size(); ++k) {
      const auto [row, column] = problem_.sparsity[k];
      if (row == column && slopes_[k] != 0) is_restored[row] = true;
      room[row] += std::abs(slopes_[k]) * 1e-3 * problem_.absolute_tolerance;
    }
    std::vector<std::size_t> rows;
    for (std::size_t k = 0; k < size_; ++k) {
      const double trusted = std::max(kRounding * first_[size_ + k], 1e-6 * peaks_[k]);
      // A total may also grow until what is added to it is lost in rounding.
      const bool is_lost = !is_restored[k] && std::abs(first_[k]) > room[k] + trusted &&
                           kEpsilon * f_[size_ + k] > 1e-2 * peaks_[k];
      if (is_lost || !(std::abs(f_[k]) <= room[k] + std::min(kRounding * f_[size_ + k], trusted)))
        rows.push_back(k);
    }
    return rows;
  }

  // Takes the step if the equations are straight enough over it. Returns how far they are not.
  double try_step(double shift, double part) {
    if (!factor(shift)) return kInfinity;
    Vector step(f_.begin(), f_.begin() + std::ssize(z_));
    linear_.solve_in_place(step);
    Vector z = z_;
    for (std::size_t k = 0; k < size_; ++k) z[k] += step[k] *= part;
    Vector f(2 * size_);
    problem_.residuals(z, f);
    Vector bend(size_);
    for (std::size_t k = 0; k < size_; ++k)
      bend[k] = f[k] - (1 - part) * f_[k] - (is_rigid(k) ? 0 : shift * step[k]);
    linear_.solve_in_place(bend);

    double step_length = 0;
    double bend_length = 0;
    for (std::size_t k = 0; k < size_; ++k) {
      const double size = std::max({std::abs(z_[k]), std::abs(z[k]), least_size()});
      step_length = std::hypot(step_length, step[k] / size);
      bend_length = std::hypot(bend_length, bend[k] / size);
    }
    // No step across a kink is straight, however short.
    const double error = bend_length / std::max(0.5 * step_length, 1e-4);
    if (!(error <= 1)) return kInfinity;
    z_ = std::move(z);
    f_ = std::move(f);
    find_slopes();
    return error;
  }

  const SettlingProblem& problem_;
  std::size_t size_;
  Vector& z_;
  Vector f_, first_, slopes_, peaks_;
  LinearSolver linear_;
};

}  // namespace

bool find_root(const SettlingProblem& problem, std::vector<double>& z, Patience patience) {
  return z.empty() || Settler(problem, z).run(false, patience == Patience::Long ? 300 : 30).empty();
}

std::vector<std::size_t> follow_flow(const SettlingProblem& problem, std::vector<double>& z) {
  return Settler(problem, z).run(true, 3000);
}

bool follow_run(const SettlingProblem& problem, std::vector<double>& z) {
  const int most_steps = static_cast<int>(std::clamp<std::size_t>(200'000 / z.size(), 500, 20'000));
  Vector close = z;
  if (!Settler(problem, close).integrate(true, most_steps))
    return Settler(problem, z).integrate(false, most_steps);
  z = std::move(close);
  return true;
}

bool is_isolated(const SettlingProblem& problem, std::vector<double> z) {
  return z.empty() || Settler(problem, z).is_isolated();
}

std::vector<double> variable_sizes(const SettlingProblem& problem, std::vector<double> z) {
  return Settler(problem, z).variable_sizes();
}

}  // namespace loopwright
