#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "engine/compile/linked.hpp"
#include "engine/simulate/motion.hpp"

namespace loopwright {

// All that a system remembers, as one list: its states, its memory slots, and the outputs of its
// delays. In an analysis they are all states of a kernel, in the order of Linked::start_values().
class Variables {
 public:
  explicit Variables(Linked& linked);

  std::size_t of_memory(std::size_t slot) const { return system_.states.size() + slot; }
  std::size_t of_delay(std::size_t delay) const { return of_memory(system_.memory.size()) + delay; }
  std::size_t size() const { return of_delay(system_.delays.size()); }

  bool is_state(std::size_t k) const { return k < of_memory(0); }
  bool is_delay(std::size_t k) const { return k >= of_delay(0) && k < size(); }
  // Null unless it is one.
  const System::Memory* memory(std::size_t k) const {
    return is_state(k) || k >= of_delay(0) ? nullptr : &system_.memory[k - of_memory(0)];
  }
  std::size_t block_index(std::size_t k) const;
  const std::string& block(std::size_t k) const { return system_.blocks[block_index(k)]; }
  // Whether it holds what code with a state of its own has given.
  bool has_opaque_state(std::size_t k) const;

  // Whether it is a tracker that notes when something last happened, as in a rate limiter.
  bool notes_a_time(std::size_t k) const;
  // The periodic clock at whose hits a memory or a state is updated; null if there is none.
  const System::Clock* clock(std::size_t k) const;

  Expr leaf(std::size_t k) const { return system_.graph.leaf(Op::State, k); }
  // As written: a state's rate, a memory's next value, or a delay's input.
  Expr driver(std::size_t k) const;
  // The leaf that stands for a block's memory or a delay's output; nothing for any other node.
  std::optional<Expr> stand_in(const Node& node) const;

  // As written: where each delay reads its history.
  Exprs positions() const;

  // Where the motion stands.
  std::vector<double> values(Motion& motion);

 private:
  Linked& linked_;
  System& system_;
  Probe positions_;
};

inline std::vector<double> evaluate_now(Probe& probe, Motion& motion) {
  std::vector<double> values(probe.size());
  motion.evaluate(probe, motion.time(), motion.x.data(), values.data());
  return values;
}

}  // namespace loopwright
