#include "engine/search/tune.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace loopwright {

Tuning::Tuning(const Yaml& section, const Diagram& diagram, Diagnostics& diagnostics)
    : unknowns_(section.require("vary", "'tune'"), diagram),
      objective_(parse_expression(section.require("minimize", "'tune'"))) {
  check_keys(section, {"vary", "minimize", "subject_to"}, "'tune'", diagnostics);
  for (const Yaml& condition : section.at("subject_to").one_or_many())
    add_constraint(parse_expression(condition));
  guard_.watch(objective_, diagram);
  for (const Constraint& constraint : constraints_) guard_.watch(constraint.excess, diagram);
}

void Tuning::add_constraint(Syntax condition) {
  const std::string_view symbol =
      condition.kind == Syntax::Kind::Chain ? condition.operators[0] : "";
  if (symbol == "and") {
    for (Syntax& part : condition.operands) add_constraint(std::move(part));
    return;
  }
  if (!symbol.starts_with('<') && !symbol.starts_with('>')) {
    throw InputError(condition.place, "a constraint is a comparison with <, <=, > or >=",
                     symbol == "==" ? "an equation belongs under 'solve'"
                                    : "write 'overshoot < 5', for example");
  }
  if (symbol[0] == '>') std::swap(condition.operands[0], condition.operands[1]);
  condition.operators[0] = "-";
  constraints_.push_back({std::move(condition), symbol.size() == 1});
}

void Tuning::validate(Model& model) const {
  unknowns_.validate(model);
  if (require_result(model, objective_).value_or(1) != 1) {
    throw InputError(objective_.place, "only one number can be minimized",
                     "take its sum(...) or its max(...)");
  }
  for (const Constraint& constraint : constraints_) require_result(model, constraint.excess);
}

Score Tuning::score(Trial& trial) const {
  if (const auto loop = guard_.unstable_loop(trial))
    throw SearchError(fmt::format("the loop '{}' is unstable", *loop));
  Score score{trial.values(objective_).at(0), {}, true};
  for (const Constraint& constraint : constraints_) {
    for (const double excess : trial.values(constraint.excess)) {
      if (std::isnan(excess)) throw SearchError("a constraint is not a number");
      score.excesses.push_back(std::isinf(excess) ? std::copysign(1e6, excess) : excess);
      score.is_feasible = score.is_feasible && (constraint.is_strict ? excess < 0 : excess <= 0);
    }
  }
  if (!std::isfinite(score.objective))
    throw SearchError("what is to be minimized is not a finite number");
  return score;
}

Findings Tuning::run(Model& first, const ModelAt& model_at, const Numbers& given) const {
  Attempts attempt;
  double noise = 0;
  const auto scorer = [&](const Point& x) {
    return attempt([&] {
      Trial trial(model_at(unknowns_.at(given, x)));
      Score result = score(trial);
      noise = trial.noise();
      return result;
    });
  };
  SearchSpace space = unknowns_.space(first, 0);
  std::vector<Point> starts = unknowns_.starts(first, space, 1);
  if (const auto stable = guard_.stable_start(
          [&](const Point& x) -> Model& { return model_at(unknowns_.at(given, x)); }, starts,
          space))
    starts.insert(starts.begin() + 1, *stable);
  const auto start =
      std::ranges::find_if(starts, [&](const Point& x) { return scorer(x).has_value(); });
  space.noise = noise;
  std::optional<Optimum> best =
      start != starts.end() ? minimize(scorer, *start, space) : std::nullopt;
  if (!best) throw attempt.give_up("tune");
  if (!best->score.is_feasible) {
    const auto feasible = std::find_if(start + 1, starts.end(), [&](const Point& x) {
      return scorer(x).value_or(Score{}).is_feasible;
    });
    if (feasible != starts.end()) best = minimize(scorer, *feasible, space);
  }
  if (!best || !best->score.is_feasible)
    throw SearchError("'tune' did not converge: it found no values that meet every constraint");
  if (!best->has_converged) {
    throw SearchError(
        "'tune' did not converge: its result is still falling; bound the parameters, or start "
        "nearer");
  }
  Findings findings{unknowns_.at(given, best->x), {}, {}};
  for (std::size_t k = 0; k < best->x.size(); ++k) {
    const double room =
        std::min(best->x[k] - space.bounds[k].low, space.bounds[k].high - best->x[k]);
    if (room <= 1e-6 * space.typical[k])
      findings.warnings.push_back(fmt::format("'{}' has ended on a bound", unknowns_.names()[k]));
  }
  return findings;
}

}  // namespace loopwright
