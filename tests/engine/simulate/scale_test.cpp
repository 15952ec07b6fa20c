// Answers with the default tolerances, whatever the units, and steps that miss nothing.
#include <fmt/core.h>

#include "tests/engine/cases.hpp"

namespace loopwright::test {
namespace {

Result by_default(const std::string& settings, const std::string& blocks,
                  const std::string& measure) {
  std::string yaml = diagram_with(settings, blocks);
  const std::string tight = ", rtol: 1e-9, atol: 1e-12";
  if (yaml.find(tight) != std::string::npos) yaml.erase(yaml.find(tight), tight.size());
  return simulate(yaml + "measures:\n  m: " + measure + "\n", {.records = false});
}

std::string any_adaptive_solver() { return GENERATE("auto", "rosenbrock4", "bdf"); }

}  // namespace

TEST_CASE("a state is followed in any unit") {
  const std::string solver = any_adaptive_solver();
  const std::string unit = GENERATE("1e-20", "1e-9", "1", "1e12");
  const std::string blocks = fmt::format(
      "x: {{type: second_order, in: {0} * (t > 3), frequency: 1, damping: 0.5}}\ny: x / {0}", unit);
  CHECK(by_default("stop: 400, solver: " + solver, blocks, "{type: maximum, of: y}")["m"] ==
        near(1 + std::exp(-kPi / std::sqrt(3)), 1e-5));
}

TEST_CASE("a long chain of tiny states leaves rest in few steps") {
  const std::string solver = any_adaptive_solver();
  const Result run =
      by_default("stop: 31, solver: " + solver,
                 "y: {type: transfer_function, in: 1e-12 * (t > 1), tf: 1 / (s + 1)^30}",
                 "{type: value, of: 1e12 * y}");
  double below = 0;  // of Erlang's distribution
  for (int k = 0; k < 30; ++k) below += std::exp(k * std::log(30) - 30 - std::lgamma(k + 1));
  CHECK(run["m"] == near(1 - below, 1e-5));
  CHECK(run.steps < 1500);
}

TEST_CASE("a state whose rate is only rounding noise does not hold up the run") {
  const Result run =
      by_default("stop: 100, solver: " + any_adaptive_solver(),
                 "x: {type: integrator, in: sin(t)^2 + cos(t)^2 - 1}", "{type: value, of: x}");
  CHECK(run["m"] == near(0, 1e-12));
  CHECK(run.steps < 1000);
}

TEST_CASE("a state that grows back from almost nothing comes back to the right size") {
  const std::string settings = "stop: 20, solver: " + any_adaptive_solver();
  // It falls to exp(-50) on the way.
  CHECK(by_default(settings, "x: {type: integrator, in: (t - 10) * x, initial: 1}",
                   "{type: value, of: x}")["m"] == near(1, 1e-3));
}

TEST_CASE("a small step on a large offset has its own figures") {
  const Result run =
      by_default("stop: 400, solver: " + any_adaptive_solver(),
                 "p: {type: first_order, in: 101325 + (t >= 1), tau: 1, initial: steady}",
                 "{type: step_response, of: p, from: 1}");
  CHECK(run["m.overshoot"] == 0);
  CHECK(run["m.settling_time"] == near(std::log(50), 1e-3));
}

TEST_CASE("a jump ends a slide along a stair of a signal on a large offset") {
  CHECK(by_default("stop: 3", R"(
    stair: floor(x - 101325 + 5 * (t > 2.5))
    x: {type: integrator, in: 0.5 - stair, initial: 101325})",
                   "{type: value, of: stair, at: 2.51}")["m"] == 5);
}

TEST_CASE("a tolerance that is written is obeyed, in the simulation or in one block") {
  const auto steps = [](const std::string& settings, const std::string& field) {
    return by_default("stop: 100, max_step: 100" + settings,
                      "x: {type: second_order, in: 1e-9, frequency: 1, damping: 0.01" + field + "}",
                      "{type: value, of: x}")
        .steps;
  };
  const auto plain = steps("", "");
  CHECK(steps(", atol: 1e-11", "") < plain / 2);
  CHECK(steps("", ", atol: 1e-11") == steps(", atol: 1e-11", ""));
  CHECK(steps("", ", atol: [1e-11, 1e-11]") == steps(", atol: 1e-11", ""));
  CHECK(steps(", atol: 1e-11", ", atol: 0") > plain / 2);
  CHECK(steps(", rtol: 1e-3", "") < plain / 2);
}

TEST_CASE("a defined type hands its atol to the blocks inside") {
  const auto steps = [](const std::string& field) {
    return simulate(R"(
define:
  stage:
    blocks: {x: {type: second_order, in: 1e-9, frequency: 1, damping: 0.01}}
    outputs: {out: x}
simulation: {stop: 100}
blocks:
  y: {type: stage)" +
                    field + "}")
        .steps;
  };
  CHECK(steps(", atol: 1e-11") < steps("") / 2);
}

TEST_CASE("a wrong atol of a block is refused at its place") {
  const auto error = [](const std::string& atol) {
    return input_error(diagram_with("stop: 1", "x: {type: integrator, in: 1, atol: " + atol + "}"));
  };
  CHECK_THAT(error("-1"), Contains("test.yaml:2:38") && Contains("0 or more"));
  CHECK_THAT(error("t"), Contains("must stay fixed"));
  CHECK_THAT(error("[1, 2]"), Contains("one for each state"));
}

TEST_CASE("the solver's noise is no cycle and no crossing, but a tiny swing is") {
  const std::string loop = R"(
    u: {type: pid, in: 1 - y, kp: 1, ki: 1}
    y: {type: first_order, in: u, tau: 1}
    late: {type: delay, in: y, time: 1}
    held: {type: sample, in: y, period: 7})";
  const std::string signal = GENERATE("y - 1", "1e9 * (y - 1)", "late - 1", "held - 1");
  for (const std::string from : {"0", "300"}) {
    const std::string fields = ", from: " + from + ", of: " + signal + "}";
    CHECK(
        by_default("stop: 500", loop, "{type: oscillation" + fields).missing.contains("m.period"));
    CHECK(by_default("stop: 500", loop, "{type: crossing" + fields).missing.contains("m"));
  }
  for (const std::string solver : {"auto", "rk4, step: 0.01"}) {
    CHECK(by_default("stop: 20, solver: " + solver, "x: {type: integrator, in: 1e-12 * cos(t)}",
                     "{type: oscillation, of: x}")["m.period"] == near(2 * kPi, 1e-5));
  }
}

TEST_CASE("a lag that only settles on a threshold does not pass it") {
  CHECK(by_default("stop: 500, solver: " + any_adaptive_solver(), R"(
    y: {type: first_order, in: 1, tau: 1}
    n: {type: counter, trigger: y > 1})",
                   "{type: value, of: n}")["m"] == 0);
}

TEST_CASE("a tiny level is crossed by a state with a tolerance to match") {
  CHECK(by_default("stop: 40", "x: {type: integrator, in: -x, initial: 1, atol: 1e-25}",
                   "{type: crossing, of: x, level: 1e-12}")["m"] == near(std::log(1e12), 1e-4));
}

TEST_CASE("the gap between two signals that are equal on paper is measured") {
  CHECK(by_default("stop: 20", R"x(
    a: {type: integrator, in: "if(a > 0 or sin(t) > 0.5, sin(t) - 0.5, 0)"}
    b: {type: integrator, in: sin(t) - 0.5, lower: 0})x",
                   "{type: maximum, of: abs(a - b)}")["m"] < 1e-9);
}

TEST_CASE("bdf does not carry a state on against its rate") {
  CHECK_THROWS_WITH(by_default("stop: 10, solver: bdf", R"(
    heading: atan2(vy, vx)
    vx: {type: integrator, in: -cos(heading), initial: 3}
    vy: {type: integrator, in: -sin(heading), initial: 4})",
                               "{type: value, of: vx}"),
                    Contains("at t = 5"));
}

TEST_CASE("a step response starts from the value before its jump") {
  const std::string solver = GENERATE("auto", "rk4, step: 2e-5");
  CHECK(by_default("stop: 20, solver: " + solver,
                   "y: {type: lead_lag, in: t >= 1, lead: 3, lag: 1}",
                   "{type: step_response, of: y, from: 1}")["m.overshoot"] == near(2, 1e-4));
}

TEST_CASE("what entered a pipe at a trickle leaves it at the right time") {
  CHECK(by_default("stop: 40",
                   R"x(out: {type: transport, in: t, flow: "exp(-min(t, 40 - t))", volume: 0.5})x",
                   "{type: value, of: out, at: 40 + log(0.5 + 1e-5)}")["m"] ==
        near(40 + std::log(1e-5), 1e-3));
}

TEST_CASE("an implicit step lets an unstable mode grow") {
  // The gain passes its ultimate value of 8 at 1400, and by 3030 the swing has regained its size.
  const std::string settings = "stop: 5000, until: abs(y) > 3, solver: " + any_adaptive_solver();
  const double ended = by_default(
      settings, "y: {type: transfer_function, in: (1 + t / 200) * (1 - y), tf: 1 / (s + 1)^3}",
      "{type: value, of: t}")["m"];
  CHECK(ended > 1400);
  CHECK(ended < 3100);
}

TEST_CASE("an unstable mode is found in a loop of many stiff states") {
  const double ended = by_default("stop: 3000, until: abs(y) > 3, solver: rosenbrock4", R"x(
    y: {type: transfer_function, in: "if(t < 1000, 1, 12) * (1 - y) + if(t < 1000, 0, -5.5) + 1e-9 * (t > 1000)", tf: 1 / (s + 1)^3 / (1e-4 * s + 1)^50})x",
                                  "{type: value, of: t}")["m"];
  // From a nudge of 1e-9 at a rate of 12^(1/3) / 2 - 1.
  CHECK(ended == near(1000 + std::log(3e10) / (std::cbrt(12) / 2 - 1), 30));
}

TEST_CASE("a narrow bump in a function of states is not stepped over") {
  const std::string solver = any_adaptive_solver();
  const auto area = [&](const std::string& bump) {
    return by_default("stop: 100, solver: " + solver, R"(
      v: {type: integrator, in: 1}
      x: {type: integrator, in: v}
      z: (x - 500) / 0.05
      swept: {type: integrator, in: v * )" + bump + "}",
                      "{type: value, of: swept / 0.05}")["m"];
  };
  CHECK(area("exp(-z^2)") == near(std::sqrt(kPi), 1e-4));
  CHECK(area("1 / (1 + z^4)") == near(kPi / std::sqrt(2), 1e-4));
  CHECK(area("(tanh(z + 1) - tanh(z - 1))") == near(4, 1e-4));
}

TEST_CASE("a narrow pulse comes out of a varying delay whole") {
  const Result run = by_default("stop: 1000, solver: " + any_adaptive_solver(), R"(
    flow: 1 + 0.1 * sin(0.01 * t)
    outlet: {type: transport, in: exp(-((t - 50) / 0.02)^2), flow: flow, volume: 100}
    mass: {type: integrator, in: outlet * flow})",
                                "{type: value, of: mass / 0.02}");
  CHECK(run["m"] == near(std::sqrt(kPi) * (1 + 0.1 * std::sin(0.5)), 1e-4));
}

TEST_CASE("steep friction is passed in few steps") {
  const std::string width = GENERATE("1e-5", "1e-8", "1e-11", "1e-14");
  const std::string law = GENERATE("tanh(v / w)", "v / sqrt(v^2 + w^2)", "atan(v / w) * 2 / pi");
  const Result run = by_default(
      "stop: 100", "w: " + width + "\nv: {type: integrator, initial: 1, in: 0.5 - " + law + "}",
      "{type: integral, of: v}");
  INFO(law << " with " << width);
  CHECK(run["m"] == near(1, 1e-5 + 200 * std::stod(width)));
  CHECK(run.steps < 20'000);
}

TEST_CASE("a tiny delay in a stiff loop is stepped across") {
  const std::string lag = GENERATE("1e-9", "2e-5", "1e-9 * (2 + sin(t / 1e4))");
  const Result run = by_default("stop: 1e5, solver: " + any_adaptive_solver(), R"(
    late: {type: delay, in: b, time: )" + lag + R"(}
    a: {type: integrator, in: 1e4 * late * c - 0.04 * a, initial: 1}
    b: {type: integrator, in: 0.04 * a - 1e4 * late * c - 3e7 * b^2}
    c: {type: integrator, in: 3e7 * b^2})",
                                "{type: value, of: a}");
  CHECK(run["m"] == near(0.0178659, 1e-6));  // Robertson's problem, by Radau IIA with no delay
  CHECK(run.steps < 20'000);
}

TEST_CASE("a short delay that makes its loop unstable is not stepped across") {
  // x' = -k x(t - L) is unstable for k L above pi / 2.
  const double ended = by_default("stop: 10, until: abs(x) > 3, solver: rosenbrock4", R"(
    late: {type: delay, in: x, time: 1e-3, initial: 1}
    x: {type: integrator, in: 400 * t * (1 + t / 100 - late), initial: 1})",
                                  "{type: value, of: t}")["m"];
  CHECK(ended > kPi / 2 / 0.4);
  CHECK(ended < 8);
}

TEST_CASE("a puck on a plane comes to rest, and one that is held against a push says so") {
  const std::string settings = "stop: 10, solver: " + any_adaptive_solver();
  const auto puck = [](const std::string& push) {
    return R"x(speed: sqrt(vx^2 + vy^2)
      vy: {type: integrator, in: "if(speed > 0, -vy / speed, 0)", initial: 4}
      x: {type: integrator, in: vx}
      vx: {type: integrator, initial: 3, in: "if(speed > 0, -vx / speed, 0))x" +
           push + "\"}";
  };
  CHECK(by_default(settings, puck(""), "{type: value, of: x + (speed > 0)}")["m"] ==
        near(7.5, 1e-5));
  CHECK_THROWS_WITH(by_default(settings, puck(" - 0.2"), "{type: value, of: x}"),
                    Contains("trembles"));
  CHECK_THROWS_WITH(by_default(settings, R"(
    heading: atan2(vy, vx)
    vx: {type: integrator, in: -cos(heading), initial: 3}
    vy: {type: integrator, in: -sin(heading), initial: 4})",
                               "{type: value, of: vx}"),
                    Contains("sqrt(v^2 + w^2 + 1e-12)") && !Contains("pile up"));
}

TEST_CASE("a limited PI loop, stacked friction and a shut valve run to their ends") {
  const std::string solver = ", solver: " + any_adaptive_solver();
  // The top block slips from t = 5.
  CHECK(by_default("stop: 10" + solver, R"(
    f1: {type: friction, in: v1, coulomb: 2}
    f2: {type: friction, in: v2 - v1, coulomb: 1}
    v1: {type: integrator, in: f2 - f1}
    v2: {type: integrator, in: 0.2 * t - f2})",
                   "{type: value, of: v2}")["m"] == near(2.5, 1e-4));
  CHECK(by_default("stop: 20" + solver, R"(
    cmd: {type: sample, in: 0.5 * (t < 1), period: 0.002}
    act: {type: first_order, in: cmd, tau: 0.02}
    stem: {type: stiction, in: act, deadband: 0.01, jump: 0.01})",
                   "{type: value, of: stem}")["m"] == near(0.005, 1e-6));
  const auto area = [](const std::string& settings) {
    return by_default("stop: 100" + settings, R"(
      u: {type: pid, in: sin(t) - y, kp: 1.5, ki: 1, lower: -1, upper: 1}
      valve: {type: lookup, in: u, points: [-1, 0.1, 1], values: [-1, 0.3, 0.5]}
      y: {type: first_order, in: valve, tau: 1})",
                      "{type: integral, of: y, to: 10}")["m"];
  };
  CHECK(area(solver + ", rtol: 1e-10, atol: 1e-12") ==
        near(area(", solver: rk4, step: 2e-4"), 1e-3));
}

TEST_CASE("a rough spot in a delay hides no later peak from a running maximum") {
  // The lag rises from 0 for one dead time before the relay turns it.
  const Result run =
      by_default("stop: 40, rtol: 1e-10, atol: 1e-12, solver: " + any_adaptive_solver(), R"(
    u: {type: relay, in: -late}
    y: {type: first_order, in: u, tau: 1}
    late: {type: delay, in: y, time: 1}
    top: {type: running_maximum, in: late, reset: t > 30})",
                 "{type: value, of: top}");
  CHECK(run["m"] == near(1 - std::exp(-1), 1e-8));
}

TEST_CASE("a late start takes short steps, and refuses what its rounding would lose") {
  const std::string late = "start: 1.7e9, stop: 1.7e9 + 10";
  check_values(late + ", solver: rk4, step: 0.001", "x: {type: integrator, in: 1}",
               {{"x", "1.7e9 + 10", 10}}, 1e-5);
  CHECK_THAT(input_error(diagram_with(late + ", solver: rk4, step: 1e-6", "x: t")),
             Contains("so late a time"));
  for (const std::string width : {"1e-5", "1e-3 - 1e-5"}) {
    CHECK_THAT(
        input_error(diagram_with(late, "x: {type: pulse, period: 1e-3, width: " + width + "}")),
        Contains("'width'") && Contains("so late a time"));
  }
  CHECK_THAT(input_error(diagram_with("stop: 1, seed: 9007199254740993", "x: t")),
             Contains("'seed' must be at most"));
}

}  // namespace loopwright::test
