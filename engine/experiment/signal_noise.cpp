#include "engine/experiment/signal_noise.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/tolerance.hpp"

namespace loopwright {
namespace {

// How many samplers and delays in a row a difference is followed through.
constexpr int kMostLinks = 3;

struct NodeSize : Extent {
  double noise = 0;

  double peak() const { return low <= high ? std::max(-low, high) : 0; }
};

class NoiseTrace {
 public:
  NoiseTrace(Model& model, const Signal& signal)
      : model_(model), system_(model.linked().system()), graph_(system_.graph) {
    Exprs roots = model.linked().flat(signal.elements());
    for (const Expr& root : roots) outputs_.push_back(graph_.id_of(root));
    for (int link = 0; link < kMostLinks; ++link) {
      for (const NodeId id : graph_.cone(roots)) link_source(id, roots);
    }
    nodes_ = graph_.cone(roots);
    std::erase_if(nodes_, [&](NodeId id) { return !is_a_signal(id); });
  }

  void sample(double end, Signal& probe) {
    if (nodes_.empty()) return;
    Exprs all;
    for (const NodeId id : nodes_) all.push_back(graph_.expr(id));
    probe = Signal(std::move(all));
    // Spread by the golden ratio, so that no period hides between them.
    const double start = model_.settings().start;
    std::vector<double> times(std::clamp<std::size_t>(4'000'000 / nodes_.size(), 8, 1000));
    for (std::size_t k = 0; k < times.size(); ++k)
      times[k] = start + (end - start) * std::fmod(static_cast<double>(k) * std::numbers::phi, 1);
    std::ranges::sort(times);
    const std::vector<double> values = model_.sample(probe, times);
    for (std::size_t k = 0; k < values.size(); ++k)
      extents_[nodes_[k % nodes_.size()]].take(values[k]);
  }

  std::vector<double> noise(NoiseLevel level) {
    for (int pass = 0; pass <= kMostLinks; ++pass) {
      for (const NodeId id : nodes_) {
        NodeSize& extent = extents_[id];
        if (graph_.node(id).is_truth || extent.low > extent.high) continue;
        extent.noise = std::max(inherited(id),
                                level.of_motion * extent.span() + level.of_size * extent.peak());
      }
    }
    std::vector<double> noise;
    for (const NodeId id : outputs_) noise.push_back(extents_[id].noise);
    return noise;
  }

 private:
  bool is_a_signal(NodeId id) {
    const Op op = graph_.node(id).op;
    return !graph_.expr(id).is_fixed() &&
           (is_arithmetic(op) || op == Op::Time || op == Op::State || op == Op::Memory ||
            op == Op::Wire || op == Op::Recall || op == Op::Result);
  }

  void link_source(NodeId id, Exprs& roots) {
    const Node node = graph_.node(id);
    const bool is_held =
        node.op == Op::Memory && system_.memory[node.index].keeper == System::Keeper::Sampled;
    if ((!is_held && node.op != Op::Recall) || sources_[id] != kNoNode) return;
    roots.push_back(model_.linked().flat(is_held ? system_.memory[node.index].next
                                                 : system_.delays[node.index].input));
    sources_[id] = graph_.id_of(roots.back());
  }

  double peak_of(NodeId id) {
    return graph_.expr(id).is_fixed() ? std::abs(graph_.value(id)) : extents_[id].peak();
  }

  double inherited(NodeId id) {
    if (sources_[id] != kNoNode) return extents_[sources_[id]].noise;
    const Node node = graph_.node(id);
    const auto noise_of = [&](std::size_t k) { return extents_[node.operands[k]].noise; };
    if (node.op == Op::Select) return std::max(noise_of(1), noise_of(2));
    if (node.op == Op::Add || node.op == Op::Subtract) return std::max(noise_of(0), noise_of(1));
    if (!is_arithmetic(node.op)) return 0;
    // Any other result has a size of its own, unless an operand is mostly noise.
    const std::size_t count = arity(node.op);
    const std::array peaks{peak_of(node.operands[0]), count > 1 ? peak_of(node.operands[1]) : 0};
    std::array shifted = peaks;
    for (std::size_t k = 0; k < (node.op == Op::Divide ? 1 : count); ++k) {
      if (10 * noise_of(k) > peaks[k]) shifted[k] += noise_of(k);
    }
    const double change =
        std::abs(compute(node.op, shifted[0], shifted[1]) - compute(node.op, peaks[0], peaks[1]));
    return std::isfinite(change) ? change : 0;
  }

  Model& model_;
  System& system_;
  Graph& graph_;
  std::vector<NodeId> outputs_, nodes_;
  NodeMap<NodeId> sources_{kNoNode};  // of what is held or delayed
  NodeMap<NodeSize> extents_;
};

}  // namespace

std::vector<double> signal_noise(Model& model, const Signal& signal, double end, NoiseLevel level,
                                 Signal& probe) {
  NoiseTrace trace(model, signal);
  trace.sample(end, probe);
  return trace.noise(level);
}

}  // namespace loopwright
