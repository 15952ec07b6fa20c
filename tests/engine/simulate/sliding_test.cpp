#include "tests/engine/cases.hpp"

namespace loopwright::test {

TEST_CASE("a slide is entered from either side") {
  check_values("stop: 3", R"(
    x: {type: integrator, in: 0.5 - sign(x), initial: 1}
    y: {type: integrator, in: 0.5 - sign(y), initial: -1.5}
    u: sign(x))",
               {{"x", "3", 0}, {"y", "3", 0}, {"u", "2.5", 0.5}, {"u", "1", 1}});
}

TEST_CASE("a slide starts from rest and is left upward") {
  check_values("stop: 3", R"(
    x: {type: integrator, in: t - sign(x)})",
               {{"x", "0.9", 0}, {"x", "3", 2}});
}

TEST_CASE("a slide is left downward") {
  check_values("stop: 3", R"(
    x: {type: integrator, in: -t - sign(x)})",
               {{"x", "0.9", 0}, {"x", "3", -2}});
}

TEST_CASE("a jump ends a slide") {
  check_values("stop: 3", R"x(
    x: {type: integrator, in: "if(t < 1, 0.5, -3) - sign(x)"})x",
               {{"x", "1", 0}, {"x", "3", -4}});
}

TEST_CASE("a slide follows a moving surface") {
  check_values("stop: 10", R"(
    u: 2 * sign(sin(t) - x)
    x: {type: integrator, in: u, initial: 1})",
               {{"x", "10", std::sin(10)}, {"u", "9", std::cos(9)}});
}

TEST_CASE("a slide follows a circle") {
  check_values("stop: 20", R"(
    u: sign(1 - x^2 - y^2)
    x: {type: integrator, in: -y + u * x, initial: 0.5}
    y: {type: integrator, in: x + u * y})",
               {{"x", "20", std::cos(20)}, {"y", "20", std::sin(20)}, {"u", "20", 0}});
}

TEST_CASE("two surfaces are slid along at once") {
  check_values("stop: 5", R"(
    u: sign(x)
    v: sign(y)
    x: {type: integrator, in: 0.2 - u + 0.3 * v, initial: 1}
    y: {type: integrator, in: 0.1 - v + 0.4 * u, initial: -1})",
               {{"x", "5", 0}, {"y", "5", 0}, {"u", "5", 0.23 / 0.88}, {"v", "5", 0.18 / 0.88}});
}

TEST_CASE("two surfaces are reached at one instant and left in turn") {
  check_values("stop: 6", R"x(
    x: {type: integrator, in: "max(t - 2, 0) - sign(x)", initial: 1}
    y: {type: integrator, in: "max(t - 3, 0) - sign(y)", initial: 1})x",
               {{"x", "2.9", 0}, {"x", "6", 4.5}, {"y", "6", 2}});
}

TEST_CASE("twenty elements of a vector slide at once") {
  check_values("stop: 30", R"(
    x: {type: integrator, in: 0.5 * sin(t) - sign(x), initial: range(20) / 2})",
               {{"sum(abs(x))", "30", 0}});
}

TEST_CASE("two switches on one surface share the slide") {
  check_values("stop: 3", R"(
    u: (x > 1) + (2 * x > 2)
    x: {type: integrator, in: 1 - u})",
               {{"x", "3", 1}, {"u", "3", 1}});
}

TEST_CASE("two comparisons of one signal slide together") {
  check_values("stop: 3", R"x(
    x: {type: integrator, in: "if(x < 1, 1, 0) - if(x >= 1, 3, 0)"}
    duty: x < 1)x",
               {{"x", "3", 1}, {"duty", "3", 0.75}});
}

TEST_CASE("a relay slides and gives its equivalent value") {
  check_values("stop: 5", R"(
    r: {type: relay, in: 0.5 - x, high: 2, low: 0}
    x: {type: integrator, in: r - x})",
               {{"x", "5", 0.5}, {"r", "5", 0.5}});
}

TEST_CASE("sliding mode control decays along its line") {
  check_values("stop: 5", R"(
    x: {type: integrator, in: v, initial: 1}
    v: {type: integrator, in: -3 * sign(x + v), initial: -1})",
               {{"x", "5", std::exp(-5)}});
}

TEST_CASE("delays and samplers see the equivalent value") {
  check_values("stop: 5", R"(
    u: sign(x)
    x: {type: integrator, in: 0.5 * sin(t) - u}
    d: {type: delay, in: u, time: 1}
    s: {type: sample, in: u, period: 0.5}
    y: {type: integrator, in: d})",
               {{"d", "4", 0.5 * std::sin(3)},
                {"s", "4.2", 0.5 * std::sin(4)},
                {"y", "5", 0.5 * (1 - std::cos(4))}});
}

TEST_CASE("a mass with dry friction stops for good") {
  // Each half swing loses 2 of the amplitude.
  check_values("stop: 20", R"(
    x: {type: integrator, in: v, initial: 6.5}
    v: {type: integrator, in: -x - sign(v)})",
               {{"x", "pi", -4.5}, {"x", "20", -0.5}, {"v", "20", 0}});
}

TEST_CASE("a mass on a belt sticks and slips") {
  check_values("stop: 4", R"(
    x: {type: integrator, in: v}
    v: {type: integrator, in: -x - sign(v - 0.5), initial: 0.5})",
               {{"x", "2", 1}, {"x", "4", 1 + 0.5 * std::sin(2)}});
}

TEST_CASE("a slide runs along a step of floor") {
  check_values("stop: 10", R"(
    x: {type: integrator, in: 2.5 - floor(x)})",
               {{"x", "10", 3}});
}

TEST_CASE("a switch behind a backlash cycles through the play, and does not slide") {
  check_values("stop: 3", R"(
    play: {type: backlash, in: x, width: 1}
    x: {type: integrator, in: 1 - 2 * (play > 0.5)})",
               {{"x", "1", 1}, {"x", "1.5", 0.5}, {"x", "2.75", 0.75}});
}

TEST_CASE("a slide holds on a stiff plant") {
  check_values("stop: 10", R"(
    x: {type: integrator, in: 2 * sign(sin(t) - x)}
    y: {type: integrator, in: 1e6 * (x - y)})",
               {{"y", "10", std::sin(10) - 1e-6 * std::cos(10)}});
}

TEST_CASE("a limited integrator slides behind a relay") {
  check_values("stop: 5", R"(
    r: {type: relay, in: 1 - x}
    x: {type: integrator, in: r, upper: 1})",
               {{"x", "5", 1}});
}

TEST_CASE("a switch slides only while another lets it") {
  check_values("stop: 4", R"x(
    x: {type: integrator, in: "if(t < 2 and x > 1, -1, 1)"})x",
               {{"x", "2", 1}, {"x", "4", 3}});
}

TEST_CASE("a slide ends when its surface jumps away") {
  check_values("stop: 6", R"(
    x: {type: integrator, in: sign(floor(t / 2) - x)})",
               {{"x", "2.5", 0.5}, {"x", "3.5", 1}, {"x", "6", 2}});
}

TEST_CASE("a slide passes the kink of its surface") {
  check_values("stop: 4", R"(
    x: {type: integrator, in: 2 * sign(abs(t - 2) - x), initial: 2})",
               {{"x", "2", 0}, {"x", "4", 2}});
}

TEST_CASE("a slide runs along the edge of a corner") {
  check_values("stop: 4", R"x(
    x: {type: integrator, in: "if(x < 1 and y < 5, 1, -1)"}
    y: {type: integrator, in: 1})x",
               {{"x", "4", 1}});
}

TEST_CASE("a slide follows a delayed surface") {
  check_values("stop: 6", R"(
    d: {type: delay, in: sin(t), time: 1}
    x: {type: integrator, in: 2 * sign(d - x)})",
               {{"x", "6", std::sin(5)}});
}

TEST_CASE("the equivalent value is integrated") {
  check_values("stop: 3", R"(
    u: sign(x)
    x: {type: integrator, in: t / 4 - u}
    y: {type: integrator, in: u})",
               {{"y", "3", 9.0 / 8}});
}

TEST_CASE("second-order chatter ends in an error that names the block") {
  check_failure("stop: 20", R"(
    u: -2 * sign(x) - sign(v)
    x: {type: integrator, in: v, initial: 1}
    v: {type: integrator, in: u})",
                {"pile up", "'u'"});
}

TEST_CASE("time-optimal control reaches the origin") {
  check_values("stop: 1.9", R"(
    u: -sign(x + v * abs(v) / 2)
    x: {type: integrator, in: v, initial: 1}
    v: {type: integrator, in: u})",
               {{"x", "1.9", 0.005}});
}

TEST_CASE("a relay at rest on a double integrator does not hang") {
  check_failure("stop: 10", R"(
    r: {type: relay, in: -x}
    x: {type: integrator, in: v}
    v: {type: integrator, in: r - v})",
                {"pile up", "'r'"});
}

TEST_CASE("a slide follows a surface that leaves rest with a kink") {
  check_values("stop: 6", R"x(
    x: {type: integrator, in: "2 * sign(max(t - 1, 0) - x)"})x",
               {{"x", "6", 5}});
}

TEST_CASE("a slide follows a surface that leaves rest smoothly") {
  check_values("stop: 3", R"x(
    x: {type: integrator, in: "5 * sign(max(t - 1, 0)^2 - x)"})x",
               {{"x", "3", 4}});
}

TEST_CASE("friction holds against a force that starts later") {
  check_values("stop: 5", R"x(
    v: {type: integrator, in: "max(t - 1, 0) - sign(v)"})x",
               {{"v", "1.9", 0}, {"v", "5", 4.5}});
}

TEST_CASE("friction sticks and slips under a sine") {
  // It slips from asin(1 / 1.1) and has stuck again long before the force turns.
  check_values("stop: 20 * pi", R"(
    v: {type: integrator, in: 1.1 * sin(t) - sign(v)})",
               {{"v", "19*pi", 0}, {"v", "18.5*pi", std::sqrt(0.21) - std::acos(1 / 1.1)}});
}

TEST_CASE("two masses stick to each other") {
  check_values("stop: 5", R"(
    f: sign(a - b)
    a: {type: integrator, in: 1 - f, initial: 1}
    b: {type: integrator, in: f})",
               {{"a", "5", 3}, {"b", "5", 3}, {"f", "5", 0.5}});
}

TEST_CASE("stacked masses stick at two surfaces") {
  check_values("stop: 5", R"(
    f: sign(a - b)
    g: 2 * sign(b)
    a: {type: integrator, in: 0.5 - f, initial: 1}
    b: {type: integrator, in: f - g})",
               {{"a", "5", 0}, {"f", "5", 0.5}, {"g", "5", 0.5}, {"g", "1", 1}});
}

TEST_CASE("a slide carries on through sample hits") {
  check_values("stop: 10", R"(
    r: {type: sample, in: sin(t), period: 0.1}
    u: sign(x)
    x: {type: integrator, in: 0.9 * r - u})",
               {{"x", "10", 0}, {"u", "5.05", 0.9 * std::sin(5)}});
}

TEST_CASE("an integrator that is clamped slides along its limit") {
  check_values("stop: 5", R"(
    u: exp(-t) + i
    i: {type: integrator, in: u < 2})",
               {{"u", "5", 2}});
}

TEST_CASE("a limited integrator follows the equivalent value onto its limit and off it") {
  check_values("stop: 7", R"(
    u: sign(x)
    x: {type: integrator, in: 0.5 * cos(t) - u}
    up: {type: integrator, in: u, upper: 0.25})",
               {{"up", "1.5", 0.25}, {"up", "4", 0.5 * std::sin(4) - 0.25}});
}

TEST_CASE("an integrator that starts on a limit of zero follows the equivalent value") {
  check_values("stop: 7", R"(
    u: sign(x)
    x: {type: integrator, in: -0.5 * cos(t) - u}
    low: {type: integrator, in: u, lower: 0})",
               {{"low", "1.5", 0}, {"low", "4", 0.5 - 0.5 * std::sin(4)}});
}

TEST_CASE("an integrator is on its limit when its input begins to slide") {
  check_values("stop: 7", R"(
    u: sign(x)
    x: {type: integrator, in: 0.5 * cos(t) - u, initial: 0.5}
    up: {type: integrator, in: u, upper: 0.25})",
               {{"up", "1.5", 0.25}, {"up", "4", 0.5 * std::sin(4) - 0.25}});
}

}  // namespace loopwright::test
