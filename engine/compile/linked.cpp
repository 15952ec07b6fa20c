#include "engine/compile/linked.hpp"

#include <algorithm>
#include <numbers>

#include "engine/compile/guards.hpp"
#include "engine/expr/derivative.hpp"

namespace loopwright {
namespace {

std::map<std::size_t, Expr> definitions_of(const System& system) {
  std::map<std::size_t, Expr> definitions;
  for (const System::Wire& wire : system.wires) {
    definitions.emplace_hint(definitions.end(), definitions.size(), wire.value);
  }
  return definitions;
}

// Behind the origin, where atan2 jumps by a whole turn, a comparison picks the side.
std::optional<Expr> with_branch_cut(const Node& node, std::span<const Expr> in) {
  if (node.variability != Variability::Continuous) return std::nullopt;
  const Expr half_turn = choose(in[0] < 0, -std::numbers::pi, std::numbers::pi);
  return choose(in[1] < 0, atan2(-in[0], -in[1]) + half_turn, atan2(in[0], in[1]));
}

// Shows `action` every expression that matters between instants, with its block.
template <class Action>
void for_each_root(const System& system, const std::vector<std::size_t>& wire_order,
                   Action action) {
  for (const std::size_t k : wire_order) action(system.wires[k].block, system.wires[k].value);
  for (const System::State& state : system.states) {
    action(state.block, state.rate);
    action(state.block, state.next);
  }
  for (const System::Memory& memory : system.memory) action(memory.block, memory.next);
  for (const System::Delay& delay : system.delays) action(delay.block, delay.input);
  for (const System::Slope& slope : system.slopes) action(slope.block, slope.signal);
}

}  // namespace

Linked::Linked(System& system, Backend backend, bool locates)
    : system_(system),
      machine_(system.graph, backend),
      inliner_(system.graph, definitions_of(system)),
      pasts_(system, inliner_),
      rates_(prepare_for_steps(locates)),
      wiring_(find_wiring()),
      views_(machine_, locates ? located() : Exprs(), wiring_,
             [&system] { return system.add_engine_slot(); }) {
  if (!locates) return;
  for (std::size_t surface = 0; surface < feedback_->surfaces().size(); ++surface)
    views_.mark_surface(equivalents_->jump_on(surface), surface);
  if (system.slopes.empty()) return;
  Exprs signals;
  for (const System::Slope& slope : system.slopes)
    signals.push_back(equivalents_->with_slope(inlined(slope.signal)));
  const Exprs slopes = time_derivative(views_(Form::Frozen, Pulses::None, signals));
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    if (slopes[k].is_fixed()) continue;
    views_.add_switch({Switch::Kind::Slope, slopes[k] - flat(system.slopes[k].level),
                       system.add_engine_slot(), 0,
                       system.graph.id_of(flat(system.slopes[k].signal))});
  }
}

Expr Linked::inlined(const Expr& written) {
  return amendments_ ? (*amendments_)(inliner_(written)) : inliner_(written);
}

Expr Linked::for_steps(const Expr& inlined) {
  if (holds_) return (*holds_)(inlined);
  return feedback_->surfaces().empty() ? inlined : (*equivalents_)(inlined);
}

Exprs Linked::flat(std::span<const Expr> written) {
  Exprs results;
  for (const Expr& each : written) results.push_back(flat(each));
  return results;
}

// Returns the flat rates.
Exprs Linked::prepare_for_steps(bool locates) {
  if (locates || !pasts_.empty()) {
    amendments_.emplace(system_.graph, [this, locates](NodeId, const Node& node, auto operands) {
      return locates && node.op == Op::Atan2 ? with_branch_cut(node, operands)
                                             : pasts_(node, operands);
    });
  }
  Exprs rates;
  for (const System::State& state : system_.states) rates.push_back(inlined(state.rate));
  for (const AlgebraicLoop& loop : loops()) {
    for (const std::size_t wire : loop.torn) torn_[wire] = inlined(inliner_.definition(wire));
  }
  Exprs roots;
  for_each_root(system_, wire_order(),
                [&](std::size_t, const Expr& root) { roots.push_back(inlined(root)); });
  feedback_.emplace(system_, roots, rates, torn_);
  if (locates) {
    Exprs sloped;
    for (const System::Slope& slope : system_.slopes) sloped.push_back(inlined(slope.signal));
    equivalents_ = std::make_unique<Equivalents>(system_, *feedback_, sloped);
  } else {
    roots.resize(wire_order().size());
    Exprs awaited;
    for (const System::Memory& memory : system_.memory) {
      if (memory.keeper != System::Keeper::Tracking) awaited.push_back(inlined(memory.next));
      if (memory.keeper == System::Keeper::Latch) roots.push_back(awaited.back());
    }
    for (const System::Delay& delay : system_.delays) roots.push_back(inlined(delay.input));
    holds_ = std::make_unique<Holds>(system_, *feedback_, rates, roots, awaited);
  }
  for (Expr& rate : rates) rate = for_steps(rate);
  return rates;
}

Expr Linked::is_on_threshold(const Node& written) {
  if (!equivalents_ || feedback_->surfaces().empty()) return 0;
  Node node = written;
  for (NodeId& operand : std::span(node.operands).first(arity(node.op)))
    operand = system_.graph.id_of(inlined(system_.graph.expr(operand)));
  const auto surface = equivalents_->surface_of(guard_of(system_.graph, node).first);
  if (!surface) return 0;
  const Expr slides = system_.graph.leaf(Op::Memory, equivalents_->sliding_slot(*surface));
  const auto own = std::ranges::find(switches(), surface, &Switch::surface);
  return own == switches().end() ? slides : slides || !system_.graph.leaf(Op::Memory, own->slot);
}

Expr Linked::is_blended(NodeId written) {
  if (!equivalents_ || feedback_->surfaces().empty()) return 0;
  Graph& graph = system_.graph;
  const auto surface = equivalents_->blended_over(graph.id_of(inlined(graph.expr(written))));
  return surface ? graph.leaf(Op::Memory, equivalents_->sliding_slot(*surface)) : 0;
}

Views::Wiring Linked::find_wiring() {
  Views::Wiring wiring;
  for (const AlgebraicLoop& loop : loops()) {
    for (const std::size_t wire : loop.torn) {
      wiring.definitions[wire] = for_steps(torn_.at(wire));
      wiring.guesses[wire] = system_.graph.leaf(Op::Memory, system_.add_engine_slot());
    }
  }
  return wiring;
}

Exprs Linked::located() {
  Exprs roots;
  for_each_root(system_, wire_order(),
                [&](std::size_t, const Expr& root) { roots.push_back(flat(root)); });
  return roots;
}

Exprs Linked::time_derivative(std::span<const Expr> frozen) {
  const Exprs rates = views_(Form::Frozen, Pulses::None, rates_);
  return directional_derivative(system_.graph, frozen, [&](const Node& leaf) {
    return leaf.op == Op::State ? rates[leaf.index] : Expr(leaf.op == Op::Time ? 1 : 0);
  });
}

// An initial value may depend on signals, which depend on other initial values. Each becomes a
// wire, so that they are put in order, or solved for, like any others.
Exprs Linked::start_values() {
  Exprs values;
  for (const System::State& state : system_.states) values.push_back(inlined(state.initial));
  const std::size_t first_memory = values.size();
  for (const System::Memory& memory : system_.memory) values.push_back(inlined(memory.initial));
  const std::size_t first_delay = values.size();
  for (const System::Delay& delay : system_.delays) values.push_back(inlined(delay.initial));
  if (std::ranges::all_of(values, &Expr::is_fixed)) return values;

  Graph& graph = system_.graph;
  const std::size_t first_wire = system_.wires.size();
  const auto value = [&](std::size_t k) {
    return values[k].is_fixed() ? values[k] : graph.leaf(Op::Wire, first_wire + k);
  };
  Rewriter at_start(graph, [&](NodeId, const Node& node, auto) -> std::optional<Expr> {
    if (node.op == Op::State) return value(node.index);
    if (node.op == Op::Recall) return value(first_delay + node.index);
    if (node.op == Op::Pulse && node.index == System::kInstant) return 0;
    if (node.op == Op::Memory && system_.memory[node.index].keeper != System::Keeper::Engine) {
      return value(first_memory + node.index);
    }
    return std::nullopt;
  });
  std::map<std::size_t, Expr> definitions;
  for (const auto& [wire, definition] : torn_) definitions[wire] = at_start(definition);
  Exprs results;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!values[k].is_fixed()) definitions[first_wire + k] = at_start(values[k]);
    results.push_back(value(k));
  }
  return LoopSolver(machine_, definitions, {})(results);
}

// The first block, along the flow, whose equations hold a node once they are joined up.
template <class Join>
std::size_t Linked::block_with(NodeId wanted, const Join& join) {
  std::optional<std::size_t> found;
  NodeMap<std::uint8_t> seen;
  for_each_root(system_, wire_order(), [&](std::size_t block, const Expr& root) {
    std::vector<NodeId> pending{system_.graph.id_of(join(root))};
    while (!found && !pending.empty()) {
      const NodeId id = pending.back();
      pending.pop_back();
      if (id == wanted) found = block;
      const Node node = system_.graph.node(id);
      if (std::exchange(seen[id], 1) != 0) continue;
      pending.insert(pending.end(), node.inputs().begin(), node.inputs().end());
    }
  });
  return found.value_or(0);
}

std::size_t Linked::block_of(const Switch& culprit) {
  return block_with(culprit.origin, [&](const Expr& root) { return flat(root); });
}

std::size_t Linked::block_of(const Equivalents::Product& product) {
  return block_with(product.node, [&](const Expr& root) { return inlined(root); });
}

std::string Linked::describe(const AlgebraicLoop& loop) const {
  constexpr std::size_t kMostHops = 20;
  const auto name = [&](std::size_t wire) { return system_.blocks[system_.wires[wire].block]; };
  std::string text;
  for (std::size_t k = 0; k < std::min(loop.path.size(), kMostHops); ++k) {
    text += name(loop.path[k]) + " -> ";
  }
  return text + (loop.path.size() > kMostHops ? "... -> " : "") + name(loop.path[0]);
}

}  // namespace loopwright
