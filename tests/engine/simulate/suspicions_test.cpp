#include "tests/engine/cases.hpp"

namespace loopwright::test {
namespace {

std::string warnings_of(const std::string& settings, const std::string& blocks) {
  return simulate(diagram_with(settings, blocks), {.records = false}).warnings;
}

std::string ball_with(const std::string& start, const std::string& event) {
  return "ball: {type: equations, states: {" + start +
         ", g: 9.81}, derivatives: {h: v, v: -g}, events: [" + event + "]}";
}

}  // namespace

TEST_CASE("an event that holds at the start is warned of, and the remedy fires it") {
  const std::string start = "h: 0, v: -1";
  CHECK_THAT(warnings_of("stop: 0.1", ball_with(start, "{when: h <= 0, set: {v: -0.9 * v}}")),
             Contains("test.yaml:2:") && Contains("'ball' already holds at the start") &&
                 Contains("and t > 0"));
  const std::string mended = ball_with(start, "{when: h <= 0 and t > 0, set: {v: -0.9 * v}}");
  check_values("stop: 0.1", mended, {{"ball.h", "0.1", 0.09 - 0.04905}});
  CHECK(warnings_of("stop: 0.1", mended).empty());
  CHECK_THAT(warnings_of("stop: 1", "n: {type: counter, trigger: cos(t) > 0}"), Contains("'n'"));
}

TEST_CASE(
    "an event that holds at the start is no matter if it would change nothing, or waits for a "
    "relay") {
  CHECK(warnings_of("stop: 1", R"(
    x: {type: integrator, in: 1, reset: cos(t) > 0}
    heater: {type: relay, in: cos(t), hysteresis: 0.1}
    starts: {type: counter, trigger: heater.is_high}
    room: {type: equations, states: {on: 1}, events: [{when: t < 0.5, set: {on: 1}}]})")
            .empty());
}

TEST_CASE("a ball that is thrown up from its floor is not warned of") {
  CHECK(warnings_of("stop: 2", ball_with("h: 0, v: 5", "{when: h <= 0, set: {v: -0.9 * v}}"))
            .empty());
}

TEST_CASE("a ball that is left falling through its floor is warned of") {
  const std::string start = "h: 1, v: 0";
  CHECK_THAT(warnings_of("stop: 3", ball_with(start, "{when: h < 0, set: {v: 0}}")),
             Contains("test.yaml:2:") && Contains("'ball' goes on through"));
  CHECK_THAT(warnings_of("stop: 3", ball_with(start, "{when: h == 0, set: {v: 0}}")),
             Contains("'ball' goes on through"));
  CHECK_THAT(warnings_of("stop: 10, solver: rk4, step: 0.001",
                         ball_with(start, "{when: h < 0, set: {v: -0.8 * v}}")),
             Contains("'ball' goes on through"));
}

TEST_CASE("a ball that bounces, rests or is only slowed is not warned of") {
  const std::string settings = GENERATE("stop: 3", "stop: 3, solver: rk4, step: 0.001");
  for (const std::string set : {"v: -0.8 * v", "v: 0, g: 0", "v: v / 2"})
    CHECK(warnings_of(settings, ball_with("h: 1, v: 0", "{when: h < 0, set: {" + set + "}}"))
              .empty());
}

TEST_CASE("a product of two sliding switches is warned of, and their sum is not") {
  const std::string slides = R"(
    a: x > 0
    b: y > 0
    x: {type: integrator, in: 0.2 - a}
    y: {type: integrator, in: 0.3 - b}
    both: )";
  for (const std::string product : {"a * b", "a and b"}) {
    CHECK_THAT(warnings_of("stop: 3", slides + product),
               Contains("test.yaml:6:3") && Contains("'both'"));
    check_values("stop: 3", slides + product, {{"both", "3", 0.06}});
  }
  CHECK(warnings_of("stop: 3", slides + "a + b").empty());
}

}  // namespace loopwright::test
