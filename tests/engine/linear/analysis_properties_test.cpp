// What the analyses say of random loops, held against what the loops do when they run.
#include <fmt/core.h>

#include "tests/support/checks.hpp"
#include "tests/support/random_loop.hpp"

namespace loopwright::test {
namespace {

// A random text from a list, with each # replaced by a number from 0.3 to 3.
std::string one_of(Dice& dice, const std::vector<std::string>& texts) {
  std::string text;
  for (const char letter : texts[dice.pick(texts.size())]) {
    text += letter == '#' ? fmt::format("{:.3f}", std::exp(dice.between(-1.2, 1.1)))
                          : std::string(1, letter);
  }
  return text;
}

std::string random_clock(Dice& dice) {
  return one_of(dice, {"period: 0.1", "period: 0.2", "period: 0.3", "period: 0.5",
                       "period: 0.2, offset: 0.05"});
}

// At rest on 0, until a pulse pushes it. The loop's gain is `k`.
std::string random_linear_loop(unsigned seed) {
  Dice dice(seed);
  const bool is_sampled = dice.pick(2) == 0;
  const std::string law = one_of(dice, {"kp: # / 2", "kp: # / 2, ki: # / 5",
                                        "kp: # / 2, ki: # / 9, kd: # / 9, filter: # / 4"});
  const std::string process =
      one_of(dice, {"# / (#*s + 1)", "# / (s * (#*s + 2))", "(1 - #*s) / (#*s + 1)^2",
                    "(#*s + 1) / (#*s + 1) / 2", "# / (s - # / 5)", "# / (s^2 + # / 3 * s + #)"});
  const std::string delay = one_of(dice, {"0", "# / 4", "#"});
  const std::string inner = is_sampled && dice.pick(2) == 0
                                ? "{type: sample, in: u - 0.2 * y, " + random_clock(dice) + "}"
                                : "u";
  const std::string sensor = one_of(
      dice, {"y", "{type: first_order, in: y, tau: # / 5}", "{type: delay, in: y, time: 0.25}"});
  return fmt::format(R"(parameters: {{k: 1}}
blocks:
  law: {{type: pid, in: -seen, {}{}}}
  u: k * law
  v: {}
  y: {{type: transfer_function, in: v + (t > 1 and t < 1.73), tf: {} * exp(-{}*s)}}
  seen: {}
simulation: {{stop: 0.5, rtol: 1e-7, atol: 1e-100}}
)",
                     law, is_sampled ? ", " + random_clock(dice) : "", inner, process, delay,
                     sensor);
}

// From the largest swings in two windows. The run is as long as suits that `scale` of rates.
double growth_by_running(const std::string& loop, double gain, double scale) {
  const double stop = std::max(24 / scale, 12.0);
  const Result run =
      simulate(loop + fmt::format(R"(measures:
  early: {{type: maximum, of: abs(y), from: {}, to: {}}}
  late: {{type: maximum, of: abs(y), from: {}}})",
                                  0.3 * stop, 0.5 * stop, 0.8 * stop),
               {.sets = {fmt::format("simulation.stop={}", stop), fmt::format("k={}", gain)},
                .records = false});
  return std::log(run["late"] / run["early"]) / (0.5 * stop);
}

std::string random_settling_loop(unsigned seed) {
  Dice dice(seed);
  const std::string clock = dice.pick(3) == 0 ? ", " + random_clock(dice) : "";
  const std::string source = one_of(
      dice,
      {"{type: pid, in: # - y, kp: # / 4, ki: # / 20, lower: 0, upper: 2 * #" + clock + "}",
       "{type: pid, in: # - y, kp: # / 4, ki: # / 20, upper: #, anti_windup: back_calculation" +
           clock + "}",
       "# * tanh(3 * (y - 0.5))", "{type: relay, in: y - #, hysteresis: 0.1, high: 4, low: 0.1}"});
  const std::string valve =
      one_of(dice, {"u", "{type: dead_zone, in: u, lower: -0.2, upper: 0.2}",
                    "{type: rate_limiter, in: u, rising: # / 4, falling: -#}",
                    "{type: pid, in: u - flow, kp: 0.3, ki: #, lower: -3, upper: 2 * #}",
                    "{type: lookup, in: u, points: [-4, 0, 1, 4], values: [-4, 0, #, 5]}"});
  const std::string back = one_of(
      dice, {"b", "{type: delay, in: b, time: #, initial: #}", "{type: sample, in: b, period: 0.1}",
             "{type: transport, in: b, flow: 1 + tanh(b)^2, volume: #}"});
  return fmt::format(
      R"(blocks:
  u: {}
  valve: {}
  flow: {{type: first_order, in: valve, tau: {}, delay: {}}}
  y: {{type: integrator, in: {}, initial: {}}}
  back: {}
  a: {{type: integrator, in: (back - a) / ({}), initial: {}}}
  b: {{type: integrator, in: a - b}}
simulation: {{stop: 1200, rtol: 1e-9}}
measures:
  first: {{type: value, of: "[y, flow, a, b]", at: 0}}
  last: {{type: value, of: "[y, flow, a, b]"}}
  high: {{type: maximum, of: "[y, flow, a, b]", from: 900}}
  low: {{type: minimum, of: "[y, flow, a, b]", from: 900}}
)",
      source, valve, one_of(dice, {"# / 3"}),
      source.find("period") == std::string::npos ? one_of(dice, {"0", "# / 3"}) : "0.25",
      one_of(dice, {"(flow - y) / #", "flow - y * abs(y) - y / 5"}), one_of(dice, {"0", "#"}), back,
      one_of(dice, {"1", "1 + a^2"}), one_of(dice, {"#"}));
}

}  // namespace

TEST_CASE("property: a loop is stable as its run is and within its gain margins") {
  constexpr double kSlowest = 0.02;  // slower modes would need too long a run
  std::array<std::size_t, 2> verdicts{};
  const std::vector<unsigned> seeds = property_seeds(30);
  for (const unsigned seed : seeds) {
    const std::string loop = random_linear_loop(seed);
    INFO("seed " << seed << "\n" << loop);
    const auto analysed = [&](double gain) {
      return simulate(loop + "measures: {g: {type: linearize, open: u}}",
                      {.sets = {fmt::format("k={}", gain)}});
    };
    const Result model = analysed(1);
    const double down = model["g.gain_margin_down"];
    const double up = model["g.gain_margin_up"];
    for (const double gain : {1.0, 0.85 * up, 1.15 * up, 0.85 * down}) {
      if (!(gain > 0 && gain < 100)) continue;
      INFO("gain " << gain);
      const Result changed = analysed(gain);
      const double rate = changed["g.closed_loop_growth_rate"];
      REQUIRE(!std::isnan(rate));
      CHECK(changed["g.stable"] == (gain > down && gain < up ? 1 : 0));
      if (std::abs(rate) < kSlowest || std::abs(rate) > 3) continue;
      // A window holds the peaks of a swing only to within a part of its period.
      CHECK(growth_by_running(loop, gain, std::abs(rate)) == near(rate, 0.3 * std::abs(rate)));
      ++verdicts.at(rate < 0 ? 0 : 1);
    }
  }
  CHECK(std::min(verdicts[0], verdicts[1]) > seeds.size() / 2);
}

TEST_CASE("property: the steady state is where a long run comes to rest") {
  std::size_t at_rest = 0;
  const std::vector<unsigned> seeds = property_seeds(16);
  for (const unsigned seed : seeds) {
    const std::string loop = random_settling_loop(seed);
    INFO("seed " << seed << "\n" << loop);
    const Result run = simulate(loop, {.records = false});
    const auto element = [](const char* name, int k) { return fmt::format("{}[{}]", name, k); };
    const auto rests = [&](int k) {
      return run[element("high", k)] - run[element("low", k)] < 1e-7;
    };
    if (!(rests(0) && rests(1) && rests(2) && rests(3))) continue;
    ++at_rest;
    const Result steady = simulate(loop, {.sets = {"simulation.initial=steady"}, .records = false});
    for (int k = 0; k < 4; ++k) {
      CHECK(steady[element("first", k)] == near(run[element("last", k)], 1e-5));
      CHECK(steady[element("last", k)] == near(run[element("last", k)], 1e-5));
    }
  }
  CHECK(at_rest > seeds.size() / 2);
}

}  // namespace loopwright::test
