#include "tests/support/json.hpp"

namespace loopwright::test {
namespace {

// x = exp(-t), and Euler's method gives (1 - step)^(t / step).
std::string decay_with(const std::string& settings, const std::string& measures,
                       const std::string& rest = "") {
  return "parameters: {k: 1}\nblocks:\n  x: {type: integrator, in: -k * x, initial: 1}\n"
         "simulation: {" +
         settings + "}\nmeasures: {" + measures + "}\n" + rest + "\n";
}

constexpr const char* kLastX = "last: {type: value, of: x}";
constexpr const char* kCoarseEuler = "stop: 1, solver: euler, step: 0.1";

Json verified_run(const std::string& yaml, int status) {
  const Folder folder;
  folder.write("d.yaml", yaml);
  return json_of(folder, "run d.yaml --verify", status);
}

std::string first_fault(const Json& json) { return json["verification"]["faults"].at(0); }

}  // namespace

TEST_CASE("verify counts the digits that are right") {
  const std::string settings =
      GENERATE("solver: euler, step: 0.001", "solver: rk4, step: 0.1", "solver: auto",
               "solver: bdf, rtol: 1e-5", "solver: rosenbrock4", "solver: dopri5, max_step: 1");
  const Json json = verified_run(decay_with("stop: 1, " + settings, kLastX), 0);
  const double error = std::abs(json["measures"]["last"].get<double>() / std::exp(-1) - 1);
  const int digits = json["verified"]["last"];
  INFO(settings);
  CHECK(digits <= -std::log10(error) + 0.5);
  CHECK(digits >= std::min(-std::log10(error) - 1, 8.0));
  CHECK(json["verification"]["repeats"].size() == 2);
}

TEST_CASE("verify judges a late time from the start of the run") {
  // Euler's method passes 0.5 some 5% early.
  const Json json =
      verified_run(decay_with("start: 1.7e9, stop: 1700000001, solver: euler, step: 0.1",
                              "half: {type: crossing, of: x, level: 0.5}"),
                   1);
  CHECK(json["verified"]["half"] == 1);
  CHECK_THAT(first_fault(json), Contains("'half' is 1700000000.65"));
}

TEST_CASE("verify leaves the first run and its files as they are") {
  const Folder folder;
  folder.write("d.yaml", decay_with(kCoarseEuler, kLastX));
  const Json plain = json_of(folder, "run d.yaml --csv plain.csv");
  const Json json = json_of(folder, "run d.yaml --verify --csv again.csv --html page.html", 1);
  CHECK(folder.read("again.csv") == folder.read("plain.csv"));
  CHECK(json["measures"] == plain["measures"]);
  CHECK(json["stats"] == plain["stats"]);
  CHECK(!plain.contains("verified"));
  CHECK(json["passed"] == false);
  CHECK(json["verified"]["last"] == 1);
  const std::string fault = "'last' is 0.34867844, but 0.36787944 by an adaptive method";
  CHECK(first_fault(json) == fault);
  CHECK_THAT(folder.loopwright("run d.yaml --verify").out,
             Contains("last  1 digit\n") && Contains("not verified: " + fault));
  CHECK_THAT(folder.loopwright("run d.yaml --verify --json -").err, Contains(fault));
  CHECK_THAT(folder.read("page.html"), Contains("not verified"));
}

TEST_CASE("verify fails if a verdict changes either way") {
  const std::string settings = "stop: 1, solver: euler, step: 0.001";
  CHECK_THAT(first_fault(verified_run(decay_with(settings, kLastX, "checks: [last < 0.3677]"), 1)),
             Contains("passes, but fails at a quarter of the step"));
  CHECK_THAT(first_fault(verified_run(decay_with(settings, kLastX, "checks: [last > 0.3677]"), 1)),
             Contains("fails, but passes"));
}

TEST_CASE("verify takes noise about 0 for no move, in any unit") {
  const std::string unit = GENERATE("1", "1e3", "1e-9");
  const std::string settings = GENERATE("solver: auto", "solver: rk4, step: 0.02");
  const Json json =
      verified_run("parameters: {unit: " + unit +
                       "}\nsimulation: {stop: 20*pi, atol: 1e-9 * unit, " + settings + R"yaml(}
blocks:
  x: {type: integrator, in: v}
  v: {type: integrator, in: -x, initial: unit}
  error: x - unit * sin(t)
  held: {type: sample, in: error, period: 1}
  settles: {type: integrator, in: unit - settles}
measures:
  last: {type: value, of: x}
  mean: {type: mean, of: x}
  worst: {type: maximum, of: abs(error)}
  square: {type: ise, of: 3 * error}
  sampled: {type: rms, of: held}
  drift: {type: value, of: x^2 + v^2 - unit^2}
  speed: {type: value, of: v}
  gap: speed / unit - 1
  top: {type: maximum, of: settles}
  crest: {type: maximum, of: x}
  second: {type: harmonic, of: x, frequency: 1, order: 2}
  rise: {type: step_response, of: settles}
)yaml",
                   0);
  CHECK(json["verified"]["speed"] >= 4);
  CHECK(json["verified"]["gap"] == 0);
  CHECK_THAT(json["verification"]["noise"].dump(), Contains("worst") && Contains("drift"));
}

TEST_CASE("verify catches what is wrong and small, or wrong and 0") {
  CHECK_THAT(first_fault(verified_run(R"(
blocks:
  charge: {type: integrator, in: (5 - charge / 1e-9) / 1000}
simulation: {stop: 1e-3, solver: dopri5, atol: 1e-3}
measures:
  last: {type: value, of: charge})",
                                      1)),
             Contains("but 5e-09"));
  CHECK_THAT(first_fault(verified_run(decay_with("stop: 12, solver: euler, step: 0.1", kLastX), 1)),
             Contains("'last' is 3.229246e-06"));
  CHECK_THAT(
      first_fault(verified_run(decay_with(kCoarseEuler, "e: {type: value, of: x - exp(-t)}"), 1)),
      Contains("'e' is -0.019201001"));
}

TEST_CASE("verify judges each element, and what goes missing") {
  const Json json = verified_run(
      decay_with("stop: 0.68, solver: euler, step: 0.1",
                 "both: {type: value, of: '[t, x]'}, half: {type: crossing, of: x, level: 0.5}, "
                 "never: {type: crossing, of: x, level: 2}"),
      1);
  CHECK(json["verified"] == Json{{"both[0]", 15}, {"both[1]", 1}, {"half", 0}});
  CHECK_THAT(json["verification"]["faults"].at(1), Contains("but missing"));
}

TEST_CASE("verify fails a run whose repeat blows up, and a chaotic one") {
  CHECK_THAT(first_fault(verified_run(R"(
blocks:
  x: {type: integrator, in: x^2, initial: 1}
simulation: {stop: 1.5, solver: euler, step: 0.1})",
                                      1)),
             Contains("the run fails"));
  const std::string lorenz = R"(
blocks:
  x: {type: integrator, in: 10 * (y - x), initial: 1}
  y: {type: integrator, in: x * (28 - z) - y}
  z: {type: integrator, in: x * y - 8/3 * z}
simulation: {stop: 100}
measures:
  last: {type: value, of: '[x, y, z]'}
)";
  CHECK_THAT(first_fault(verified_run(lorenz, 1)), Contains("'last["));
  const Json excused = verified_run(lorenz + "unverified: it is chaotic", 0);
  CHECK(excused["verification"]["skipped"] == "it is chaotic");
  CHECK(excused["verified"].empty());
  CHECK_THAT(input_error(lorenz + "unverified: true"), Contains("must give the reason"));
}

TEST_CASE("verify copes with a stiff diagram, and with one that has nothing to vary") {
  const Json stiff = verified_run(R"(
blocks:
  x: {type: integrator, in: 1e9 * (cos(t) - x)}
simulation: {stop: 100, solver: rosenbrock4}
measures:
  last: {type: value, of: x})",
                                  0);
  CHECK(stiff["verified"]["last"] >= 5);
  for (const char* yaml : {"parameters: {a: 2}\nmeasures: {last: a^2}",
                           "blocks: {n: {type: sample, in: t, period: 1}}\nsimulation: {stop: 3}\n"
                           "measures: {last: {type: value, of: n}}"}) {
    const Json json = verified_run(yaml, 0);
    CHECK(json["verified"]["last"] == 15);
    CHECK(json["verification"]["repeats"].empty());
  }
}

TEST_CASE("verify repeats searches and stages") {
  const std::string solve = "solve: {vary: k, equations: last == 0.25}";
  CHECK_THAT(first_fault(verified_run(decay_with(kCoarseEuler, kLastX, solve), 1)),
             Contains("'k' is 1.2944944, but 1.38629"));
  const std::string fit = "fit: {vary: k, residual: x - exp(-2*t), at: '[0.2, 0.5, 1]'}";
  CHECK(verified_run(decay_with("stop: 1", kLastX, fit), 0)["verified"]["k"] >= 5);

  const Folder folder;
  folder.write("top.yaml", "needs: {first: stage.yaml}\nmeasures: {twice: 2 * first.last}");
  folder.write("stage.yaml", decay_with(kCoarseEuler, kLastX));
  CHECK_THAT(first_fault(json_of(folder, "run top.yaml --verify", 1)), Contains("0.7357588"));
  folder.write("stage.yaml", decay_with(kCoarseEuler, kLastX, "unverified: it is about Euler"));
  CHECK(json_of(folder, "run top.yaml --verify")["verified"]["twice"] == 15);
}

TEST_CASE("verify takes a sliding signal of 0 for noise") {
  const Json json = verified_run(R"(
blocks:
  slip: w1 - w2
  w1: {type: integrator, in: -2 * sign(slip), initial: 10}
  w2: {type: integrator, in: sign(slip)}
simulation: {stop: 10}
measures: {last: {type: value, of: slip}, speed: {type: value, of: w2}})",
                                 0);
  CHECK(json["measures"]["speed"].get<double>() == near(10.0 / 3, 1e-9));
  CHECK(json["verified"]["speed"] >= 9);
}

TEST_CASE("a suite verifies cases, checks across them and each row of a sweep") {
  const Folder folder;
  folder.write("d.yaml", decay_with("stop: 1, solver: euler, step: 0.001", kLastX, R"(
checks: [fine.last < 0.3677]
cases:
  fine: {}
  excused: {set: {simulation.step: 0.1}, unverified: it is about the step}
  grows: {set: {k: -10}, diverges: x > 100}
  swept: {sweep: {over: {k: [1, 2, 8]}}})"));
  CHECK(folder.loopwright("suite .").status == 0);
  const Exit exit = folder.loopwright("suite . --verify --junit out.xml");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.out, Contains("pass  d.yaml: fine (0 checks; verified to 3 digits)") &&
                           Contains("excused (0 checks; not repeated: it is about the step)") &&
                           Contains("pass  d.yaml: grows") && Contains("FAIL  d.yaml: across") &&
                           Contains("not verified: with k = 8, 'last' is") &&
                           !Contains("with k = 2") && Contains("4 passed, 2 failed"));
  CHECK_THAT(folder.read("out.xml"), Contains("not verified"));
  CHECK(json_of(folder, "suite . --verify", 1)["cases"][0]["verified"]["last"] == 3);
}

}  // namespace loopwright::test
