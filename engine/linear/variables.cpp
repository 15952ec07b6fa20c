#include "engine/linear/variables.hpp"

#include <algorithm>

namespace loopwright {

Variables::Variables(Linked& linked)
    : linked_(linked),
      system_(linked.system()),
      positions_(linked.views(), Pulses::None, linked.flat(positions())) {}

std::size_t Variables::block_index(std::size_t k) const {
  if (is_state(k)) return system_.states[k].block;
  return is_delay(k) ? system_.delays[k - of_delay(0)].block : memory(k)->block;
}

bool Variables::has_opaque_state(std::size_t k) const {
  return system_.graph.has_opaque_state(driver(k));
}

bool Variables::notes_a_time(std::size_t k) const {
  const System::Memory* kept = memory(k);
  return kept != nullptr && kept->keeper == System::Keeper::Tracking &&
         kept->initial.same_as(system_.start);
}

const System::Clock* Variables::clock(std::size_t k) const {
  const Expr next = is_state(k) ? system_.states[k].next : driver(k);
  for (const NodeId id : system_.graph.cone({&next, 1})) {
    const Node node = system_.graph.node(id);
    if (node.op != Op::Pulse) continue;
    const auto own = std::ranges::find(system_.clocks, node.index, &System::Clock::pulse_slot);
    if (own != system_.clocks.end() && !own->times) return &*own;
  }
  return nullptr;
}

Expr Variables::driver(std::size_t k) const {
  if (is_state(k)) return system_.states[k].rate;
  return is_delay(k) ? system_.delays[k - of_delay(0)].input : memory(k)->next;
}

std::optional<Expr> Variables::stand_in(const Node& node) const {
  if (node.op == Op::Recall) return leaf(of_delay(node.index));
  if (node.op != Op::Memory || system_.memory[node.index].keeper == System::Keeper::Engine)
    return std::nullopt;
  return leaf(of_memory(node.index));
}

Exprs Variables::positions() const {
  Exprs written;
  for (const System::Delay& delay : system_.delays) {
    written.push_back(delay.coordinate.value_or(system_.graph.leaf(Op::Time)) - delay.lag);
  }
  return written;
}

std::vector<double> Variables::values(Motion& motion) {
  std::vector<double> values = motion.x;
  values.insert(values.end(), motion.sides[0].begin(), motion.sides[0].end());
  const std::vector<double> at = evaluate_now(positions_, motion);
  for (std::size_t k = 0; k < at.size(); ++k) {
    const History& history = linked_.machine().histories()[k];
    const auto slot = system_.delays[k].cursor_slot;
    values.push_back(history.value(at[k], slot ? static_cast<std::int64_t>(motion.sides[0][*slot])
                                               : history.segment_of(at[k])));
  }
  return values;
}

}  // namespace loopwright
