#include "engine/search/fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace loopwright {
namespace {

constexpr double kMostStarts = 10'000;

}  // namespace

Fitting::Fitting(const Yaml& section, const Diagram& diagram, Diagnostics& diagnostics)
    : unknowns_(section.require("vary", "'fit'"), diagram),
      residual_(parse_expression(section.require("residual", "'fit'"))) {
  check_keys(section, {"vary", "residual", "at", "starts"}, "'fit'", diagnostics);
  guard_.watch(residual_, diagram);
  if (const Yaml* at = section.find("at")) at_ = parse_expression(*at);
  if (const Yaml* starts = section.find("starts")) starts_ = parse_expression(*starts);
}

void Fitting::validate(Model& model) const {
  unknowns_.validate(model);
  if (starts_ && require_result(model, *starts_)) {
    const double count = model.result_of(*starts_).value()[0].value();
    if (!(count >= 1 && count <= kMostStarts) || count != std::floor(count)) {
      throw InputError(starts_->place,
                       fmt::format("'starts' must be a whole number from 1 to {}", kMostStarts));
    }
  }
  const std::optional<Signal>& residual = model.result_of(residual_);
  if (at_ && require_result(model, *at_)) {
    if (residual && residual->is_fixed())
      throw InputError(at_->place, "the residual holds no signal to take at these times",
                       "remove 'at'");
    const TimeScale scale = model.settings().scale();
    for (const Expr& time : model.result_of(*at_).value()) {
      if (!(time.value() < scale.just_before(model.settings().start) ||
            time.value() > scale.just_after(model.settings().stop)))
        continue;
      throw InputError(at_->place, fmt::format("t = {:.10g} is outside the run", time.value()));
    }
  }
  if (at_ || !residual || residual->is_fixed() || !model.time_stamps(*residual).empty()) return;
  throw InputError(residual_.place, "the residual holds no data with a time stamp inside the run",
                   "use a data block in it, or state the instants with 'at'");
}

Words Fitting::figure_names() const {
  Words names{"fit.rms", "fit.sum_of_squares", "fit.points"};
  for (const std::string& name : unknowns_.names()) names.push_back(name + ".standard_error");
  return names;
}

Point Fitting::instants(Trial& trial, const Signal& residual) const {
  if (!at_) return trial.model().time_stamps(residual);
  Point times = trial.values(*at_);
  if (std::ranges::any_of(times, [](double t) { return std::isnan(t); }))
    throw SearchError("'at' is not a number");
  std::ranges::sort(times);
  return times;
}

Fitting::Comparison Fitting::compare(Trial& trial) const {
  const Signal& residual = trial.signal(residual_);
  if (residual.is_fixed()) return {{}, trial.values(residual_)};
  const Point times = instants(trial, residual);
  trial.note_run();
  return {times, trial.model().sample(residual, times)};
}

Findings Fitting::run(Model& first, const ModelAt& model_at, const Numbers& given) const {
  Attempts attempt;
  double noise = 0;
  const Residuals residuals = [&](const Point& x) {
    return attempt([&] {
      Trial trial(model_at(unknowns_.at(given, x)));
      Point values = compare(trial).residuals;
      noise = trial.noise();
      return values;
    });
  };
  SearchSpace space = unknowns_.space(first, 0);
  const auto count = static_cast<std::size_t>(starts_ ? Trial(first).values(*starts_).at(0) : 1);
  const std::vector<Point> starts = unknowns_.starts(first, space, count);

  std::optional<LeastSquares> best;
  for (std::size_t k = 0; k < starts.size() && (k < count || !best); ++k) {
    if (!residuals(starts[k])) continue;
    space.noise = noise;
    const std::optional<LeastSquares> found = least_squares(residuals, starts[k], space);
    // Of fits that are equally good, the earliest start gives the answer.
    const double handicap =
        found && best && found->has_converged > best->has_converged ? 1 + 1e-3 : 1 - 1e-6;
    if (found && (!best || (found->sum_of_squares < handicap * best->sum_of_squares &&
                            !(best->is_root && found->is_root))))
      best = found;
  }
  if (!best) throw attempt.give_up("fit");
  if (best->idle.size() == best->x.size()) {
    throw SearchError(
        fmt::format("'fit' did not converge: near {}, no parameter changes the residual",
                    unknowns_.describe(best->x)));
  }
  if (!best->has_converged)
    throw SearchError("'fit' did not converge; try another first guess, bounds, or more 'starts'");
  if (!guard_.is_idle()) {
    Trial trial(model_at(unknowns_.at(given, best->x)));
    if (const auto loop = guard_.unstable_loop(trial, true)) {
      throw SearchError(fmt::format("'fit' has ended at {}, where the loop '{}' is unstable",
                                    unknowns_.describe(best->x), *loop));
    }
  }
  return findings_of(*best, given);
}

Findings Fitting::findings_of(const LeastSquares& best, const Numbers& given) const {
  const auto points = static_cast<double>(best.residuals.size());
  Point figures{std::sqrt(best.sum_of_squares / points), best.sum_of_squares, points};
  figures.insert(figures.end(), best.standard_errors.begin(), best.standard_errors.end());
  Findings findings{unknowns_.at(given, best.x), {}, {}};
  for (const std::string& name : figure_names()) {
    const double value = figures[findings.figures.size()];
    findings.figures.emplace_back(
        name, std::isfinite(value)
                  ? Value{{value}, 0, ""}
                  : Value{{kNotANumber}, 0, "the data does not fix it, or it is on a bound"});
  }
  const auto name = [&](std::size_t k) { return "'" + unknowns_.names()[k] + "'"; };
  for (const std::vector<std::size_t>& group : best.confused) {
    Words names;
    std::ranges::transform(group, std::back_inserter(names), name);
    findings.warnings.push_back(fmt::format(
        "the data cannot tell {} apart: a change in one can be made up for", join_words(names)));
  }
  for (const std::size_t k : best.idle)
    findings.warnings.push_back(name(k) + " has no effect on the residual");
  for (const std::size_t k : best.on_bound)
    findings.warnings.push_back(name(k) + " has ended on a bound");
  return findings;
}

}  // namespace loopwright
