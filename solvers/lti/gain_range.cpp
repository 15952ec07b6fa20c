#include "solvers/lti/gain_range.hpp"

#include <algorithm>
#include <span>

namespace loopwright {
namespace {

constexpr double kWidestFactor = 1e6;  // that is tried where no crossover says what to try

double log_distance_from_one(const Range& range) {
  return std::max({std::log(range.low), -std::log(range.high), 0.0});
}

double gain_within(const Range& range) {
  if (range.low == 0) return std::isinf(range.high) ? 1 : range.high / 2;
  return std::isinf(range.high) ? 2 * range.low : std::sqrt(range.low * range.high);
}

class GainSearch {
 public:
  explicit GainSearch(const LinearModel& loop) : loop_(loop) {}

  std::optional<Range> by_crossovers(const std::vector<PhaseCrossover>& crossovers,
                                     bool is_stable) const {
    struct Candidate {
      Range gains;
      int unstable_roots;  // but for a constant
    };
    std::vector<Candidate> ranges{{{0, kInfinity}, 0}};
    for (const PhaseCrossover& crossover : crossovers) {
      if (crossover.gain_margin > ranges.back().gains.low * (1 + 1e-9)) {
        ranges.back().gains.high = crossover.gain_margin;
        ranges.push_back({{crossover.gain_margin, kInfinity}, ranges.back().unstable_roots});
      }
      ranges.back().unstable_roots += crossover.roots_gained;
    }
    if (is_stable) {
      const auto holds_one = [](const Candidate& each) { return each.gains.high > 1; };
      return confirmed(std::ranges::find_if(ranges, holds_one)->gains, 1);
    }
    // A stable range has the fewest unstable roots.
    std::ranges::stable_sort(ranges, {}, [](const Candidate& each) {
      return std::pair(each.unstable_roots, log_distance_from_one(each.gains));
    });
    std::optional<Range> best;
    for (const Candidate& each : std::span(ranges).first(std::min(ranges.size(), most_trials()))) {
      const bool is_nearer =
          !best || log_distance_from_one(each.gains) < log_distance_from_one(*best);
      if (is_nearer && each.unstable_roots <= ranges[0].unstable_roots + 2 &&
          is_stable_at(gain_within(each.gains)))
        best = each.gains;
    }
    return best ? std::optional(confirmed(*best, gain_within(*best))) : std::nullopt;
  }

  // Tries factors in both directions from 1, in steps that grow.
  std::optional<Range> by_roots(const std::vector<PhaseCrossover>& crossovers,
                                bool is_stable) const {
    std::vector<double> gains{1};
    for (double level = 0.05; level < std::log(kWidestFactor); level += 0.05 + level / 10)
      gains.insert(gains.end(), {std::exp(level), std::exp(-level)});
    for (std::size_t k = 1; k < std::min<std::size_t>(crossovers.size(), 20); ++k)
      gains.push_back(std::sqrt(crossovers[k - 1].gain_margin * crossovers[k].gain_margin));
    std::ranges::stable_sort(gains, {}, [](double gain) { return std::abs(std::log(gain)); });
    const auto found =
        is_stable ? gains.begin()
                  : std::ranges::find_if(gains, [&](double gain) { return is_stable_at(gain); });
    if (found == gains.end()) return std::nullopt;
    const double inside = *found;
    const auto end_of = [&](double way, double otherwise) {
      std::ranges::sort(gains, {}, [&](double gain) { return way * gain; });
      double last = inside;
      for (const double gain : gains) {
        if (way * gain <= way * inside) continue;
        if (closed_loop_spectrum(loop_, gain).growth_rate > 0) return edge(last, gain);
        last = gain;
      }
      return otherwise;
    };
    return Range{end_of(-1, 0), end_of(1, kInfinity)};
  }

 private:
  bool is_stable_at(double gain) const { return closed_loop_spectrum(loop_, gain).is_stable(); }
  bool is_large() const { return loop_.rows.size() > 100; }
  std::size_t most_trials() const { return is_large() ? 2 : 6; }

  double edge(double stable, double unstable) const {
    while (std::abs(std::log(unstable / stable)) > 1e-11) {
      const double middle = std::sqrt(stable * unstable);
      (closed_loop_spectrum(loop_, middle).growth_rate > 0 ? unstable : stable) = middle;
    }
    return std::sqrt(stable * unstable);
  }

  // With several delays, a crossover may lie beyond the frequencies that were followed.
  Range confirmed(Range range, double inside) const {
    if (loop_.delays.size() < 2 || is_large() || std::isinf(range.high)) return range;
    const double gain = range.high * (1 - 1e-6);
    if (gain > inside && closed_loop_spectrum(loop_, gain).growth_rate > 0)
      range.high = edge(inside, gain);
    return range;
  }

  const LinearModel& loop_;
};

}  // namespace

std::optional<Range> stable_gain_range(const LinearModel& loop,
                                       std::vector<PhaseCrossover> crossovers, bool is_stable) {
  std::ranges::stable_sort(crossovers, {}, &PhaseCrossover::gain_margin);
  const GainSearch search(loop);
  return loop.is_lifted() ? search.by_roots(crossovers, is_stable)
                          : search.by_crossovers(crossovers, is_stable);
}

}  // namespace loopwright
