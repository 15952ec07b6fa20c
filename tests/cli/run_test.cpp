#include "tests/support/json.hpp"

namespace loopwright::test {
namespace {

constexpr const char* kDecay = R"(
title: Decay
parameters: {rate: 1}
blocks:
  x: {type: integrator, in: -rate * x, initial: 1}
simulation: {stop: 1, rtol: 1e-10}
record: {signals: [x, -x, "[t / 3, 2]"], every: 0.5}
measures:
  last: {type: value, of: x}
  never: {type: crossing, of: x, level: -1}
checks: [last < 0.5]
)";

std::string plugin(const std::string& name) { return binary_dir() / "tests" / (name + ".so"); }

}  // namespace

TEST_CASE("run prints its measures and checks and has four exit statuses") {
  const Folder folder;
  folder.write("a.yaml", kDecay);
  const Exit fine = folder.loopwright("run a.yaml");
  CHECK(fine.status == 0);
  CHECK_THAT(fine.out, Contains("last   0.36787944") && Contains("pass  last < 0.5") &&
                           Contains("missing: the signal never passes -1"));
  const Exit failed = folder.loopwright("run a.yaml --set rate=0.1");
  CHECK(failed.status == 1);
  CHECK_THAT(failed.out, Contains("FAIL  last < 0.5  last = 0.904837"));
  const Exit wrong = folder.loopwright("run a.yaml --set rat=2");
  CHECK(wrong.status == 2);
  CHECK_THAT(wrong.err, Contains("did you mean 'rate'?"));
  const Exit diverged = folder.loopwright("run a.yaml --set rate=-1000");
  CHECK(diverged.status == 3);
  CHECK_THAT(diverged.err, Contains("at t = 0.70") && Contains("'x'"));
}

TEST_CASE("the command line explains itself and refuses what it does not know") {
  const Folder folder;
  CHECK_THAT(folder.loopwright("--version").out, Catch::Matches("loopwright \\d+\\.\\d+\\.\\d+\n"));
  CHECK_THAT(folder.loopwright("run --help").out, Contains("--backend"));
  CHECK_THAT(folder.loopwright("rnu a.yaml").err, Contains("did you mean 'run'?"));
  for (const char* arguments :
       {"", "run", "run missing.yaml", "run a.yaml --backend gpu", "suite . --jobs 0"}) {
    CHECK(folder.loopwright(arguments).status == 2);
  }
}

TEST_CASE("results on standard output stand alone and keep every bit") {
  const Folder folder;
  folder.write("a.yaml", kDecay);
  const Json json = json_of(folder, "run a.yaml --backend interpreter");
  CHECK(json["measures"]["last"].get<double>() == near(std::exp(-1), 1e-9));
  CHECK(json["measures"]["never"].is_null());
  CHECK(json["stats"]["backend"] == "interpreter");
  const std::string csv = folder.loopwright("run a.yaml --csv -").out;
  CHECK_THAT(csv,
             Catch::StartsWith("t,x,'-x,\"[t / 3, 2][0]\",\"[t / 3, 2][1]\"\n0,1,-1,0,2\n0.5,"));
  CHECK_THAT(csv, Catch::EndsWith(",0.3333333333333333,2\n"));
  CHECK(folder.loopwright("run a.yaml --csv - --json -").status == 2);
}

TEST_CASE("a failed run leaves earlier output files whole") {
  const Folder folder;
  folder.write("a.yaml", kDecay);
  folder.write("out.csv", "earlier");
  CHECK(folder.loopwright("run a.yaml --set rate=-1000 --csv out.csv --json out.json").status == 3);
  CHECK(folder.read("out.csv") == "earlier");
  CHECK_FALSE(folder.has("out.json"));
  CHECK(folder.shell("ls -A | grep -c tmp").out == "0\n");
}

TEST_CASE("validate reports every error of every file") {
  const Folder folder;
  folder.write("good.yaml", kDecay);
  folder.write("bad.yaml", R"(blocks:
  a: {type: integrater, in: 1}
  b: {type: transfer_function, in: a + c, tf: s}
simulation: {stop: 1, solver: rk5}
checks: [nothing > 0]
)");
  const Exit exit = folder.loopwright("validate bad.yaml good.yaml");
  CHECK(exit.status == 2);
  CHECK(exit.out == "good.yaml: no errors\n");
  for (const char* place : {"2:13", "3:40", "3:47", "4:31", "5:10"}) {
    CHECK_THAT(exit.err, Contains(std::string("bad.yaml:") + place + ": error"));
  }
}

TEST_CASE("a plugin adds blocks of both kinds") {
  const Folder folder;
  folder.write("a.yaml", R"(
blocks:
  level: {type: tank, in: 2, area: 0.1}
  peak: {type: peak_hold, in: sin(t), period: 0.5}
simulation: {stop: 20}
measures:
  full: {type: value, of: level}
  early: {type: value, of: peak, at: 4}
  # A second run must not find the state that the first has left.
  again: {type: value, of: peak, at: early}
)");
  const Json json = json_of(folder, "run a.yaml --plugin " + plugin("example_plugin"));
  CHECK(json["measures"]["full"].get<double>() == near(4, 1e-5));
  CHECK(json["measures"]["early"].get<double>() == std::sin(1.5));
  CHECK(json["measures"]["again"].get<double>() == std::sin(0.5));

  CHECK_THAT(folder.loopwright("run a.yaml").err, Contains("no block type named 'tank'"));
  folder.shell("mkdir plugins && cp " + plugin("example_plugin") + " plugins");
  CHECK(folder.shell("LOOPWRIGHT_PLUGIN_PATH=:plugins loopwright run a.yaml").status == 0);
  CHECK_THAT(folder.loopwright("blocks tank --plugin plugins/example_plugin.so").out,
             Contains("The cross-section"));
}

TEST_CASE("a faulty plugin gives a clear error") {
  const Folder folder;
  folder.write("a.yaml",
               "parameters: {when: {text: running}}\nblocks: {y: {type: faulty, when: "
               "when}}\nsimulation: {stop: 1}");
  CHECK_THAT(folder.loopwright("run a.yaml --plugin " + plugin("old_version")).err,
             Contains("was built for version 0 of the block API"));
  CHECK_THAT(folder.loopwright("run a.yaml --plugin a.yaml").err, Contains("cannot be loaded"));
  const std::string command = "loopwright run a.yaml --plugin " + plugin("unruly");
  CHECK_THAT(folder.shell("THROW_WHILE_REGISTERING=1 " + command).err,
             Contains("unruly.so' failed: no licence"));
  const Exit writing = folder.shell(command + " --set when=writing");
  CHECK(writing.status == 2);
  CHECK_THAT(writing.err,
             Contains("a.yaml:2:10: error: the code of 'y' failed: no equations today"));
  const Exit running = folder.shell(command);
  CHECK(running.status == 3);
  CHECK_THAT(running.err, Contains("at t = 0.4") && Contains("the code of 'y' failed: too late"));
}

TEST_CASE("a check of a list keeps its names and tells which element has failed") {
  const Folder folder;
  folder.write("a.yaml", R"yaml(
parameters: {a: 1, b: 2, v: [3, 4]}
checks:
  - {measure: [a, b + 1, v], equals: [1, 2, 3, 5], within: [0, 0.1, 0, 0]}
  - {measure: v, equals: 3, within: 0}
  - [a < 2, b < 3])yaml");
  const Exit exit = folder.loopwright("run a.yaml");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.out, Contains("[a, b + 1, v] = [1, 2, 3, 5] within [0, 0.1, 0, 0]") &&
                           Contains("[1, 3, 3, 4]; b + 1 is 3 and not 2; v[1] is 4 and not 5\n") &&
                           Contains("[3, 4]; v[1] is 4 and not 3\n") && Contains("[a < 2, b < 3]"));
}

}  // namespace loopwright::test
