#include "solvers/lti/frequency_grid.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <numeric>

#include "solvers/bracket.hpp"
#include "solvers/lti/characteristic_matrix.hpp"
#include "solvers/piece.hpp"

namespace loopwright {
namespace {

using Points = std::vector<ResponsePoint>;
constexpr double kPointsForEachDecade = 20;
// A delay turns the phase for ever. It is followed closely through this many radians, and beyond
// that only where the gain peaks or passes 1.
constexpr double kFollowedTurn = 400;

class Sampler {
 public:
  Sampler(const LinearModel& model, const FrequencyResponse& response,
          const std::vector<Root>& roots)
      : model_(model), response_(response), delay_(total_delay(model)) {
    for (const Root& root : roots) {
      const Complex s = root.s(model.period);
      add_corner(std::abs(s));
      if (s.imag() > 5 * std::abs(s.real())) resonances_.push_back(s);
    }
    for (std::size_t k = 0; k < model.order() && roots.empty() && model.period == 0; ++k) {
      if (model.rows[k].contains(k)) add_corner(std::abs(model.rows[k].at(k)));
    }
    for (const double delay : model.delays) add_corner(1 / delay);
    add_corner(1 / model.period);
    if (corners_.low > corners_.high) corners_ = {1, 1};
  }

  Points run() {
    const double low = widened(corners_.low * 1e-3, 0.1);
    const double high =
        model_.period > 0 ? model_.nyquist_frequency() : widened(corners_.high * 1e3, 10);
    std::vector<double> grid{high};
    for (double k = std::floor(kPointsForEachDecade * std::log10(low));
         std::pow(10, k / kPointsForEachDecade) < high; ++k) {
      grid.push_back(std::pow(10, k / kPointsForEachDecade));
    }
    for (const Complex& s : resonances_) {
      for (double gap = std::max(std::abs(s.real()) / 4, 1e-9 * s.imag()); gap < s.imag() / 8;
           gap *= 2) {
        grid.insert(grid.end(), {std::min(s.imag() - gap, high), std::min(s.imag() + gap, high)});
      }
    }
    std::ranges::sort(grid);
    for (const double frequency : grid) {
      const ResponsePoint next{frequency, response_.at(frequency)};
      if (!is_finite(next.value) || (!points_.empty() && frequency == points_.back().frequency))
        continue;
      if (!points_.empty()) refine(next, 0);
      points_.push_back(next);
    }
    drop_noisy_ends();
    follow_far_points();
    return points_;
  }

 private:
  double followed_until() const { return delay_ > 0 ? kFollowedTurn / delay_ : kInfinity; }

  bool is_noise(double frequency) const {
    const auto [value, error] = response_.estimate({0, frequency});
    return !(error <= 1e-3 * std::abs(value));
  }

  // Far from the corners, the response may be a small difference of large terms.
  void drop_noisy_ends() {
    const auto is_sound = [&](const ResponsePoint& point) { return !is_noise(point.frequency); };
    const auto first = std::ranges::find_if(points_, is_sound);
    if (first == points_.end()) return;
    points_.erase(points_.begin(), first);
    while (model_.period == 0 && !is_sound(points_.back())) points_.pop_back();
  }

  // The frequency near point k at which the gain is highest.
  double peak_near(std::size_t k) const {
    if (k + 1 == points_.size()) return points_[k].frequency;
    const auto at = [&](double part) {
      return std::lerp(points_[k - 1].frequency, points_[k + 1].frequency, part);
    };
    const auto depth = [&](double part) { return -std::abs(response_.at(at(part))); };
    return at(boost::math::tools::brent_find_minima(depth, 0.0, 1.0, 26).first);
  }

  void follow_far_points() {
    constexpr int kPointsOnEachSide = 40;
    constexpr std::size_t kMostCentres = 100;
    const auto gain = [&](std::size_t k) { return std::abs(points_[k].value); };
    std::vector<double> centres;
    for (std::size_t k = 1; k < points_.size() && centres.size() < kMostCentres; ++k) {
      if (points_[k].frequency <= followed_until()) continue;
      const double side = gain(k - 1) > 1 ? 1 : -1;
      if (side * (gain(k) - 1) < -1e-12) {
        centres.push_back(
            first_non_positive([&](double w) { return side * (std::abs(response_.at(w)) - 1); },
                               points_[k - 1].frequency, side * (gain(k - 1) - 1),
                               points_[k].frequency, side * (gain(k) - 1)));
      }
      if (gain(k) > gain(k - 1) * (1 + 1e-12) &&
          (k + 1 == points_.size() || gain(k) >= gain(k + 1)))
        centres.push_back(peak_near(k));
    }
    const double highest = points_.empty() ? 0 : points_.back().frequency;
    for (const double centre : centres) {
      for (int k = -kPointsOnEachSide; k <= kPointsOnEachSide; ++k) {
        const double frequency = centre + 0.2 * (k + 0.5) / delay_;
        const ResponsePoint point{frequency, response_.at(frequency)};
        if (frequency < highest && is_finite(point.value)) points_.push_back(point);
      }
    }
    std::ranges::stable_sort(points_, {}, &ResponsePoint::frequency);
  }

  void add_corner(double frequency) {
    if (frequency > 0 && frequency < kInfinity)
      corners_ = {std::min(corners_.low, frequency), std::max(corners_.high, frequency)};
  }

  // Goes on outwards past any zeros, which show as changes in the slope of the gain, and then for
  // as long as the gain heads for 1 and two decades more.
  double widened(double edge, double factor) const {
    constexpr int kDecadesSearched = 20;
    const auto level = [&](double frequency) {
      return std::log(std::abs(response_.at(frequency)));
    };
    double probe = edge;
    for (int decade = 0; decade < kDecadesSearched && (factor < 1 || delay_ == 0); ++decade) {
      probe *= factor;
      if (is_noise(probe * factor) || !std::isnormal(std::norm(response_.at(probe * factor))))
        break;
      const double bend = level(probe * factor) - 2 * level(probe) + level(probe / factor);
      if (std::abs(bend) > 0.05) edge = probe * factor * factor;
    }
    for (int decade = 0; decade < 30; ++decade, edge *= factor) {
      const double here = level(edge);
      const double change = level(edge * factor) - here;
      if (!(std::abs(change) > 1) || std::copysign(1.0, change) * here > 4) break;
    }
    return edge;
  }

  void refine(const ResponsePoint& right, int depth) {
    constexpr int kDeepest = 24;
    constexpr std::size_t kMostPoints = 50'000;
    const ResponsePoint left = points_.back();
    if (depth == kDeepest || left.frequency > followed_until() || points_.size() > kMostPoints ||
        std::min(std::abs(left.value), std::abs(right.value)) < 1e-250) {
      return;
    }
    // Round a zero on the axis the phase jumps, however near one comes, and no margin lies there.
    const bool is_at_a_zero = depth > 10 && std::abs(right.value - left.value) < 1e-3 &&
                              std::abs(std::arg(right.value / left.value)) > 3;
    if (is_at_a_zero) return;
    const bool is_close = (right.frequency - left.frequency) * delay_ < 0.5 &&
                          std::abs(std::log(right.value / left.value)) < 0.35;
    if (is_close) return;
    const double frequency = std::sqrt(left.frequency * right.frequency);
    const ResponsePoint middle{frequency, response_.at(frequency)};
    if (!is_finite(middle.value)) return;
    refine(middle, depth + 1);
    points_.push_back(middle);
    refine(right, depth + 1);
  }

  const LinearModel& model_;
  const FrequencyResponse& response_;
  double delay_;
  Range corners_{kInfinity, 0};
  std::vector<Complex> resonances_;
  Points points_;
};

}  // namespace

double total_delay(const LinearModel& model) {
  // A lifted model has a delay for each sample, side by side.
  if (model.is_lifted())
    return model.period + (model.delays.empty() ? 0 : 2 * std::ranges::max(model.delays));
  return std::accumulate(model.delays.begin(), model.delays.end(), 0.0);
}

std::vector<ResponsePoint> sample_response(const LinearModel& model,
                                           const FrequencyResponse& response,
                                           const std::vector<Root>& roots) {
  return Sampler(model, response, roots).run();
}

}  // namespace loopwright
