#include "engine/search/stability_guard.hpp"

#include <algorithm>
#include <cmath>

namespace loopwright {
namespace {

// NaN if it is missing.
double figure_of(Trial& trial, const Syntax& name) {
  return Attempts()([&] { return trial.values(name).at(0); }).value_or(kNotANumber);
}

}  // namespace

void StabilityGuard::watch(const Syntax& expression, const Diagram& diagram) {
  expression.for_each_name([&](const Syntax& name) {
    if (contains(seen_, name.text)) return;
    seen_.push_back(name.text);
    for (const char* section : {"measures", "parameters"}) {
      const Yaml* definition = diagram[section].find(name.text);
      if (definition != nullptr && !definition->is_map())
        Diagnostics().attempt([&] { watch(parse_expression(*definition), diagram); });
    }
    const std::size_t dot = name.text.rfind('.');
    const std::string loop = name.text.substr(0, dot);
    // A stage's measure is written "stage.loop".
    const bool is_loop = diagram["measures"].at(loop).at("type").text == Linearization::kType ||
                         (loop.find('.') != std::string::npos &&
                          diagram["needs"].find(loop.substr(0, loop.find('.'))) != nullptr);
    if (!is_loop || !contains(Linearization::margin_names(), name.text.substr(dot + 1)) ||
        std::ranges::count(loops_, loop, &Loop::name) > 0)
      return;
    const auto figure = [&](const char* which) {
      Syntax other = name;
      other.text = loop + "." + which;
      return other;
    };
    loops_.push_back({loop, figure("peak_sensitivity"), figure("gain_margin"),
                      figure("closed_loop_growth_rate")});
  });
}

std::optional<std::string> StabilityGuard::unstable_loop(Trial& trial, bool forgives_edge) const {
  constexpr double kEdge = 1e-4;  // of the gain
  for (const Loop& loop : loops_) {
    if (std::isinf(figure_of(trial, loop.peak_sensitivity)) &&
        !(forgives_edge && std::abs(figure_of(trial, loop.gain_margin) - 1) < kEdge))
      return loop.name;
  }
  return std::nullopt;
}

std::optional<Point> StabilityGuard::stable_start(
    const std::function<Model&(const Point&)>& model_at, const std::vector<Point>& starts,
    const SearchSpace& space) const {
  constexpr std::size_t kMostSearches = 4;
  const auto scorer = [&](const Point& x) {
    return Attempts()([&] {
      Trial trial(model_at(x));
      return Score{distance(trial), {}, true};
    });
  };
  if (is_idle() || scorer(starts[0]).value_or(Score{}).objective < 1) return std::nullopt;
  for (const Point& start : std::span(starts).first(kMostSearches)) {
    const std::optional<Optimum> found = minimize(scorer, start, space);
    if (found && found->score.objective < 1) return found->x;
  }
  return std::nullopt;
}

double StabilityGuard::distance(Trial& trial) const {
  constexpr double kWellInside = 0.5;  // at a peak sensitivity of 2
  constexpr double kNoGainHelps = 100;
  double distance = kWellInside;
  for (const Loop& loop : loops_) {
    const double peak = trial.values(loop.peak_sensitivity).at(0);
    double own = 1 - 1 / peak;
    if (std::isinf(peak)) {
      const double factor = figure_of(trial, loop.gain_margin);
      const double growth = std::fmax(figure_of(trial, loop.growth_rate), 0);
      // The logarithm, since a rate may be in any unit.
      own += std::isnan(factor) ? kNoGainHelps + std::clamp(std::log(growth), -50.0, 50.0)
                                : std::abs(std::log(factor));
    }
    distance = std::max(distance, own);
  }
  return distance;
}

}  // namespace loopwright
