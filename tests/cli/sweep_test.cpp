#include <set>
#include <sstream>

#include "tests/support/json.hpp"

namespace loopwright::test {
namespace {

std::string with_sweep(const std::string& sweep) {
  return R"(
parameters: {rate: 1, lag: 0, size: 1}
blocks:
  late: {type: delay, in: size, time: lag}
  x: {type: integrator, in: late - rate * x}
  hiss: {type: noise, period: 1}
simulation: {stop: 2, rtol: 1e-10}
measures:
  last: {type: value, of: x}
  drawn: {type: value, of: hiss}
sweep:
)" + sweep;
}

std::vector<double> column_of(const std::string& csv, std::size_t column) {
  std::vector<double> values;
  std::istringstream lines(csv.substr(csv.find('\n') + 1));
  for (std::string line; std::getline(lines, line);) {
    std::istringstream cells(line);
    std::string cell;
    for (std::size_t k = 0; k <= column; ++k) std::getline(cells, cell, ',');
    values.push_back(cell.empty() ? NAN : std::stod(cell));
  }
  return values;
}

std::string csv_of(const Folder& folder, const std::string& sweep, int status = 0) {
  folder.write("a.yaml", with_sweep(sweep));
  const Exit exit = folder.loopwright("sweep a.yaml --csv - --jobs 1");
  INFO(exit.err);
  REQUIRE(exit.status == status);
  CHECK((folder.loopwright("sweep a.yaml --csv - --jobs 5").out == exit.out));
  return exit.out;
}

// Stops a slow sweep with that signal once it has written some rows.
void interrupt(const Folder& folder, const std::string& signal) {
  const Exit exit = folder.shell(
      "env --default-signal=INT DAWDLE=1 loopwright sweep a.yaml --csv out.csv --jobs 2" +
      unruly_plugin() +
      " & until [ \"$(cat out.csv.partial | wc -l)\" -gt 5 ] || [ -f out.csv ]; do sleep 0.01; "
      "done; "
      "kill -" +
      signal + " $!; wait $!");
  REQUIRE(exit.status == (signal == "INT" ? 130 : 137));
}

}  // namespace

TEST_CASE("a grid runs every combination with the last parameter fastest") {
  const Folder folder;
  // A delay of 0 is a wire, so this also changes the structure from row to row.
  const std::string csv = csv_of(
      folder, "  over:\n    rate: {from: 0.1, to: 10, count: 3, scale: log}\n    lag: [0, 0.5]");
  CHECK_THAT(csv, Catch::StartsWith("rate,lag,last,drawn,run.note\n0.1,0,"));
  CHECK(column_of(csv, 0) == std::vector{0.1, 0.1, 1.0, 1.0, 10.0, 10.0});
  for (std::size_t row = 0; row < 6; ++row) {
    const double rate = column_of(csv, 0)[row];
    CHECK(column_of(csv, 2)[row] ==
          near((1 - std::exp(-rate * (2 - column_of(csv, 1)[row]))) / rate, 1e-8));
  }
  CHECK(json_of(folder, "run a.yaml --set rate=10 --set lag=0.5")["measures"]["last"] ==
        column_of(csv, 2)[5]);
  CHECK(column_of(csv_of(folder, "  over: {rate: {from: 0.1, to: 0.5, count: 5}}"), 0) ==
        std::vector{0.1, 0.2, 0.3, 0.4, 0.5});
}

TEST_CASE("a sweep takes rows from a file and sweeps the noise seed") {
  const Folder folder;
  folder.write("rows.csv", "rate;size\n0;1,5\n0;4\n");
  const std::string csv =
      csv_of(folder, "  rows: rows.csv\n  over: {simulation.seed: {from: 1, to: 3}}");
  CHECK(column_of(csv, 3)[0] == near(3, 1e-12));
  CHECK(column_of(csv, 3)[5] == near(8, 1e-12));
  const std::vector<double> drawn = column_of(csv, 4);
  CHECK(std::set(drawn.begin(), drawn.end()).size() == 3);
  CHECK(json_of(folder, "run a.yaml --set simulation.seed=2")["measures"]["drawn"] == drawn[1]);
}

TEST_CASE("a Latin hypercube puts one draw in each part") {
  const Folder folder;
  const std::string csv = csv_of(folder, R"(
  over: {rate: {uniform: [0, 50]}, size: {normal: [3, 2]}}
  draws: 50
  sampling: latin_hypercube)");
  std::set<double> uniform_parts;
  std::set<double> normal_parts;
  for (const double rate : column_of(csv, 0)) uniform_parts.insert(std::floor(rate));
  for (const double size : column_of(csv, 1))
    normal_parts.insert(std::floor(25 * std::erfc((3 - size) / std::sqrt(8))));
  CHECK(uniform_parts.size() == 50);
  CHECK(normal_parts.size() == 50);
  CHECK_FALSE(std::ranges::is_sorted(column_of(csv, 0)));
}

TEST_CASE("random draws have their distribution and follow their seed") {
  const Folder folder;
  const std::string sweep =
      "  over: {rate: [0], size: {normal: [3, 2]}, simulation.seed: each_draw}\n  draws: 1000\n";
  CHECK(column_of(csv_of(folder, sweep + "  seed: 1"), 1) != column_of(csv_of(folder, sweep), 1));
  const Json statistics = json_of(folder, "sweep a.yaml")["statistics"];
  // Four standard errors.
  CHECK(statistics["last"]["mean"].get<double>() == near(6, 4 * 4 / std::sqrt(1000)));
  CHECK(statistics["last"]["deviation"].get<double>() == near(4, 4 * 4 / std::sqrt(2000)));
  CHECK(statistics["drawn"]["deviation"].get<double>() == near(1, 4 / std::sqrt(2000)));
}

TEST_CASE("checks read the statistics of a sweep and a suite runs them") {
  const Folder folder;
  const std::string sweep = R"(
  over: {rate: [0], size: [5, -1, 0.5, 2]}
  checks:
    - {measure: "[last.minimum, last.median, last.mean, last.p95]", equals: [-2, 2.5, 3.25, 9.1], within: 1e-12}
    - sweep.runs == 4
)";
  folder.write("a.yaml", with_sweep(sweep));
  CHECK_THAT(folder.loopwright("suite .").out, Contains("pass  a.yaml: sweep (4 runs, 2 checks)"));
  folder.write("a.yaml", with_sweep(sweep + "    - last.maximum < 9"));
  CHECK(folder.loopwright("sweep a.yaml").status == 1);
  folder.write("a.yaml", with_sweep(sweep + "    - last.meadian < 9"));
  CHECK_THAT(folder.loopwright("validate a.yaml").err, Contains("did you mean 'last.median'?"));
}

TEST_CASE("a run that fails gives a row with its reason") {
  const Folder folder;
  const std::string sweep = "  over: {rate: [1, -1000], lag: [-1, 1]}\n  checks: [last.mean > 0]\n";
  const std::string csv = csv_of(folder, sweep, 3);
  CHECK_THAT(csv, Contains("1,-1,,,\"failed: 'time' must be 0 or more, but is -1\"\n1,1,0.63") &&
                      Contains("-1000,1,,,failed: at t = 1.7"));
  CHECK(json_of(folder, "sweep a.yaml", 3)["checks"][0]["passed"] == false);
  CHECK((csv_of(folder, sweep + "  may_fail: true") == csv));
}

TEST_CASE("a sweep that is wrongly written says what to write") {
  const Folder folder;
  const auto error_of = [&](const std::string& sweep) {
    folder.write("a.yaml", with_sweep("  " + sweep));
    return folder.loopwright("sweep a.yaml").err;
  };
  CHECK_THAT(error_of("over: {rat: [1]}"), Contains("did you mean 'rate'?"));
  CHECK_THAT(error_of("over: {rate: [1, 2], size: [rate, 2*rate]}"),
             Contains("'rate' is swept too"));
  CHECK_THAT(error_of("over: {seed: [1]}"), Contains("write simulation.seed"));
  folder.write("a.yaml", with_sweep("  over: {rate: [1, 2]}\ncases: {slow: {set: {rate: 0.1}}}"));
  CHECK_THAT(folder.loopwright("sweep a.yaml --case slow").err,
             Contains("give the case a 'sweep' of its own"));
  CHECK_THAT(error_of("over: {rate: {from: 0, to: 0.5}}"), Contains("needs 'count'"));
  CHECK_THAT(error_of("over: {rate: {from: 0, to: 1, count: 3, scale: log}}"),
             Contains("cannot reach or pass 0"));
  CHECK_THAT(error_of("over: {rate: {uniform: [0, 1]}}"), Contains("add 'draws: 100'"));
  CHECK_THAT(error_of("over: {rate: {from: 1, to: 1e6}, size: {from: 1, to: 1e6}}"),
             Contains("the limit of 1e+10 runs"));
}

TEST_CASE("a sweep that is killed resumes to the same file") {
  const Folder folder;
  const std::string diagram = R"(
parameters: {rate: 1}
blocks:
  load: {type: data, file: load.csv, column: 2}
  x: {type: integrator, in: load - rate * x}
  slow: {type: dawdle}
simulation: {stop: 10, solver: rk4, step: 0.01}
measures: {last: {type: value, of: x}}
sweep: {over: {rate: {from: -1, to: 1, count: 60}}}
)";
  folder.write("a.yaml", diagram);
  folder.write("load.csv", "t,load\n0,1\n10,2\n");
  const Json whole = json_of(folder, "sweep a.yaml --csv whole.csv" + unruly_plugin());
  interrupt(folder, GENERATE("KILL", "INT"));
  CHECK_FALSE(folder.has("out.csv"));
  const std::string kept = folder.read("out.csv.partial");

  const std::string resume = "sweep a.yaml --csv out.csv --resume" + unruly_plugin();
  const auto refuses = [&](const std::string& flags) {
    const Exit exit = folder.loopwright(resume + flags);
    return exit.status == 2 && exit.err.find("has changed") != std::string::npos &&
           folder.read("out.csv.partial") == kept;
  };
  CHECK(refuses(" --set simulation.stop=9"));
  folder.write("load.csv", "t,load\n0,1\n10,3\n");
  CHECK(refuses(""));
  folder.write("load.csv", "t,load\n0,1\n10,2\n");
  folder.write("a.yaml", diagram + "title: changed\n");
  CHECK(refuses(""));
  folder.write("a.yaml", diagram);

  folder.write("out.csv.partial", kept.substr(0, kept.size() - 4));
  CHECK(json_of(folder, resume) == whole);
  CHECK((folder.read("out.csv") == folder.read("whole.csv")));
  CHECK_FALSE((folder.has("out.csv.partial") || folder.has("out.csv.resume")));
}

TEST_CASE("a sweep that was begun with fewer figures for a linear model resumes with all of them") {
  const Folder folder;
  folder.write("a.yaml", R"(
parameters: {gain: 1}
blocks:
  y: {type: first_order, in: u, tau: 1, delay: 1}
  u: -gain * y
  slow: {type: dawdle}
simulation: {stop: 10, solver: rk4, step: 0.01}
measures: {g: {type: linearize, open: u}}
sweep: {over: {gain: {from: 1, to: 5, count: 60}}}
)");
  json_of(folder, "sweep a.yaml --csv whole.csv" + unruly_plugin());
  interrupt(folder, "INT");
  folder.shell("cut -d, -f1-10,15- out.csv.partial > old; mv old out.csv.partial");
  const Exit exit = folder.loopwright("sweep a.yaml --csv out.csv --resume" + unruly_plugin());
  CHECK(exit.status == 0);
  CHECK_THAT(exit.err, Contains("other columns"));
  CHECK((folder.read("out.csv") == folder.read("whole.csv")));
}

}  // namespace loopwright::test
