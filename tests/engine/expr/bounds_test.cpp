#include "engine/expr/bounds.hpp"

#include <array>

#include "engine/backend/kernel.hpp"
#include "solvers/random.hpp"
#include "solvers/traced_dopri5.hpp"
#include "tests/support/checks.hpp"

namespace loopwright::test {

TEST_CASE("an expression stays within its reach") {
  Graph graph;
  Machine machine(graph, default_backend());
  const Expr x = graph.leaf(Op::State, 0);
  const Expr y = graph.leaf(Op::State, 1);
  const Expr held = graph.leaf(Op::Memory, 1);
  const auto reach = [](const Node& leaf) { return Expr(leaf.index == 0 ? 0.3 : 0.7); };
  const Exprs roots{x * y - 3 * x, max(x, -y) * abs(y), choose(held > 0, x / held, min(x * x, y)),
                    x / (y + 4), sin(x) + tanh(y / 4)};
  Kernel values(machine, roots);
  Kernel bounds(machine, reaches(graph, roots, reach).value());
  std::uint64_t count = 0;
  const auto draw = [&] { return 2 * unit_interval(mix(1, ++count)) - 1; };
  std::array<double, 5> closest{};
  for (int trial = 0; trial < 20'000; ++trial) {
    const std::array memory{0.0, draw()};
    const std::array from{3 * draw(), 3 * draw()};
    const std::array to{from[0] + 0.3 * draw(), from[1] + 0.7 * draw()};
    std::array<double, 5> before{}, after{}, bound{};
    values.run(from.data(), memory.data(), before.data());
    values.run(to.data(), memory.data(), after.data());
    bounds.run(from.data(), memory.data(), bound.data());
    for (std::size_t k = 0; k < roots.size(); ++k)
      closest[k] = std::max(closest[k], std::abs(after[k] - before[k]) / bound[k]);
  }
  for (const double share : closest) CHECK((share > 0.9 && share <= 1));
  for (const Expr& unknown : {exp(x), choose(x > 0, x, y)})
    CHECK_FALSE(reaches(graph, {&unknown, 1}, reach));
}

TEST_CASE("the dense output of Dormand-Prince stays within its reach") {
  using Stepper = TracedDopri5<double>;
  // With a state for each stage, the output is that stage's weight.
  std::vector slopes(Stepper::kStages, std::vector<double>(Stepper::kStages));
  for (std::size_t k = 0; k < slopes.size(); ++k) slopes[k][k] = 1;
  for (int point = 0; point <= 200; ++point) {
    double sum = 0;
    for (const double weight :
         Stepper::dense_output(std::vector<double>(slopes.size()), slopes, 1, point / 200.0))
      sum += std::abs(weight);
    CHECK(sum < Stepper::kReach);
  }
}

}  // namespace loopwright::test
