#include "engine/simulate/taps.hpp"

#include "engine/compile/guards.hpp"

namespace loopwright {

Tapped::Tapped(Linked& linked, const Exprs& written) {
  Graph& graph = linked.system().graph;
  const auto tap = [&](const Expr& flat) {
    taps.push_back(flat);
    return graph.leaf(Op::State, taps.size() - 1);
  };
  expressions = Rewriter(graph, [&](NodeId id, const Node& node, auto operands) -> std::optional<Expr> {
    if (node.op == Op::Wire) return tap(linked.flat(graph.expr(id)));
    const Expr is_sliding = is_comparison(node.op) || is_kink(node.op) ? linked.is_sliding(node) : 0;
    if (is_sliding.is(0)) return std::nullopt;
    return choose(tap(is_sliding) > 0.5, value_on_threshold(node.op, operands),
                  graph.rebuild(node, operands));
  })(written);
}

Readout::Readout(Linked& linked, const Exprs& written)
    : direct_(linked.views(), Pulses::None, linked.flat(written)),
      tapped_(linked, written),
      taps_(linked.views(), Pulses::None, tapped_.taps),
      from_taps_(linked.machine(), tapped_.expressions),
      tap_values_(taps_.size()) {}

void Readout::run(Motion& motion, double t, const double* x, double* values) {
  if (motion.slides.empty()) return motion.evaluate(direct_, t, x, values);
  motion.evaluate(taps_, t, x, tap_values_.data());
  from_taps_.run(tap_values_.data(), motion.sides[0].data(), values);
}

}  // namespace loopwright
