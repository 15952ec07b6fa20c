#include "engine/simulate/updates.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <utility>

namespace loopwright {
namespace {

bool assign(double& variable, double value) {
  return differ(std::exchange(variable, value), value);
}

}  // namespace

Updates::Updates(Linked& linked, Pulses pulses, const KnownPulses& known)
    : views_(linked.views()),
      keeps_trackers_(pulses == Pulses::None),
      is_at_hit_(pulses == Pulses::All),
      nexts_(linked.views(), pulses, find_targets(linked, pulses, known), known),
      blended_(nexts_.size() + 1),
      own_(nexts_.size()) {
  for (std::size_t k = 0; k < targets_.size(); ++k) {
    if (targets_[k].is_state) continue;
    if (stretches_.empty() || targets_[k].index != targets_[k - 1].index + 1)
      stretches_.push_back({k, targets_[k].index, 0});
    ++stretches_.back().count;
  }
  state_count_ = static_cast<std::size_t>(std::ranges::count(targets_, true, &Target::is_state));
}

Exprs Updates::find_targets(Linked& linked, Pulses pulses, const KnownPulses& known) {
  using Keeper = System::Keeper;
  System& system = linked.system();
  const auto self = [&](const Target& target) {
    return system.graph.leaf(target.is_state ? Op::State : Op::Memory, target.index);
  };
  std::vector<Target> candidates;
  Exprs flat;
  const auto consider = [&](const Target& target, const Expr& written) {
    if (written.same_as(self(target))) return;
    candidates.push_back(target);
    flat.push_back(pulses == Pulses::None ? linked.unheld(written) : linked.flat(written));
  };
  for (std::size_t k = 0; k < system.states.size() && pulses != Pulses::None; ++k) {
    consider({true, false, k, &system.blocks[system.states[k].block]}, system.states[k].next);
  }
  for (std::size_t k = 0; k < system.memory.size(); ++k) {
    const System::Memory& memory = system.memory[k];
    if (memory.keeper == Keeper::Engine ||
        (memory.keeper == Keeper::Tracking) != (pulses == Pulses::None)) {
      continue;
    }
    consider({false, memory.keeper == Keeper::Latch, k, &system.blocks[memory.block]}, memory.next);
  }
  const Exprs frozen = with_pulses(system.graph, known, linked.views()(Form::Frozen, pulses, flat));
  Exprs nexts;
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    if (frozen[k].same_as(self(candidates[k]))) continue;
    targets_.push_back(candidates[k]);
    frozen_.push_back(frozen[k]);
    nexts.push_back(flat[k]);
  }
  // A loop may close only at an instant, and a comparison would hide that it has no solution.
  for (const AlgebraicLoop& loop : linked.loops()) {
    for (std::size_t k = 0; k < loop.torn.size() && pulses != Pulses::None; ++k) {
      loops_.push_back(linked.describe(loop));
      nexts.push_back(system.graph.leaf(Op::Wire, loop.torn[k]));
    }
  }
  return nexts;
}

Updates::Outcome Updates::commit(Motion& motion, std::span<const double> weights) {
  Outcome outcome;
  if (empty()) return outcome;
  motion.blend(nexts_, motion.time(), motion.x.data(), weights, blended_.data());
  for (std::size_t k = 0; k < loops_.size(); ++k) {
    if (std::isnan(blended_[targets_.size() + k])) throw unsolved_loop(motion.time(), loops_[k]);
  }
  commit_memories(motion, weights, outcome);
  for (std::size_t k = 0; k < state_count_; ++k) {
    const double old = motion.x[targets_[k].index];
    if (!assign(motion.x[targets_[k].index], blended_[k])) continue;
    outcome.changed_block = targets_[k].block;
    // A limit that only trims rounding error is no jump.
    const double span = motion.tolerances.spans()[targets_[k].index];
    const double trim = std::min(1e-9 * span + 64 * kEpsilon * std::abs(old),
                                 blended_[k] == 0 ? 1e-9 : 1e-9 * std::abs(old));
    outcome.moved_a_state = outcome.moved_a_state || !(std::abs(blended_[k] - old) <= trim);
  }
  return outcome;
}

// The renewed slots, the next values of all other targets, and then a sum that is finite if the
// audit will pass with them.
Exprs Updates::with_audit(const Audit& audit) const {
  Graph& graph = views_.machine().graph();
  std::map<std::pair<Op, std::size_t>, Expr> next_of;
  for (std::size_t k = 0; k < targets_.size(); ++k)
    next_of[{targets_[k].is_state ? Op::State : Op::Memory, targets_[k].index}] = frozen_[k];
  Rewriter afterwards = substitution(graph, [&](const Node& leaf) -> std::optional<Expr> {
    const auto found = next_of.find({leaf.op, leaf.index});
    return found != next_of.end() ? std::optional(found->second) : std::nullopt;
  });
  Exprs results;
  for (std::size_t slot = 0; slot < renewed_slots_; ++slot)
    results.push_back(afterwards(graph.leaf(Op::Memory, slot)));
  std::copy_n(frozen_.begin(), renewed_slots_ > 0 ? state_count_ : frozen_.size(),
              std::back_inserter(results));
  results.push_back(afterwards(audit.with_states()));
  return results;
}

bool Updates::commit_and_audit(Motion& motion, const Audit& audit) {
  Memory& memory = motion.sides[0];
  const bool renews = 4 * (targets_.size() - state_count_) > 3 * memory.size();
  // The memory can grow between runs, as views of the equations ask for slots.
  if (const std::size_t slots = renews ? memory.size() : 0; !audited_ || slots != renewed_slots_) {
    renewed_slots_ = slots;
    audited_.emplace(views_.machine(), with_audit(audit));
  }
  const auto run_into = [&](std::vector<double>& results) {
    audited_->run(motion.x.data(), memory.data(), results.data());
    for (std::size_t k = 0; k < state_count_; ++k)
      motion.x[targets_[k].index] = results[renewed_slots_ + k];
  };
  if (!renews) {
    run_into(blended_);
    copy_memories(memory);
    return std::isfinite(blended_[targets_.size()]);
  }
  spare_.resize(renewed_slots_ + state_count_ + 1);
  run_into(spare_);
  const bool is_sound = std::isfinite(spare_.back());
  spare_.resize(renewed_slots_);
  spare_.swap(memory);
  return is_sound;
}

void Updates::copy_memories(Memory& memory) const {
  for (const auto& [target, slot, count] : stretches_) {
    memory[slot] = blended_[target];
    if (count > 1) std::copy_n(&blended_[target], count, &memory[slot]);
  }
}

void Updates::commit_memories(Motion& motion, std::span<const double> weights, Outcome& outcome) {
  if (is_at_hit_ && motion.sides.size() == 1 && weights.empty())
    return copy_memories(motion.sides[0]);
  for (Memory& side : motion.sides) {
    if (!weights.empty()) nexts_.run(motion.x.data(), side, own_.data());
    for (std::size_t k = 0; k < targets_.size(); ++k) {
      const Target& target = targets_[k];
      const double next = target.is_latch && !weights.empty() ? own_[k] : blended_[k];
      if (!target.is_state && assign(side[target.index], next))
        outcome.changed_block = target.block;
    }
  }
}

const std::vector<double>& Updates::values_on(const double* x, const Memory& side) {
  if (!empty()) nexts_.run(x, side, own_.data());
  return own_;
}

void Updates::commit_latches(const double* x, Memory& side) {
  values_on(x, side);
  for (std::size_t k = 0; k < targets_.size(); ++k) {
    if (targets_[k].is_latch || keeps_trackers_) side[targets_[k].index] = own_[k];
  }
}

HitUpdates::HitUpdates(Linked& linked) : linked_(linked) {
  constexpr std::size_t kMostClocks = 4;
  Graph& graph = linked.system().graph;
  auto general = std::make_unique<Updates>(linked, Pulses::All);
  for (const NodeId id : graph.cone(general->nexts())) {
    const Node node = graph.node(id);
    if (node.op == Op::Pulse && node.index != System::kInstant) pulse_slots_.push_back(node.index);
  }
  if (pulse_slots_.size() > kMostClocks) pulse_slots_.clear();
  by_pattern_.resize(std::size_t{1} << pulse_slots_.size());
  if (pulse_slots_.empty()) by_pattern_[0] = std::move(general);
}

Updates& HitUpdates::add(std::size_t pattern, const Memory& memory) {
  KnownPulses known{{System::kInstant, 1}};
  for (const std::size_t slot : pulse_slots_) known[slot] = memory[slot];
  by_pattern_[pattern] = std::make_unique<Updates>(linked_, Pulses::All, known);
  return *by_pattern_[pattern];
}

}  // namespace loopwright
