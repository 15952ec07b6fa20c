#include "engine/compile/watches.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>
#include <tuple>

namespace loopwright {
namespace {

constexpr double kWidestAngle = 3;
constexpr double kWidestExponent = 4;
constexpr double kFlatBeyond = 40;
constexpr double kDeepestDip = 10;

NodeMap<std::uint8_t> find_state_dependence(Graph& graph, const std::vector<NodeId>& nodes,
                                            std::optional<std::size_t> moving_slot) {
  NodeMap<std::uint8_t> on_state;
  for (const NodeId id : nodes) {
    const Node node = graph.node(id);
    const bool depends =
        node.op == Op::State || node.op == Op::Recall || node.op == Op::RecallSlope ||
        (node.op == Op::Memory && node.index == moving_slot) ||
        std::ranges::any_of(node.inputs(), [&](NodeId in) { return on_state[in]; });
    on_state[id] = depends ? 1 : 0;
  }
  return on_state;
}

struct Argument {
  Watch::Kind kind;
  Expr value;
};

std::optional<Argument> argument_of_power(const Expr& base, const Expr& exponent) {
  constexpr double kSteepFrom = 16;
  if (base.is_fixed() || (exponent.is_fixed() && std::abs(exponent.value()) >= kSteepFrom)) {
    return Argument{Watch::Kind::Exponent, exponent * log(abs(base))};
  }
  if (exponent.is_fixed() && exponent.value() < 0) return Argument{Watch::Kind::Divisor, base};
  return std::nullopt;
}

std::optional<Argument> argument_to_watch(Graph& graph, const Node& node) {
  if (node.variability != Variability::Continuous) return std::nullopt;
  const auto operand = [&](std::size_t k) { return graph.expr(node.operands[k]); };
  switch (node.op) {
    case Op::Sin:
    case Op::Cos: return Argument{Watch::Kind::Angle, operand(0)};
    case Op::Tan: return Argument{Watch::Kind::Angle, 2 * operand(0)};
    case Op::Exp:
    case Op::Cosh:
    case Op::Tanh: return Argument{Watch::Kind::Exponent, operand(0)};
    case Op::Atan: return Argument{Watch::Kind::Divisor, 1 + operand(0) * operand(0)};
    case Op::Power: return argument_of_power(operand(0), operand(1));
    case Op::Divide: return Argument{Watch::Kind::Divisor, operand(1)};
    case Op::Recall: return Argument{Watch::Kind::Position, operand(0)};
    default: return std::nullopt;
  }
}

// Many short pieces of a history may hold a bump, or may only be where a solver started afresh.
bool shows_in_samples(const History& history, double low, double high) {
  constexpr std::size_t kFewEntries = 8;
  constexpr std::size_t kMostEntries = 256;
  constexpr double kStray = 1e-7;  // of the signal's size
  high = std::min(high, history.end_position());
  const std::size_t entries = low < high ? history.entries_between(low, high) : 0;
  if (entries <= kFewEntries || entries > kMostEntries) return entries <= kFewEntries;
  const std::int64_t segment = history.segment_of(std::midpoint(low, high));
  Samples samples;
  for (std::size_t k = 0; k < kPieceNodes; ++k)
    samples[k] = history.value(std::lerp(low, high, kNodeFractions[k]), segment);
  const Piece seen(low, high, samples);
  const double room = kStray * std::max(-std::ranges::min(samples), std::ranges::max(samples));
  for (std::vector<Range> parts{{low, high}}; !parts.empty();) {
    const Range part = parts.back();
    const double middle = std::midpoint(part.low, part.high);
    parts.pop_back();
    if (!(std::abs(history.value(middle, segment) - seen.value(middle)) <= room)) return false;
    if (history.entries_between(part.low, part.high) <= 2 || middle == part.low ||
        middle == part.high)
      continue;
    parts.insert(parts.end(), {{part.low, middle}, {middle, part.high}});
  }
  return true;
}

}  // namespace

bool Watch::is_resolved(const Stretch& stretch, const std::vector<History>& histories) const {
  const Samples& samples = stretch.channels[channel];
  if (!all_finite(samples)) return true;
  const auto [least, most] = std::ranges::minmax(samples);
  if (kind == Watch::Kind::Angle) return most - least <= kWidestAngle;
  if (kind == Watch::Kind::Position) return shows_in_samples(histories[history], least, most);
  const Range range = stretch.piece(channel).range();
  if (kind == Watch::Kind::Exponent) {
    const auto felt = [&](double x) { return std::clamp(x, -kFlatBeyond, kFlatBeyond); };
    return felt(range.high) - felt(range.low) <= kWidestExponent;
  }
  // A divisor that dips between the samples makes a peak.
  const double nearest = least > 0 ? range.low : -range.high;
  const double ends = std::min(std::abs(samples.front()), std::abs(samples.back()));
  return (least <= 0 && most >= 0) || ends <= kDeepestDip * nearest;
}

Expr Watch::is_resolved(const Expr& value, const Expr& reach) const {
  switch (kind) {
    case Kind::Angle: return reach <= kWidestAngle / 2;
    case Kind::Exponent: return reach <= max(kWidestExponent / 2, abs(value) - kFlatBeyond);
    case Kind::Divisor: return reach <= abs(value) * ((kDeepestDip - 1) / (kDeepestDip + 1));
    default: return 0;
  }
}

std::vector<Watch> add_watches(Graph& graph, Exprs& channels, std::span<const Expr> rates) {
  std::vector<Watch> watches;
  std::map<std::tuple<Watch::Kind, NodeId, std::size_t>, std::size_t> known;
  const auto collect = [&](const std::vector<NodeId>& nodes, bool of_rates) {
    for (const NodeId id : nodes) {
      const Node node = graph.node(id);
      const auto argument = argument_to_watch(graph, node);
      if (!argument || argument->value.variability() != Variability::Continuous) continue;
      const auto key = std::tuple(argument->kind, argument->value.id(), node.index);
      if (!known.emplace(key, watches.size()).second) continue;
      watches.push_back({argument->kind, node.index, channels.size(), of_rates});
      channels.push_back(argument->value);
    }
  };
  const std::vector<NodeId> sampled = graph.cone(channels);
  collect(graph.cone(rates), true);
  collect(sampled, false);
  return watches;
}

std::vector<bool> depend_on_time_alone(Graph& graph, std::span<const Expr> frozen,
                                       std::optional<std::size_t> moving_slot) {
  NodeMap<std::uint8_t> on_state = find_state_dependence(graph, graph.cone(frozen), moving_slot);
  std::vector<bool> results;
  for (const Expr& expression : frozen) results.push_back(on_state[graph.id_of(expression)] == 0);
  return results;
}

}  // namespace loopwright
