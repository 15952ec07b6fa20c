#include "engine/compile/views.hpp"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "engine/block/system.hpp"
#include "engine/compile/guards.hpp"
#include "engine/compile/ties.hpp"

namespace loopwright {
namespace {

std::optional<Switch::Kind> switch_kind(Op op) {
  if (is_comparison(op) || is_kink(op)) return Switch::Kind::Sign;
  if (op == Op::Floor) return Switch::Kind::Floor;
  if (op == Op::Round) return Switch::Kind::Round;
  if (op == Op::Segment) return Switch::Kind::Segment;
  return std::nullopt;
}

Expr in_mode(Op op, const Expr& mode, std::span<const Expr> operands) {
  if (is_comparison(op)) return apply(op, mode, 0);
  switch (op) {
    case Op::Abs: return choose(mode < 0, -operands[0], operands[0]);
    case Op::Min: return choose(mode > 0, operands[1], operands[0]);
    case Op::Max: return choose(mode < 0, operands[1], operands[0]);
    default: return mode;
  }
}

// Beyond its switch a frozen abs(x) is negative. Its root then stays at 0, so that a flow such as
// sign(x) * sqrt(abs(x)) can come to rest.
std::optional<Expr> root_of_magnitude(Graph& graph, const Node& node,
                                      std::span<const Expr> operands) {
  const bool is_root = node.op == Op::Sqrt || (node.op == Op::Power && operands[1].is_fixed());
  if (!is_root) return std::nullopt;
  auto [base, sense] = guard_and_orientation(graph, graph.expr(node.operands[0]));
  // While it slides, a magnitude is replaced by 0.
  if (graph.op_of(base) == Op::Select && graph.expr(graph.node(base.id()).operands[1]).is(0))
    base = graph.expr(graph.node(base.id()).operands[2]);
  if (graph.op_of(base) != Op::Abs) return std::nullopt;
  const Expr magnitude = choose(sense > 0, max(operands[0], 0), operands[0]);
  return node.op == Op::Sqrt ? sqrt(magnitude) : pow(magnitude, operands[1]);
}

}  // namespace

struct Views::View {
  View(Views& views, Form form, Pulses pulses)
      : ties(views.machine_.graph()),
        rewriter(
            views.machine_.graph(),
            [this, &views, form, pulses](NodeId id, const Node& node, std::span<const Expr> in) {
              const std::optional<Expr> tied = ties(id, node, in);
              const std::optional<Expr> frozen = views.rewrite(form, pulses, id, node, in);
              return frozen ? frozen : tied;
            }),
        solver(views.machine_, rewritten(views.wiring_.definitions), views.wiring_.guesses) {}

  std::map<std::size_t, Expr> rewritten(std::map<std::size_t, Expr> definitions) {
    for (auto& entry : definitions) entry.second = rewriter(entry.second);
    return definitions;
  }

  Ties ties;
  Rewriter rewriter;
  LoopSolver solver;
};

Views::Views(Machine& machine, std::span<const Expr> located, Wiring wiring,
             const std::function<std::size_t()>& new_slot)
    : machine_(machine), wiring_(std::move(wiring)) {
  find_switches(located, new_slot);
}

Views::~Views() = default;

// Freezes everything once on trial, and keeps the switches that are still read between instants.
void Views::find_switches(std::span<const Expr> located,
                          const std::function<std::size_t()>& new_slot) {
  constexpr std::size_t kFirstTrialSlot = 1U << 30U;
  Graph& graph = machine_.graph();
  std::vector<Switch> candidates;
  std::map<std::tuple<Switch::Kind, NodeId, std::size_t>, std::size_t> known;
  std::vector<std::pair<NodeId, Use>> uses;
  std::set<NodeId> arguments_of_angles;
  Rewriter trial(graph, [&](NodeId id, const Node& node, auto operands) -> std::optional<Expr> {
    if (node.op == Op::Pulse) return 0;
    for (std::size_t k = 0; k < 2 && node.op == Op::Atan2; ++k)
      arguments_of_angles.insert(
          graph.id_of(guard_and_orientation(graph, graph.expr(node.operands[k])).first));
    const auto kind = switch_kind(node.op);
    const auto moves = [](const Expr& e) { return e.variability() == Variability::Continuous; };
    if (!kind || (kind != Switch::Kind::Segment && std::ranges::none_of(operands, moves))) {
      return std::nullopt;
    }
    const auto [guard, orientation] = guard_of(graph, node);
    const auto [entry, is_new] =
        known.emplace(std::tuple(*kind, graph.id_of(guard), node.index), candidates.size());
    if (is_new) candidates.push_back({*kind, guard, 0, node.index, id});
    uses.emplace_back(id, Use{entry->second, orientation});
    const Expr mode = graph.leaf(Op::Memory, kFirstTrialSlot + entry->second);
    return in_mode(node.op, orientation * mode, operands);
  });

  std::vector<NodeId> pending;
  for (const Expr& root : trial(located)) pending.push_back(graph.id_of(root));
  std::vector<bool> is_read(candidates.size());
  NodeMap<std::uint8_t> seen;
  while (!pending.empty()) {
    const NodeId id = pending.back();
    const Node node = graph.node(id);
    pending.pop_back();
    if (node.variability <= Variability::Fixed || std::exchange(seen[id], 1) != 0) continue;
    pending.insert(pending.end(), node.inputs().begin(), node.inputs().end());
    if (node.op != Op::Memory || node.index < kFirstTrialSlot) continue;
    is_read[node.index - kFirstTrialSlot] = true;
    pending.push_back(graph.id_of(trial(candidates[node.index - kFirstTrialSlot].guard)));
  }

  std::vector<std::size_t> index_of(is_read.size());
  for (std::size_t k = 0; k < is_read.size(); ++k) {
    if (!is_read[k]) continue;
    index_of[k] = switches_.size();
    switches_.push_back(candidates[k]);
    switches_.back().slot = new_slot();
    switches_.back().cuts_an_angle = arguments_of_angles.contains(graph.id_of(candidates[k].guard));
  }
  for (const auto& [id, use] : uses) {
    if (!is_read[use.switch_index]) continue;
    uses_[id] = {index_of[use.switch_index], use.orientation};
    std::optional<std::size_t>& passing = switches_[index_of[use.switch_index]].passing_slot;
    if (is_equality(graph.node(id).op) && !passing) passing = new_slot();
  }
}

void Views::mark_surface(NodeId operation, std::size_t surface) {
  const auto use = uses_.find(operation);
  if (use != uses_.end()) switches_[use->second.switch_index].surface = surface;
}

std::optional<Expr> Views::rewrite(Form form, Pulses pulses, NodeId id, const Node& node,
                                   std::span<const Expr> operands) {
  if (node.op == Op::Pulse) {
    const bool may_fire =
        pulses == Pulses::All || (pulses == Pulses::Events && node.index == System::kInstant);
    return may_fire ? std::nullopt : std::optional<Expr>(0);
  }
  if (form == Form::Plain || (form == Form::Limited && is_kink(node.op))) return std::nullopt;
  const auto use = uses_.find(id);
  if (use == uses_.end()) return root_of_magnitude(machine_.graph(), node, operands);
  const Switch& own = switches_[use->second.switch_index];
  Expr mode = machine_.graph().leaf(Op::Memory, own.slot);
  if (is_equality(node.op) && pulses != Pulses::None && own.passing_slot)
    mode = choose(machine_.graph().leaf(Op::Memory, *own.passing_slot), 0, mode);
  return in_mode(node.op, use->second.orientation * mode, operands);
}

Exprs Views::operator()(Form form, Pulses pulses, std::span<const Expr> expressions) {
  // Only its modes keep an algebraic loop on one of several solutions.
  if (form == Form::Limited && !wiring_.definitions.empty()) form = Form::Frozen;
  if (uses_.empty()) form = Form::Plain;
  std::unique_ptr<View>& view =
      views_[static_cast<std::size_t>(form) * 3 + static_cast<std::size_t>(pulses)];
  if (!view) view = std::make_unique<View>(*this, form, pulses);
  return view->solver(view->rewriter(expressions));
}

}  // namespace loopwright
