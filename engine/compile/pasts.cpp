#include "engine/compile/pasts.hpp"

#include "engine/expr/rewriter.hpp"

namespace loopwright {
namespace {

bool is_known_only_in_run(const Node& node) {
  return node.op == Op::State || node.op == Op::Memory || node.op == Op::Pulse ||
         node.op == Op::Wire || node.op == Op::Recall;
}

}  // namespace

// A signal that has states behind it has no past of its own, and counts with its first value.
Pasts::Pasts(System& system, Inliner& inliner) : system_(system) {
  Graph& graph = system.graph;
  const auto is_time = [](const Node& node) { return node.op == Op::Time; };
  Rewriter at_start = substitution(graph, [&](const Node& leaf) -> std::optional<Expr> {
    if (leaf.op == Op::Time || leaf.op == Op::EmptyList) return std::nullopt;
    const Expr signal = inliner(graph.leaf(leaf.op, leaf.index));
    if (!graph.has_node({&signal, 1}, is_known_only_in_run)) return signal;
    const Expr first = graph.leaf(Op::Memory, system.memory.size());
    system.memory.push_back({0, System::Keeper::Latch, signal, first});
    return first;
  });
  for (std::size_t k = 0; k < system.delays.size(); ++k) {
    const Expr& written = system.delays[k].initial;
    if (!system.delays[k].has_past || written.is_fixed()) continue;
    const Expr inlined = inliner(written);
    if (graph.has_node({&written, 1}, is_time) ||
        (graph.has_node({&inlined, 1}, is_time) &&
         !graph.has_node({&inlined, 1}, is_known_only_in_run)))
      pasts_[k] = at_start(written);
  }
  if (pasts_.empty()) return;
  system.starts_steady_slot = system.memory.size();
  system.memory.push_back(
      {0, System::Keeper::Latch, 0, graph.leaf(Op::Memory, system.memory.size())});
}

std::optional<Expr> Pasts::operator()(const Node& node, std::span<const Expr> operands) const {
  const auto past = node.op == Op::Recall ? pasts_.find(node.index) : pasts_.end();
  if (past == pasts_.end()) return std::nullopt;
  const Expr& time = operands[0];
  const Expr then = substitution(system_.graph, [&](const Node& leaf) {
    return leaf.op == Op::Time ? std::optional(time) : std::nullopt;
  })(past->second);
  const bool has_cursor = system_.delays[node.index].cursor_slot.has_value();
  const Expr recalled = system_.graph.rebuild(node, operands);
  return choose(system_.graph.leaf(Op::Memory, system_.starts_steady_slot.value()), recalled,
                choose(has_cursor ? operands[1] <= 0 : time < system_.start, then, recalled));
}

}  // namespace loopwright
