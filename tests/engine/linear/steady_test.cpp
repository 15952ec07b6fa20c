#include "tests/support/checks.hpp"

namespace loopwright::test {
namespace {

Result from_steady(const std::string& blocks, const std::string& more = "") {
  return simulate(diagram_of(blocks, 5, 0.5) + more, {.sets = {"simulation.initial=steady"}});
}

bool stays_at(const Result& run, const std::string& name, double value) {
  return worst_error(run, name, [&](double) { return value; }) <=
         1e-8 * std::max(std::abs(value), 1.0);
}

}  // namespace

TEST_CASE("a loop with integral action and delay starts steady through a dead zone and a limit") {
  const std::string period = GENERATE("", ", period: 0.3");
  const Result run =
      from_steady("u: {type: pid, in: 3 - y, kp: 0.2, ki: 0.1, upper: 10" + period + R"(}
    valve: {type: dead_zone, in: u, lower: -1, upper: 1}
    y: {type: transfer_function, in: valve, tf: 2 * exp(-1.5*s) / ((s + 1) * (1e-4*s + 1))})");
  CHECK(stays_at(run, "y", 3));
  CHECK(stays_at(run, "u", 2.5));
}

TEST_CASE("a controller that cannot reach its set point settles on its limit") {
  const Result run = from_steady(R"(u: {type: pid, in: 3 - y, kp: 0.2, ki: 0.1, upper: 1}
    y: {type: transfer_function, in: u, tf: 2 / (s + 1)})");
  CHECK(stays_at(run, "y", 2));
}

TEST_CASE("a steady state may be unstable or very slow") {
  const Result unstable =
      simulate(diagram_of("x: {type: integrator, in: x^3 - 8, initial: 1}", 0.1),
               {.sets = {"simulation.initial=steady"}});
  CHECK(unstable.at("x", 0) == near(2, 1e-10));
  CHECK(stays_at(from_steady(R"(fast: {type: transfer_function, in: 7, tf: 1 / (1e-3*s + 1)}
    slow: {type: transfer_function, in: fast, tf: 1e6 / (1e7*s + 1)})"),
                 "slow", 7e6));
}

TEST_CASE("a steady state keeps what is conserved") {
  const Result run = from_steady(R"(a: {type: integrator, in: b - a, initial: 4}
    b: {type: integrator, in: (a - b) / 3})");
  CHECK(stays_at(run, "a", 1));
  CHECK(stays_at(run, "b", 1));
}

TEST_CASE("a steady state keeps what is conserved in a curve or a pipe or on a clock") {
  // (400 + a)^2 + (400 + b)^2 stays as it starts.
  CHECK(stays_at(from_steady(R"(a: {type: integrator, in: 5 * (b - a) / (400 + a), initial: 600}
    b: {type: integrator, in: 5 * (a - b) / (400 + b), initial: 300})"),
                 "a", std::sqrt(745000) - 400));
  for (const std::string pipe :
       {"{type: delay, in: a, time: 4}", "{type: transport, in: a, flow: 2, volume: 8}"})
    CHECK(stays_at(from_steady("a: {type: integrator, in: pipe - a, initial: 3}\npipe: " + pipe),
                   "a", 0.6));
  // The pipe starts with the integral of t^2 from -3 to 0.
  CHECK(stays_at(from_steady("a: {type: integrator, in: pipe - a, initial: 3}\npipe: {type: delay, "
                             "in: a, time: 3, initial: t^2}"),
                 "a", 3));
  CHECK(stays_at(from_steady(R"(a: {type: discrete_integrator, in: b - a, initial: 4, period: 0.2}
    b: {type: discrete_integrator, in: (a - b) / 3, period: 0.2})"),
                 "b", 1));
}

TEST_CASE("a limited cascade starts steady on the inputs that it has at the start") {
  const std::string period = GENERATE("", ", period: 0.1", ", period: 1e-4");
  const Result run = from_steady(R"(wanted: {type: profile, times: [0, 6, 7], values: [1.5, 1.5, 0]}
    demand: {type: pid, in: wanted + (t > 6) - level, kp: 2, ki: 0.1, lower: 0, upper: 2}
    valve: {type: pid, in: demand - flow, kp: 0.5, ki: 1, lower: 0, upper: 1)" +
                                 period + R"(}
    flow: {type: first_order, in: valve, gain: 2, tau: 0.5}
    level: {type: first_order, in: flow, tau: 30, delay: 2})");
  CHECK(stays_at(run, "level", 1.5));
  CHECK(stays_at(run, "valve", 0.75));
}

TEST_CASE("a steady state is found under rates that are 1e11 apart") {
  const std::string leak = GENERATE("(10 - b) / 1e5", "(1000 - b^3) / 3e7");
  const Result run = from_steady(
      "a: {type: integrator, in: (b - a) / 1e-6, initial: 3}\nb: {type: integrator, in: (a - b) / "
      "1e-6 + " +
      leak + "}");
  CHECK(stays_at(run, "a", 10));
}

TEST_CASE(
    "of several equilibria the steady state is the one that a run reaches or that is guessed") {
  CHECK(stays_at(from_steady("x: {type: integrator, in: x - x^3, initial: 0.3}"), "x", 1));
  CHECK(
      stays_at(from_steady("x: {type: integrator, in: x * (1 - x / 50), initial: 1e-7}"), "x", 50));
  const auto pendulum = [](const std::string& angle) {
    return from_steady("a: {type: integrator, in: w, initial: " + angle +
                       "}\nw: {type: integrator, in: -sin(a) - w}")
        .at("a", 0);
  };
  CHECK(pendulum("2.5") == near(0, 1e-9));
  CHECK(pendulum("3.1") == near(kPi, 1e-9));
}

TEST_CASE("a steady state may be held by friction or by a latch") {
  // The swing loses 2 in each half turn: from 3.4 to -1.4, and then to -0.6.
  const Result stuck = from_steady(R"(x: {type: integrator, in: v, initial: 3.4}
    v: {type: integrator, in: -x - sign(v)})");
  CHECK(stuck.at("x", 5) == near(-0.6, 1e-6));
  CHECK(stays_at(
      from_steady(R"(on: {type: relay, in: y - 2, hysteresis: 1.5, high: 0.7, low: 5, initial: low}
    y: {type: first_order, in: on, tau: 1})"),
      "y", 0.7));
}

TEST_CASE("what only grows has no steady state however large it becomes") {
  CHECK_THAT(
      simulation_error(
          diagram_of("a: {type: integrator, in: b - a + 1}\nb: {type: integrator, in: a - b}", 1),
          {.sets = {"simulation.initial=steady"}}),
      Contains("will not settle"));
}

TEST_CASE("a run that is cut short is followed on to where it would rest") {
  const std::string start = GENERATE("0.1", "10", "45");
  CHECK(stays_at(from_steady("x: {type: integrator, in: x * (1 - x / 100) / 1000, initial: " +
                             start + "}\nlogger: {type: sample, in: x, period: 0.001}"),
                 "x", 100));
  // In an epidemic, a + b - log(a) stays as it starts.
  const double left = from_steady(R"(a: {type: integrator, in: -1e-4 * a * b, initial: 2}
    b: {type: integrator, in: 1e-4 * (a * b - b), initial: 0.01}
    logger: {type: sample, in: a, period: 0.01})")
                          .at("a", 0);
  CHECK(left - std::log(left) == near(2.01 - std::log(2), 1e-3));
  CHECK(left < 1);
  const auto well = [](const std::string& damping) {
    return from_steady(
               "x: {type: integrator, in: v, initial: 0.3}\nv: {type: integrator, in: x - x^3 - " +
               damping + " * v}")
        .at("x", 0);
  };
  CHECK(well("1e-4") == near(1, 1e-9));
  CHECK(well("0") == near(0, 1e-9));
}

TEST_CASE("a slow total on a clock has no steady state") {
  CHECK_THAT(
      simulation_error(
          diagram_of("total: {type: discrete_integrator, in: 1/3600, period: 0.01, initial: 5e4}",
                     1),
          {.sets = {"simulation.initial=steady"}}),
      Contains("'total' will not settle"));
}

TEST_CASE("a freed parameter is found from a guess beyond a limit") {
  CHECK(from_steady("h: {type: integrator, in: \"min(p, 1) - 0.1 * sqrt(h)\", initial: 1}",
                    "parameters: {p: 2}\nsteady: {vary: p, hold: h == 25}")["p"] ==
        near(0.5, 1e-9));
}

TEST_CASE("a steady state fills pipes and sees noise at its mean") {
  const Result run = from_steady(R"(hiss: {type: noise, period: 0.1, mean: 2}
    y: {type: transfer_function, in: hiss, tf: 3 / (s + 1)}
    pipe: {type: transport, in: y, flow: 2, volume: 4})");
  CHECK(run.at("y", 0) == near(6, 1e-10));
  CHECK(run.at("pipe", 1.5) == near(6, 1e-10));
}

TEST_CASE("a freed parameter holds an output even of an integrating plant") {
  const Result run =
      from_steady("level: {type: integrator, in: opening^2 - 9}",
                  "parameters: {opening: 1}\nsteady: {vary: opening, hold: level == 2}");
  CHECK(run["opening"] == near(3, 1e-9));
  CHECK(stays_at(run, "level", 2));
}

TEST_CASE("where there is no steady state the error says what will not settle") {
  const Setup steady{.sets = {"simulation.initial=steady"}};
  CHECK_THAT(simulation_error(diagram_of(R"(fine: {type: transfer_function, in: 1, tf: 1 / (s + 1)}
    tank: {type: integrator, in: fine})",
                                         1),
                              steady),
             Contains("'tank' will not settle") && !Contains("'fine'"));
  CHECK_THAT(simulation_error(diagram_of("count: {type: unit_delay, in: count + 1, period: 1}", 1),
                              steady),
             Contains("'count' will not settle"));
  CHECK_THAT(simulation_error(diagram_of("x: {type: integrator, in: x^2 + 1}", 1), steady),
             Contains("'x' will not settle"));
  CHECK_THAT(simulation_error(diagram_of("y: tanh(p)", 1) +
                              "parameters: {p: 1}\nsteady: {vary: p, hold: y == 2}"),
             Contains("'y == 2' cannot be held"));
}

TEST_CASE("a rate limiter has caught up with its input in the steady state") {
  const Result run = from_steady(R"(u: {type: pid, in: 4 - y, kp: 1, ki: 0.2}
    v: {type: rate_limiter, in: u, rising: 0.1, falling: -0.1, initial: 0}
    y: {type: transfer_function, in: v, tf: 1 / (3*s + 1)})");
  CHECK(stays_at(run, "v", 4));
}

}  // namespace loopwright::test
