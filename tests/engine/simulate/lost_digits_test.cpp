// Where doubles or the tolerance cannot hold the answer, the run says so, and only there.
#include <fmt/core.h>

#include "tests/engine/cases.hpp"

namespace loopwright::test {
namespace {

Result run_with(const std::string& settings, const std::string& blocks, const std::string& of) {
  return simulate(fmt::format("simulation: {{{}}}\nmeasures: {{m: {{type: value, of: {}}}}}\n"
                              "blocks:\n  {}\n",
                              settings, of, blocks),
                  {.records = false});
}

std::string with_any_solver(const std::string& settings) {
  return settings + ", solver: " + GENERATE("auto", "rosenbrock4", "bdf");
}

}  // namespace

TEST_CASE("a motion that regrows from within the solver's error is right, or is warned of") {
  // Each runs backwards for its second half, and so ends where it began.
  const int half = GENERATE(5, 30, 40, 80);
  const std::string settings = with_any_solver(fmt::format("stop: {}", 2 * half));
  const std::string blocks =
      GENERATE("x: {type: integrator, in: way * sin(x), initial: 2}",
               "x: {type: integrator, in: way * (x - 1), initial: 2}",
               "x: {type: integrator, in: way * (x - 1 + 3 * y), initial: 2}\n"
               "  y: {type: integrator, in: way * (y - 3 * x + 3)}");
  const Result result =
      run_with(settings, fmt::format("way: if(t < {}, -1, 1)\n  {}", half, blocks), "x");
  CAPTURE(settings, blocks, result["m"]);
  if (half == 5) CHECK(result.warnings.empty());
  if (std::abs(result["m"] - 2) > 0.02) CHECK_THAT(result.warnings, Contains("the solver's error"));
}

TEST_CASE("a settled loop that its dead time then makes unstable is warned of") {
  // y' = -k y(t - 1) is unstable for k above pi / 2.
  const auto warnings_for = [settings = with_any_solver("stop: 160")](const std::string& gain) {
    return run_with(settings,
                    "late: {type: delay, in: y, time: 1}\n"
                    "  y: {type: integrator, in: 'if(t < 60, 0.5, " +
                        gain + ") * (1 - late)'}",
                    "y")
        .warnings;
  };
  CHECK_THAT(warnings_for("2.5"), Contains("'y' has settled"));
  CHECK(warnings_for("1.4").empty());
}

TEST_CASE("the remedy for regrowth gives the answer") {
  const Result result = run_with(
      with_any_solver("stop: 80"),
      R"x(x: {type: integrator, in: "if(t < 40, -1, 1) * sin(x)", initial: 1, atol: 1e-30})x", "x");
  CHECK(result["m"] == near(1, 1e-3));
  CHECK(result.warnings.empty());
  const Result pushed = run_with(
      "stop: 52", R"x(x: {type: integrator, in: "if(t < 40, -x, x + 1e-5)", initial: 1})x", "x");
  CHECK(pushed["m"] == near(1e-5 * std::expm1(12), 1e-2));
  CHECK(pushed.warnings.empty());
}

TEST_CASE("a settled loop that an input wakes is not warned of") {
  const std::string settings = with_any_solver("stop: 200");
  const std::string input = GENERATE("t > 100", "max(t - 100, 0)^3", "tanh(t - 130)",
                                     "exp(-(t - 130)^2 / 20)", "t > 100 and t < 100.1");
  CAPTURE(settings, input);
  CHECK(run_with(settings, "push: '" + input + R"('
  late: {type: delay, in: chain, time: 2}
  chain: {type: transfer_function, in: 1 + push, tf: 1 / (s + 1)^6}
  swing: {type: second_order, in: late, frequency: 3, damping: 0.3}
  unstable: {type: integrator, in: 'unstable - clamp(3 * (unstable - 0.1 * tanh(swing)), -1, 1)'})",
                 "unstable")
            .warnings.empty());
}

TEST_CASE("errors that grow along an unstable path are warned of") {
  // y - sin(t) = exp(-t + 0.01 t^2), which is 1 again at t = 100.
  const std::string tracking =
      "y: {type: integrator, in: cos(t) + (1 - 0.02 * t) * (sin(t) - y), initial: 1}";
  const std::string solver = with_any_solver("");
  CHECK_THAT(run_with("stop: 100" + solver, tracking, "y").warnings,
             Contains("'y' follows an unstable path"));
  const Result early = run_with("stop: 65" + solver, tracking, "y - sin(t)");
  CHECK(early["m"] == near(0, 1e-3));
  CHECK(early.warnings.empty());
  // FitzHugh and Nagumo's neuron, in slow passage through its Hopf point.
  CHECK_THAT(run_with("stop: 2000" + solver,
                      R"(x: {type: integrator, in: x - x^3 / 3 - w + 0.0005 * t, initial: -1}
  w: {type: integrator, in: 0.08 * (x + 0.7 - 0.8 * w)})",
                      "x")
                 .warnings,
             Contains("the solver's error"));
}

TEST_CASE("orbits, sharp edges and honest divergence are not warned of") {
  const std::string settings = with_any_solver("");
  const auto [stop, states, rates] = GENERATE(table<std::string, std::string, std::string>({
      {"3000", "x: 2, v: 0", "x: v, v: 1000 * (1 - x^2) * v - x"},
      {"100", "x: 1, y: 0, u: 0, v: 1.1",
       "x: u, y: v, u: -x / (x^2 + y^2)^1.5, v: -y / (x^2 + y^2)^1.5"},
      {"2e5", "x: 1e-5", "x: x^2 - x^3"},
      {"100", "x: 1e-9, v: 0", "x: v, v: x"},
      {"100", "x: 1", "x: sign(t - 50) * x - 2 * sign(x)"},
      {"60", "x: 3, v: 0", "x: v, v: -sin(x)"},
  }));
  CAPTURE(settings, rates);
  CHECK(run_with("stop: " + stop + settings,
                 "b: {type: equations, states: {" + states + "}, derivatives: {" + rates + "}}",
                 "b.x")
            .warnings.empty());
}

TEST_CASE("a late pulse is warned of however it is made") {
  const std::string blocks =
      GENERATE("x: mod(t - 1.7e9, 0.01) < 20e-6",
               "a: {type: step, at: 1700000001}\n  x: {type: delay, in: a, time: 5e-6}",
               "x: {type: profile, times: [1700000001, 1700000001.000005], values: [1, 0], "
               "interpolation: hold}",
               "a: {type: sample, in: t, period: 0.01, offset: 1.7e9}\n  x: t - a < 5e-6");
  CAPTURE(blocks);
  CHECK_THAT(run_with("start: 1.7e9, stop: 1700000003", blocks, "x").warnings,
             Contains("'x' switches") && Contains("count the time from nearer"));
}

TEST_CASE("slow sampled poles in one polynomial are warned of, and an integrator is not") {
  const auto warnings_for = [](const std::string& den) {
    return run_with("stop: 1",
                    "y: {type: discrete_transfer_function, in: 1, period: 1, num: [1], den: [" +
                        den + "]}",
                    "y")
        .warnings;
  };
  // (z - 0.99)^7, and (z - 1) z^5.
  CHECK_THAT(warnings_for("1, -6.93, 20.5821, -33.960465, 33.62086035, -19.9707910479, "
                          "6.590361045807, -0.93206534790699"),
             Contains("poles near z = 1"));
  CHECK(warnings_for("1, -1, 0, 0, 0, 0, 0").empty());
}

TEST_CASE("a pulse shorter than an instant of a late run is warned of") {
  const auto pulse_until = [](const std::string& end) {
    return run_with("start: 1.7e9, stop: 1700000003",
                    "x: {type: integrator, in: 1e6 * (t > 1700000001 and t < " + end + ")}", "x");
  };
  CHECK_THAT(pulse_until("1700000001.000005").warnings,
             Contains("'x' switches 5e-06 after another edge"));
  CHECK(pulse_until("1700000001.005")["m"] == near(5000, 0.5));
  CHECK(pulse_until("1700000001.005").warnings.empty());
  CHECK_THAT(run_with("start: 1.7e9, stop: 1700000003",
                      "x: {type: integrator, in: 'mod(t, 1) < 5e-6'}", "x")
                 .warnings,
             Contains("after another edge"));
  CHECK(run_with("start: 1.7e9, stop: 1700000003",
                 "x: {type: integrator, in: '(sin(20 * pi * t) > 0) + (mod(t, 0.1) < 0.05)'}", "x")
            .warnings.empty());
}

TEST_CASE("a loop of sharp resonances written as one transfer function is warned of") {
  const auto warnings_for = [](const std::string& block) {
    return run_with("stop: 1", "y: {in: 1, " + block + "}", "y").warnings;
  };
  const std::string continuous =
      "type: transfer_function, tf: 1 / (1 + 0.5 * ({0} / (s^2 + {0} * s + 1))^8)";
  CHECK_THAT(warnings_for(fmt::format(fmt::runtime(continuous), 0.02)),
             Contains("test.yaml:4:") && Contains("rounding changes its response"));
  CHECK(warnings_for(fmt::format(fmt::runtime(continuous), 0.1)).empty());
  const std::string sampled =
      "type: discrete_transfer_function, period: 0.1, "
      "tf: 1 / (1 + 0.5 * ({0} / (z^2 - z + 1 - {0}))^8)";
  CHECK_THAT(warnings_for(fmt::format(fmt::runtime(sampled), 0.01)), Contains("rounding changes"));
  CHECK(warnings_for(fmt::format(fmt::runtime(sampled), 0.2)).empty());
}

}  // namespace loopwright::test
