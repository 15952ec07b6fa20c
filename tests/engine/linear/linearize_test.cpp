#include <sstream>

#include "tests/engine/linear/loops.hpp"

namespace loopwright::test {
namespace {

// The largest relative distance of the CSV from a closed form.
double response_error(const std::string& blocks, const std::string& flags,
                      const std::function<Complex(double)>& expected) {
  const Folder folder;
  folder.write("a.yaml", diagram_of(blocks, 2));
  const Exit exit = folder.loopwright("linearize a.yaml --csv - " + flags);
  INFO(exit.err);
  REQUIRE(exit.status == 0);
  std::string text = exit.out.substr(exit.out.find('\n'));
  std::ranges::replace(text, ',', ' ');
  std::istringstream cells(text);
  double worst = -1;
  for (double w = 0, gain = 0, phase = 0, real = 0, imaginary = 0;
       cells >> w >> gain >> phase >> real >> imaginary;) {
    worst = std::max({worst, std::abs(Complex(real, imaginary) / expected(w) - 1.0),
                      std::abs(std::polar(gain, phase * kPi / 180) / expected(w) - 1.0)});
  }
  REQUIRE(worst >= 0);
  return worst;
}

}  // namespace

TEST_CASE("margins match closed forms") {
  const Result cubic = plant("2 / (s + 1)^3");
  const double crossover = std::sqrt(std::cbrt(4) - 1);
  CHECK(cubic["g.dc_gain"] == near(2, 1e-12));
  CHECK(cubic["g.ultimate_frequency"] == near(std::sqrt(3), 1e-10));
  CHECK(cubic["g.gain_margin"] == near(4, 1e-10));
  CHECK(cubic["g.phase_margin"] == near(180 - 3 * std::atan(crossover) * 180 / kPi, 1e-8));
  CHECK(cubic["g.delay_margin"] == near((kPi - 3 * std::atan(crossover)) / crossover, 1e-9));

  const Result servo = plant("1 / (s * (s + 1))");
  CHECK(std::isinf(servo["g.dc_gain"]));
  CHECK(std::isinf(servo["g.gain_margin"]));
  CHECK(servo.missing.contains("g.ultimate_gain"));
  CHECK(servo["g.peak_sensitivity"] == near(std::sqrt(1 + 2 / std::sqrt(3)), 1e-9));

  const Result unstable = plant("2 / (s - 1)");
  CHECK(unstable["g.gain_margin"] == near(0.5, 1e-12));
  CHECK(unstable["g.growth_rate"] == near(1, 1e-12));
  CHECK(plant("1e-9 / s")["g.crossover_frequency"] == near(1e-9, 1e-18));
  CHECK(plant("0.5 * exp(-3*s)")["g.ultimate_frequency"] == near(kPi / 3, 1e-12));
  CHECK(plant("(5*s + 1) / s^2")["g.dc_gain"] > 1e300);
  CHECK(plant("-1 / s^3")["g.dc_gain"] < -1e300);
  CHECK(plant("s / (s + 1)")["g.dc_gain"] == near(0, 1e-12));
  // The resonance rises above 1 only within a thousandth of its frequency.
  CHECK(plant("1e-3 / (s^2 + 2e-4*s + 1)")["g.crossover_frequency"] == near(1, 1e-3));
}

TEST_CASE("a delay inside a closed loop is exact") {
  const std::string loop = R"(r: 0
    u: {type: pid, in: r - y, kp: 0.4, ki: 0.2}
    y: {type: transfer_function, in: u, tf: exp(-2*s) / (3*s + 1)})";
  const auto gain = [](double w) {
    const Complex s(0, w);
    return (0.4 + 0.2 / s) * std::exp(-2.0 * s) / (3.0 * s + 1.0);
  };
  CHECK(response_error(loop, "--open u", gain) < 1e-9);
  CHECK(response_error(loop, "--input r --output y",
                       [&](double w) { return gain(w) / (1.0 + gain(w)); }) < 1e-9);
  CHECK(response_error(loop, "--input u --output u",
                       [&](double w) { return 1.0 / (1.0 + gain(w)); }) < 1e-9);
}

TEST_CASE("a sampled loop is exact for a delay of any length on either side of the plant") {
  // 1.4 periods in all: the modified z-transform of a lag.
  const auto gain = [](double w) {
    const Complex z = std::polar(1.0, 0.5 * w);
    const double a = std::exp(-0.5);
    const double b = std::exp(-0.3);
    return (0.3 + 0.05 * z / (z - 1.0)) * ((1 - b) * z + (b - a)) / (z * z * (z - a));
  };
  const auto [before, after] =
      GENERATE(table<std::string, std::string>({{"0.7", "0"}, {"0", "0.7"}, {"0.45", "0.25"}}));
  CHECK(
      response_error(
          R"(u: {type: discrete_transfer_function, in: -late, period: 0.5, tf: 0.3 + 0.05 * z / (z - 1)}
    y: {type: transfer_function, in: u, tf: 1 / (s + 1), delay: )" +
              before + "}\nlate: {type: delay, in: y, time: " + after + "}",
          "--open u", gain) < 1e-8);
}

TEST_CASE("a sampled loop can be limited at the Nyquist frequency") {
  const Result run = simulate(with_measure(
      "u: {type: sample, in: -y, period: 0.5}\ny: {type: integrator, in: u}", "open: u"));
  CHECK(run["g.gain_margin"] == near(4, 1e-10));
  CHECK(run["g.ultimate_frequency"] == near(2 * kPi, 1e-12));
}

TEST_CASE("the operating point is the start or a time or the steady state") {
  const std::string tank =
      "inflow: 3\nlevel: {type: integrator, in: inflow - sqrt(level), initial: 1}\nscaled: t * "
      "inflow";
  CHECK(simulate(with_measure(tank, "input: inflow, output: level"))["g.dc_gain"] ==
        near(2, 1e-12));
  CHECK(simulate(with_measure(tank, "input: inflow, output: level, at: steady"))["g.dc_gain"] ==
        near(6, 1e-9));
  CHECK(simulate(with_measure(tank, "input: inflow, output: scaled, at: 1.5"))["g.dc_gain"] ==
        near(1.5, 1e-12));
  const std::string pipe =
      "u: [0, 1]\nloop: \"u[1] - loop^3 + 1\"\ny: {type: transport, in: loop, flow: 2, volume: 3}";
  const Result run = simulate(with_measure(pipe, "input: \"u[1]\", output: y"));
  CHECK(run["g.dc_gain"] == near(0.25, 1e-10));
  CHECK(run["g.ultimate_frequency"] == near(kPi / 1.5, 1e-10));
}

TEST_CASE("the matrices keep the delays apart") {
  const Folder folder;
  folder.write("a.yaml", diagram_of(R"(u: 0
    late: {type: delay, in: u, time: 2}
    x: {type: state_space, in: late, a: [[0, 1], [-5, -2]], b: [0, 3], c: [1, 0]}
    unrelated: {type: integrator, in: u})",
                                    1));
  const Json delayed = json_of(folder, "linearize a.yaml --input u --output x");
  CHECK(delayed["a"] == Json::parse("[[0, 1], [-5, -2]]"));
  CHECK(delayed["b"] == Json::parse("[[0, 0], [0, 3]]"));
  CHECK(delayed["c"] == Json::parse("[[1, 0], [0, 0]]"));
  CHECK(delayed["d"] == Json::parse("[[0, 0], [1, 0]]"));
  CHECK(delayed["delays"] == Json::parse("[2]"));
  const Json& poles = delayed["poles"];
  CHECK(poles[0][0].get<double>() == near(-1, 1e-12));
  CHECK(poles[0][1].get<double>() == near(2, 1e-12));
  CHECK_THAT(folder.loopwright("linearize a.yaml --input u --output xx").err,
             Contains("did you mean 'x'?"));
}

TEST_CASE("what cannot be linearized is refused by name") {
  const std::string block =
      GENERATE("{type: relay, in: u}", "floor(u + 0.5)", "u + sign(u)", "sqrt(u)",
               "{type: backlash, in: u, width: 1}", "{type: sample, in: u, trigger: t > 1}");
  CHECK_THAT(refusal_of("u: 0\nculprit: " + block + "\ny: {type: integrator, in: culprit}",
                        "input: u, output: y"),
             Contains("cannot linearize through 'culprit'"));
}

TEST_CASE("a model that is refused leaves the other results and a warning") {
  const Folder folder;
  folder.write(
      "a.yaml",
      with_measure("u: {type: relay, in: 1 - y}\ny: {type: integrator, in: u / 4}", "open: u") +
          "  last: {type: value, of: y}\n  twice: 2 * g.gain_margin\n");
  const Json run = json_of(folder, "run a.yaml");
  CHECK(run["measures"]["last"].get<double>() == near(0.5, 1e-9));
  CHECK(run["measures"]["twice"].is_null());
  CHECK_THAT(run["warnings"].at(0).get<std::string>(),
             Contains("a.yaml:7:") && Contains("through 'u'"));
  CHECK(folder.loopwright("linearize a.yaml --open u").status == 3);
  folder.write("a.yaml", folder.read("a.yaml") + "checks: [g.gain_margin > 2]");
  CHECK(folder.loopwright("run a.yaml").status == 1);
}

TEST_CASE("a clock with no common period matters only on the path") {
  const std::string blocks =
      "u: 0\na: {type: sample, in: u, period: 0.1}\nb: {type: sample, in: a, period: pi / 10}\nc: "
      "t";
  CHECK_THAT(refusal_of(blocks, "input: u, output: b"), Contains("no common period"));
  CHECK(linearized(blocks, "input: u, output: a")["g.dc_gain"] == 1);
  CHECK_THAT(refusal_of(blocks, "input: u, output: c"),
             Contains("no signal leads from 'u' to 'c'"));
}

TEST_CASE("kinks that make up for each other have the slope of the whole") {
  const std::string block = GENERATE("{type: dead_zone, in: u, lower: 0, upper: 0}",
                                     "max(u, 0) + min(u, 0)", "sign(u) * abs(u)");
  CHECK(simulate(with_measure("u: 0\ny: " + block, "input: u, output: y"))["g.dc_gain"] == 1);
}

TEST_CASE("a margin is found far into the turning of a long delay") {
  CHECK(plant("0.1 * (s + 1) * exp(-100*s) / (0.05*s + 1)")["g.gain_margin"] == near(0.5, 1e-9));
  CHECK(plant("0.01 * exp(-1000*s) / (s^2 + 0.02*s + 1)")["g.gain_margin"] == near(2, 0.1));
}

TEST_CASE("a sampled loop is not opened between two continuous parts") {
  const std::string loop = R"(u: {type: sample, in: -y, period: 1}
    v: {type: transfer_function, in: u, tf: 1 / (s + 1)}
    y: {type: transfer_function, in: v, tf: 1 / (s + 1)})";
  CHECK_THAT(refusal_of(loop, "open: v"), Contains("cannot be opened at 'v'"));
  CHECK(simulate(with_measure(loop, "open: y"))["g.gain_margin"] == near(std::exp(2) - 1, 1e-9));
}

}  // namespace loopwright::test
