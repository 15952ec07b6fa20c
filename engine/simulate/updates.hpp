#pragma once

#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/compile/linked.hpp"
#include "engine/simulate/audit.hpp"
#include "engine/simulate/motion.hpp"

namespace loopwright {

inline bool differ(double a, double b) { return a != b && !(std::isnan(a) && std::isnan(b)); }

// Gives states and memories their next values, all at once.
class Updates {
 public:
  struct Outcome {
    const std::string* changed_block = nullptr;
    bool moved_a_state = false;
  };

  struct Target {
    bool is_state;
    bool is_latch;
    std::size_t index;
    const std::string* block;
  };

  // With no pulses, these are the trackers' updates; otherwise those of everything else.
  Updates(Linked& linked, Pulses pulses, const KnownPulses& known = {});

  bool empty() const { return targets_.empty(); }
  // The states come first.
  const std::vector<Target>& targets() const { return targets_; }
  // Frozen, one for each target.
  const Exprs& nexts() const { return frozen_; }

  // `weights` blend the sides, for all but latches. At a hit, the outcome tells only of states.
  Outcome commit(Motion& motion, std::span<const double> weights);
  // For a diagram with no switch and no algebraic loop. Says whether all is well afterwards, which
  // costs little here, since most signals have just been computed. The memory may move.
  bool commit_and_audit(Motion& motion, const Audit& audit);
  // What commit() would give the targets on one side.
  const std::vector<double>& values_on(const double* x, const Memory& side);
  // On one side alone. Trackers count as latches.
  void commit_latches(const double* x, Memory& side);

 private:
  // Targets whose slots in the memory are neighbours.
  struct Stretch {
    std::size_t first_target, first_slot, count;
  };

  Exprs find_targets(Linked& linked, Pulses pulses, const KnownPulses& known);
  Exprs with_audit(const Audit& audit) const;
  void copy_memories(Memory& memory) const;
  void commit_memories(Motion& motion, std::span<const double> weights, Outcome& outcome);

  Views& views_;
  bool keeps_trackers_;
  bool is_at_hit_;
  std::vector<Target> targets_;
  Exprs frozen_;
  std::vector<Stretch> stretches_;
  std::vector<std::string> loops_;  // one for each torn wire, which follow the targets in the probe
  Probe nexts_;
  std::optional<Kernel> audited_;
  std::vector<double> blended_, own_;
  std::size_t state_count_ = 0;
  // All or none. If most of the memory changes, writing a new one is quicker than copying into it.
  std::size_t renewed_slots_ = 0;
  Memory spare_;
};

// The updates at sample hits. Each set of clocks that hit together has code of its own, with no
// work for the others in it.
class HitUpdates {
 public:
  explicit HitUpdates(Linked& linked);

  // For the pulses that are raised in the memory.
  Updates& due(const Memory& memory) {
    std::size_t pattern = 0;
    for (const std::size_t slot : pulse_slots_) pattern = 2 * pattern + (memory[slot] != 0 ? 1 : 0);
    return by_pattern_[pattern] ? *by_pattern_[pattern] : add(pattern, memory);
  }

 private:
  Updates& add(std::size_t pattern, const Memory& memory);

  Linked& linked_;
  std::vector<std::size_t> pulse_slots_;
  std::vector<std::unique_ptr<Updates>> by_pattern_;
};

}  // namespace loopwright
