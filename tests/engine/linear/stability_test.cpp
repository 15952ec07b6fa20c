#include <fmt/core.h>

#include "tests/engine/linear/loops.hpp"

namespace loopwright::test {
namespace {

// Branch k of the inverse of w exp(w), by Newton's method on w + log w. Not for a real root.
Complex lambert_w(double z, int branch) {
  const Complex level = std::log(Complex(z)) + Complex(0, 2 * kPi * branch);
  Complex w = level - std::log(level);
  for (int step = 0; step < 100; ++step) w -= (w + std::log(w) - level) / (1.0 + 1.0 / w);
  return w;
}

}  // namespace

TEST_CASE("the roots of a lag with dead time in a loop are those of Lambert's W") {
  // s + a + k exp(-s L) = 0 has the roots W(-k L exp(a L)) / L - a.
  const auto [a, k, lag] = GENERATE(table<double, double, double>({{1, 5, 1},
                                                                   {1, 1, 1},
                                                                   {0, 0.9, 2},
                                                                   {-1, 2, 0.6},
                                                                   {0.01, 0.004, 300},
                                                                   {2e4, 9e4, 1e-4},
                                                                   {3, 1e4, 5}}));
  const Json model = model_json(
      fmt::format("u: 0\ny: {{type: transfer_function, in: u - {} * y, tf: exp(-{}*s) / (s + {})}}",
                  k, lag, a),
      "--input u --output y");
  const auto root = [&, a = a, k = k, lag = lag](int branch) {
    return lambert_w(-k * lag * std::exp(a * lag), branch) / lag - a;
  };
  CHECK(model["growth_rate"].get<double>() == near(root(0).real(), 1e-10 / lag));
  CHECK(model["stable"] == (root(0).real() < 0 ? 1 : 0));
  REQUIRE(model["poles"].size() >= 6);
  for (std::size_t n = 0; n < model["poles"].size(); ++n) {
    const Complex pole(model["poles"][n][0].get<double>(),
                       std::abs(model["poles"][n][1].get<double>()));
    CHECK(std::abs(pole - root(static_cast<int>(n / 2))) < 1e-9 / lag);
  }
}

TEST_CASE("a real root and a double root behind a delay are found") {
  const double w = root_between(-1, 0, [](double x) { return x * std::exp(x) + 0.2; });
  CHECK(loop_of("0.2 * exp(-s) / s")["g.closed_loop_growth_rate"] == near(w, 1e-12));
  CHECK(loop_of("exp(-1) * exp(-s) / s")["g.closed_loop_growth_rate"] == near(-1, 1e-6));
}

TEST_CASE("no figure calls an unstable loop robust") {
  const double ultimate =
      std::hypot(1, root_between(0, kPi, [](double w) { return w + std::atan(w) - kPi; }));
  // At a gain of 8, the phase at the crossover has gone round to a margin that looks good.
  const double gain = GENERATE(2.3, 5.0, 7.0, 8.0, 1e4);
  const std::string tf = fmt::format("{} * exp(-s) / (s + 1)", gain);
  for (const Result& run : {loop_of(tf), plant(tf)}) {
    CHECK(run["g.gain_margin"] == near(ultimate / gain, 1e-9 / gain));
    CHECK(run["g.gain_margin_down"] == 0);
    CHECK(std::isinf(run["g.peak_sensitivity"]));
    CHECK(run["g.delay_margin"] == 0);
    CHECK(run["g.phase_margin"] < 0);
  }
  CHECK(loop_of(tf)["g.stable"] == 0);
  CHECK_THAT(loop_of(tf).warnings, Contains("test.yaml:7:") && Contains("is unstable"));
  CHECK(plant(tf)["g.stable"] == 1);
  CHECK(plant(tf).warnings.empty());
}

TEST_CASE("the gain margins of an unstable loop are the nearest stable range") {
  const Result weak = loop_of("0.5 / (s - 1)");
  CHECK(weak["g.gain_margin"] == near(2, 1e-12));
  CHECK(std::isinf(weak["g.gain_margin_up"]));
  // s^3 + k (s + 1)^2 is stable for k > 1/2.
  CHECK(loop_of("0.1 * (s + 1)^2 / s^3")["g.gain_margin"] == near(5, 1e-9));
  CHECK(loop_of("3 * (s + 1)^2 / s^3")["g.gain_margin_down"] == near(1.0 / 6, 1e-10));
  CHECK_THAT(loop_of("2 * exp(-1.1*s) / (s - 1)").missing.at("g.gain_margin"),
             Contains("no change of its gain"));
  CHECK(loop_of("1 / (s^2 * (s + 1))").missing.contains("g.gain_margin_up"));
}

TEST_CASE("a mode that cancels counts and one that only reads the loop does not") {
  const auto loop = [](const std::string& controller, const std::string& process,
                       const std::string& more = "") {
    return linearized(fmt::format("u: {{type: transfer_function, in: r - y, tf: {}}}\n"
                                  "y: {{type: transfer_function, in: u, tf: {}}}\n{}",
                                  controller, process, more.empty() ? "r: 0" : more),
                      "open: u");
  };
  const std::string delay = GENERATE("1", "exp(-0.3*s)");
  const Result hidden = loop("(s - 1) / (s + 2)", delay + " / (s - 1)");
  CHECK(hidden["g.closed_loop_growth_rate"] == near(1, 1e-9));
  CHECK(hidden.missing.contains("g.gain_margin"));
  CHECK(std::isinf(hidden["g.peak_sensitivity"]));
  const Result marginal = loop("(0.3*s + 0.1) / s", delay + " * 0.7 * s / (3*s + 1)^2");
  CHECK(marginal["g.stable"] == 0);
  CHECK(marginal["g.closed_loop_growth_rate"] == 0);
  CHECK(marginal["g.dc_gain"] == near(0.07, 1e-10));
  CHECK(loop("(100*s + 1) / s / 10", delay + " / (100*s + 1)")["g.closed_loop_growth_rate"] ==
        near(-0.01, 1e-10));

  const std::string lag = delay + " / (s + 1)";
  CHECK(loop("1", lag, "r: 0\ntotal: {type: integrator, in: y}")["g.stable"] == 1);
  CHECK(loop("1", lag, "r: {type: integrator, in: 1}")["g.stable"] == 1);
  CHECK_THAT(loop("1", lag, "r: {type: integrator, in: r}").warnings,
             Contains("through 'r' grows"));
}

TEST_CASE("a gain of 0 leaves the plant as stable as it is") {
  const auto [tf, stable] =
      GENERATE(table<std::string, double>({{"1 / (s + 1)", 1}, {"1 / (s - 1)", 0}, {"1 / s", 0}}));
  const Result run = simulate(
      with_measure("u: -kp * y\ny: {type: transfer_function, in: u, tf: " + tf + "}", "open: u") +
      "parameters: {kp: 0}");
  CHECK(run["g.stable"] == stable);
  CHECK((run["g.peak_sensitivity"] == 1) == (stable == 1));
}

TEST_CASE("a loop on the edge is not stable") {
  for (const char* tf : {"8 / (s + 1)^3", "0.3 / s^2", "pi / 2 * exp(-s) / s", "exp(-s)"}) {
    INFO(tf);
    CHECK(loop_of(tf)["g.closed_loop_growth_rate"] == 0);
    CHECK(loop_of(tf)["g.stable"] == 0);
  }
  CHECK(loop_of("7.99999 / (s + 1)^3")["g.stable"] == 1);
}

TEST_CASE("a delay in a loop with no lag makes a chain of roots") {
  CHECK(loop_of("0.5 * exp(-2*s)")["g.closed_loop_growth_rate"] == near(std::log(0.5) / 2, 1e-12));
  const Result lead = loop_of("0.4 * (3*s + 1) * exp(-s) / (s + 1)");
  CHECK(lead["g.stable"] == 0);
  CHECK(lead["g.gain_margin"] == near(1 / 1.2, 1e-9));
  const Result mild = loop_of("0.2 * (3*s + 1) * exp(-s) / (s + 1)");
  CHECK(mild["g.gain_margin_up"] == near(1 / 0.6, 1e-9));
  CHECK(mild["g.peak_sensitivity"] == near(1 / 0.4, 1e-9));
  // 1 + 0.6 q + 0.6 q^2 has roots of size 1 / sqrt(0.6).
  CHECK(loop_of("0.6 * exp(-s) + 0.6 * exp(-2*s)")["g.closed_loop_growth_rate"] ==
        near(std::log(0.6) / 2, 1e-7));
  CHECK(loop_of("0.6 * exp(-s) + 0.6 * exp(-sqrt(2)*s)")["g.stable"] == 0);
}

TEST_CASE("a resonance far into the turning of a long delay is seen") {
  // Where the gain peaks above 1, roots lie about log(peak) / delay to the right.
  const Result run = loop_of("0.3 * exp(-1e4*s) / (s^2 + 0.2*s + 1)");
  CHECK(run["g.closed_loop_growth_rate"] ==
        near(std::log(0.3 / (0.2 * std::sqrt(0.99))) / 1e4, 1e-7));
  CHECK(run["g.gain_margin"] == near(0.2 * std::sqrt(0.99) / 0.3, 1e-5));
}

TEST_CASE("a Smith predictor takes the delay out of the roots until its model is wrong") {
  const auto smith = [](double model_delay) {
    return linearized(fmt::format(R"(u: {{type: pid, in: -y - ahead, kp: 10, ki: 5}}
      y: {{type: first_order, in: u, tau: 2, delay: 50}}
      model: {{type: first_order, in: u, tau: 2}}
      late: {{type: delay, in: model, time: {}}}
      ahead: model - late)",
                                  model_delay),
                      "open: u");
  };
  CHECK(smith(50)["g.closed_loop_growth_rate"] == near(-0.5, 1e-6));
  CHECK(smith(49)["g.stable"] == 0);
}

TEST_CASE("a sampled loop has the roots of its polynomial however long its delay") {
  // z^n (z - 1) + k is stable below k = 2 sin(pi / (4 n + 2)).
  const int n = GENERATE(0, 3, 80, 2000);
  const std::string late = GENERATE("{{type: delay, in: u, time: {} / 2}}",
                                    "{{type: sample_delay, in: u, period: 0.5, samples: {}}}");
  const double limit = 2 * std::sin(kPi / (4 * n + 2));
  for (const double part : {0.99, 1.01}) {
    const Result run =
        linearized(fmt::format("u: {{type: sample, in: -{} * y, period: 0.5}}\nlate: {}\ny: "
                               "{{type: integrator, in: 2 * late}}",
                               part * limit, fmt::format(fmt::runtime(late), n)),
                   "open: u");
    CHECK(run["g.stable"] == (part < 1 ? 1 : 0));
    CHECK(run["g.gain_margin"] == near(1 / part, 1e-8));
  }
}

TEST_CASE("a long moving average in a loop has the roots of its polynomial") {
  const int count = 300;
  const Result run =
      linearized(fmt::format("u: {{type: moving_average, in: -0.001 * y, samples: {}, period: 1}}\n"
                             "y: {{type: transfer_function, in: u, tf: exp(-20*s) / s}}",
                             count),
                 "open: u");
  const double z = root_between(0.997, 0.9999, [&](double x) {
    return x - 1 + 0.001 * std::pow(x, -20) * (1 - std::pow(x, -count)) / (1 - 1 / x) / count;
  });
  CHECK(run["g.closed_loop_growth_rate"] == near(std::log(z), 1e-12));
}

TEST_CASE("margins are right at infinite frequency") {
  const Result run = loop_of("0.8 * (1 - s) / (s + 2)");
  CHECK(run["g.gain_margin"] == near(1.25, 1e-12));
  CHECK(run["g.peak_sensitivity"] == near(5, 1e-9));
  CHECK(loop_of("1.6 * (1 - s) / (s + 2)")["g.gain_margin"] == near(0.625, 1e-12));
  CHECK(loop_of("(2*s + 1) / (s + 3)")["g.delay_margin"] == 0);
}

TEST_CASE("margins and roots are right across 15 decades") {
  // By Routh and Hurwitz, (a s + 1)(b s + 1)(c s + 1) + k is stable below this k.
  const double a = 1e6;
  const double b = 0.1;
  const double c = 1e-9;
  const double limit = (a + b + c) * (1 / a + 1 / b + 1 / c) - 1;
  const Result run = loop_of("3 / ((1e6*s + 1) * (0.1*s + 1) * (1e-9*s + 1))");
  CHECK(run["g.dc_gain"] == near(3, 1e-14));
  CHECK(run["g.gain_margin"] / (limit / 3) == near(1, 1e-6));
  CHECK(run["g.crossover_frequency"] == near(std::sqrt(8) / a, 1e-16));
  const double slow =
      root_between(-1, 0, [&](double s) { return (a * s + 1) * (b * s + 1) * (c * s + 1) + 3; });
  CHECK(run["g.closed_loop_growth_rate"] == near(slow, 1e-16));
  CHECK(loop_of("-1.001 / ((1e6*s + 1) * (1e-9*s + 1))")["g.closed_loop_growth_rate"] ==
        near(1e-9, 1e-18));
  // A crossover that only zeros make, far from every pole: (1 - c s) / (s + 1)^2.
  CHECK(loop_of("(1 - 1e-9*s) / (s + 1)^2")["g.gain_margin"] == near(2e9, 1e3));
  CHECK(loop_of("(s + 1e-7)^2 / s^3")["g.gain_margin_down"] == near(5e-8, 1e-15));
  const Result sampled = linearized(R"(u: {type: sample, in: -y, period: 1}
    y: {type: transfer_function, in: u, tf: 1 / ((1e6*s + 1) * (1e-9*s + 1))})",
                                    "open: u", 1e-9);
  CHECK(sampled["g.closed_loop_growth_rate"] == near(std::log(2 * std::exp(-1e-6) - 1), 1e-14));
}

TEST_CASE("the gain at 0 is worked out where poles and zeros lie there") {
  CHECK(plant("1 + 1e-9 / s")["g.dc_gain"] > 1e300);
  CHECK(plant("-1e-12 / (s * (1e-9*s + 1))")["g.dc_gain"] < -1e300);
  CHECK(plant("(1 - exp(-3*s)) / s")["g.dc_gain"] == near(3, 1e-10));
  CHECK(plant("(1e12*s + 1) / (s + 1)")["g.dc_gain"] == near(1, 1e-3));
  // The stretch of a spring between two free masses, and the place of one of them.
  const std::string masses = R"(u: 0
    v1: {type: integrator, in: u - 30 * gap - 0.3 * (v1 - v2)}
    v2: {type: integrator, in: (30 * gap + 0.3 * (v1 - v2)) / 0.7}
    x1: {type: integrator, in: v1}
    x2: {type: integrator, in: v2}
    gap: x1 - x2)";
  CHECK(linearized(masses, "input: u, output: gap")["g.dc_gain"] == near(0.7 / 1.7 / 30, 1e-9));
  const Result place = linearized(masses, "input: u, output: x1");
  CHECK(place["g.dc_gain"] > 1e300);
  CHECK(place["g.growth_rate"] == 0);
  // Force and place are at one point, so the phase never passes -180 degrees.
  CHECK(place.missing.contains("g.ultimate_frequency"));
}

TEST_CASE("every crossover is listed") {
  const Json model = model_json(
      "u: -y\ny: {type: transfer_function, in: u, tf: 0.5 * exp(-s) / (s^2 + 0.1*s + 1)}",
      "--open u");
  // (1 - w^2)^2 + 0.01 w^2 = 0.25
  REQUIRE(model["gain_crossovers"].size() == 2);
  for (const std::size_t k : {0U, 1U}) {
    const double square = 0.995 + (k == 0 ? -1 : 1) * std::sqrt(0.995 * 0.995 - 0.75);
    CHECK(model["gain_crossovers"][k]["frequency"].get<double>() == near(std::sqrt(square), 1e-10));
  }
  REQUIRE(model["phase_crossovers"].size() > 20);
  for (std::size_t k = 0; k < 20; ++k) {
    const double w = model["phase_crossovers"][k]["frequency"];
    CHECK(w + std::atan2(0.1 * w, 1 - w * w) == near(kPi * static_cast<double>(2 * k + 1), 1e-9));
  }
}

TEST_CASE("the text and the page of an unstable loop say so first") {
  const Folder folder;
  folder.write("a.yaml", with_measure("u: -5 * y\ny: {type: first_order, in: u, tau: 1, delay: 1}",
                                      "open: u"));
  const std::string command = GENERATE("run a.yaml", "linearize a.yaml --open u");
  const Exit exit = folder.loopwright(command + " --html a.html");
  CHECK(exit.status == 0);
  CHECK(exit.out.find("UNSTABLE") < exit.out.find("dc_gain"));
  CHECK_THAT(exit.err, Contains("warning:") && Contains("grows as exp(0.6068 t)"));
  CHECK(folder.read("a.html").find("UNSTABLE") < folder.read("a.html").find("<h2>"));
}

TEST_CASE("a case that is meant to diverge is not warned of its unstable loop") {
  const std::string loop = with_measure("u: 1 + 9 * y\ny: {type: integrator, in: u}", "open: u") +
                           "cases: {meant: {diverges: y > 100}}";
  CHECK(simulate(loop, {.case_name = "meant"}).warnings.empty());
  CHECK_THAT(simulate(loop).warnings, Contains("is unstable"));
}

TEST_CASE("a search does not end on an unstable loop") {
  const std::string unstable_plant =
      with_measure("u: -k * y\ny: {type: transfer_function, in: u, tf: exp(-0.2*s) / (s - 1)}",
                   "open: u") +
      "  room: g.gain_margin\n";
  const double highest =
      std::hypot(1, root_between(1, 10, [](double w) { return std::atan(w) - 0.2 * w; }));
  // Any k below 2/3 has a gain margin above 1.5 too. A stable loop has one from sqrt(highest) up.
  const std::string start =
      GENERATE("parameters: {k: 0.1}\n", "parameters: {k: 4}\n", "parameters: {k: 90}\n");
  CHECK(simulate(unstable_plant + start +
                 "tune: {vary: {k: [0.01, 100]}, minimize: k, subject_to: [room > 1.5]}")["k"] ==
        near(std::sqrt(highest), 1e-4));
  CHECK(simulate(unstable_plant + start +
                 "solve: {vary: {k: [0.01, 8]}, equations: [room == 2]}")["k"] ==
        near(highest / 2, 1e-6));
  CHECK_THAT(
      simulation_error(unstable_plant + start +
                       "tune: {vary: {k: [0.01, 0.9]}, minimize: k, subject_to: [room > 1.5]}"),
      Contains("is unstable"));
}

TEST_CASE("a search can end on the edge of stability") {
  const Result run = simulate(
      with_measure("u: -k * y\ny: {type: transfer_function, in: u, tf: 1 / (s + 1)^3}", "open: u") +
      "parameters: {k: 1}\nsolve: {vary: {k: [1, 20]}, equations: [g.gain_margin == 1]}");
  CHECK(run["k"] == near(8, 1e-6));
}

}  // namespace loopwright::test
