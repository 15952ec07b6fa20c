#include "engine/model/simulation_fields.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/support/errors.hpp"
#include "solvers/adaptive_method.hpp"

namespace loopwright {
namespace {

Solver solver_named(const Text& name) {
  if (name.says("dopri5")) return Solver::Dopri5;
  if (name.says("rosenbrock4")) return Solver::Rosenbrock4;
  if (name.says("bdf")) return Solver::Bdf;
  if (name.says("euler")) return Solver::Euler;
  return name.says("rk4") ? Solver::Rk4 : Solver::Automatic;
}

}  // namespace

RunSettings SimulationFields::settings() const {
  RunSettings run;
  run.start = start[0].value();
  run.stop = stop[0].value();
  run.solver = solver_named(solver);
  run.step = step[0].value();
  run.tolerance = {rtol[0].value(), std::max(atol[0].value(), kLeastAbsoluteTolerance), !atol.given,
                   !atol.given || !rtol.given};
  const double span = run.stop - run.start;
  run.max_step = max_step.given ? max_step[0].value() : span / 50;

  Diagnostics faults;
  const auto require = [&](bool holds, const Scalar& field, const std::string& complaint) {
    if (holds) return;
    faults.add(field.place,
               fmt::format("'{}' {}, but is {:.15g}", field.name, complaint, field[0].value()));
  };
  const double grain = 1e3 * run.scale().resolution(std::abs(run.start) + std::abs(run.stop));
  const auto require_step = [&](const Scalar& field) {
    const double length = field[0].value();
    require(length > 0, field, "must be above 0");
    require(!(length > 0 && span > 0) || span / length <= kMostSteps, field,
            fmt::format("must let the run end within {:g} steps", kMostSteps));
    const double shortest = 4 * run.scale().resolution(run.stop);
    require(
        !(length > 0 && span / length <= kMostSteps) || length > shortest, field,
        fmt::format("must be above {:.3g} to show in the rounding of so late a time", shortest));
  };
  require(std::isfinite(run.start), start, "must be finite");
  require(std::abs(run.stop) < 1e300, stop, "must be finite");
  faults.throw_if_any();
  require(span > grain && span > 1e-250, stop,
          span > 0 && span <= grain
              ? fmt::format("must come more than {:.2g} after so late a start", grain)
              : fmt::format("must come after the start, {:.10g}", run.start));
  require(rtol[0].value() >= kTightestTolerance && rtol[0].value() < 1, rtol,
          fmt::format("must be from {:g} to below 1", kTightestTolerance));
  require(atol[0].value() >= 0 && std::isfinite(atol[0].value()), atol, "must be 0 or more");
  require(seed[0].value() == std::floor(seed[0].value()), seed, "must be a whole number");
  require(std::abs(seed[0].value()) <= kLargestSeed, seed,
          fmt::format("must be at most {:.0f} in size", kLargestSeed));
  if (max_step.given) require_step(max_step);
  if (step.given) require_step(step);
  if (step.given) require(std::isfinite(run.step), step, "must be finite");
  if (run.solver == Solver::Bdf && !has_bdf()) {
    faults.add(solver.place, "'bdf' needs SUNDIALS, and this build has none", "write rosenbrock4");
  }
  if (is_fixed_step(run.solver) && !step.given) {
    faults.add(solver.place, fmt::format("the solver '{}' needs a 'step'", solver.text),
               "add 'step: ...'");
  } else if (step.given && !solver.given) {
    faults.add(step.place, "the solver 'auto' chooses its own steps",
               "add 'solver: rk4' for a fixed step, or write 'max_step'");
  }
  faults.throw_if_any();
  return run;
}

}  // namespace loopwright
