#include "engine/linear/names.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace loopwright {
namespace {

// The input `in` of a defined type, or else its only one.
const Signal* input_of_type(const Elaboration& elaboration, const Scope& scope) {
  std::vector<const Signal*> inputs;
  for (const auto& [name, member] : scope.members) {
    if (member.inner != nullptr) continue;
    const Unit& unit = elaboration.outline().units()[member.unit];
    const auto port = elaboration.ports(member.unit).find("out");
    // An input is an expression that is read where the type is used.
    if (unit.kind != Unit::Kind::Expression || unit.scope == &scope ||
        port == elaboration.ports(member.unit).end())
      continue;
    if (name == "in") return &port->second;
    if (!port->second.is_fixed()) inputs.push_back(&port->second);
  }
  return inputs.size() == 1 ? inputs[0] : nullptr;
}

std::optional<Expr> input_of_expression(Graph& graph, const Expr& value) {
  bool rounds = false;
  const Expr smooth =
      Rewriter(graph, [&](NodeId, const Node& node, auto in) -> std::optional<Expr> {
        if (node.op != Op::Floor && node.op != Op::Round) return std::nullopt;
        rounds = true;
        return in[0];
      })(value);
  if (rounds) return smooth;
  std::vector<NodeId> wires = graph.cone({&value, 1});
  std::erase_if(wires, [&](NodeId id) { return graph.node(id).op != Op::Wire; });
  return wires.size() == 1 ? std::optional(graph.expr(wires[0])) : std::nullopt;
}

}  // namespace

Words variable_names(const Elaboration& elaboration, const System& system,
                     const Variables& variables) {
  std::map<std::size_t, std::vector<std::size_t>> by_block;
  for (std::size_t k = 0; k < variables.of_delay(0); ++k) {
    if (variables.is_state(k) || variables.memory(k)->keeper == System::Keeper::Sampled)
      by_block[variables.block_index(k)].push_back(k);
  }
  Words names(variables.size());
  for (const auto& [block, own] : by_block) {
    for (std::size_t k = 0; k < own.size(); ++k) {
      names[own[k]] = own.size() == 1 ? system.blocks[block]
                                      : fmt::format("{}.state[{}]", system.blocks[block], k);
    }
    if (block >= elaboration.outline().units().size()) continue;
    for (const auto& [port, signal] : elaboration.ports(static_cast<UnitId>(block))) {
      for (std::size_t k = 0; k < signal.width(); ++k) {
        if (system.graph.op_of(signal[k]) != Op::Wire) continue;
        Expr value = system.wires[system.graph.node(signal[k].id()).index].value;
        // An integrator's output is its state within limits.
        while (system.graph.op_of(value) == Op::Min || system.graph.op_of(value) == Op::Max)
          value = value.graph()->expr(system.graph.node(value.id()).operands[0]);
        if (system.graph.op_of(value) != Op::State) continue;
        names[system.graph.node(value.id()).index] =
            system.blocks[block] + (port == "out" ? "" : "." + port) +
            (signal.width() > 1 ? fmt::format("[{}]", k) : "");
      }
    }
  }
  return names;
}

std::optional<Expr> as_unity(const Elaboration& elaboration, System& system, std::size_t wire) {
  const auto id = static_cast<UnitId>(system.wires[wire].block);
  const Unit& unit = elaboration.outline().units()[id];
  if (unit.kind == Unit::Kind::Expression)
    return input_of_expression(system.graph, system.wires[wire].value);
  const std::optional<Signal>& own = elaboration.input_of(id);
  const Signal* input = unit.kind == Unit::Kind::Output ? input_of_type(elaboration, *unit.scope)
                                                        : (own ? &*own : nullptr);
  const Expr leaf = system.graph.leaf(Op::Wire, wire);
  for (const auto& entry : elaboration.ports(id)) {
    const Signal& port = entry.second;
    if (input == nullptr || (input->width() != 1 && input->width() != port.width())) continue;
    for (std::size_t k = 0; k < port.width(); ++k) {
      if (port[k].same_as(leaf)) return (*input)[k];
    }
  }
  return std::nullopt;
}

}  // namespace loopwright
