#include "engine/simulate/regrowth.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "engine/simulate/magnification.hpp"
#include "solvers/eigenvalues.hpp"

namespace loopwright {
namespace {

// A step that the trapezoidal rule follows this closely is so short that the tolerance is no
// measure of its error.
constexpr double kShortStep = 3e-3;
constexpr double kNearTolerance = 1e3;
constexpr double kLost = 0.01;  // the error of a motion, against itself
constexpr double kAwake = 10;   // times the speed of its trace
constexpr double kClearRise = 100;
constexpr std::size_t kMostDenseStates = 40;

Exprs undelayed_rates(Linked& linked) {
  System& system = linked.system();
  Rewriter bridge(system.graph, [&](NodeId, const Node& node, auto) -> std::optional<Expr> {
    if (node.op != Op::Recall) return std::nullopt;
    const Expr input = linked.flat(system.delays[node.index].input);
    return linked.views()(Form::Frozen, Pulses::None, {&input, 1})[0];
  });
  return bridge(linked.views()(Form::Frozen, Pulses::None, linked.rates()));
}

}  // namespace

RegrowthWatch::RegrowthWatch(Parts& parts)
    : parts_(parts),
      motion_(parts.motion),
      undelayed_rates_(parts.linked.machine(), [&parts] { return undelayed_rates(parts.linked); }),
      rates_(motion_.size()) {}

void RegrowthWatch::restart() {
  traces_.assign(motion_.size(), {});
  last_x_.assign(motion_.size(), 0);
  speeds_.assign(motion_.size(), 0);
}

void RegrowthWatch::see(const Step& step, double error_ratio) {
  const double length = step.length();
  for (std::size_t k = 0; k < traces_.size(); ++k) {
    Trace& trace = traces_[k];
    const double speed = step.speed(k);
    const bool was_set = std::exchange(last_x_[k], motion_.x[k]) != step.x_begin[k];
    const bool was_pushed = speed > kClearRise * std::exchange(speeds_[k], speed);
    if (was_set || was_pushed) trace.exists = false;
    const double miss = step.trapezoid_miss(k);
    if (miss > kShortStep * length * speed) {
      const double allowed = motion_.tolerances.allowed(k, step.x_begin[k], step.x_end[k]);
      if (length * speed < kNearTolerance * allowed) {
        const double error = error_ratio * allowed + kEpsilon * std::abs(step.x_end[k]);
        take_trace(k, speed, std::min(error, miss) / (length * speed));
      }
    }
    if (trace.exists && speed > trace.speed_to_look_at) look_at(k, speed);
  }
}

void RegrowthWatch::take_trace(std::size_t k, double speed, double error) {
  constexpr double kMostlyError = 0.2;
  Trace& trace = traces_[k];
  if (!trace.exists) trace = {.exists = true, .speed = kInfinity, .lost_since = motion_.time()};
  if (trace.error <= kLost) trace.lost_since = motion_.time();
  trace.error += error;
  if (speed > trace.speed && error <= kMostlyError) return;
  trace.time = motion_.time();
  trace.value = motion_.x[k];
  trace.speed = speed;
  trace.speed_to_look_at = 2 * kAwake * speed;
}

void RegrowthWatch::look_at(std::size_t k, double speed) {
  constexpr double kRisePerLook = 2;
  constexpr double kNoticeable = 1e-3;  // of the span
  constexpr double kSmallPartOfOffset = 1e-6;
  constexpr double kUnmistakableRise = 1e4;
  constexpr double kTypicalRise = 5;  // time constants
  constexpr double kFarFaster = 10;
  Trace& trace = traces_[k];
  const double moved = std::abs(motion_.x[k] - trace.value);
  const double span = motion_.tolerances.spans()[k];
  // Nearer than this, the errors in the traces of other states would seem to drive it.
  if (moved < kClearRise * motion_.tolerances.common().relative * span) return;
  if (trace.error <= kLost) trace.exists = false;
  if (!trace.exists || forget_driven_states()) return;
  trace.speed_to_look_at = kRisePerLook * speed;
  if (speed < kClearRise * trace.speed || moved < kNoticeable * span ||
      moved < kSmallPartOfOffset * std::abs(motion_.x[k]))
    return;
  // A mode that is far faster than the rise has only just come, and has not caused it.
  const double age = motion_.time() - trace.time;
  const double growth = age * fastest_growth(kTypicalRise / age);
  // The Jacobian does not show what a delay makes unstable.
  const bool may_hide = !parts_.delays.empty();
  if ((growth > 1 && growth < kFarFaster * std::log(speed / trace.speed)) ||
      (may_hide && speed > kUnmistakableRise * trace.speed && has_outlasted_delays(trace.time))) {
    warn(k, "grows again from there, at a time that this run cannot tell");
    traces_.assign(traces_.size(), {});
  }
}

// Among the states that have a trace. In a large system, only modes near `guess` are found.
double RegrowthWatch::fastest_growth(double guess) {
  jacobian_.evaluate(motion_, motion_.time(), motion_.x.data());
  const Sparsity& sparsity = jacobian_.sparsity();
  std::vector<double> entries(jacobian_.entries().begin(), jacobian_.entries().end());
  for (std::size_t n = 0; n < entries.size(); ++n) {
    if (!traces_[sparsity[n].row].exists || !traces_[sparsity[n].column].exists) entries[n] = 0;
  }
  const std::size_t size = traces_.size();
  double fastest = 0;
  for (const auto& mode : size <= kMostDenseStates
                              ? all_eigenvalues(size, sparsity, entries)
                              : eigenvalues_near(guess, size, sparsity, entries))
    fastest = std::max(fastest, mode.real());
  return fastest;
}

// A state that grows by itself would stop if it were put back where it was. One that an input
// drives would not.
bool RegrowthWatch::forget_driven_states() {
  constexpr double kDrivenShare = 0.3;
  const double t = motion_.time();
  double latest = -kInfinity;
  x_ = motion_.x;
  for (std::size_t k = 0; k < x_.size(); ++k) {
    if (traces_[k].exists) x_[k] = traces_[k].value;
  }
  motion_.rates(t, x_.data(), rates_.data());
  const auto is_awake = [&](std::size_t k) {
    return traces_[k].exists && speeds_[k] > kAwake * traces_[k].speed;
  };
  for (std::size_t k = 0; k < x_.size(); ++k) {
    if (is_awake(k)) latest = std::max(latest, traces_[k].time);
  }
  // A delay would still give out the grown states.
  if (!parts_.delays.empty() && has_outlasted_delays(latest))
    undelayed_rates_.run(x_.data(), motion_.sides[0].data(), rates_.data());
  bool has_forgotten = false;
  for (std::size_t k = 0; k < x_.size(); ++k) {
    if (!is_awake(k) || std::abs(rates_[k]) < kDrivenShare * speeds_[k]) continue;
    traces_[k].exists = false;
    has_forgotten = true;
  }
  return has_forgotten;
}

bool RegrowthWatch::has_outlasted_delays(double since) const {
  constexpr double kLagsToForget = 2;
  const std::vector<System::Delay>& delays = parts_.linked.system().delays;
  double longest = 0;
  for (std::size_t k = 0; k < delays.size(); ++k)
    longest = std::max(longest, delays[k].coordinate ? kInfinity : parts_.delays.longest_lag(k));
  return motion_.time() - since > kLagsToForget * longest;
}

void RegrowthWatch::see_end() {
  constexpr double kRoundingToNoticeable = 30;  // time constants
  constexpr double kRoundingPerRun = 1e-10;     // of a state that no longer moves
  const auto exists = [](const Trace& trace) { return trace.exists; };
  if (traces_.size() > kMostDenseStates || std::ranges::none_of(traces_, exists)) return;
  const double t = motion_.time();
  std::optional<std::size_t> last;
  for (std::size_t k = 0; k < traces_.size(); ++k) {
    const Trace& trace = traces_[k];
    const bool is_stuck = trace.exists && speeds_[k] * (t - trace.lost_since) <
                                              kRoundingPerRun * std::abs(motion_.x[k]);
    if (is_stuck && (!last || trace.lost_since > traces_[*last].lost_since)) last = k;
  }
  if (last && jacobian_shows_all_feedback(parts_.linked) &&
      fastest_growth(0) * (t - traces_[*last].lost_since) > kRoundingToNoticeable)
    warn(*last, "stays there though that point has turned unstable");
}

void RegrowthWatch::warn(std::size_t k, const char* outcome) {
  parts_.instant.suspicions().warn_of_block(
      parts_.linked.system().states[k].block,
      fmt::format("has settled to within the solver's error by t = {:.4g}, and {}; add the small "
                  "disturbance that would set it off, or count it from where it rests and give it "
                  "a tiny 'atol'",
                  traces_[k].lost_since, outcome));
}

}  // namespace loopwright
