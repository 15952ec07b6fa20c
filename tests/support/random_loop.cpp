#include "tests/support/random_loop.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <limits>
#include <regex>

#include "tests/support/simulate.hpp"

namespace loopwright::test {
namespace {

// Each # is a random number near 1, and $P is a random clock. Sources swing about 0.
constexpr std::array kLoopSources{
    "{type: step, at: t0 + #, to: k * #}",
    "{type: ramp, at: t0 + #, slope: k * #, to: k * #}",
    "{type: pulse, at: t0 + #, width: #, period: 2 + #, high: k, low: -k * #}",
    "{type: chirp, at: t0, from: #, to: 4 * #, duration: 9, amplitude: k * #}",
    "{type: sine, frequency: 2, phase: '# - 2 * t0', amplitude: k * #}",
    "{type: profile, times: 't0 + [0, #, 3, 4 + #]', values: 'k * [0, #, -#, #]'}",
    "{type: noise, $P, variance: k^2 * #}",
    "{type: uniform_noise, $P, lower: -k, upper: k * #}",
    "{type: prbs, $P, bits: 4, high: k, low: -k * #}",
    "{type: counter, $P, by: k * 0.3, modulo: k * (1 + #)}",
    "k * exp(-((t - t0 - 3 * #) / (0.3 * #))^2)",
    "k * atan2(sin(t - t0 + #), cos(t - t0) + 0.3 * #) / 3",
};

// $u is the input, and $d is that without the offset. A stage that reads $d gives no offset either.
// Further lines are blocks of its own, with $n for its name.
constexpr std::array kLoopStages{
    "{type: butterworth, in: $u, order: 7, frequency: 5 * #, initial: c}",
    "{type: delay, in: $u, time: 0.4 * #, initial: c}",
    "{type: delay, in: $u, time: 0.4 + 0.2 * sin(# * (t - t0)), initial: c}",
    "{type: derivative, in: $d / 2, filter: 0.4 * #}",
    "{type: first_order, in: $u, tau: 0.5 * #, delay: 0.2 * #, initial: c}",
    "{type: first_order, in: $u, tau: 1e-3 * #, initial: c}",
    "{type: integrator, in: $d * 2, lower: -0.3 * k * #, upper: 0.3 * k * #}",
    "{type: integrator, in: 2 * ($u - $n), initial: c, lower: c - 0.4 * k * #, upper: c + 0.4 * k "
    "* #}",
    "{type: integrator, in: $d, reset: $u > c + 0.4 * k * #}",
    "{type: lead_lag, in: $u, lead: 0.5 * #, lag: 0.5 * #, initial: steady}",
    "{type: notch, in: $u, frequency: 3 * #, width: #, initial: steady}",
    "{type: pade, in: $u, time: 0.5 * #, order: 2, initial: steady}",
    "{type: second_order, in: $u, frequency: 4 * #, damping: 0.5 * #, initial: c}",
    "{type: state_space, in: $d, a: [[-#, 1], [-2, -#]], b: [0, 2], c: [1, 0]}",
    "{type: transfer_function, in: $u, tf: (1 - 0.2 * # * s) / (0.1 * # * s + 1)^8, initial: c}",
    "{type: transport, in: $u, flow: 1 + 0.8 * sin(# * (t - t0)), volume: 0.5 * #, initial: c}",
    "{type: zero_pole_gain, in: $d, gain: 3, zeros: [-#], pole_pairs: [[-#, 2]]}",
    "{type: backlash, in: $u, width: 0.3 * k * #, initial: c}",
    "{type: dead_zone, in: $d, lower: -0.1 * k * #, upper: 0.2 * k * #}",
    "{type: inverse_dead_zone, in: $d - 0.1 * k * #, lower: -0.1 * k * #, upper: 0.2 * k * #}",
    "{type: integrator, in: 3 * $d - $n_drag}\n"
    "$n_drag: {type: friction, in: $n, coulomb: k * #, viscous: 2}",
    "{type: integrator, initial: c, in: $n_push}\n"
    "$n_push: {type: relay, in: $u - $n, high: k * #, low: -k * #}",
    "{type: first_order, in: $n_heat, tau: 1, initial: c}\n"
    "$n_heat: {type: relay, in: $u - $n, hysteresis: 0.1 * k * #, high: 2 * k, low: -2 * k, bias: "
    "c}",
    "{type: lookup, in: $u, points: 'c + k * [-1, 0.1 * #, 1]', values: 'c + k * [-#, 0.2 * #, "
    "#]'}",
    "{type: lookup_2d, row: $d, column: t - t0, row_points: 'k * [-1, 1]', column_points: [0, 5], "
    "values: 'k * [[-#, -#], [#, #]]'}",
    "{type: quantizer, in: $d, step: 0.3 * k * #}",
    "{type: rate_limiter, in: $u, rising: k * #, falling: -2 * k * #}",
    "{type: running_maximum, in: $u, reset: t > t0 + 3 * #}",
    "{type: running_minimum, in: $u}",
    "{type: saturation, in: $u, lower: c - 0.4 * k * #, upper: c + 0.4 * k * #}",
    "{type: selector, in: '[$d, -$d, $d / 2]', index: (t - t0) / (3 + #)}",
    // Whether an input that only settles has paused is a matter of rounding, so this one moves on.
    "{type: stiction, in: $u + 0.05 * k * sin(t - t0), deadband: 0.2 * k * #, jump: 0.1 * k * #, "
    "initial: c}",
    "{type: switch, when: $u > c + 0.2 * k * #, then: $u, else: c}",
    "{type: discrete_integrator, in: $d, $P, lower: -k, upper: k}",
    "{type: discrete_state_space, in: $d, $P, a: 0.5 * #, b: 0.4, c: 1}",
    "{type: discrete_transfer_function, in: $u, $P, tf: 0.25 * z / (z - 0.5)^2, initial: c}",
    "{type: fir, in: $u, $P, coefficients: [0.5, 0.25, 0.25], initial: c}",
    "{type: moving_average, in: $u, $P, samples: 3, initial: c}",
    "{type: sample, in: $u, $P, initial: c}",
    "{type: sample, in: $u, trigger: $u > c + 0.3 * k * #, initial: c}",
    "{type: sample_delay, in: $u, $P, samples: 2, initial: c}",
    "sum($n_taps) / 2\n$n_taps: {type: tapped_delay, in: $u, $P, samples: 2, initial: c}",
    "{type: unit_delay, in: $u, $P, initial: c}",
    "{type: kalman_filter, measurement: $d, $P, a: 1, c: 1, process_noise: k^2, "
    "measurement_noise: k^2, initial_covariance: k^2}",
    "{type: pid, in: $d, kp: #, ki: 2 * #, lower: -0.7 * k * #, upper: 0.7 * k * #}",
    "{type: pid, in: $d, kp: #, ki: #, kd: 0.1, filter: 0.1 * #, lower: -k, upper: k, "
    "anti_windup: back_calculation}",
    "{type: pid, in: $d, $P, kp: #, ki: #, lower: -k, upper: k}",
    "{type: rls, measurement: $d, regressors: 1, $P, forgetting: 0.7}",
    "{type: riv, measurement: $d, regressors: 1, instruments: 1, $P, forgetting: 0.7}",
    "{type: equations, states: {out: 0, v: 0}, derivatives: {out: v, v: 9 * ($d - out) - 3 * v}, "
    "events: [{when: out > 0.4 * k * #, set: {v: v / 2}}]}",
};

std::string replaced(std::string text, const std::string& mark,
                     const std::function<std::string()>& filling) {
  for (auto at = text.find(mark); at != std::string::npos; at = text.find(mark, at))
    text.replace(at, mark.size(), filling());
  return text;
}

}  // namespace

std::vector<unsigned> property_seeds(unsigned count) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): the tests set no variable while they run
  if (const char* scale = std::getenv("LOOPWRIGHT_PROPERTY_SCALE"))
    count *= static_cast<unsigned>(std::stoul(scale));
  std::vector<unsigned> seeds;
  while (seeds.size() < count) seeds.push_back(static_cast<unsigned>(seeds.size()) + 1);
  return seeds;
}

RandomLoop::RandomLoop(unsigned seed) {
  constexpr int kStages = 3;
  Dice dice(seed);
  std::string blocks = fmt::format("source: {}\ns0: c + drive * source - 0.3 * (y - c)\n",
                                   kLoopSources.at(dice.pick(kLoopSources.size())));
  std::string measures =
      "  last: {type: value, of: (y - c) / k}\n  peak: {type: maximum, of: (y - c) / k}\n";
  for (int n = 1; n <= kStages; ++n) {
    // The first stage is taken in turn, so that even a few seeds try them all.
    std::string stage =
        kLoopStages.at(n == 1 ? seed % kLoopStages.size() : dice.pick(kLoopStages.size()));
    const bool has_offset = stage.find("$d") == std::string::npos;
    stage = replaced("$n: " + stage, "$d", [] { return "($u - c)"; });
    stage = replaced(stage, "$u", [&] { return fmt::format("s{}", n - 1); });
    stage = replaced(stage, "$n", [&] { return fmt::format("b{}", n); });
    blocks += fmt::format("{0}\ns{1}: b{1}{2}\n", stage, n, has_offset ? "" : " + c");
    measures += fmt::format(
        "  mean{0}: {{type: mean, of: (s{0} - c) / k}}\n  rms{0}: {{type: rms, of: (s{0} - c) / "
        "k}}\n",
        n);
  }
  blocks += fmt::format("y: {{type: first_order, in: s{}, tau: #, initial: c}}", kStages);
  blocks = replaced(blocks, "$P",
                    [&] { return fmt::format("period: 0.{}, offset: t0", 12 + dice.pick(17)); });
  blocks = replaced(blocks, "#", [&] { return fmt::format("{:.6f}", dice.between(0.6, 1.4)); });
  yaml_ = "parameters: {k: 1, c: 0, t0: 0, drive: 1}\nblocks:\n  " +
          std::regex_replace(blocks, std::regex("\n"), "\n  ") +
          "\nsimulation: {start: t0, stop: t0 + 8}\nmeasures:\n" + measures;
}

std::set<std::string> RandomLoop::block_types() {
  std::string all;
  for (const char* text : kLoopSources) all += text;
  for (const char* text : kLoopStages) all += text;
  const std::regex type("type: (\\w+)");
  return {std::sregex_token_iterator(all.begin(), all.end(), type, 1),
          std::sregex_token_iterator()};
}

RandomLoop::Figures RandomLoop::run(const std::vector<std::string>& sets) const {
  Figures figures = simulate(yaml_, {.sets = sets, .records = false}).values;
  for (const char* other : {"k", "c", "t0", "drive", "peak.time"}) figures.erase(other);
  return figures;
}

bool RandomLoop::chatters() const {
  // Only a step of a quantizer is known to be chattered on round two integrations.
  if (yaml_.find("quantizer") == std::string::npos) return false;
  return simulation_error(yaml_, {.records = false}).find("pile up") != std::string::npos ||
         simulate(yaml_, {.records = false}).events > 5000;
}

double RandomLoop::sensitivity(double part) const {
  const Figures plain = run();
  return std::max(distance(plain, run({fmt::format("drive={}", 1 + part)})),
                  distance(plain, run({fmt::format("drive={}", 1 - part)})));
}

double distance(const RandomLoop::Figures& a, const RandomLoop::Figures& b) {
  double largest = 0;
  for (const auto& [name, value] : a) {
    const double gap = std::abs(value - b.at(name)) / std::max(1.0, std::abs(value));
    largest = std::isnan(gap) ? std::numeric_limits<double>::infinity() : std::max(largest, gap);
  }
  return largest;
}

}  // namespace loopwright::test
