#include <algorithm>

#include "solvers/adaptive_method.hpp"
#include "solvers/history.hpp"
#include "tests/engine/cases.hpp"

namespace loopwright::test {
namespace {

// x' = -2 t x^2 from 1, which is 1 / (1 + t^2).
const char* const kWitch = "x: {type: integrator, in: -2 * t * x^2, initial: 1}";
double witch(double t) { return 1 / (1 + t * t); }

class Witch final : public OdeSystem {
 public:
  std::size_t size() const override { return 1; }
  void rates(double t, const double* x, double* rates) override { *rates = -2 * t * *x * *x; }
  const Sparsity& sparsity() override { return sparsity_; }
  void jacobian(double t, const double* x, std::span<double> slopes) override {
    slopes[0] = -2 * *x * *x;
    slopes[1] = -4 * t * *x;
  }

 private:
  Sparsity sparsity_{{0, 0}};
};

using Maker = std::function<std::unique_ptr<AdaptiveMethod>(OdeSystem&, const StateTolerances&)>;

double error_in_even_steps(const Maker& make, int count) {
  Witch system;
  const StateTolerances tolerances(1);
  const auto method = make(system, tolerances);
  Step step(1);
  step.x_end = {1};
  for (int k = 1; k <= count; ++k) {
    step.begin = step.end;
    step.end = 2.0 * k / count;
    step.x_begin = step.x_end;
    system.rates(step.begin, step.x_begin.data(), step.rates_begin.data());
    method->attempt(step);
    method->move_on(step);
  }
  return std::abs(step.x_end[0] - witch(2));
}

double error_with(const std::string& settings) {
  return worst_error(simulate(diagram_with("stop: 2, " + settings, kWitch)), "x", witch);
}

}  // namespace

TEST_CASE("each fixed-step solver converges with its order between the steps too") {
  const auto order = [](const std::string& solver) {
    return std::log2(error_with("step: 0.02, solver: " + solver) /
                     error_with("step: 0.01, solver: " + solver));
  };
  CHECK(order("euler") == near(1, 0.1));
  CHECK(order("rk4") == near(4, 0.2));
}

TEST_CASE("each adaptive method converges with its order on a problem that depends on time") {
  const auto order = [](const Maker& make) {
    return std::log2(error_in_even_steps(make, 80) / error_in_even_steps(make, 160));
  };
  CHECK(order(make_dopri5) == near(5, 0.4));
  std::unique_ptr<AdaptiveMethod> mild, stiff;
  const Maker automatic = [&](OdeSystem& system, const StateTolerances& tolerance) {
    mild = make_dopri5(system, tolerance);
    stiff = make_rosenbrock4(system, tolerance);
    return make_automatic(*mild, *stiff);
  };
  CHECK(order(automatic) == near(5, 0.4));
  CHECK(order(make_rosenbrock4) == near(4, 0.3));
}

TEST_CASE("a tighter tolerance gives a smaller error") {
  const std::string solver = GENERATE("dopri5", "rosenbrock4", "bdf", "auto");
  double last = 1;
  for (const std::string rtol : {"1e-4", "1e-7", "1e-10"}) {
    const double error = error_with("atol: 0, max_step: 2, solver: " + solver + ", rtol: " + rtol);
    INFO(solver << " at " << rtol);
    CHECK(error < 10 * std::stod(rtol));
    CHECK(error < last / 30);
    last = error;
  }
}

TEST_CASE("every solver gives the same answer for a loop with a delay and a clock") {
  const std::string solver =
      GENERATE("euler, step: 1e-4", "rk4, step: 0.01", "dopri5", "rosenbrock4", "bdf", "auto");
  check_values("stop: 2, solver: " + solver, R"(
    u: {type: sample, in: 1 - x, period: 1}
    d: {type: delay, in: u, time: 0.5}
    x: {type: integrator, in: d - x})",
               {{"x", "2", (1 - std::exp(-1)) * std::exp(-0.5) + std::exp(-0.5) - std::exp(-1)}},
               solver.starts_with("euler") ? 1e-4 : 1e-8);
}

TEST_CASE("a stiff problem takes few steps") {
  const std::string solver = GENERATE("rosenbrock4", "bdf", "auto");
  const Result run = simulate(diagram_with("stop: 10, rtol: 1e-6, solver: " + solver, R"(
    x: {type: integrator, in: 1e8 * (cos(t) - x) - sin(t), initial: 1})"));
  CHECK(worst_error(run, "x", [](double t) { return std::cos(t); }) < 1e-5);
  CHECK(run.steps < 1000);
}

TEST_CASE("a stiff problem with a delay and a switch takes few steps") {
  const std::string solver = GENERATE("rosenbrock4", "bdf", "auto");
  const Result run = simulate(diagram_with("stop: 10, rtol: 1e-6, solver: " + solver, R"(
    d: {type: delay, in: sign(x), time: 1, initial: 1}
    v: {type: integrator, in: -1e8 * (d + v), initial: -1}
    x: {type: integrator, in: v, initial: 1})"));
  const auto triangle = [](double t) { return std::abs(std::fmod(t, 4) - 2) - 1; };
  CHECK(worst_error(run, "x", triangle) < 1e-6);
  CHECK(run.steps < 2000);
}

TEST_CASE("a large stiff system is solved by sparse factors") {
  // The slowest mode of heat flow along 99 nodes with cold ends.
  const double rate = 4e4 * std::pow(std::sin(kPi / 200), 2);
  check_values("stop: 0.3", R"x(
    shape: sin(pi * (range(99) + 1) / 100)
    x: {type: integrator, in: "1e4 * ([0, x[:-1]] - 2 * x + [x[1:], 0])", initial: shape})x",
               {{"x[49]", "0.3", std::exp(-0.3 * rate)}}, 1e-8);
}

TEST_CASE("a history keeps only what can still be read") {
  History history;
  history.add_break({{0}, 0, 0, 0});
  std::size_t most = 0;
  for (int k = 0; k < 1000; ++k) {
    const double t = k;
    if (k % 3 == 1) history.add_break({{t}, t, t, 1});
    std::vector<History::Entry> entries{{Piece::line(t, t + 1, t, t + 1), std::nullopt, t}};
    history.propose(entries);
    history.accept_until(t + 1);
    history.forget_before(t + 1 - 10);
    most = std::max(most, history.entry_count());
  }
  CHECK(most <= 13);
  CHECK(history.value(990.25, history.segment_of(990.25)) == near(990.25, 1e-12));
}

}  // namespace loopwright::test
