#include "engine/simulate/noise.hpp"

#include <algorithm>
#include <cmath>

#include "engine/expr/bounds.hpp"
#include "engine/expr/derivative.hpp"

namespace loopwright {
namespace {

// What a delay or a sampler gives out is about as noisy as what it now takes in.
Exprs without_waiting(Linked& linked, Exprs frozen) {
  constexpr int kMostWaits = 3;
  System& system = linked.system();
  Rewriter at_once(system.graph, [&](NodeId, const Node& node, auto) -> std::optional<Expr> {
    const bool is_sampled =
        node.op == Op::Memory && system.memory[node.index].keeper == System::Keeper::Sampled;
    if (node.op != Op::Recall && !is_sampled) return std::nullopt;
    const Expr source =
        linked.flat(is_sampled ? system.memory[node.index].next : system.delays[node.index].input);
    const Expr viewed = linked.views()(Form::Frozen, Pulses::All, {&source, 1})[0];
    if (system.graph.has_opaque_state(viewed)) return std::nullopt;
    return substitution(system.graph, [](const Node& leaf) -> std::optional<Expr> {
      if (leaf.op != Op::Pulse) return std::nullopt;
      return leaf.index == System::kInstant ? 0 : 1;
    })(viewed);
  });
  for (int wait = 0; wait < kMostWaits; ++wait) frozen = at_once(frozen);
  return frozen;
}

// The error allowed in each state follows the states in the kernel's input.
Exprs noises_of(Linked& linked, const Exprs& flat, bool has_tolerance) {
  Graph& graph = linked.system().graph;
  const Exprs frozen = linked.views()(Form::Frozen, Pulses::None, flat);
  Exprs noises = term_sizes(graph, frozen);
  for (Expr& noise : noises) noise = 4 * kEpsilon * noise;
  if (!has_tolerance) return noises;
  const auto gradients =
      differentiate(graph, without_waiting(linked, frozen), [](const Node& leaf) {
        return leaf.op == Op::State ? Gradient{{leaf.index, 1}} : Gradient{};
      });
  for (std::size_t k = 0; k < noises.size(); ++k) {
    Exprs terms{noises[k]};
    for (const auto& [state, slope] : gradients[k])
      terms.push_back(abs(slope) * graph.leaf(Op::State, linked.rates().size() + state));
    noises[k] = sum_of(terms);
  }
  return noises;
}

}  // namespace

NoiseProbe::NoiseProbe(Linked& linked, Motion& motion, const Exprs& flat, bool has_tolerance)
    : motion_(motion),
      kernel_(linked.machine(),
              [&linked, flat, has_tolerance] { return noises_of(linked, flat, has_tolerance); }),
      noises_(flat.size()) {}

const std::vector<double>& NoiseProbe::run(double t, const std::vector<double>& x) {
  inputs_ = x;
  for (std::size_t k = 0; k < x.size(); ++k)
    inputs_.push_back(motion_.tolerances.allowed(k, x[k], x[k]));
  motion_.sides[0][kTimeSlot] = t;
  kernel_.run(inputs_.data(), motion_.sides[0].data(), noises_.data());
  std::ranges::replace_if(
      noises_, [](double noise) { return !std::isfinite(noise); }, 0.0);
  return noises_;
}

}  // namespace loopwright
