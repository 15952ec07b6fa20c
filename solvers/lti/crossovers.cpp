#include "solvers/lti/crossovers.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <numbers>

#include "solvers/bracket.hpp"

namespace loopwright {
namespace {

// Where a function of the response is least, between the neighbours of point k.
template <class Function>
ResponsePoint lowest_near(const FrequencyResponse& response,
                          const std::vector<ResponsePoint>& points, std::size_t k,
                          Function function) {
  const auto at = [&](double part) {
    return std::lerp(points[k - 1].frequency, points[k + 1].frequency, part);
  };
  const auto value = [&](double part) { return function(response.at(at(part))); };
  const double frequency = at(boost::math::tools::brent_find_minima(value, 0.0, 1.0, 26).first);
  return {frequency, response.at(frequency)};
}

// The points, and one more wherever the function dips across 0 and back between them.
template <class Function>
std::vector<ResponsePoint> with_dips(const FrequencyResponse& response,
                                     const std::vector<ResponsePoint>& points, Function function) {
  std::vector<ResponsePoint> all = points;
  for (std::size_t k = 1; k + 1 < points.size(); ++k) {
    const double side = function(points[k].value) > 0 ? 1 : -1;
    const auto height = [&](const Complex& g) { return side * function(g); };
    const double here = height(points[k].value);
    const auto [low, high] =
        std::minmax({height(points[k - 1].value), height(points[k + 1].value)});
    if (here >= low || here > high - here || high < 1e-12) continue;
    const ResponsePoint lowest = lowest_near(response, points, k, height);
    if (height(lowest.value) < 0) all.push_back(lowest);
  }
  std::ranges::stable_sort(all, {}, &ResponsePoint::frequency);
  return all;
}

struct Zero {
  ResponsePoint point;
  bool is_rising;
};

// Where a function of the response, scaled to the response's size, changes sign by more than
// rounding could make it. Only between points that `may_hold` one.
template <class Function, class Filter>
std::vector<Zero> zeros_of(const FrequencyResponse& response,
                           const std::vector<ResponsePoint>& samples, Function function,
                           Filter may_hold) {
  const std::vector<ResponsePoint> points = with_dips(response, samples, function);
  const auto is_clear = [&](const ResponsePoint& point) {
    const double size = std::abs(function(point.value));
    if (size > 0.05) return true;
    return size >
           16 * (response.estimate({0, point.frequency}).error / std::abs(point.value) + kEpsilon);
  };
  std::vector<Zero> found;
  for (std::size_t k = 1; k < points.size(); ++k) {
    const ResponsePoint& left = points[k - 1];
    const double side = function(left.value) > 0 ? 1 : -1;
    const double before = side * function(left.value);
    const double after = side * function(points[k].value);
    if (!(before >= 0 && after <= 0) || (function(points[k].value) > 0) == (side > 0) ||
        !may_hold(left, points[k]))
      continue;
    // One of the two may lie on the zero itself. Then the next one beyond it shows the sign.
    const auto shows_sign = [&](std::size_t near, std::size_t far, double sign) {
      return is_clear(points[near]) ||
             (far < points.size() && sign * function(points[far].value) > 0 &&
              is_clear(points[far]));
    };
    if (!shows_sign(k - 1, k - 2, side) || !shows_sign(k, k + 1, -side)) continue;
    const double frequency =
        before == 0 ? left.frequency
                    : first_non_positive([&](double w) { return side * function(response.at(w)); },
                                         left.frequency, before, points[k].frequency, after);
    found.push_back({{frequency, response.at(frequency)}, side < 0});
  }
  return found;
}

}  // namespace

std::vector<GainCrossover> gain_crossovers(const FrequencyResponse& response,
                                           const std::vector<ResponsePoint>& points) {
  using std::numbers::pi;
  const auto level = [](const Complex& g) { return std::abs(g) - 1; };
  std::vector<GainCrossover> found;
  for (const Zero& zero : zeros_of(response, points, level, [](auto, auto) { return true; })) {
    const double margin = std::arg(-zero.point.value) + 0.0;
    found.push_back({zero.point.frequency, margin * 180 / pi,
                     (margin < 0 ? margin + 2 * pi : margin) / zero.point.frequency});
  }
  return found;
}

std::vector<PhaseCrossover> phase_crossovers(const LinearModel& model,
                                             const FrequencyResponse& response,
                                             const std::vector<ResponsePoint>& points) {
  const auto sine = [](const Complex& g) { return g == 0.0 ? 0 : g.imag() / std::abs(g); };
  const auto is_on_the_left = [delay = total_delay(model)](const ResponsePoint& a,
                                                           const ResponsePoint& b) {
    return a.value.real() < 0 && b.value.real() < 0 && (b.frequency - a.frequency) * delay < 1;
  };
  std::vector<PhaseCrossover> found;
  for (const auto& [point, is_rising] : zeros_of(response, points, sine, is_on_the_left)) {
    // Across a pole or a zero on the axis, the sign changes by a jump.
    if (point.value.real() < 0 && std::abs(sine(point.value)) < 1e-2)
      found.push_back({point.frequency, 1 / std::abs(point.value), is_rising ? 2 : -2});
  }
  if (model.period == 0 || points.size() < 2) return found;
  const double nyquist = model.nyquist_frequency();
  const auto [value, error] = response.estimate({0, nyquist});
  if (value.real() < -16 * error && std::abs(sine(value)) < 1e-2) {
    std::erase_if(found, [&](const auto& each) { return each.frequency > nyquist * (1 - 1e-9); });
    found.push_back(
        {nyquist, 1 / std::abs(value), points[points.size() - 2].value.imag() < 0 ? 1 : -1});
  }
  return found;
}

double least_distance_from_minus_one(const FrequencyResponse& response,
                                     const std::vector<ResponsePoint>& points) {
  const auto distance = [](const Complex& g) { return std::abs(1.0 + g); };
  double least = kInfinity;
  for (const ResponsePoint& point : points) least = std::min(least, distance(point.value));
  for (std::size_t k = 1; k + 1 < points.size(); ++k) {
    const double here = distance(points[k].value);
    const double stride = std::abs(points[k + 1].value - points[k - 1].value);
    if (here > distance(points[k - 1].value) || here > distance(points[k + 1].value) ||
        here - stride >= least - 1e-12)
      continue;
    least = std::min(least, distance(lowest_near(response, points, k, distance).value));
  }
  return least;
}

}  // namespace loopwright
