// Runs of one random diagram that must agree, with the default tolerances.
#include <fmt/core.h>

#include "blocks/library.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/random_loop.hpp"

namespace loopwright::test {
namespace {

constexpr unsigned kLoopSeeds = 50;

// A loop that is itself delicate may differ by as much as a drive that is off by `part` makes it.
void check_agreement(const std::vector<std::vector<std::string>>& variants, double margin,
                     double part) {
  for (const unsigned seed : property_seeds(kLoopSeeds)) {
    const RandomLoop loop(seed);
    INFO("seed " << seed << "\n" << loop.yaml());
    if (loop.chatters()) continue;
    for (const std::vector<std::string>& sets : variants) {
      INFO("with " << Catch::Detail::stringify(sets));
      double gap = 0;
      CHECK_NOTHROW(gap = distance(loop.run(), loop.run(sets)));
      CHECK(gap <= (gap <= margin ? margin : margin + 2 * loop.sensitivity(part)));
    }
  }
}

}  // namespace

TEST_CASE("the random loops hold every block that needs no file and no program") {
  std::set<std::string> types = RandomLoop::block_types();
  types.insert({"data", "external"});
  const Words names = standard_library().names();
  CHECK(types == std::set<std::string>(names.begin(), names.end()));
}

TEST_CASE("property: the unit of the signals changes no answer") {
  check_agreement({{"k=1e-9"}, {"k=1e9"}}, 1e-4, 1e-5);
}

TEST_CASE("property: a large offset changes no answer") {
  check_agreement({{"c=101325"}}, 1e-4, 1e-5);
}

TEST_CASE("property: a late start changes no answer") { check_agreement({{"t0=1e5"}}, 1e-4, 1e-5); }

// There an instant is 1e-5 long, which is too coarse for a few of the stiffest loops.
TEST_CASE(
    "property: a run in seconds since 1970 is right, or rarely says that it starts too late") {
  const std::vector<unsigned> seeds = property_seeds(kLoopSeeds);
  std::size_t refused = 0;
  for (const unsigned seed : seeds) {
    const RandomLoop loop(seed);
    INFO("seed " << seed << "\n" << loop.yaml());
    if (loop.chatters()) continue;
    try {
      const double gap = distance(loop.run(), loop.run({"t0=1.7e9"}));
      CHECK(gap <= (gap <= 1e-3 ? 1e-3 : 1e-3 + 2 * loop.sensitivity(1e-4)));
    } catch (const std::exception& error) {
      CHECK_THAT(error.what(), Contains("so late a start"));
      ++refused;
    }
  }
  CHECK(refused <= seeds.size() / 200);
}

TEST_CASE("property: the stiff solvers agree in tiny units too") {
  check_agreement(
      {{"simulation.solver=rosenbrock4", "k=1e-9"}, {"simulation.solver=bdf", "k=1e-9"}}, 1e-4,
      1e-5);
}

TEST_CASE("property: a fixed step comes to the adaptive answer as it shrinks") {
  for (const unsigned seed : property_seeds(kLoopSeeds)) {
    const RandomLoop loop(seed);
    INFO("seed " << seed << "\n" << loop.yaml());
    if (loop.chatters()) continue;
    const RandomLoop::Figures adaptive = loop.run();
    for (const std::string solver : {"simulation.solver=euler", "simulation.solver=rk4"}) {
      const auto gap_at = [&](const std::string& step) {
        return distance(adaptive, loop.run({solver, "simulation.step=" + step}));
      };
      // An event on a fast signal has a large error for its step, so it takes a shorter one.
      double gap = gap_at("2e-4");
      for (const char* step : {"2e-5", "1e-6"}) gap = gap <= 2e-3 ? gap : gap_at(step);
      INFO("with {" << solver << "}");
      CHECK(gap <= (gap <= 2e-3 ? 2e-3 : 2e-3 + 2 * loop.sensitivity(1e-3)));
    }
  }
}

TEST_CASE("property: a factored transfer function is the cascade of its factors") {
  for (const unsigned seed : property_seeds(20)) {
    Dice dice(seed);
    const bool is_sampled = seed % 2 == 0;
    const std::string type =
        is_sampled ? "discrete_transfer_function, period: 1e-3" : "transfer_function";
    std::string blocks = "blocks:\n  part0: sin(t) + (t > 1)\n";
    std::string product = "1";
    const std::size_t count = 2 + dice.pick(9);
    for (std::size_t k = 1; k <= count; ++k) {
      const std::string s = is_sampled ? "((z - 1) / 1e-3)" : "s";
      const double lag = std::pow(10, dice.between(-2, 0));
      const std::array factors{
          fmt::format("1 / ({} * {} + 1)", lag, s),
          fmt::format("({} * {} + 1) / ({} * {} + 1)", lag * dice.between(-2, 2), s, lag, s),
          fmt::format("1 / (({0} * {1})^2 + {2} * {0} * {1} + 1)", lag, s, dice.between(1, 3))};
      const std::string& factor = factors.at(dice.pick(factors.size()));
      product += " * (" + factor + ")";
      blocks +=
          fmt::format("  part{}: {{type: {}, in: part{}, tf: '{}'}}\n", k, type, k - 1, factor);
    }
    const std::string yaml = fmt::format(
        "{}  whole: {{type: {}, in: part0, tf: '{}'}}\nsimulation: {{stop: 10}}\nmeasures:\n"
        "  gap: {{type: rms, of: whole - part{}}}\n  size: {{type: rms, of: whole}}\n",
        blocks, type, product, count);
    INFO(yaml);
    const Result run = simulate(yaml, {.records = false});
    CHECK(run["size"] > 0.1);
    CHECK(run["gap"] < 1e-5 * run["size"]);
  }
}

}  // namespace loopwright::test
