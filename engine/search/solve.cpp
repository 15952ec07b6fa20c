#include "engine/search/solve.hpp"

#include <fmt/core.h>

#include <cmath>

namespace loopwright {

Solve::Solve(const Yaml& section, const Diagram& diagram, Diagnostics& diagnostics)
    : place_(section.place), unknowns_(section.require("vary", "'solve'"), diagram) {
  check_keys(section, {"vary", "equations"}, "'solve'", diagnostics);
  for (const Yaml& equation : section.require("equations", "'solve'").one_or_many())
    guard_.watch(gaps_.emplace_back(parse_equation(equation)), diagram);
}

void Solve::validate(Model& model) const {
  unknowns_.validate(model);
  std::size_t count = 0;
  bool is_known = true;
  for (const Syntax& gap : gaps_) {
    const std::optional<std::size_t> width = require_result(model, gap);
    is_known = is_known && width;
    count += width.value_or(0);
  }
  if (!is_known || count == unknowns_.names().size()) return;
  throw InputError(place_,
                   fmt::format("'solve' has {} for {}", counted(count, "equation"),
                               counted(unknowns_.names().size(), "unknown")),
                   "give as many of one as of the other, or use 'fit'");
}

Numbers Solve::run(const ModelAt& model_at, const Numbers& given) const {
  Attempts attempt;
  double noise = 16 * kEpsilon;
  const Residuals gaps = [&](const Point& x) {
    return attempt([&] {
      Trial trial(model_at(unknowns_.at(given, x)));
      Point all;
      for (const Syntax& gap : gaps_) std::ranges::copy(trial.values(gap), std::back_inserter(all));
      noise = trial.noise();
      return all;
    });
  };
  SearchSpace space = unknowns_.space(model_at(given), noise);
  std::vector<Point> starts = unknowns_.starts(model_at(given), space, 1);
  gaps(starts[0]);
  space.noise = noise;

  std::optional<std::string> unstable;
  const auto is_stable = [&](const Point& x) {
    if (guard_.is_idle()) return true;
    Trial trial(model_at(unknowns_.at(given, x)));
    const std::optional<std::string> loop = guard_.unstable_loop(trial, true);
    if (loop) unstable = fmt::format("'{}' is unstable at {}", *loop, unknowns_.describe(x));
    return !loop;
  };
  Range bracket = space.bounds[0];
  const auto gap = [&](double x) {
    const std::optional<Point> values = gaps({x});
    return values ? std::optional(values->at(0)) : std::nullopt;
  };
  const double width = bracket.high - bracket.low;
  for (int count = 0; space.bounds.size() == 1 && std::isfinite(width) && count < 8; ++count) {
    const std::optional<double> root = lowest_root(gap, bracket, noise);
    if (!root) break;
    if (is_stable({*root})) return unknowns_.at(given, {*root});
    bracket.low = std::min(*root + 1e-6 * width, bracket.high);
  }
  const auto model_of = [&](const Point& x) -> Model& { return model_at(unknowns_.at(given, x)); };
  if (const auto stable = guard_.stable_start(model_of, starts, space)) {
    starts.insert(starts.begin(), *stable);
    for (std::size_t k = 0; k < stable->size(); ++k)
      space.typical[k] = (*stable)[k] != 0 ? std::abs((*stable)[k]) : space.typical[k];
  }
  bool has_started = false;
  for (const Point& start : starts) {
    const std::optional<LeastSquares> found = least_squares(gaps, start, space);
    has_started = has_started || found;
    // Far out, what only tends to 0 underflows, and no longer moves with anything.
    if (!found || !found->is_root || (!found->idle.empty() && found->x != start)) continue;
    if (!is_stable(found->x)) continue;
    if (found->idle.empty() && std::ranges::none_of(found->confused, [&](const auto& group) {
          return std::isinf(found->standard_errors[group.at(0)]);
        })) {
      return unknowns_.at(given, found->x);
    }
    throw SearchError(fmt::format("the equations of 'solve' have many solutions, such as {}",
                                  unknowns_.describe(found->x)));
  }
  if (unstable) throw SearchError("'solve' found no answer with a stable loop: " + *unstable);
  if (!has_started) throw attempt.give_up("solve");
  throw SearchError(fmt::format(
      "'solve' did not converge: it found no {} to satisfy the equations at {}; try another "
      "first guess, or other bounds",
      join_words(unknowns_.names()), place_.label()));
}

}  // namespace loopwright
