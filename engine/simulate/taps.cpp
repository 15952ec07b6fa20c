#include "engine/simulate/taps.hpp"

#include "engine/compile/guards.hpp"

namespace loopwright {

Tapped::Tapped(Linked& linked, const Exprs& written) {
  Graph& graph = linked.system().graph;
  const auto tap = [&](const Expr& flat) {
    taps.push_back(flat);
    return graph.leaf(Op::State, taps.size() - 1);
  };
  expressions =
      Rewriter(graph, [&](NodeId id, const Node& node, auto operands) -> std::optional<Expr> {
        if (node.op == Op::Time || node.op == Op::List || node.op == Op::EmptyList ||
            node.op == Op::Call)
          return std::nullopt;
        if (!is_arithmetic(node.op) && node.op != Op::Result)
          return tap(linked.flat(graph.expr(id)));
        Expr result = graph.rebuild(node, operands);
        const Expr rests =
            is_comparison(node.op) || is_kink(node.op) ? linked.is_on_threshold(node) : 0;
        if (!rests.is(0))
          result = choose(tap(rests) > 0.5, value_on_threshold(node.op, operands), result);
        const bool is_sum =
            (node.op == Op::Add || node.op == Op::Subtract || node.op == Op::Negate) &&
            !is_sign(graph, node);
        const Expr is_blended = is_sum ? 0 : linked.is_blended(id);
        if (is_blended.is(0)) return result;
        return choose(tap(is_blended) > 0.5,
                      tap(choose(is_blended, linked.flat(graph.expr(id)), 0)), result);
      })(written);
}

Readout::Readout(Linked& linked, const Exprs& written)
    : direct_(linked.views(), Pulses::None, linked.flat(written)),
      tapped_(linked, written),
      taps_(linked.views(), Pulses::None, tapped_.taps),
      from_taps_(linked.machine(), tapped_.expressions),
      tap_values_(taps_.size()) {}

void Readout::run(Motion& motion, double t, const double* x, double* values) {
  if (!motion.is_on_a_surface()) return motion.evaluate(direct_, t, x, values);
  motion.evaluate(taps_, t, x, tap_values_.data());
  from_taps_.run(tap_values_.data(), motion.sides[0].data(), values);
}

}  // namespace loopwright
