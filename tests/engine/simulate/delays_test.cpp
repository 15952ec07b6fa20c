#include "tests/engine/cases.hpp"

namespace loopwright::test {

TEST_CASE("kinks circle a delay loop") {
  check_values("stop: 4", R"(
    d: {type: delay, in: x, time: 1, initial: 1}
    x: {type: integrator, in: -d, initial: 1})",
               {{"x", "4", 1 - 4 + 9.0 / 2 - 8.0 / 6 + 1.0 / 24}}, 1e-8);
}

TEST_CASE("jumps circle a loop with no state") {
  check_values("stop: 100", R"(
    d: {type: delay, in: 1 - d, time: 0.1}
    y: {type: integrator, in: d})",
               {{"y", "100", 50}, {"d", "99.9", 1}, {"d", "100", 0}});
}

TEST_CASE("jumps die away round a loop with no state") {
  check_values("stop: 100", R"(
    d: {type: delay, in: 1 + 0.5 * d, time: 0.3})",
               {{"d", "0.9", 1.75}, {"d", "100", 2}});
}

TEST_CASE("a ramp circles a loop with no state") {
  check_values("stop: 10", R"(
    y: t + d
    d: {type: delay, in: y, time: 1})",
               {{"y", "9.5", 50}});
}

TEST_CASE("two unrelated delays share a loop with no state") {
  check_values("stop: 30", R"(
    y: 1 + 0.3 * a + 0.3 * b
    a: {type: delay, in: y, time: 1}
    b: {type: delay, in: y, time: sqrt(2)})",
               {{"y", "2.2", 1.69}, {"y", "30", 2.5}}, 0.0001);
}

TEST_CASE("a delay far shorter than the step does not limit it") {
  // The slowest mode has s = -exp(-s * L) and the residue 1 / (1 + s * L).
  check_values("stop: 10", R"(
    d: {type: delay, in: x, time: 1e-6}
    x: {type: integrator, in: -d, initial: 1})",
               {{"x", "1", std::exp(-1.000001) / (1 - 1e-6)}}, 1e-8);
}

TEST_CASE("a short delay in a stiff loop is followed") {
  check_values("stop: 1", R"(
    d: {type: delay, in: x, time: 1e-5}
    x: {type: integrator, in: 1000 * (sin(t) - d) + cos(t)})",
               {{"x", "1", std::sin(1) + 1e-5 * std::cos(1)}});
}

TEST_CASE("a short delay in a loop with no state settles") {
  check_values("stop: 10", R"(
    y: sin(t) + 0.9 * d
    d: {type: delay, in: y, time: 1e-4})",
               {{"y", "10", 10 * std::sin(10) - 90e-4 * std::cos(10)}}, 0.0001);
}

TEST_CASE("a delay of zero is a wire") {
  check_values("stop: 1", R"(
    y: 1 + 0.5 * d
    d: {type: delay, in: y, time: 0})",
               {{"y", "0", 2}});
}

TEST_CASE("a varying delay reads the right past") {
  check_values("stop: 10", R"(
    d: {type: delay, in: sin(t), time: 1 + 0.5 * sin(t)})",
               {{"d", "7", std::sin(6 - 0.5 * std::sin(7))}, {"d", "0.5", 0}});
}

TEST_CASE("a jump passes a delay three times when it grows faster than time") {
  check_values("stop: 6", R"x(
    d: {type: delay, in: t >= 1, time: "clamp(3 * (t - 2), 0, 3)"}
    y: {type: integrator, in: d})x",
               {{"y", "6", 3.5}});
}

TEST_CASE("a delay may jump") {
  check_values("stop: 6", R"x(
    d: {type: delay, in: t^2, time: "if(t < 3, 1, 2.5)"}
    y: {type: integrator, in: d})x",
               {{"d", "3", 0.25}, {"y", "6", 8.0 / 3 + (std::pow(3.5, 3) - 0.125) / 3}});
}

TEST_CASE("the pantograph equation starts from a delay of zero") {
  // The series has the terms t^n / (n! * 2^(n * (n - 1) / 2)).
  check_values("stop: 1", R"(
    d: {type: delay, in: x, time: t / 2, initial: 1}
    x: {type: integrator, in: d, initial: 1})",
               {{"x", "1", 2.25 + 1.0 / 48 + 1.0 / 1536 + 1.0 / 122880 + 1.0 / 23592960}});
}

TEST_CASE("a delay may depend on a state") {
  check_values("stop: 3", R"(
    x: {type: integrator, in: 0.5, initial: 1}
    d: {type: delay, in: x, time: x}
    y: {type: integrator, in: d})",
               {{"d", "3", 1.25}, {"y", "3", 1.125}});
}

TEST_CASE("a varying delay may reach zero in a loop with a state") {
  check_values("stop: 3", R"x(
    d: {type: delay, in: x, time: "max(1 - t, 0)", initial: 1}
    x: {type: integrator, in: -d, initial: 1})x",
               {{"x", "0.75", 0.3125}, {"d - x", "3", 0}});
}

TEST_CASE("a varying delay that reaches zero in a loop with no state stops the run") {
  check_failure("stop: 3", R"x(
    y: 1 + 2 * d
    d: {type: delay, in: y, time: "max(1 - t, 0)"})x",
                {"'d'", "put a lag in the loop"});
}

TEST_CASE("a jump passes at once through a varying delay that is zero") {
  check_values("stop: 3", R"x(
    d: {type: delay, in: t >= 2, time: "max(1 - t, 0)"}
    y: {type: integrator, in: d})x",
               {{"d", "2", 1}, {"y", "3", 1}});
}

TEST_CASE("a delay that turns negative stops the run") {
  check_failure("stop: 3", R"(
    d: {type: delay, in: t, time: 1 - t})",
                {"'d'", "t = 1"});
}

TEST_CASE("delays in series add up") {
  check_values("stop: 2", R"(
    a: {type: delay, in: (t >= 0.1) * cos(t), time: 0.1}
    b: {type: delay, in: a, time: 0.2}
    c: {type: delay, in: b, time: 0.3}
    y: {type: integrator, in: c})",
               {{"c", "0.7", std::cos(0.1)}, {"y", "2", std::sin(1.4) - std::sin(0.1)}});
}

TEST_CASE("a fast signal survives a long delay") {
  check_values("stop: 100", R"(
    d: {type: delay, in: sin(5 * t), time: 30}
    y: {type: integrator, in: d > 0})",
               {{"d", "99", std::sin(5 * 69)}, {"y", "30+20*pi", 10 * kPi}});
}

TEST_CASE("a narrow pulse survives a delay") {
  check_values("stop: 1000", R"(
    d: {type: delay, in: 1e6 * (t > 5 and t < 5.000001), time: 500}
    y: {type: integrator, in: d})",
               {{"y", "1000", 1}});
}

TEST_CASE("a delay loop is exact for polynomials under rk4") {
  check_values("stop: 4, solver: rk4, step: 0.1", R"(
    d: {type: delay, in: x, time: 1, initial: 1}
    x: {type: integrator, in: -d, initial: 1})",
               {{"x", "4", 1 - 4 + 9.0 / 2 - 8.0 / 6 + 1.0 / 24}}, 1e-12);
}

TEST_CASE("a delay may be shorter than a fixed step") {
  check_values("stop: 1, solver: rk4, step: 0.01", R"(
    d: {type: delay, in: x, time: 1e-6}
    x: {type: integrator, in: -d, initial: 1})",
               {{"x", "1", std::exp(-1.000001) / (1 - 1e-6)}});
}

TEST_CASE("a comparison passes a delay on time under Euler") {
  check_values("stop: 2, solver: euler, step: 0.1", R"(
    d: {type: delay, in: t >= 0.5, time: 0.3}
    y: {type: integrator, in: d})",
               {{"y", "2", 1.2}, {"d", "0.8", 1}});
}

TEST_CASE("a delay starts with the run") {
  check_values("start: 5, stop: 8", R"(
    d: {type: delay, in: t, time: 1, initial: -1}
    y: {type: integrator, in: d})",
               {{"d", "6", 5}, {"y", "8", 11}});
}

TEST_CASE("a relay round an integrator with dead time keeps its period") {
  check_values("stop: 1001", R"(
    d: {type: delay, in: sign(x), time: 1, initial: 1}
    x: {type: integrator, in: -d, initial: 1})",
               {{"x", "1001", 0}, {"x", "1000", 1}});
}

TEST_CASE("a stiff lag follows the jumps of a delay") {
  check_values("stop: 10", R"(
    d: {type: delay, in: "mod(t, 2) < 1", time: 0.5}
    x: {type: integrator, in: 1e7 * (d - x)}
    y: {type: integrator, in: x > 0.5})",
               {{"y", "10", 5}, {"x", "9", 1}});
}

TEST_CASE("the input before the start may be a function of the time") {
  const std::string solver = GENERATE("auto", "rk4, step: 0.01");
  check_values("stop: 2, solver: " + solver, R"(
    past: {type: delay, in: x, time: 1, initial: 1 + t}
    x: {type: integrator, in: past, initial: 1}
    wave: cos(t)
    named: {type: delay, in: wave, time: 1.5 + 0.1 * t, initial: wave}
    first: {type: delay, in: wave, time: 3, initial: steady}
    mixed: {type: delay, in: 0, time: 3, initial: x + t}
    state: {type: delay, in: 0, time: 3, initial: x})",
               {{"x", "1", 1.5},
                {"x", "2", 2.5 + 1.0 / 6},
                {"named", "1", std::cos(0.6)},
                {"first", "2", 1},
                {"mixed", "1", -1},
                {"state", "1", 1}});
}

TEST_CASE("dead time stands still in a disabled part") {
  const std::string solver = GENERATE("auto", "rk4, step: 0.01");
  const Result run = simulate(R"(
define:
  part:
    inputs: [in]
    blocks:
      late: {type: delay, in: in, time: 1}
      lag: {type: transfer_function, in: 1, tf: exp(-s) / (s + 1)}
    outputs: {late: late, lag: lag}
blocks:
  y: {type: part, in: t, enable: (t >= 2 and t < 2.5) or t >= 5}
record: {every: 0.25}
simulation: {stop: 7, solver: )" +
                              solver + "}");
  CHECK(run.at("y.late", 5.25) == 0);
  CHECK(run.at("y.late", 5.75) == near(2.25, 1e-9));
  CHECK(run.at("y.late", 6.5) == near(5.5, 1e-9));
  CHECK(run.at("y.lag", 7) == near(1 - std::exp(-1.5), 5e-3));
}

}  // namespace loopwright::test
