// A signal that is stuck or limited means the same to every kind of reader.
#include <fmt/core.h>

#include <array>

#include "tests/engine/cases.hpp"
#include "tests/support/random_loop.hpp"

namespace loopwright::test {
namespace {

// In each, `sig` comes down to `level` at the time `stops`, stays there, and rises again from the
// time `frees`. `push` is below the friction until then.
constexpr std::array kStuckSignals{
    R"(drag: {type: friction, in: sig - level, coulomb: k}
       sig: {type: integrator, in: push - drag, initial: level + lead})",
    R"(sig: {type: integrator, in: push - k * sign(sig - level), initial: level + lead})",
    R"x(drag: "if(sig == level, clamp(push, -1.5 * k, 1.5 * k), k * sign(sig - level))"
       sig: {type: integrator, in: push - drag, initial: level + lead})x",
    R"x(drag: "if(sig > level, k, if(sig < level, -k, clamp(push, -1.5 * k, 1.5 * k)))"
       sig: {type: integrator, in: push - drag, initial: level + lead})x",
    R"(sig: {type: integrator, in: push - k, initial: level + lead, lower: level})",
    R"x(sig: {type: saturation, in: "level + if(t < frees, lead * (1 - t / stops), k * (t - frees))",
       : lower: level, upper: inf})x",
    R"(drag: {type: friction, in: top - base, coulomb: k}
       base: {type: integrator, in: k * cos(t) / 10}
       top: {type: integrator, in: push - drag + k * cos(t) / 10, initial: lead}
       sig: level + (top - base))",
    R"x(pi_loop: {type: pid, in: "if(t < frees, -k, k)",
       : kp: 0, ki: lead / k / stops, initial: level + lead, lower: level}
       sig: pi_loop)x",
};

constexpr auto kStuckReaders = R"(
  on: {type: integrator, in: sig == level}
  off: {type: integrator, in: sig != level}
  down: {type: integrator, in: sig <= level}
  below: {type: integrator, in: sig < level}
  apart: {type: integrator, in: abs(sig - level) > 0}
  arrivals: {type: counter, trigger: sig <= level}
  touches: {type: counter, trigger: sig == level}
  dips: {type: counter, trigger: sig < level}
  arrival: {type: sample, in: t, trigger: sig <= level}
  alarm: {type: relay, in: level - sig, hysteresis: 1e-3 * k, low: 0, initial: low}
  lowest: {type: running_minimum, in: sig}
  sampled: {type: sample, in: sig == level, period: (stops + frees) / 2}
  late: {type: delay, in: sig <= level, time: 0.3}
simulation: {stop: frees + 1, solver: method, until: ends and sig <= level}
measures:
  m_on: {type: value, of: on}
  m_off: {type: value, of: off}
  m_down: {type: value, of: down}
  m_below: {type: value, of: below}
  m_apart: {type: value, of: apart}
  m_arrivals: {type: value, of: arrivals}
  m_touches: {type: value, of: touches}
  m_dips: {type: value, of: dips}
  m_arrival: {type: value, of: arrival}
  m_alarm: {type: maximum, of: alarm}
  m_lowest: {type: value, of: (lowest - level) / k}
  m_sampled: {type: value, of: sampled, at: (stops + frees) / 2}
  m_late: {type: integral, of: late}
  m_measured: {type: integral, of: sig <= level}
  m_passes: {type: crossing, of: sig, level: level}
  m_end: {type: value, of: t}
)";

std::string one_to_a_line(const std::string& blocks) {
  std::string yaml;
  std::istringstream lines(blocks);
  for (std::string line; std::getline(lines >> std::ws, line);)
    yaml += line.starts_with(':') ? line.substr(1) : "\n  " + line;
  return yaml;
}

}  // namespace

TEST_CASE("property: every reader sees a stuck or limited signal exactly on its threshold") {
  for (const unsigned seed : property_seeds(6 * kStuckSignals.size())) {
    Dice dice(seed);
    const double k = std::array{1.0, 1e-9, 1e9}.at(dice.pick(3));
    const double stops = dice.between(0.5, 2);
    const double frees = stops + dice.between(0.5, 2);
    const double force = dice.between(-0.8, 0.8);
    const std::string yaml = fmt::format(
        "parameters: {{k: {}, level: {} * k, stops: {}, frees: {}, lead: {} * k * stops, ends: 0, "
        "method: {{text: {}}}}}\nblocks:\n  push: if(t < frees, {}, 2) * k{}{}",
        k, dice.pick(2) == 0 ? 0 : dice.between(-300, 300), stops, frees, 1 - force,
        std::array{"auto", "rosenbrock4", "bdf"}.at(dice.pick(3)), force,
        one_to_a_line(kStuckSignals.at(seed % kStuckSignals.size())), kStuckReaders);
    INFO(yaml);
    const Result run = simulate(yaml, {.records = false});
    for (const char* name : {"m_on", "m_down", "m_late", "m_measured"}) {
      INFO(name);
      CHECK(run[name] == near(frees - stops, 1e-5));
    }
    CHECK(run["m_off"] == near(stops + 1, 1e-5));
    CHECK(run["m_apart"] == near(stops + 1, 1e-5));
    CHECK(run["m_arrival"] == near(stops, 1e-5));
    CHECK(run["m_below"] == near(0, 1e-9));
    CHECK(run["m_lowest"] == near(0, 1e-6));
    CHECK(std::array{run["m_arrivals"], run["m_touches"], run["m_sampled"]} ==
          std::array{1., 1., 1.});
    CHECK(std::array{run["m_dips"], run["m_alarm"]} == std::array{0., 0.});
    CHECK(run.missing.contains("m_passes"));
    CHECK(run.warnings.empty());
    CHECK(simulate(yaml, {.sets = {"ends=1"}, .records = false})["m_end"] == near(stops, 1e-5));
  }
}

TEST_CASE("every reader sees the force that holds a body, and not the limits of friction") {
  check_values("stop: 3", R"x(
    drag: {type: friction, in: v, coulomb: 20}
    v: {type: integrator, in: 10 * sin(t) - drag}
    highest: {type: running_maximum, in: drag}
    lowest: {type: running_minimum, in: drag + 1}
    alarms: {type: counter, trigger: drag > 15}
    passes: {type: sample, in: t, trigger: drag > 5}
    square: {type: integrator, in: drag^2}
    excess: {type: integrator, in: "max(drag - 5, 0)"}
    latched: {type: relay, in: drag, hysteresis: 15, initial: low}
    play: {type: backlash, in: drag, width: 4}
    slow: {type: rate_limiter, in: drag, rising: 20, falling: -20})x",
               {{"highest", "3", 10},
                {"lowest", "3", 1},
                {"alarms", "3", 0},
                {"passes", "3", kPi / 6},
                {"square", "3", 150 - 25 * std::sin(6)},
                {"excess", "3", 10 * std::sqrt(3) - 10 * kPi / 3},
                {"latched", "3", -1},
                {"play", "1.9", 8},
                {"slow", "3", 10 * std::sin(3)}});
}

TEST_CASE("a holding force that rises from 0 is followed by every solver") {
  const std::string solver = GENERATE("auto", "rosenbrock4", "bdf");
  const Result run = simulate(R"(
blocks:
  f: sign(v)
  v: {type: integrator, in: t - f}
  highest: {type: running_maximum, in: f}
  stuck_for: {type: integrator, in: 1, reset: v != 0}
record: {every: 0.5}
simulation: {stop: 3, solver: )" +
                              solver + "}");
  CHECK(run.at("highest", 0.5) == near(0.5, 1e-6));
  CHECK(run.at("stuck_for", 3) == near(2, 1e-6));
}

TEST_CASE("a body that starts at rest under a force is held by it from the first") {
  check_values("stop: 1", R"(
    drag: {type: friction, in: v, coulomb: 20}
    v: {type: integrator, in: 5 - drag}
    lowest: {type: running_minimum, in: drag}
    first: {type: sample, in: drag, period: 2})",
               {{"lowest", "1", 5}, {"first", "1", 5}});
}

TEST_CASE("a holding force ends a run, and loads another body, by its own value") {
  const std::string blocks = R"(
    f1: {type: friction, in: v1, coulomb: 20}
    v1: {type: integrator, in: t - f1}
    f2: {type: friction, in: v2, coulomb: 4}
    v2: {type: integrator, in: f1^2 - f2})";
  // The second body slips once t^2 passes 4.
  check_values("stop: 3", blocks, {{"f2", "1.5", 2.25}, {"v2", "3", 19.0 / 3 - 4}});
  const Result run = simulate(diagram_with("stop: 9, until: f1 > 2.5", blocks) +
                              "record: {signals: [abs(f1), v1 == 0], every: 1}\n");
  CHECK(run.column("t").back() == near(2.5, 1e-9));
  CHECK(run.at("abs(f1)", 2) == near(2, 1e-9));
  CHECK(run.at("v1 == 0", 2) == 1);
}

TEST_CASE("a sampled push that frees a body shows no more than the limit of friction") {
  check_values("stop: 3", R"(
    push: {type: sample, in: 0.8 * t, period: 1}
    drag: {type: friction, in: v, coulomb: 1}
    v: {type: integrator, in: push - drag}
    highest: {type: running_maximum, in: drag}
    alarms: {type: counter, trigger: drag > 1.1})",
               {{"highest", "1.5", 0.8}, {"highest", "3", 1}, {"alarms", "3", 0}, {"v", "3", 0.6}});
}

TEST_CASE("a limited controller that slides along its limit is exactly on it") {
  // The output reaches 2 where 1 - t/10 + t - t^2/20 does, and stays until the error is 0.1.
  const double reached = 9 - std::sqrt(61);
  check_values("stop: 8", R"(
    u: {type: pid, in: 1 - t / 10, kp: 1, ki: 1, upper: 2}
    on: {type: integrator, in: u >= 2}
    over: {type: integrator, in: u > 2}
    hits: {type: counter, trigger: u == 2})",
               {{"on", "8", 8 - reached}, {"over", "8", 0}, {"hits", "8", 1}});
}

TEST_CASE("a sampler sees a controller jump off the limit that it slid along") {
  check_values("stop: 6", R"(
    kick: {type: sample, in: 0.5 * (t >= 5), period: 1}
    u: {type: pid, in: 1 - t / 10 - kick, kp: 1, ki: 1, upper: 2}
    seen: {type: sample, in: u, period: 1})",
               {{"seen", "4.5", 2}, {"seen", "5.5", 1.5}});
}

TEST_CASE("static friction written with == sticks and slips") {
  // It slips from 20 for half a swing and a little more, and sticks with the spring slack.
  const double slips_for = 2 * (kPi - std::atan(10));
  check_values("stop: 42", R"x(
    spring: 0.1 * t - x
    drag: "if(v == 0, clamp(spring, -2, 2), sign(v))"
    v: {type: integrator, in: spring - drag}
    x: {type: integrator, in: v})x",
               {{"x", "19.9", 0}, {"x", "42", 2 + slips_for / 10}});
}

TEST_CASE("a clutch with static friction locks, for a measure and under a fixed step too") {
  const std::string solver = GENERATE("auto", "bdf", "rk4, step: 0.001", "euler, step: 0.001");
  // The slip falls at 1.3 until it locks. From t = 2 it takes 1.5 to keep it locked.
  const Result run = simulate(diagram_with("stop: 4, solver: " + solver, R"x(
    drive: if(t < 2, 0.7, 3)
    slip: w1 - w2
    torque: "if(slip == 0, clamp(drive / 2, -2, 2), sign(slip))"
    w1: {type: integrator, in: drive - torque, initial: 1}
    w2: {type: integrator, in: torque})x") +
                                  R"(measures:
  locked: {type: integral, of: slip == 0}
  held: {type: value, of: torque})",
                              {.records = false});
  CHECK(run["locked"] == near(4 - 1 / 1.3, 2e-3));
  CHECK(run["held"] == near(1.5, 1e-9));
}

TEST_CASE("a function of a sliding relay is averaged over on and off, in a measure too") {
  const Result run = simulate(diagram_with("stop: 9", R"(
    u: {type: relay, in: 20 - y, high: 30, low: 0}
    y: {type: integrator, in: u - y, initial: 20}
    power: u^2 / 30
    x: {type: integrator, in: (x < 1) - 0.75, initial: 1})") +
                                  R"(measures:
  by_block: {type: mean, of: power}
  inline: {type: mean, of: u^2 / 30}
  on: {type: mean, of: u > 1}
  share: {type: mean, of: x < 1})",
                              {.records = false});
  CHECK(run["by_block"] == near(20, 1e-9));
  CHECK(run["inline"] == near(20, 1e-9));
  CHECK(run["on"] == near(2.0 / 3, 1e-9));
  CHECK(run["share"] == near(0.75, 1e-9));
}

TEST_CASE("an equality fires as its sides pass, and not as they jump past") {
  const std::string solver = GENERATE("auto", "rk4, step: 0.001", "euler, step: 0.0007");
  check_values("stop: 7, solver: " + solver, R"x(
    x: {type: integrator, in: 1, reset: t == 2}
    y: {type: integrator, in: cos(t)}
    passes: {type: counter, trigger: y == 0.5}
    teeth: {type: counter, trigger: "mod(t, 2) == 0.7"}
    jumps: {type: counter, trigger: x + (t > 1) == 1.5}
    angle: atan2(sin(t), cos(t))
    laps: {type: counter, trigger: (angle == 0 or angle == 1) and t > 0.5}
    tick: {type: sample, in: t, period: 0.5}
    time_on: {type: integrator, in: y == 0.5})x",
               {{"x", "7", 5},
                {"passes", "7", 3},
                {"teeth", "7", 4},
                {"jumps", "7", 1},
                {"laps", "7", 2},
                {"time_on", "7", 0}},
               solver == "auto" ? 1e-9 : 2e-3);
}

TEST_CASE("the jump of atan2 is located") {
  check_values("stop: 10", R"(
    bearing: atan2(sin(t), cos(t))
    command: {type: rate_limiter, in: bearing, rising: 2, falling: -2}
    highest: {type: running_maximum, in: bearing}
    area: {type: integrator, in: bearing})",
               {{"command", "pi + 1", kPi - 2}, {"highest", "10", kPi}, {"area", "2 * pi", 0}},
               1e-9);
}

TEST_CASE("under a fixed step a relay latches, and its mean is what the plant has had") {
  const std::string settings = GENERATE("solver: rk4, step: 0.01", "solver: euler, step: 0.01");
  const Result run = simulate(diagram_with("stop: 1000, " + settings, R"(
    heater: {type: relay, in: 20 - room, hysteresis: 0.5, high: 1, low: 0}
    room: {type: first_order, in: 30 * heater, tau: 100, initial: 18}
    u: y < 0.3
    y: {type: first_order, in: u, tau: 1}
    drag: {type: friction, in: v, coulomb: 1}
    v: {type: integrator, in: 0.4 - drag})") +
                                  R"(measures:
  cycle: {type: oscillation, of: room, level: 20}
  duty: {type: mean, of: u, from: 100}
  level: {type: mean, of: y, from: 100}
  held: {type: mean, of: drag})",
                              {.records = false});
  CHECK(run["cycle.period"] == near(100 * (std::log(10.5 / 9.5) + std::log(20.5 / 19.5)), 0.06));
  CHECK(run["duty"] == near(run["level"], 1e-4));
  CHECK(run["level"] == near(0.3, 0.01));
  CHECK(run["held"] == near(0.4, 1e-4));
}

}  // namespace loopwright::test
