#include "tests/support/checks.hpp"

namespace loopwright::test {

namespace {

Result response(const std::string& fields, double stop, double every = 0.125) {
  return simulate(diagram_of("y: {type: transfer_function, " + fields + "}", stop, every));
}

std::string refusal(const std::string& fields) {
  return input_error(diagram_of("y: {type: transfer_function, in: 1, " + fields + "}", 1));
}

// The step response of prod(lead s + 1) / prod(lag s + 1), by partial fractions.
std::function<double(double)> step_response(const std::vector<double>& leads,
                                            const std::vector<double>& lags) {
  return [=](double t) {
    double y = 1;
    for (const double lag : lags) {
      double residue = 1;
      for (const double lead : leads) residue *= 1 - lead / lag;
      for (const double other : lags) residue /= other == lag ? 1 : 1 - other / lag;
      y -= residue * std::exp(-t / lag);
    }
    return y;
  };
}

}  // namespace

TEST_CASE("a transfer function is accurate with time constants that span nine decades") {
  const auto expected = step_response({}, {1e-6, 1e-2, 1e3});
  for (const std::string fields : {"tf: 1 / ((1e-6*s + 1) * (1e-2*s + 1) * (1e3*s + 1))",
                                   "num: 1, den: [1e-5, 10.00100001, 1000.010001, 1]"}) {
    CHECK(worst_error(response("in: 1, " + fields, 5000, 50), "y", expected) < 1e-8);
    CHECK(worst_error(response("in: 1, " + fields, 0.05, 0.001), "y", expected) < 1e-11);
  }
}

TEST_CASE("a transfer function keeps its accuracy whatever the order of its zeros") {
  const auto expected = step_response({1e-4, 3e3}, {1e3, 2e-4});
  for (const std::string zeros : {"(1e-4*s + 1) * (3e3*s + 1)", "(3e3*s + 1) * (1e-4*s + 1)"}) {
    CHECK(worst_error(response("in: 1, tf: " + zeros + " / ((1e3*s + 1) * (2e-4*s + 1))", 5000, 50),
                      "y", expected) < 1e-8);
  }
}

TEST_CASE("a transfer function takes zeros of any kind") {
  CHECK(worst_error(response("in: 1, tf: (1 - 2*s) / ((s + 1) * (3*s + 1))", 9), "y",
                    step_response({-2}, {1, 3})) < 1e-9);
  CHECK(worst_error(response("in: 1, tf: (s^2 + 1) / (s + 1)^2", 9), "y",
                    [](double t) { return 1 - 2 * t * std::exp(-t); }) < 1e-9);
  CHECK(worst_error(response("in: 1, num: [1, 0], den: [1, 0, 4]", 9), "y",
                    [](double t) { return std::sin(2 * t) / 2; }) < 1e-9);
  CHECK(worst_error(response("in: 1, num: [2, 1], den: [1, 1, 0]", 9), "y",
                    [](double t) { return t + 1 - std::exp(-t); }) < 1e-9);
}

TEST_CASE("thirty equal lags give the Erlang step response, alone and in a sum") {
  const auto erlang = [](double t) {
    double fewer = 0;
    double term = std::exp(-t);
    for (int k = 1; k <= 30; term *= t / k++) fewer += term;
    return 1 - fewer;
  };
  CHECK(worst_error(response("in: 1, tf: 1 / (s + 1)^30", 60, 1), "y", erlang) < 1e-9);
  CHECK(worst_error(response("in: 1, tf: 1 / (s + 1)^30 - 1 / (0.01*s + 1)", 60, 1), "y",
                    [&](double t) { return erlang(t) - 1 + std::exp(-100 * t); }) < 1e-9);
}

TEST_CASE("a sum of repeated resonances is the sum of their blocks") {
  const Result run = simulate(diagram_of(R"(
a: {type: transfer_function, in: sin(t), tf: (0.02*s / (s^2 + 0.02*s + 1))^8}
b: {type: transfer_function, in: sin(t), tf: 1 / (3*s + 1)^6}
y: {type: transfer_function, in: sin(t), tf: ((0.02*s / (s^2 + 0.02*s + 1))^8 + 1 / (3*s + 1)^6) / (s + 1)}
c: {type: transfer_function, in: a + b, tf: 1 / (s + 1)}
gap: y - c)",
                                         1000, 10));
  CHECK(worst_error(run, "gap", [](double) { return 0; }) < 1e-9);
}

TEST_CASE("a transfer function sums terms behind different delays") {
  const auto ramp = [](double t) { return std::max(t, 0.0); };
  const Result run = response("in: 1, tf: (1 - exp(-2*s)) / s + 3 * exp(-s), delay: 0.5", 5);
  CHECK(worst_error(run, "y", [&](double t) {
          return ramp(t - 0.5) - ramp(t - 2.5) + (t >= 1.5 ? 3 : 0);
        }) < 1e-11);
}

TEST_CASE("a transfer function starts from a stated output") {
  CHECK(worst_error(response("in: 0, tf: 2 * exp(-s) / (s + 1)^2, initial: 3", 6), "y",
                    [](double t) { return t < 1 ? 3 : 3 * t * std::exp(1 - t); }) < 1e-9);
  CHECK(worst_error(response("in: 1, tf: (3*s + 1) / (s + 1), initial: 5", 6), "y",
                    [](double t) { return 1 + 4 * std::exp(-t); }) < 1e-9);
  for (const std::string tf : {"1 / s / (s + 1)", "1 / (s + 1) / s", "1 / (s^2 + s)"}) {
    CHECK(worst_error(response("in: 1, initial: 2, tf: " + tf, 6), "y",
                      [](double t) { return 1 + t + std::exp(-t); }) < 1e-9);
  }
}

TEST_CASE("a transfer function starts in steady state with its input") {
  const Result run = response(
      "in: [2, -4], initial: steady, tf: (5*s + 3) * exp(-s) / ((s + 2) * (s^2 + s + 4)) + "
      "exp(-2*s)",
      4);
  CHECK(worst_error(run, "y[0]", [](double) { return 2.75; }) < 1e-10);
  CHECK(worst_error(run, "y[1]", [](double) { return -5.5; }) < 1e-10);
}

TEST_CASE("a transfer function starts steady inside a loop") {
  CHECK(worst_error(response("in: 1 - y, initial: steady, tf: 3 * exp(-0.1*s) / (s + 1)", 4), "y",
                    [](double) { return 0.75; }) < 1e-10);
}

TEST_CASE("a parameter of 0 drops the order of a transfer function") {
  const std::string diagram =
      "parameters: {a: 1, b: 2, k: 1}\n" +
      diagram_of("y: {type: transfer_function, in: 1, tf: k * (a*s + 1) / (b*s + 1) / (3*s + 1)}",
                 5);
  CHECK(worst_error(simulate(diagram), "y", step_response({1}, {2, 3})) < 1e-9);
  CHECK(worst_error(simulate(diagram, {{"a=0"}}), "y", step_response({}, {2, 3})) < 1e-9);
  CHECK(worst_error(simulate(diagram, {{"b=0"}}), "y", step_response({1}, {3})) < 1e-9);
  CHECK(worst_error(simulate(diagram, {{"k=0"}}), "y", [](double) { return 0; }) == 0);
}

TEST_CASE("the filters of a bank may differ in which zeros they have") {
  const Result run = response("in: 1, tf: '([0, 4]*s + 1) / ((s + 1) * ([2, 3]*s + 1))'", 5);
  CHECK(worst_error(run, "y[0]", step_response({}, {1, 2})) < 1e-9);
  CHECK(worst_error(run, "y[1]", step_response({4}, {1, 3})) < 1e-9);
  const Result mixed = response("in: 1, tf: '(s + [0, 2]) / (s^2 + 3*s + 2)'", 5);
  CHECK(worst_error(mixed, "y[1]", step_response({}, {1})) < 1e-9);
}

TEST_CASE("a transfer function refuses what it cannot realise") {
  CHECK_THAT(refusal("tf: s^2 / (s + 1)"), Contains("not proper: it has 2 zeros but 1 pole"));
  CHECK_THAT(refusal("tf: exp(2*s)"), Contains("'tf' has a negative delay"));
  CHECK_THAT(refusal("num: 1, den: [0, 0]"), Contains("'den' has a denominator of 0"));
  CHECK_THAT(refusal("num: 1"), Contains("needs 'tf', or both 'num' and 'den'"));
  CHECK_THAT(refusal("tf: 1/s, num: 1"), Contains("'tf' takes the place of 'num' and 'den'"));
  CHECK_THAT(refusal("tf: inf / (s + 1)"), Contains("not a finite number"));
  CHECK_THAT(refusal("tf: 1/s, initial: steady"),
             Contains("cannot be steady, since the block integrates"));
  CHECK_THAT(refusal("tf: 2, initial: 1"), Contains("'initial' cannot be met"));
  CHECK_THAT(refusal("tf: (1 + exp(-s)) / s, initial: 1"),
             Contains("cannot be shared among terms"));
}

}  // namespace loopwright::test
