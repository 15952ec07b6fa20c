#include "engine/linear/equilibrium.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "solvers/lti/roots.hpp"

namespace loopwright {
namespace {

using Modes = RestEquations::Modes;

std::string listed(Words names) {
  constexpr std::size_t kMostNamed = 8;
  if (names.size() > kMostNamed) {
    const std::size_t more = names.size() - kMostNamed;
    names.resize(kMostNamed);
    names.push_back(fmt::format("{} more", more));
  }
  return join_words(names);
}

double largest_magnitude(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

double distance(const std::vector<double>& one, const std::vector<double>& other) {
  double largest = 0;
  for (std::size_t k = 0; k < one.size(); ++k)
    largest = std::max(largest, std::abs(one[k] - other[k]));
  return largest;
}

}  // namespace

class Equilibrium::Search {
 public:
  Search(Equilibrium& owner, Motion& motion, const RunSettings& settings)
      : owner_(owner),
        variables_(owner.variables_),
        equations_(owner.equations_),
        system_(owner.linked_.system()),
        settings_(settings),
        first_memory_(motion.sides[0]),
        memory_(equations_.memory_for(first_memory_, Modes::AsWritten)),
        start_{variables_.values(motion), Modes::AsWritten},
        pinned_(variables_.size() + owner.trim_.parameters.size()),
        problem_(equations_.problem(memory_, settings, pinned_)) {
    for (const Expr& parameter : owner.trim_.parameters) start_.z.push_back(parameter.value());
  }

  std::vector<double> run() {
    const Point found = find();
    take(found);
    equations_.set_parameters(found.z);
    return equations_.start_values(found.z, memory_);
  }

 private:
  struct Point {
    std::vector<double> z;
    Modes modes;
  };

  void take(const Point& point) { memory_ = equations_.memory_for(first_memory_, point.modes); }

  std::optional<Point> by_newton(Point point, Patience patience) {
    take(point);
    return find_root(problem_, point.z, patience) ? std::optional(point) : std::nullopt;
  }

  std::optional<Point> by_flow(Point point) {
    take(point);
    unsettled_ = follow_flow(problem_, point.z);
    return unsettled_.empty() ? std::optional(point) : std::nullopt;
  }

  Point find() {
    const bool has_trim = !owner_.trim_.parameters.empty();
    const std::optional<Point> direct = by_newton(start_, Patience::Long);
    const bool is_alone = direct && is_isolated(problem_, direct->z);
    if (direct && (has_trim || needs_no_run(*direct, is_alone))) return *direct;
    // No run holds the conditions of a trim. One may still lead off a limit, nearer to the answer.
    if (const auto found = has_trim ? by_flow(start_) : std::nullopt) return *found;
    if (const auto rest = by_long_run(has_trim)) return *rest;

    // A run that was cut short may have been on its way, and has at least kept what is conserved.
    const std::optional<Point> onward = last_ && !has_trim ? on_from(*last_) : std::nullopt;
    if (onward && (!is_alone || attracts(*onward))) return *onward;
    if (const auto found = last_ && !is_alone ? by_flow(*last_) : std::nullopt) return *found;
    if (direct) return *direct;
    if (beside_the_run_) return *beside_the_run_;
    if (const auto found = by_flow(start_)) return *found;
    if (const auto found = has_trim ? from_other_guesses() : std::nullopt) return *found;
    throw SimulationError(settings_.start, "found no steady state: " + complaint() +
                                               (has_trim ? "; try other first guesses" : ""));
  }

  std::optional<Point> on_from(Point point) {
    take(point);
    return follow_run(problem_, point.z) ? std::optional(point) : std::nullopt;
  }

  // A guess may lie beyond a limit, where it has no effect.
  std::optional<Point> from_other_guesses() {
    const std::vector<double> given = start_.z;
    for (const double factor : {0.3, 3.0, 0.03, 30.0, -1.0}) {
      for (std::size_t k = variables_.size(); k < given.size(); ++k)
        start_.z[k] = factor * (given[k] != 0 ? given[k] : 1);
      is_cut_short_ = false;
      if (const auto found = by_newton(start_, Patience::Long)) return found;
      if (const auto found = by_long_run(true)) return found;
    }
    return std::nullopt;
  }

  // Whether every motion near it dies away. A swing that never does leads to no equilibrium.
  bool attracts(const Point& point) {
    take(point);
    std::vector<double> slopes(problem_.sparsity.size());
    problem_.jacobian(point.z, slopes);
    LinearModel model;
    model.states.resize(point.z.size());
    model.sample_times.clear();
    model.rows.resize(point.z.size());
    for (std::size_t k = 0; k < slopes.size(); ++k)
      model.rows[problem_.sparsity[k].row][problem_.sparsity[k].column] = slopes[k];
    return std::ranges::all_of(spectrum_of(model).roots, [](const Root& root) {
      return root.growth < 0 || root.value == 0.0;
    });
  }

  // Linear equations have no other answer. And initial values that are within a few percent of an
  // equilibrium are a guess at that one, stable or not.
  bool needs_no_run(const Point& found, bool is_alone) const {
    constexpr double kGuess = 0.05;
    bool is_linear = true;
    bool is_near = true;
    for (std::size_t k = 0; k < variables_.size(); ++k) {
      if (!equations_.is_nonlinear_in(k)) continue;
      is_linear = false;
      is_near = is_near && std::abs(found.z[k] - start_.z[k]) <=
                               kGuess * std::abs(found.z[k]) + (start_.z[k] == 0 ? 1e-9 : 0);
    }
    const auto is_periodic = [](const System::Clock& clock) { return !clock.times; };
    const bool is_continuous =
        system_.delays.empty() && std::ranges::none_of(system_.clocks, is_periodic);
    return is_alone ? is_near : is_linear && is_continuous;
  }

  double first_span() {
    double span = 0;
    std::vector<double> slopes(problem_.sparsity.size());
    problem_.jacobian(start_.z, slopes);
    std::erase_if(slopes, [](double slope) { return !std::isfinite(slope); });
    if (largest_magnitude(slopes) > 0) span = 32 / largest_magnitude(slopes);
    for (const System::Delay& delay : system_.delays) {
      if (delay.lag.is_fixed() && !delay.coordinate) span = std::max(span, 8 * delay.lag.value());
    }
    for (const System::Clock& clock : system_.clocks) {
      if (!clock.times) span = std::max(span, 16 * clock.period.value());
    }
    return std::max(span > 0 ? span : settings_.stop - settings_.start,
                    1e-8 * std::abs(settings_.start));
  }

  // Each run is several times as long as the last, until one ends at rest.
  std::optional<Point> by_long_run(bool has_trim) {
    constexpr int kMostRuns = 24;
    // After this many, a steady drift may be lost in the rounding of how far it has come.
    constexpr int kMostDriftingRuns = 14;
    equations_.set_parameters(start_.z);
    if (!owner_.long_run_) owner_.long_run_ = owner_.make_long_run_();
    LongRun& long_run = *owner_.long_run_;
    const std::vector<double> values(
        start_.z.begin(), start_.z.begin() + static_cast<std::ptrdiff_t>(variables_.size()));
    double span = first_span();
    double travel = 0;
    int drifting_runs = 0;
    for (int count = 0; count < kMostRuns && !is_cut_short_; ++count, span *= 8) {
      is_cut_short_ = span >= long_run.longest_span();
      equations_.set_parameters(start_.z);
      const auto ending =
          long_run.run(settings_, first_memory_, values, std::min(span, long_run.longest_span()));
      if (!ending) break;
      Point point{start_.z, Modes::AsGiven};
      for (std::size_t k = 0; k < values.size(); ++k)
        point.z[k] = equations_.matters(k) ? ending->values[k] : values[k];
      last_ = point;
      const double earlier_travel = std::exchange(travel, distance(point.z, start_.z));
      drifting_runs = travel > 2 * earlier_travel ? drifting_runs + 1 : 0;
      if (drifting_runs > kMostDriftingRuns) break;

      const bool has_pins = pin_sliding_states(point, *ending);
      const std::optional<Point> root =
          by_newton(point, has_trim ? Patience::Long : Patience::Short);
      std::fill(pinned_.begin(), pinned_.end(), false);
      if (root && !has_trim && is_at_rest(point, *ending, *root)) return root;
      if (root && !has_pins) beside_the_run_ = root;
      if (has_trim && beside_the_run_) return beside_the_run_;
    }
    // Far enough out, anything looks like an equilibrium beside the size of its terms.
    if (drifting_runs > 4 && !is_cut_short_) last_ = beside_the_run_ = std::nullopt;
    return std::nullopt;
  }

  // Friction, or an integral that stops at a limit, can hold a state still on a switch. Neither
  // side of the switch then has a rate of 0.
  bool pin_sliding_states(const Point& point, const LongRun::Ending& ending) {
    if (ending.rates.empty()) return false;
    take(point);
    std::vector<double> residuals(2 * point.z.size());
    problem_.residuals(point.z, residuals);
    for (std::size_t k = 0; k < ending.rates.size(); ++k)
      pinned_[k] = std::abs(ending.rates[k]) < 1e-6 * std::abs(residuals[k]);
    return std::ranges::count(pinned_, true) > 0;
  }

  bool is_at_rest(const Point& point, const LongRun::Ending& ending, const Point& root) {
    // What Newton's method does to a conserved quantity goes with the square of the first.
    constexpr double kNear = 1e-6;
    constexpr double kStill = 1e-3;
    const std::vector<double> sizes = variable_sizes(problem_, point.z);
    for (std::size_t k = 0; k < variables_.size(); ++k) {
      if (!equations_.matters(k) || variables_.notes_a_time(k)) continue;
      const double size = std::max({sizes[k], ending.peaks[k], std::abs(start_.z[k]), 1e-12});
      if (!(std::abs(root.z[k] - point.z[k]) <= kNear * size &&
            std::abs(ending.earlier[k] - point.z[k]) <= kStill * size))
        return false;
    }
    return true;
  }

  std::string complaint() const {
    Words blocks;
    Words conditions;
    for (const std::size_t row : unsettled_) {
      const bool is_condition = row >= variables_.size();
      Words& names = is_condition ? conditions : blocks;
      const std::string name = "'" +
                               (is_condition ? owner_.trim_.conditions[row - variables_.size()]
                                             : variables_.block(row)) +
                               "'";
      if (!contains(names, name)) names.push_back(name);
    }
    return blocks.empty() ? listed(conditions) + " cannot be held"
                          : listed(blocks) + " will not settle";
  }

  Equilibrium& owner_;
  Variables& variables_;
  RestEquations& equations_;
  const System& system_;
  const RunSettings& settings_;
  const Memory first_memory_;
  Memory memory_;
  Point start_;
  std::vector<bool> pinned_;
  const SettlingProblem problem_;

  std::optional<Point> last_;            // where the longest run has ended
  std::optional<Point> beside_the_run_;  // an equilibrium that was found from such an end
  bool is_cut_short_ = false;
  std::vector<std::size_t> unsettled_;
};

Equilibrium::Equilibrium(Linked& linked, Trim trim, Bypasses bypasses,
                         std::function<std::unique_ptr<LongRun>()> make_long_run)
    : linked_(linked),
      variables_(linked),
      trim_(std::move(trim)),
      equations_(linked, variables_, trim_, std::move(bypasses)),
      make_long_run_(std::move(make_long_run)) {}

std::vector<double> Equilibrium::solve(Motion& motion, const RunSettings& settings) {
  for (std::size_t k = variables_.of_memory(0); k < variables_.of_delay(0); ++k) {
    if (linked_.system().restarts.empty() || !variables_.has_opaque_state(k)) continue;
    throw SimulationError(
        settings.start,
        fmt::format("'{}' keeps its state in code of its own, so its steady state cannot be found",
                    variables_.block(k)));
  }
  return Search(*this, motion, settings).run();
}

}  // namespace loopwright
