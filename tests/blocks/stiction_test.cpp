#include "tests/support/checks.hpp"

namespace loopwright::test {

TEST_CASE("a sticking valve slips after each reversal and then follows") {
  const std::string diagram =
      diagram_of("y: {type: stiction, in: sin(t), deadband: 0.4, jump: [0.25, 0]}", 14);
  const auto expected = [](double jump) {
    return [jump](double t) {
      const double way = std::cos(t) > 0 ? 1 : -1;
      const double stuck_at = t < kPi / 2 ? 0 : -0.8 * way;
      return way * (std::sin(t) - stuck_at) > 0.2 + jump ? std::sin(t) - 0.2 * way : stuck_at;
    };
  };
  const Result run = simulate(diagram);
  CHECK(worst_error(run, "y[0]", expected(0.25)) < 1e-12);
  CHECK(worst_error(run, "y[1]", expected(0)) < 1e-12);
  CHECK(worst_error(simulate(diagram, {{"simulation.solver=rk4", "simulation.step=0.005"}}), "y[0]",
                    expected(0.25)) < 1e-5);
}

TEST_CASE("a sticking valve sticks when its input pauses but not at another block's samples") {
  const std::string diagram = diagram_of(R"(
    u: {type: profile, times: [0, 2, 3, 6], values: [0, 2, 2, 5]}
    other: {type: sample, in: t, period: 0.07}
    y: {type: stiction, in: u, deadband: 1, jump: 0.3})",
                                         5);
  const auto expected = [](double t) {
    return t < 0.8 ? 0 : t < 3.3 ? std::min(t - 0.5, 1.5) : t - 1.5;
  };
  CHECK(worst_error(simulate(diagram), "y", expected) < 1e-12);
  CHECK(worst_error(simulate(diagram, {{"simulation.solver=euler", "simulation.step=0.05"}}), "y",
                    expected) < 1e-12);
}

TEST_CASE("a sticking valve in a PI loop makes few events") {
  const Result run = simulate(diagram_of(R"(
    v: {type: stiction, in: 2 * (0.5 - y) + i, deadband: 0.1, jump: 0.2}
    i: {type: integrator, in: 0.5 - y}
    y: {type: first_order, in: v, tau: 1})",
                                         20));
  CHECK(run.at("v", 0) == near(0.95, 1e-12));
  CHECK(run.events < 200);
}

TEST_CASE("a sticking valve sticks again after each sample of its input") {
  const Result run = simulate(diagram_of(R"(
    u: {type: sample, in: 2 * sin(t), period: 0.125}
    y: {type: stiction, in: u, deadband: 0.2, jump: 0.3, initial: 0.1})",
                                         12));
  double stem = 0.1;
  const auto expected = [&](double t) {
    const double pull = 2 * std::sin(t) - stem;
    if (std::abs(pull) > 0.4) stem += pull - std::copysign(0.1, pull);
    return stem;
  };
  CHECK(worst_error(run, "y", expected) < 1e-12);
}

TEST_CASE("a sticking valve under integral action hunts about the set point") {
  // The stem slips to 1, past the set point, and the integrator then comes back by 2.
  const Result run = simulate(diagram_of(R"(
    u: {type: integrator, in: 0.5 - y}
    y: {type: stiction, in: u, deadband: 1, jump: 1})",
                                         14.5, 0.4));
  CHECK(worst_error(run, "y", [](double t) { return std::fmod(t + 1, 8) < 4 ? 0 : 1; }) < 1e-6);
}

TEST_CASE("a sticking valve refuses a negative jump") {
  CHECK_THAT(input_error(diagram_of("y: {type: stiction, in: t, deadband: 1, jump: -1}", 1)),
             Contains("'jump' must be 0 or more, but is -1"));
}

}  // namespace loopwright::test
