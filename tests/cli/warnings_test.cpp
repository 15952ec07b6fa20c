// Warnings that only a run can find.
#include "tests/support/json.hpp"

namespace loopwright::test {
namespace {

// It is left falling through its floor.
constexpr const char* kSinkingBall = R"(
parameters: {height: 1}
blocks:
  ball:
    type: equations
    states: {h: height, v: 0}
    derivatives: {h: v, v: -9.81}
    events: [{when: h < 0, set: {v: 0}}]
simulation: {stop: 3}
measures:
  early: {type: value, of: ball.h, at: 0.1}
sweep: {over: {height: {from: 1, to: 2, count: 40}}}
)";

void check_warns_once(const Exit& exit) {
  CHECK(exit.status == 0);
  CHECK(count_of("warning:", exit.err) == 1);
  CHECK_THAT(exit.err, Catch::StartsWith("d.yaml:") && Contains("ball"));
}

}  // namespace

TEST_CASE("a run that fails still gives its warnings") {
  const Folder folder;
  std::string yaml = kSinkingBall;
  folder.write("d.yaml", yaml.insert(yaml.find("simulation:"), "  root: sqrt(ball.h + 1)\n"));
  const Exit exit = folder.loopwright("run d.yaml");
  CHECK(exit.status == 3);
  CHECK_THAT(exit.err, Contains("'root'") && Contains("'ball' goes on through"));
}

TEST_CASE("a run's warning is given once by each command") {
  const Folder folder;
  folder.write("d.yaml", kSinkingBall);
  folder.write("top.yaml", "needs: {a: d.yaml, b: d.yaml}\nmeasures: {sum: a.early + b.early}");
  const std::string command =
      GENERATE("run d.yaml", "run d.yaml --verify", "run top.yaml", "sweep d.yaml --jobs 1",
               "sweep d.yaml --jobs 3", "solve d.yaml --vary height --equation 'early == 2'");
  INFO(command);
  const Exit exit = folder.loopwright(command + " --json out.json --html out.html");
  check_warns_once(exit);
  const Json warnings = Json::parse(folder.read("out.json"))["warnings"];
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].get<std::string>() + "\n" == exit.err);
  CHECK(count_of(": warning: ", folder.read("out.html")) == 1);
}

TEST_CASE("a run's warning is counted in a suite, and the same for any number of jobs") {
  const Folder folder;
  folder.write("d.yaml", kSinkingBall);
  const Exit exit = folder.loopwright("suite d.yaml --jobs 3 --json out.json");
  check_warns_once(exit);
  CHECK(count_of(", 1 warning)", exit.out) == 2);
  CHECK(folder.loopwright("suite d.yaml --jobs 1").err == exit.err);
  const Json cases = Json::parse(folder.read("out.json"))["cases"];
  CHECK(cases.at(0)["warnings"].size() == 1);
  CHECK(cases.at(1)["warnings"].size() == 1);
}

}  // namespace loopwright::test
