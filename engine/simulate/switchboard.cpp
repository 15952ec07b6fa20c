#include "engine/simulate/switchboard.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "engine/expr/bounds.hpp"
#include "engine/support/errors.hpp"

namespace loopwright {
namespace {

using Kind = Switch::Kind;

Exprs guards_of(const std::vector<Switch>& switches) {
  Exprs guards;
  for (const Switch& each : switches) guards.push_back(each.guard);
  return guards;
}

std::vector<std::size_t> find_depths(Graph& graph, const std::vector<Switch>& switches,
                                     const Exprs& frozen_guards) {
  std::unordered_map<std::size_t, std::size_t> by_slot;
  NodeMap<std::size_t> known;  // one more than the depth, so that 0 is unknown
  std::vector<std::size_t> depths;
  for (const Expr& guard : frozen_guards) {
    std::vector<NodeId> pending{graph.id_of(guard)};
    while (!pending.empty()) {
      const NodeId id = pending.back();
      const Node node = graph.node(id);
      std::size_t depth = 1;
      const std::size_t height = pending.size();
      for (const NodeId input : node.inputs()) {
        if (known[input] == 0) pending.push_back(input);
        depth = std::max(depth, known[input]);
      }
      if (pending.size() > height) continue;
      if (node.op == Op::Memory && by_slot.contains(node.index)) depth = by_slot[node.index] + 1;
      known[id] = depth;
      pending.pop_back();
    }
    by_slot[switches[depths.size()].slot] = known[graph.id_of(guard)];
    depths.push_back(known[graph.id_of(guard)] - 1);
  }
  return depths;
}

}  // namespace

Switchboard::Switchboard(Views& views, const Exprs& rates, Namer namer,
                         const Equivalents* equivalents)
    : switches_(views.switches()),
      histories_(views.machine().histories()),
      namer_(std::move(namer)),
      guard_expressions_(guards_of(switches_)),
      guards_(Probe::watched(views, Form::Frozen, guard_expressions_, rates)),
      terms_(views.machine(),
             [&views, guards = guard_expressions_] {
               return term_sizes(views.machine().graph(),
                                 views(Form::Frozen, Pulses::None, guards));
             }),
      term_sizes_(size()),
      values_(size()),
      other_values_(size()) {
  for (const Pulses pulses : {Pulses::None, Pulses::Events, Pulses::All}) {
    settling_.emplace_back(views, pulses, guard_expressions_);
  }
  Graph& graph = views.machine().graph();
  const Exprs frozen = views(Form::Frozen, Pulses::None, guard_expressions_);
  follows_time_ = depend_on_time_alone(
      graph, frozen,
      equivalents != nullptr ? std::optional(equivalents->time_slot()) : std::nullopt);
  any_follows_time_ = std::ranges::count(follows_time_, true) > 0;
  depths_ = find_depths(graph, switches_, frozen);
}

void Switchboard::restart(const RunSettings& settings) {
  settings_ = &settings;
  // Below this, numbers lose their digits.
  least_slacks_.assign(size(), kLeastAbsoluteTolerance);
  swings_.assign(size(), 0);
  leeways_.assign(size(), {});
}

void Switchboard::allow_for_rounding(std::span<const double> errors) {
  for (std::size_t k = 0; k < size(); ++k)
    least_slacks_[k] = std::max(4 * errors[k], 1e-3 * absolute_tolerance(k));
}

Corridor Switchboard::corridor(std::size_t k, const Memory& memory) const {
  const double mode = memory[switches_[k].slot];
  switch (switches_[k].kind) {
    case Kind::Floor: return {mode, mode + 1};
    case Kind::Round: return {mode - 0.5, mode + 0.5};
    case Kind::Segment: {
      const Range span = histories_[switches_[k].history].span_of(static_cast<std::int64_t>(mode));
      return {span.low, span.high};
    }
    default: return {mode < 0 ? -kInfinity : 0, mode > 0 ? kInfinity : 0};
  }
}

Expr Switchboard::room(std::size_t k, const Expr& guard, Graph& graph) const {
  const Expr mode = graph.leaf(Op::Memory, switches_[k].slot);
  switch (switches_[k].kind) {
    case Kind::Floor: return 0.5 - abs(guard - mode - 0.5);
    case Kind::Round: return 0.5 - abs(guard - mode);
    case Kind::Segment: return 0;
    default: return mode * guard;
  }
}

double Switchboard::natural_mode(std::size_t k, double guard) const {
  switch (switches_[k].kind) {
    case Kind::Floor: return std::floor(guard);
    case Kind::Round: return std::round(guard);
    case Kind::Segment:
      return static_cast<double>(histories_[switches_[k].history].segment_of(guard));
    default: return guard == 0 ? 0 : std::copysign(1.0, guard);
  }
}

void Switchboard::measure_terms(const double* x, const Memory& memory) {
  terms_.run(x, memory.data(), term_sizes_.data());
  std::ranges::replace_if(
      term_sizes_, [](double size) { return !std::isfinite(size); }, 0.0);
}

// The scale of a staircase is one step, whatever its height. A position in a history has none.
double Switchboard::swing(std::size_t k) const {
  if (switches_[k].kind <= Kind::Slope) return swings_[k];
  return switches_[k].kind == Kind::Segment ? kInfinity : 1;
}

double Switchboard::own_slack(std::size_t k) const {
  // A slope that is read from a history wobbles by far more than a rounding error. Its size says
  // little, since it is all but infinite where a flow starts.
  if (switches_[k].kind == Kind::Slope) {
    return std::max({settings_->tolerance.allowed(std::min(term_sizes_[k], 1.0), swings_[k]),
                     leeways_[k].band, least_slacks_[k]});
  }
  return std::max({4 * kEpsilon * term_sizes_[k], leeways_[k].band, least_slacks_[k]});
}

void Switchboard::note_value(std::size_t k, double guard) {
  Leeway& leeway = leeways_[k];
  if (switches_[k].kind == Kind::Sign && std::abs(guard) > 2 * leeway.band)
    leeway.is_pinned = false;
}

bool Switchboard::rests_elsewhere(std::size_t k, double value, const Memory& memory) const {
  if (leeways_[k].is_pinned || switches_[k].kind == Kind::Slope) return false;
  const Corridor edges = corridor(k, memory);
  return (value == edges.low || value == edges.high) &&
         natural_mode(k, value) != memory[switches_[k].slot];
}

void Switchboard::cross(std::size_t k, int direction, double guard, Memory& memory) const {
  double& mode = memory[switches_[k].slot];
  if (direction == 0) {
    mode = natural_mode(k, guard);
  } else {
    mode = switches_[k].kind <= Kind::Slope ? direction : mode + direction;
  }
}

void Switchboard::note_crossing(std::size_t k, const Corridor& old, int direction, double guard) {
  const double past = std::abs(guard - (direction > 0 ? old.high : old.low));
  // Off rest, the solution may first wobble the wrong way within its tolerance.
  const bool leaves_rest =
      direction != 0 && switches_[k].kind <= Kind::Slope && old.low == old.high;
  const bool is_well_past = !(past <= 1e3 * slack(k));
  const double band = direction == 0 || is_well_past ? 0 : 2 * std::min(past, slack(k));
  leeways_[k] = {std::max(std::min(band, tolerance(k)), leaves_rest ? absolute_tolerance(k) : 0),
                 leaves_rest};
}

void Switchboard::set_band(std::size_t k, double band, bool is_pinned) {
  leeways_[k] = {band, is_pinned};
}

// What time alone drives is read just after the instant, since signals are right-continuous.
void Switchboard::read_guards(const double* x, Memory& memory, Pulses pulses, bool as_they_stand) {
  Probe& probe = settling_[static_cast<std::size_t>(pulses)];
  const auto read = [&](std::vector<double>& values) {
    as_they_stand ? probe.run_plain(x, memory, values.data()) : probe.run(x, memory, values.data());
  };
  read(values_);
  if (!any_follows_time_) return;
  const double now = memory[kTimeSlot];
  memory[kTimeSlot] = settings_->scale().just_after(now);
  read(other_values_);
  memory[kTimeSlot] = now;
  for (std::size_t k = 0; k < size(); ++k) {
    if (follows_time_[k]) std::swap(values_[k], other_values_[k]);
  }
}

bool Switchboard::settle(const double* x, Memory& memory, Pulses pulses,
                         std::vector<double>& known) {
  // Each round settles one more depth. Reading the guards as they stand settles all at once, and
  // ends a cycle of modes round an algebraic loop.
  constexpr std::size_t kPlainRound = 3;
  constexpr double kNewtonError = 1e-10;
  if (size() == 0) return false;
  bool has_changed = false;
  const bool is_fresh = known.empty();
  known.resize(std::max(known.size(), size()));
  for (std::size_t round = is_fresh ? kPlainRound : 0;; ++round) {
    read_guards(x, memory, pulses, round == kPlainRound);
    // Modes that still change may be chasing the error of a loop's solution.
    const bool is_late = round > kPlainRound + 1;
    if (round <= 1 || is_late) measure_terms(x, memory);
    std::optional<std::size_t> changed;
    for (std::size_t k = 0; k < size(); ++k) {
      const double guard = values_[k];
      if (std::isnan(guard) || (switches_[k].kind == Kind::Slope && !is_fresh)) continue;
      if (round != kPlainRound) note_swing(k, guard);
      Corridor allowed = corridor(k, memory);
      allowed.slack = own_slack(k);
      const bool has_jumped = std::abs(guard - std::exchange(known[k], guard)) > 2 * allowed.slack;
      if (!is_fresh && !has_jumped && allowed.holds({guard, guard})) continue;
      allowed.slack = kNewtonError * term_sizes_[k] + absolute_tolerance(k);
      if (is_late && allowed.low < allowed.high && allowed.holds({guard, guard})) continue;
      const double mode = natural_mode(k, guard);
      if (std::exchange(memory[switches_[k].slot], mode) == mode) continue;
      // A mode that has been taken a little early must not be sent back.
      const double lead = follows_time_[k] ? 2 * std::abs(guard - other_values_[k]) : 0;
      const bool is_early = lead > 0 && lead < kInfinity && mode != 0;
      leeways_[k] = {0, false, is_early ? lead : 0};
      changed = changed.value_or(k);
    }
    has_changed = has_changed || changed.has_value();
    if (!changed && round != kPlainRound) return has_changed;
    if (changed && round > 2 * kPlainRound + size()) {
      throw SimulationError(
          memory[kTimeSlot],
          fmt::format("the switch in '{}' undoes itself at once, so its algebraic loop has no "
                      "solution nearby; put a lag, a delay or hysteresis in the loop",
                      name(*changed)));
    }
  }
}

}  // namespace loopwright
