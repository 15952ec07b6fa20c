// The part of a motion that implicit methods need: its Jacobian, through short delays too.
#include <algorithm>
#include <cmath>

#include "engine/expr/derivative.hpp"
#include "engine/simulate/motion.hpp"

namespace loopwright {

void Motion::bridge(const std::vector<std::size_t>& delays) {
  const auto [entry, is_new] = rates_by_bridges_.try_emplace(delays);
  equations_ = &entry->second;
  if (!is_new) return;
  Graph& graph = linked_.system().graph;
  const auto frozen = [&](const Exprs& flat) {
    return linked_.views()(Form::Frozen, Pulses::None, flat);
  };
  Rewriter bridged(graph, [&](NodeId id, const Node& node, auto operands) -> std::optional<Expr> {
    if (node.op != Op::Recall || !std::ranges::binary_search(delays, node.index))
      return std::nullopt;
    const Expr input = frozen({linked_.flat(linked_.system().delays[node.index].input)})[0];
    const Expr latest = graph.add(Op::Recall, node.index, graph.leaf(Op::Time), operands[1]);
    return input + (graph.expr(id) - latest);
  });
  equations_->frozen = bridged(frozen(linked_.rates()));
  equations_->bridged.emplace(linked_.machine(), equations_->frozen);
}

void Motion::prepare_jacobian() {
  if (equations_->jacobian) return;
  if (!equations_->bridged)
    equations_->frozen = linked_.views()(Form::Frozen, Pulses::None, linked_.rates());
  const std::size_t time_variable = size();
  const auto gradients =
      differentiate(linked_.system().graph, equations_->frozen, [&](const Node& leaf) {
        if (leaf.op == Op::State) return Gradient{{leaf.index, 1}};
        return leaf.op == Op::Time ? Gradient{{time_variable, 1}} : Gradient{};
      });
  Exprs slopes(size());
  for (std::size_t row = 0; row < size(); ++row) {
    for (const Partial& partial : gradients[row]) {
      if (partial.variable == time_variable) {
        slopes[row] = partial.slope;
      } else {
        equations_->sparsity.push_back({row, partial.variable});
        slopes.push_back(partial.slope);
      }
    }
  }
  equations_->jacobian.emplace(linked_.machine(), std::move(slopes));
}

const Sparsity& Motion::sparsity() {
  prepare_jacobian();
  if (slides.empty()) return equations_->sparsity;
  for (std::size_t k = full_sparsity_.size(); k < size() * size(); ++k) {
    full_sparsity_.push_back({k / size(), k % size()});
  }
  return full_sparsity_;
}

void Motion::jacobian(double t, const double* states, std::span<double> slopes) {
  if (!slides.empty()) return difference_jacobian(t, states, slopes);
  prepare_jacobian();
  sides[0][kTimeSlot] = t;
  if (equations_->jacobian) equations_->jacobian->run(states, sides[0].data(), slopes.data());
}

// The weights of a slide are not in the graph. Each nudge is small beside the motion of its state,
// and large beside its rounding.
void Motion::difference_jacobian(double t, const double* states, std::span<double> slopes) {
  const std::size_t n = size();
  std::vector<double> point(states, states + n);
  point.push_back(t);
  std::vector<double> ahead(n);
  std::vector<double> behind(n);
  for (std::size_t column = 0; column <= n; ++column) {
    const double centre = point[column];
    const double span = column < n ? tolerances.spans()[column] +
                                         1e9 * std::min(tolerances.absolutes()[column], 1e-9)
                                   : 1e-2 * (t - start_);
    const double nudge = std::max(1e-6 * span, 1e4 * kEpsilon * std::abs(centre));
    const double high = centre + (nudge > 0 ? nudge : 1e-8);
    const double low = centre - (high - centre);
    point[column] = high;
    rates(point[n], point.data(), ahead.data());
    point[column] = low;
    rates(point[n], point.data(), behind.data());
    point[column] = centre;
    for (std::size_t row = 0; row < n; ++row) {
      slopes[column < n ? n + row * n + column : row] = (ahead[row] - behind[row]) / (high - low);
    }
  }
}

}  // namespace loopwright
