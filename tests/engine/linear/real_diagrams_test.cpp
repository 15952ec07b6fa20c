// Linear models of loops with limiters, logic, tables and several clocks in them.
#include <fmt/core.h>

#include <Eigen/Eigenvalues>
#include <set>

#include "tests/engine/linear/loops.hpp"

namespace loopwright::test {
namespace {

// Of 2 / (s (s + 1)).
const double kServoMargin = 90 - std::atan(std::sqrt((std::sqrt(17) - 1) / 2)) * 180 / kPi;

std::string servo_through(const std::string& block) {
  return "u: 2 * (1 - y)\nv: " + block +
         "\ny: {type: transfer_function, in: v, tf: 1 / (s * (s + 1))}\n";
}

// Three proportional loops round three integrators, each on its own clock.
constexpr const char* kCascade = R"(speed_set: {{type: sample, in: -{} * place, period: 0.01}}
  current_set: {{type: sample, in: {} * (speed_set - speed), period: 0.001}}
  volts: {{type: sample, in: {} * (current_set - current), period: 0.0001}}
  current: {{type: integrator, in: volts}}
  speed: {{type: integrator, in: current}}
  place: {{type: integrator, in: speed}})";

// From the map over one period, stepped through by hand.
double cascade_growth(const std::array<double, 3>& gains) {
  constexpr double kStep = 1e-4;
  Eigen::Matrix3d map;
  for (Eigen::Index column = 0; column < 3; ++column) {
    Eigen::Vector3d x = Eigen::Vector3d::Unit(column);
    const double speed_set = -gains[0] * x[0];
    double current_set = 0;
    for (int hit = 0; hit < 100; ++hit) {
      if (hit % 10 == 0) current_set = gains[1] * (speed_set - x[1]);
      const double volts = gains[2] * (current_set - x[2]);
      x[0] += kStep * (x[1] + kStep / 2 * (x[2] + kStep / 3 * volts));
      x[1] += kStep * (x[2] + kStep / 2 * volts);
      x[2] += kStep * volts;
    }
    map.col(column) = x;
  }
  return std::log(map.eigenvalues().cwiseAbs().maxCoeff()) / 0.01;
}

}  // namespace

TEST_CASE("an idle rate limiter passes its input and a busy one is refused") {
  const std::string loop = servo_through("{type: rate_limiter, in: u, rising: 5, falling: -5}");
  const std::string at = GENERATE("0", "50", "steady");
  const Result run = linearized(loop, "open: u, at: " + at, 60);
  CHECK(run["g.phase_margin"] == near(kServoMargin, 1e-9));
  CHECK(run.warnings.empty());
  CHECK_THAT(refusal_of(servo_through("{type: rate_limiter, in: u, rising: 0.5, falling: -0.5}"),
                        "open: u, at: 1.5"),
             Contains("through 'v'") && Contains("at its limit"));
}

TEST_CASE("a rate limiter that catches up between samples is idle") {
  const std::string loop =
      "u: {type: sample, in: 1 - y, period: 0.5}\ny: {type: integrator, in: \"v[0]\"}\n";
  const Result run =
      linearized(loop + "v: {type: rate_limiter, in: \"[u, 10 * t]\", rising: 1, falling: -1}",
                 "open: u, at: 2");
  CHECK(run["g.gain_margin"] == near(4, 1e-9));
}

TEST_CASE("mode logic that is not switching is frozen") {
  const auto [mode, gate] = GENERATE(table<std::string, std::string>(
      {{"{type: unit_delay, period: 0.07, in: \"if(y > 5, 4, mode)\", initial: 3}",
        "u * (mode == 3)"},
       {"{type: relay, in: 5 - y, hysteresis: 1, low: 0}", "u * mode"},
       {"{type: sample, in: y, trigger: y > 5}", "if(mode > 1, 0, u)"},
       {"{type: integrator, in: 1 - y, reset: y > 5}", "if(y > 5, mode, u)"},
       {"{type: pid, in: 7 - y, kp: 9, ki: 1}", "min(u, mode)"}}));
  const Result run = linearized(servo_through(gate) + "mode: " + mode, "open: u, at: 1");
  CHECK(run["g.phase_margin"] == near(kServoMargin, 1e-9));
  CHECK(run["g.stable"] == 1);
  CHECK(run.warnings.empty());
}

TEST_CASE("a loop that a limit has cut has no margins") {
  const Result run =
      linearized(servo_through("{type: saturation, in: u, lower: -1, upper: 1}"), "open: u");
  CHECK(run["g.dc_gain"] == 0);
  CHECK(!(run["g.peak_sensitivity"] < 100));
  CHECK(run.missing.contains("g.gain_margin"));
  CHECK(run["g.stable"] != 1);
  CHECK(linearized("u: min(50 - 50 * y, 1)\ny: {type: first_order, in: u, tau: 1, delay: 1}",
                   "open: u")
            .missing.contains("g.stable"));
  CHECK_THAT(run.warnings, Contains("no small signal gets past 'v'"));
}

TEST_CASE("a table's end has its last slope") {
  const auto gain = [](const std::string& blocks) {
    return linearized(blocks, "input: u, output: y")["g.dc_gain"];
  };
  const std::string table = "y: {type: lookup, in: u, points: [0, 1, 3], values: [0, 4, 5]}\n";
  CHECK(gain(table + "u: 3") == 0.5);
  CHECK(gain(table + "u: 0") == 4);
  CHECK(gain(table + "u: 3.001") == 0);
  CHECK(gain("u: 99\ny: {type: lookup, in: u, points: range(100), values: range(100)^2}") ==
        near(197, 1e-9));
  CHECK(gain("u: 3\nv: {type: lookup, in: u, points: [0, 3], values: [0, 6]}\ny: v + u") == 3);
  CHECK(gain("u: 2\ny: {type: lookup_2d, row: u, column: 1, row_points: [0, 2], column_points: [0, "
             "1], values: [[0, 1], [2, 7]]}") == near(3, 1e-9));
}

TEST_CASE("the halves of a split range do not both count") {
  const std::string halves = "u: 0\nheat: max(u, 0)\ncool: max(-u, 0)\n";
  CHECK(linearized(halves + "y: heat - cool", "input: u, output: y")["g.dc_gain"] == 1);
  CHECK(linearized(halves + "y: heat - 3 * cool", "input: u, output: y")["g.dc_gain"] == 3);
}

TEST_CASE("as_unity passes through what only jumps or sticks") {
  const std::string block = GENERATE(
      "{type: quantizer, in: u, step: 0.3}", "{type: stiction, in: u, deadband: 5, jump: 1}",
      "{type: backlash, in: u, width: 9}", "{type: relay, in: u}", "round(8 * u + 0.2) / 8",
      "sign(u)", "{type: valve, demand: u}");
  const std::string types =
      "define:\n  valve:\n    inputs: [demand]\n    outputs: {out: floor(demand + 0.5)}\n";
  CHECK_THAT(
      simulate(with_measure(servo_through(block), "open: u") + types).missing.at("g.dc_gain"),
      Contains("'as_unity'"));
  const Result run = simulate(with_measure(servo_through(block), "open: u, as_unity: [v]") + types);
  CHECK(run["g.phase_margin"] == near(kServoMargin, 1e-9));
  CHECK(run.warnings.empty());
}

TEST_CASE("a quantizer that cuts one way of several is warned of") {
  const std::string loop =
      "r: 0\nadc: {type: quantizer, in: 2 * y, step: 0.1}\ndac: {type: quantizer, in: r - adc, "
      "step: 0.1}\ny: {type: first_order, in: dac, tau: 1}";
  CHECK_THAT(linearized(loop, "input: r, output: y, as_unity: dac").warnings,
             Contains("past 'adc'"));
  CHECK(model_json(loop, "--input r --output y --as-unity adc,dac")["dc_gain"].get<double>() ==
        near(1.0 / 3, 1e-12));
  CHECK_THAT(
      input_error(with_measure("u: t\nw: t + 1\ny: u * w", "input: u, output: y, as_unity: [y]")),
      Contains("cannot tell which signal 'y' is to pass"));
}

TEST_CASE("a cascade on three clocks has exact roots and gain margins wherever it is opened") {
  const std::array<double, 3> gains{40, 400, 4000};
  const auto [block, index] = GENERATE(table<std::string, std::size_t>(
      {{"speed_set", 0}, {"place", 0}, {"current_set", 1}, {"volts", 2}}));
  const Result run =
      linearized(fmt::format(kCascade, gains[0], gains[1], gains[2]), "open: " + block, 0.01);
  CHECK(run["g.closed_loop_growth_rate"] == near(cascade_growth(gains), 1e-8));
  const double highest = root_between(1, 50, [&, index = index](double factor) {
    std::array<double, 3> changed = gains;
    changed.at(index) *= factor;
    return cascade_growth(changed);
  });
  CHECK(run["g.gain_margin_up"] == near(highest, 1e-7));
}

TEST_CASE("a fast loop inside a slow one that is all but open has its own margins") {
  // k T / (z - 1) has a gain of 1 where 2 sin(w T / 2) = k T.
  const Result run = linearized(fmt::format(kCascade, 1e-9, 1e-6, 4000), "open: volts", 0.01);
  CHECK(run["g.crossover_frequency"] == near(2e4 * std::asin(0.2), 1e-4));
  CHECK(run["g.phase_margin"] == near(90 - std::asin(0.2) * 180 / kPi, 1e-5));
  CHECK(run["g.peak_sensitivity"] == near(1.25, 1e-6));
}

TEST_CASE("a second clock with an offset is a delay of part of a period") {
  const std::string start =
      "u: {type: sample, in: -y, period: 1}\ny: {type: integrator, in: v}\nv: ";
  // z^2 + (0.6 k - 1) z + 0.4 k is stable below k = 2.5.
  for (const char* late :
       {"{type: sample, in: u, period: 1, offset: 0.4}", "{type: delay, in: u, time: 0.4}"})
    CHECK(linearized(start + late, "open: u")["g.gain_margin"] == near(2.5, 1e-9));
}

TEST_CASE("a plant that is sampled both at once and late has no second mode") {
  // y' = y + u, held for 0.5. With b = exp(0.5) - 1: z^2 - (1 + b - 2 b) z - 0.5 b = 0.
  const std::string late =
      GENERATE("{type: delay, in: y, time: 0.5}", "{type: unit_delay, in: y, period: 0.5}");
  const Result run = linearized(
      "u: {type: sample, in: 0.5 * late - 2 * y, period: 0.5}\ny: {type: integrator, in: y + "
      "u}\nlate: " +
          late,
      "open: u");
  const double b = std::exp(0.5) - 1;
  const double z = (1 - b) / 2 + std::sqrt((1 - b) * (1 - b) / 4 + 0.5 * b);
  CHECK(run["g.closed_loop_growth_rate"] == near(2 * std::log(z), 1e-12));
}

TEST_CASE("the steady state of a linear model has no noise and passes through as_unity") {
  const std::string loop = R"(hiss: {type: noise, period: 0.1}
    u: {type: pid, in: 4.01 - seen + hiss, kp: 0.1, ki: 0.05, upper: 50}
    y: {type: first_order, in: u^2, tau: 1}
    seen: )";
  // The states are those of the smooth loop, and the controller then reads 3.9.
  CHECK(linearized(loop + "{type: quantizer, in: y, step: 0.3}",
                   "input: u, output: y, open: u, at: steady, as_unity: seen")["g.dc_gain"] ==
        near(2 * (std::sqrt(4.01) + 0.1 * (4.01 - 3.9)), 1e-9));
  CHECK(linearized(loop + "y", "input: u, output: y, open: u, at: steady")["g.dc_gain"] ==
        near(2 * std::sqrt(4.01), 1e-9));
  const Folder folder;
  folder.write("a.yaml", diagram_of(loop + "y", 1));
  CHECK(json_of(folder, "steady a.yaml")["signals"]["u"].get<double>() ==
        near(std::sqrt(4.01), 1e-9));
}

TEST_CASE("a fast loop inside a slow one with dead time has the margin that its run has") {
  const auto loop = [](double gain) {
    return fmt::format(R"(o: {{type: pid, in: (t < 1) - y, kp: 3.2, ki: 0.4, period: 0.1}}
      u: {{type: sample, in: o - v, period: 0.005}}
      v: {{type: first_order, in: {} * u, tau: 0.5}}
      y: {{type: first_order, in: v, gain: 6, tau: 5, delay: 0.53}})",
                       gain);
  };
  const double limit = linearized(loop(1), "open: u")["g.gain_margin_up"];
  REQUIRE(limit < 100);
  const auto growth = [&](double part) {
    const Result run = simulate(diagram_of(loop(part * limit), 200, 200) +
                                "measures:\n  early: {type: maximum, of: abs(y), from: 50, to: "
                                "100}\n  late: {type: maximum, of: abs(y), from: 150}");
    return run["late"] / run["early"];
  };
  CHECK(growth(0.98) < 1);
  CHECK(growth(1.02) > 1);
}

TEST_CASE("states have names that tell them apart") {
  const Json model = model_json(R"(u: {type: pid, in: -y, kp: 1, ki: 1, kd: 1, filter: 0.1}
    x: {type: integrator, in: "[u, u] - [1, 2] * x", lower: -9}
    tank: {type: equations, states: {level: 0, heat: 0}, derivatives: {level: sum(x) - level, heat: level - heat}}
    y: {type: first_order, in: tank.heat, tau: 1})",
                                "--open u");
  CHECK(model["states"].get<std::set<std::string>>() ==
        std::set<std::string>{"u.state[0]", "u.state[1]", "x[0]", "x[1]", "tank.level", "tank.heat",
                              "y"});
}

}  // namespace loopwright::test
