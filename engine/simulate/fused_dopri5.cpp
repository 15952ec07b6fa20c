#include "engine/simulate/fused_dopri5.hpp"

#include <algorithm>
#include <cmath>

#include "engine/expr/bounds.hpp"
#include "engine/simulate/step_nodes.hpp"
#include "solvers/traced_dopri5.hpp"

namespace loopwright {
namespace {

using Traced = TracedDopri5<Expr>;
constexpr std::int64_t kPlainAttempts = 1500;
constexpr std::size_t kMostNodes = 3000;  // beyond this, the code outgrows the processor's caches

Expr largest(std::span<const Expr> values) {
  if (values.size() == 1) return values[0];
  const Expr first = largest(values.first(values.size() / 2));
  return max(first, largest(values.subspan(values.size() / 2)));
}

}  // namespace

FusedDopri5::Layout::Layout(std::size_t n)
    : absolutes(2 * n),
      spans(3 * n),
      sizes(4 * n),
      end(5 * n),
      relative(end + 1),
      offset_share(end + 2),
      part(end + 3),
      x_end(end + 4),
      stages(x_end + n),
      ratios(stages + (Traced::kStages - 1) * n),
      worst(ratios + n),
      audit(worst + 1),
      rate_gap(worst + 2),
      state_gap(worst + 3),
      is_far(worst + 4),
      samples(worst + 5) {}

FusedDopri5::FusedDopri5(Parts& parts) : parts_(parts), size_(parts.motion.size()), at_(size_) {}

void FusedDopri5::restart() {
  plain_ = make_dopri5(parts_.motion, parts_.motion.tolerances);
  attempts_ = 0;
  has_sizes_ = was_fused_ = may_be_clear_ = false;
}

Exprs FusedDopri5::leaves(std::size_t first) const {
  Exprs found;
  for (std::size_t k = 0; k < size_; ++k)
    found.push_back(parts_.linked.system().graph.leaf(Op::State, first + k));
  return found;
}

bool FusedDopri5::compile() {
  Linked& linked = parts_.linked;
  Graph& graph = linked.system().graph;
  const Exprs rates = linked.views()(Form::Frozen, Pulses::None, linked.rates());
  Exprs channels = linked.views()(Form::Frozen, Pulses::None, parts_.board.guard_expressions());
  watches_ = add_watches(graph, channels, rates);
  if (size_ == 0 || graph.cone(rates).size() + graph.cone(channels).size() + size_ > kMostNodes)
    return false;
  step_kernel_.emplace(linked.machine(), trace_step(rates, channels));
  samples_kernel_.emplace(linked.machine(), [this, channels] { return trace_samples(channels); });
  dense_kernel_.emplace(linked.machine(), [this, &graph] {
    return trace_dense_output(graph.leaf(Op::State, at_.part));
  });
  stretch_.channels.resize(channels.size());
  buffer_.resize(at_.samples + channels.size() * kPieceNodes);
  return true;
}

Exprs FusedDopri5::trace_step(const Exprs& rates, const Exprs& guards) const {
  Graph& graph = parts_.linked.system().graph;
  const Expr t = graph.leaf(Op::Time);
  const Expr end = graph.leaf(Op::State, at_.end);
  const Exprs x = leaves(0);
  const Traced step(
      [&](const Exprs& point, const Expr& time) { return evaluated_at(graph, rates, point, time); },
      x, leaves(size_), t, end);
  const Exprs& x_end = step.points.back();
  Exprs outputs = x_end;
  for (const Exprs& slope : std::span(step.slopes).subspan(1))
    outputs.insert(outputs.end(), slope.begin(), slope.end());

  const Exprs audit = parts_.linked.views()(Form::Frozen, Pulses::None, parts_.audit.expressions());
  Exprs ratios;
  Exprs rate_gaps;
  Exprs state_gaps;
  for (std::size_t k = 0; k < size_; ++k) {
    // As StateTolerances::allowed().
    const auto told = [&](std::size_t at) { return graph.leaf(Op::State, at); };
    const Expr magnitude = max(abs(x[k]), abs(x_end[k]));
    const Expr moved =
        told(at_.spans + k) + abs(x_end[k] - x[k]) + told(at_.offset_share) * magnitude;
    const Expr per_unit =
        1 / (told(at_.absolutes + k) +
             told(at_.relative) * min(min(magnitude, told(at_.sizes + k)), moved));
    ratios.push_back(abs(step.errors[k]) * per_unit);
    rate_gaps.push_back(pow((step.slopes[6][k] - step.slopes[5][k]) * per_unit, 2));
    state_gaps.push_back(pow((x_end[k] - step.points[5][k]) * per_unit, 2));
  }
  outputs.insert(outputs.end(), ratios.begin(), ratios.end());
  // Taking the largest may hide a NaN, which the sums do not.
  const Expr sums = sum_of(ratios) + sum_of(x_end);
  outputs.push_back(largest(ratios) + apply(Op::Subtract, sums, sums));
  outputs.push_back(audit.size() == 1 ? evaluated_at(graph, audit, x_end, end)[0] : kNotANumber);
  outputs.push_back(sum_of(rate_gaps));
  outputs.push_back(sum_of(state_gaps));
  outputs.push_back(are_far(guards, step.slopes));
  return outputs;
}

// 1 if no guard can reach the edge of its corridor in this step, and no watched argument can hide
// a bump, whatever their paths.
Expr FusedDopri5::are_far(const Exprs& guards, const std::vector<Exprs>& slopes) const {
  Graph& graph = parts_.linked.system().graph;
  const Expr length = graph.leaf(Op::State, at_.end) - graph.leaf(Op::Time);
  const std::optional<Exprs> moves = reaches(graph, guards, [&](const Node& leaf) {
    if (leaf.op == Op::Time) return length;
    Exprs speeds;
    for (const Exprs& slope : slopes) speeds.push_back(abs(slope[leaf.index]));
    return Traced::kReach * length * largest(speeds);
  });
  if (!moves) return 0;
  Exprs truths;
  for (std::size_t k = 0; k < parts_.board.size(); ++k)
    truths.push_back((*moves)[k] < parts_.board.room(k, guards[k], graph));
  for (const Watch& watch : watches_)
    truths.push_back(watch.is_resolved(guards[watch.channel], (*moves)[watch.channel]));
  return all_true(truths);
}

Exprs FusedDopri5::trace_samples(const Exprs& channels) const {
  Graph& graph = parts_.linked.system().graph;
  const Expr t = graph.leaf(Op::Time);
  const Expr end = graph.leaf(Op::State, at_.end);
  std::vector<Exprs> nodes{channels};
  for (const double part : std::span(kNodeFractions).subspan(1, kPieceNodes - 2))
    nodes.push_back(evaluated_at(graph, channels, trace_dense_output(part), t + part * (end - t)));
  nodes.push_back(evaluated_at(graph, channels, leaves(at_.x_end), end));
  Exprs outputs;
  for (std::size_t channel = 0; channel < channels.size(); ++channel) {
    for (const Exprs& node : nodes) outputs.push_back(node[channel]);
  }
  return outputs;
}

Exprs FusedDopri5::trace_dense_output(const Expr& part) const {
  Graph& graph = parts_.linked.system().graph;
  std::vector<Exprs> slopes{leaves(size_)};
  while (slopes.size() < Traced::kStages)
    slopes.push_back(leaves(at_.stages + (slopes.size() - 1) * size_));
  return Traced::dense_output(leaves(0), slopes,
                              graph.leaf(Op::State, at_.end) - graph.leaf(Op::Time), part);
}

StepError FusedDopri5::attempt(Step& step) {
  was_fused_ = may_be_clear_ = false;
  if (++attempts_ <= kPlainAttempts || !parts_.motion.slides.empty() || parts_.motion.is_bridged())
    return plain_->attempt(step);
  if (!is_compiled_) is_compiled_ = compile();
  if (!*is_compiled_) return plain_->attempt(step);

  double* const buffer = buffer_.data();
  const StateTolerances& tolerances = parts_.motion.tolerances;
  if (!std::exchange(has_sizes_, true)) {
    std::ranges::copy(tolerances.sizes(), buffer + at_.sizes);
    buffer[at_.relative] = tolerances.common().relative;
    buffer[at_.offset_share] = tolerances.common().offset_share();
  }
  for (std::size_t k = 0; k < size_; ++k) {
    buffer[k] = step.x_begin[k];
    buffer[size_ + k] = step.rates_begin[k];
    buffer[at_.absolutes + k] = tolerances.absolutes()[k];
    buffer[at_.spans + k] = tolerances.spans()[k];
  }
  buffer[at_.end] = stretch_.end = step.end;
  Memory& memory = parts_.motion.sides[0];
  memory[kTimeSlot] = stretch_.begin = step.begin;
  step_kernel_->run(buffer, memory.data(), buffer + at_.x_end);
  const double ratio = buffer[at_.worst];
  if (!std::isfinite(ratio)) return plain_->attempt(step);

  for (std::size_t k = 0; k < size_; ++k) {
    step.x_end[k] = buffer[at_.x_end + k];
    step.rates_end[k] = buffer[at_.ratios - size_ + k];
  }
  was_fused_ = may_be_clear_ = true;
  const double* const ratios = buffer + at_.ratios;
  return {ratio, static_cast<std::size_t>(std::find(ratios, ratios + size_ - 1, ratio) - ratios)};
}

bool FusedDopri5::take_clearance() {
  if (!std::exchange(may_be_clear_, false) || !std::isfinite(buffer_[at_.audit])) return false;
  return buffer_[at_.is_far] != 0 || are_samples_clear();
}

bool FusedDopri5::are_samples_clear() {
  Memory& memory = parts_.motion.sides[0];
  memory[kTimeSlot] = stretch_.begin;
  samples_kernel_->run(buffer_.data(), memory.data(), buffer_.data() + at_.samples);
  const double* sample = buffer_.data() + at_.samples;
  for (Samples& samples : stretch_.channels) {
    for (double& value : samples) value = *sample++;
  }
  for (std::size_t k = 0; k < parts_.board.size(); ++k) {
    const Range range = loose_range(stretch_.channels[k]);
    const Corridor corridor = parts_.board.corridor(k, memory);
    if (!(range.low > corridor.low && range.high < corridor.high) ||
        !all_finite(stretch_.channels[k]))
      return false;
  }
  return std::ranges::all_of(watches_, [&](const Watch& watch) {
    return watch.is_resolved(stretch_, parts_.linked.machine().histories());
  });
}

void FusedDopri5::interpolate(const Step& step, double t, std::vector<double>& x) const {
  if (!was_fused_) return plain_->interpolate(step, t, x);
  buffer_[at_.part] = (t - step.begin) / step.length();
  dense_kernel_->run(buffer_.data(), &step.begin, x.data());
}

double FusedDopri5::stiffness(const Step& step) const {
  if (!was_fused_) return plain_->stiffness(step);
  return buffer_[at_.state_gap] > 0
             ? step.length() * std::sqrt(buffer_[at_.rate_gap] / buffer_[at_.state_gap])
             : 0;
}

}  // namespace loopwright
