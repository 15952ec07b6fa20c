#include "solvers/lti/delay_roots.hpp"

#include <algorithm>
#include <functional>
#include <numbers>
#include <span>

#include "solvers/lti/delay_lines.hpp"
#include "solvers/lti/matrix_roots.hpp"
#include "solvers/lti/root_count.hpp"

namespace loopwright {
namespace {

// Each delay is a transport equation, held at Chebyshev's points. A sampled state is taken as
// continuous, which is near enough for the slow roots.
std::vector<Complex> collocation_roots(const LinearModel& model, std::size_t points) {
  const std::size_t order = model.order();
  const auto renumbered = [&](const SparseRow& row) {
    SparseRow result;
    for (const auto& [column, value] : row)
      result[column < order ? column : order + (column - order + 1) * points - 1] = value;
    return result;
  };
  std::vector<SparseRow> rows(order);
  for (std::size_t k = 0; k < order; ++k) {
    add_row(rows[k], model.period > 0 ? 1 / model.period : 1, renumbered(model.rows[k]));
    if (model.period > 0) rows[k][k] -= 1 / model.period;
  }
  const auto node = [&](std::size_t k) {
    return std::cos(std::numbers::pi * static_cast<double>(k) / static_cast<double>(points));
  };
  const auto weight = [&](std::size_t k) {
    return (k % 2 == 0 ? 1 : -1) * (k % points == 0 ? 0.5 : 1);
  };
  for (std::size_t delay = 0; delay < model.delays.size(); ++delay) {
    const std::size_t first = rows.size();
    for (std::size_t i = 1; i <= points; ++i) {
      SparseRow& row = rows.emplace_back();
      for (std::size_t j = 0; j <= points; ++j) {
        if (j == i) continue;
        const double entry = weight(j) / weight(i) / (node(i) - node(j)) * 2 / model.delays[delay];
        add_row(row, entry,
                j == 0 ? renumbered(model.rows[order + delay]) : SparseRow{{first + j - 1, 1}});
        row[first + i - 1] -= entry;
      }
    }
  }
  return rough_eigenvalues(rows);
}

class RootFinder {
 public:
  RootFinder(const LinearModel& model, const std::vector<Root>& poles)
      : model_(model),
        matrix_(model),
        counter_(model, poles),
        longest_(std::ranges::max(model.delays)),
        slowest_(1 / longest_) {
    for (const Root& pole : poles) {
      const Complex s = pole.s(model.period);
      if (s != 0.0) slowest_ = std::min(slowest_, std::abs(s));
      if (is_finite(s) && s.imag() >= 0) poles_.push_back(s);
    }
  }

  DelayRoots run(RootList list) {
    try_candidates(list);
    DelayRoots result;
    Spectrum& spectrum = result.spectrum;
    spectrum.culprit = model_.order() > 0 ? model_.states[0] : model_.delayed[0];
    const double chain = counter_.chain_limit();
    if (chain >= 0 && rightmost() < 0 && !counter_.can_chains_grow()) {
      spectrum.growth_rate = kNotANumber;
      spectrum.doubt = "several delays lie in loops that have no lag";
      return result;
    }
    spectrum.growth_rate = abscissa(chain > left_edge() ? chain : -kInfinity);
    if (!spectrum.is_known()) spectrum.doubt = "the delays turn the phase too often to follow";
    if (spectrum.growth_rate == -kInfinity) spectrum.doubt = "every root lies too far left to find";
    std::ranges::stable_sort(roots_, std::greater(), [](const Complex& s) { return s.real(); });
    if (list == RootList::GapFree) result.listed_from = gap_free_from(chain, spectrum.growth_rate);
    for (const Complex& s : roots_) {
      Complex value = model_.period > 0 ? std::exp(s * model_.period) : s;
      if (is_real(s)) value.imag(0);
      spectrum.roots.push_back({value, s.real()});
      if (!is_real(s)) spectrum.roots.push_back({std::conj(value), s.real()});
    }
    return result;
  }

 private:
  // Further left, a delay magnifies the rounding of the coefficients until the count is of that.
  double left_edge() const { return -15 / longest_; }
  double top() const { return model_.period > 0 ? std::numbers::pi / model_.period : kInfinity; }
  bool is_real(const Complex& s) const { return s.imag() == 0 || s.imag() == top(); }

  double rightmost() const {
    double best = -kInfinity;
    for (const Complex& root : roots_) best = std::max(best, root.real());
    return best;
  }

  void try_candidates(RootList list) {
    constexpr std::size_t kLargestCollocation = 200;
    const bool wants_many = list == RootList::GapFree;
    const std::size_t points =
        std::clamp<std::size_t>(60 / model_.delays.size(), 4, wants_many ? 24 : 8);
    std::vector<Complex> starts = poles_;
    if (model_.order() + points * model_.delays.size() <= kLargestCollocation)
      starts = collocation_roots(model_, points);
    // Exactly on a pole, the cheap steps have no value.
    for (Complex& start : starts) start += model_.order() > kSmallOrder ? 1e-6 * slowest_ : 0;
    std::erase_if(starts, [](const Complex& s) { return s.imag() < 0; });
    std::ranges::stable_sort(starts, std::greater(), [](const Complex& s) { return s.real(); });
    starts.resize(std::min<std::size_t>(starts.size(), wants_many ? 16 : 3));
    for (const Complex& start : starts) polish(start, true);
  }

  // Two candidates that both lie close to one root show that it is multiple.
  void polish(Complex start, bool is_candidate) {
    const std::optional<Complex> found = find_root(start);
    if (!found) return;
    Complex s(found->real(), std::abs(std::remainder(found->imag(), 2 * top())));
    const double blur = 1e-7 * std::abs(s);
    if (s.imag() < blur) s.imag(0);
    if (top() - s.imag() < blur) s.imag(top());
    const auto is_root_by_rounding = [&](Complex point) {
      matrix_.factor(point);
      return matrix_.is_singular_by_rounding();
    };
    if (std::abs(s) < 1e-12 * slowest_ && is_root_by_rounding(0)) s = 0;
    const Complex edge(0, s.imag());
    if (is_root_by_rounding(edge) && is_root_by_rounding((s + edge) / 2.0))
      s = is_root_by_rounding(edge / 2.0) ? 0 : edge;
    const auto is_same = [&](const Complex& root) {
      return std::abs(root - s) <= std::min(blur, 1e-3 / longest_);
    };
    const bool was_close = is_candidate && std::abs(start - s) < 1e-5 * std::abs(s);
    if (std::ranges::none_of(roots_, is_same) ||
        (was_close && std::ranges::any_of(foreseen_, is_same)))
      roots_.push_back(s);
    if (was_close) foreseen_.push_back(s);
    if (was_close && is_real(s) && !is_real(start)) roots_.push_back(s);
  }

  // Each exact step inverts the matrix, so in a large model cheaper ones lead the way.
  std::optional<Complex> find_root(Complex start) {
    double total_delay = counter_.register_delay();
    for (const double delay : model_.delays) total_delay += delay;
    if (model_.order() > kSmallOrder) {
      const std::optional<Complex> near =
          newton(start, [&](Complex s) { return counter_.log_slope(s); });
      if (!near) return std::nullopt;
      start = *near;
    }
    return newton(start, [&](Complex s) {
      matrix_.factor(s);
      // Without the factors exp(s delay), which have no roots and only slow it down.
      return matrix_.log_slope() - total_delay;
    });
  }

  std::optional<Complex> newton(Complex s, const std::function<Complex(Complex)>& log_slope) const {
    constexpr int kMostSteps = 60;
    const auto is_small = [&](double step, double part) {
      return step <= std::max(part * std::min(std::abs(s) + 1e-9 * slowest_, 1 / longest_),
                              4 * kEpsilon * std::abs(s));
    };
    // Beyond this, exp(s delay) overflows, or its phase is lost in the rounding of s.
    const auto is_in_reach = [&] {
      return std::abs(s.real()) * longest_ < 600 && std::abs(s.imag()) * longest_ < 1e12;
    };
    double last = kInfinity;
    for (int count = 0; count < kMostSteps && is_in_reach(); ++count) {
      const Complex step = 1.0 / log_slope(s);
      const double size = std::abs(step);
      if (!is_finite(step) || (size >= last && is_small(last, 1e-4))) return s;
      s -= step;
      if (is_small(size, 1e-13)) return s;
      last = size;
    }
    return std::nullopt;
  }

  double clearance(double line) const {
    double least = line != 0 ? 0 : 1e-7 * slowest_;
    for (const Complex& root : roots_) {
      if (root.real() == line) least = std::max(least, 256 * kEpsilon * std::abs(root));
    }
    return std::max(1e-7 * std::abs(line), least);
  }

  // Narrows the range in which the rightmost real part lies, from `known` up. A line just to the
  // right of the best root mostly settles it at once.
  double abscissa(double known) {
    constexpr int kMostLines = 100;
    constexpr int kMostFailures = 4;
    double low = -kInfinity;  // the last line that had roots to its right, or could not be counted
    double high = kInfinity;  // has none
    double stride = 1 / longest_;
    for (int lines = 0, failures = 0; lines < kMostLines && failures < kMostFailures; ++lines) {
      known = std::max(known, rightmost());
      const bool is_new = known > std::max(low, left_edge());
      double line = (low + high) / 2;
      if (is_new) {
        line = known + clearance(known);
      } else if (lines == 0) {
        line = left_edge();
      } else if (high == kInfinity) {
        line = low < 0 ? 0 : low + std::exchange(stride, 4 * stride);
      }
      if (line >= high || (high < kInfinity && high - low <= 2 * clearance(high))) break;
      const RootCounter::Count count = counter_.right_of(line, clearance(is_new ? known : line));
      if (count.roots == 0.0) {
        high = line;
        continue;
      }
      low = line;
      if (count.roots) known = std::max(known, line);
      for (const Complex& start : count.near_roots) polish(start, false);
      if (!count.roots && rightmost() <= line) ++failures;
    }
    known = std::max(known, rightmost());
    if (known >= 0) return known;
    if (high > 0 && counter_.right_of(0, clearance(0)).roots != 0.0) return kNotANumber;
    return known;
  }

  // The furthest line, between two of the roots found, with no other root to its right.
  double gap_free_from(double chain, double growth_rate) {
    constexpr std::size_t kMostListed = 10;
    for (std::size_t count = std::min(roots_.size(), kMostListed); count > 0;
         count = count * 2 / 3) {
      const double last = roots_[count - 1].real();
      const double next = count < roots_.size() ? roots_[count].real() : last - 1 / longest_;
      const double room = (last - std::max({next, chain, left_edge()})) / 2;
      if (room <= 1e-6 * std::abs(last)) continue;
      double listed = 0;
      for (const Complex& root : std::span(roots_).first(count)) listed += is_real(root) ? 1 : 2;
      if (counter_.right_of(last - room, room).roots == listed) return last - room;
    }
    return growth_rate - clearance(growth_rate);
  }

  const LinearModel& model_;
  CharacteristicMatrix matrix_;
  RootCounter counter_;
  double longest_, slowest_;
  std::vector<Complex> poles_;
  std::vector<Complex> roots_;     // in s, with one of each pair
  std::vector<Complex> foreseen_;  // those of them that a candidate lay close to
};

}  // namespace

DelayRoots delay_roots(const LinearModel& model, const Spectrum& of_states, RootList list) {
  if (!of_states.is_known()) return {of_states};
  const std::vector<Root>& poles = of_states.roots;
  RootCounter counter(model, poles);
  if (counter.do_delays_cancel()) return {of_states};
  // The limit of a chain of roots is exact only for equal delays.
  const bool has_chains = counter.chain_limit() > -kInfinity;
  const std::optional<LinearModel> equal = has_chains ? with_equal_delays(model) : std::nullopt;
  return RootFinder(equal ? *equal : model, poles).run(list);
}

}  // namespace loopwright
