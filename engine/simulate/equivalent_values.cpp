// The part of a motion that gives the readers of sliding switches their equivalent values.
#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/expr/derivative.hpp"
#include "engine/simulate/motion.hpp"

namespace loopwright {

Exprs Motion::equivalent_signals() const {
  Exprs signals;
  if (linked_.equivalents() == nullptr) return signals;
  for (const auto& equivalent : linked_.equivalents()->all()) signals.push_back(equivalent.signal);
  return signals;
}

// The rates of the blended motion follow the states in the kernel's input.
Exprs Motion::equivalent_changes() const {
  Graph& graph = linked_.system().graph;
  Exprs frozen = linked_.views()(Form::Frozen, Pulses::None, equivalent_signals());
  std::ranges::copy(linked_.time_derivative(
                        linked_.views()(Form::Frozen, Pulses::None, board_.guard_expressions())),
                    std::back_inserter(frozen));
  return directional_derivative(graph, frozen, [&](const Node& leaf) {
    if (leaf.op == Op::State) return graph.leaf(Op::State, size() + leaf.index);
    return Expr(leaf.op == Op::Time ? 1 : 0);
  });
}

bool Motion::guard_reads_slopes(std::size_t k) const {
  return linked_.system().graph.has_node({&board_[k].guard, 1}, [&](const Node& node) {
    return node.op == Op::Memory && node.index == linked_.equivalents()->time_slot();
  });
}

void Motion::note_slides() {
  pinned_.clear();
  active_.clear();
  const Equivalents* equivalents = linked_.equivalents();
  if (equivalents == nullptr) return;
  std::vector<bool> is_slid_along(equivalents->surface_count());
  for (const Slide& slide : slides) {
    const std::optional<std::size_t> surface = board_[slide.index].surface;
    if (surface) is_slid_along[*surface] = true;
    if (const std::optional<Pin> pin = pin_of(slide.index)) pinned_.push_back(pin->state);
  }
  for (std::size_t surface = 0; surface < is_slid_along.size(); ++surface)
    write(equivalents->sliding_slot(surface), is_slid_along[surface] ? 1 : 0);
  for (std::size_t k = 0; k < equivalents->all().size(); ++k) {
    const Equivalents::Equivalent& equivalent = equivalents->all()[k];
    const bool is_active = std::ranges::any_of(
        equivalent.surfaces, [&](std::size_t surface) { return is_slid_along[surface]; });
    write(equivalent.is_active, is_active ? 1 : 0);
    if (is_active) active_.push_back(k);
  }
  speeds_read_slopes_ = !active_.empty() && std::ranges::any_of(slides, [&](const Slide& slide) {
    return guard_reads_slopes(slide.index);
  });
}

const std::vector<double>& Motion::weights(double t, const double* states, bool with_slopes) {
  if (active_.empty()) {
    solve_for_weights(t, states);
  } else {
    settle_equivalents(t, states, with_slopes || speeds_read_slopes_);
  }
  return weights_;
}

bool Motion::renew_equivalents(Pulses pulses) {
  if (active_.empty()) return false;
  weights(time_, x.data(), true);
  // A jump may have ended a slide, but nobody must see more than one of its sides could give.
  for (double& weight : weights_) weight = std::clamp(weight, 0.0, 1.0);
  Probe& signals = pulses == Pulses::All ? equivalents_in_instant_ : equivalents_;
  for (std::size_t round = 0; round <= active_.size(); ++round) {
    if (!write_equivalents(x.data(), signals)) break;
  }
  return true;
}

// One equivalent value may feed another, or load another slide. Each round settles one more.
void Motion::settle_equivalents(double t, const double* states, bool with_slopes) {
  constexpr std::size_t kRoundsForLoops = 30;
  write(linked_.equivalents()->time_slot(), t);
  for (std::size_t round = 0; round < active_.size() + kRoundsForLoops; ++round) {
    solve_for_weights(t, states);
    if (write_equivalents(states, equivalents_)) continue;
    if (!with_slopes || !write_slopes(t, states)) return;
  }
}

// True if one has changed.
bool Motion::write_equivalents(const double* states, Probe& signals) {
  const std::size_t count = signals.size();
  signals_by_side_.resize(count * sides.size());
  for (std::size_t side = 0; side < sides.size(); ++side)
    signals.run(states, sides[side], &signals_by_side_[side * count]);
  bool has_changed = false;
  for (const std::size_t k : active_) {
    has_changed |=
        spread_over_sides(k, linked_.equivalents()->all()[k].value, signals_by_side_, {});
  }
  return has_changed;
}

// The weights solve pulls * weights = push at all times, which gives how fast they change.
bool Motion::write_slopes(double t, const double* states) {
  const std::size_t count = slides.size();
  std::vector<double> point(states, states + size());
  point.resize(2 * size());
  blend(rates_, t, states, weights_, point.data() + size());
  const std::size_t stride = equivalents_.size() + board_.size();
  std::vector<double> changes(stride * sides.size());
  for (std::size_t side = 0; side < sides.size(); ++side)
    changes_.run(point.data(), sides[side].data(), &changes[side * stride]);
  std::vector<double> drifts;
  for (const Slide& slide : slides) {
    const double* const speeds = &changes[equivalents_.size() + slide.index];
    double drift = speeds[0];
    for (std::size_t n = 0; n < count; ++n)
      drift += weights_[n] * (speeds[(n + 1) * stride] - speeds[0]);
    drifts.push_back(slide.direction * drift);
  }
  const std::vector<double> shifts = solve_least_squares(pulls_, drifts);
  bool has_changed = false;
  for (const std::size_t k : active_)
    has_changed |= spread_over_sides(k, linked_.equivalents()->all()[k].slope, changes, shifts);
  return has_changed;
}

// Blends column `k` over the equivalent's own surfaces, while the side of any other slide keeps its
// difference. With the `changes` of the weights, the column holds slopes.
bool Motion::spread_over_sides(std::size_t k, std::size_t slot, std::span<const double> by_side,
                               std::span<const double> changes) {
  const std::vector<std::size_t>& own = linked_.equivalents()->all()[k].surfaces;
  const auto is_own = [&](std::size_t slide) {
    const std::optional<std::size_t> surface = board_[slides[slide].index].surface;
    return surface && std::ranges::binary_search(own, *surface);
  };
  const auto gap = [&](std::span<const double> table, std::size_t slide) {
    return table[(slide + 1) * (table.size() / sides.size()) + k] - table[k];
  };
  double blended = by_side[k];
  double terms = std::abs(blended);
  for (std::size_t slide = 0; slide < slides.size(); ++slide) {
    if (!is_own(slide)) continue;
    double term = weights_[slide] * gap(by_side, slide);
    if (!changes.empty()) term += changes[slide] * gap(signals_by_side_, slide);
    blended += term;
    terms += std::abs(term);
  }
  const double rounding = 4 * kEpsilon * terms;
  if (!std::isfinite(blended) || std::abs(blended) <= rounding) blended = 0;
  bool has_changed = false;
  for (std::size_t side = 0; side < sides.size(); ++side) {
    const double value = side == 0 || is_own(side - 1) ? blended : blended + gap(by_side, side - 1);
    has_changed |= std::abs(std::exchange(sides[side][slot], value) - value) > rounding;
  }
  return has_changed;
}

}  // namespace loopwright
