#include "engine/simulate/populations.hpp"

#include <algorithm>
#include <cstdint>

namespace loopwright {
namespace {

// How a node depends on one state. Each kind is worse than those before it.
enum class Dependence : std::uint8_t { Apart, Multiple, Polynomial, Other };

Dependence dependence_of(Graph& graph, const Node& node, NodeMap<Dependence>& known) {
  const auto of = [&](std::size_t k) { return known[node.operands[k]]; };
  const auto either = [&](std::size_t a, std::size_t b) {
    if (graph.expr(node.operands[a]).is(0)) return of(b);
    if (graph.expr(node.operands[b]).is(0) || of(a) == of(b)) return of(a);
    return std::max({of(a), of(b), Dependence::Polynomial});
  };
  Dependence worst = Dependence::Apart;
  for (const NodeId input : node.inputs()) worst = std::max(worst, known[input]);
  if (worst == Dependence::Apart || worst == Dependence::Other) return worst;
  switch (node.op) {
    case Op::Negate: return worst;
    case Op::Add:
    case Op::Subtract: return either(0, 1);
    case Op::Select: return of(0) == Dependence::Apart ? either(1, 2) : Dependence::Other;
    case Op::Multiply:
      return of(0) == Dependence::Multiple || of(1) == Dependence::Multiple ? Dependence::Multiple
                                                                            : worst;
    case Op::Divide: return of(1) == Dependence::Apart ? worst : Dependence::Other;
    default: return Dependence::Other;
  }
}

}  // namespace

std::vector<std::size_t> find_populations(Graph& graph, std::span<const Expr> rates) {
  constexpr std::size_t kMostStates = 300;  // since each is looked at on its own
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < rates.size() && rates.size() <= kMostStates; ++k) {
    NodeMap<Dependence> known;
    std::size_t varying_leaves = 0;
    for (const NodeId id : graph.cone(rates.subspan(k, 1))) {
      const Node node = graph.node(id);
      if (node.variability <= Variability::Fixed) continue;
      varying_leaves += arity(node.op) == 0 ? 1 : 0;
      known[id] = node.op == Op::State && node.index == k ? Dependence::Multiple
                                                          : dependence_of(graph, node, known);
    }
    if (varying_leaves > 1 && known[graph.id_of(rates[k])] == Dependence::Multiple)
      found.push_back(k);
  }
  return found;
}

}  // namespace loopwright
