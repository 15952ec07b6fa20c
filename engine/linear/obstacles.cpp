#include "engine/linear/obstacles.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace loopwright {
namespace {

// Why a vertex does not respond, though it reads something that moves.
enum class Stop { ZeroGain, Limit, Switch, Stair, Sticking, Event };

struct Dead {
  std::size_t vertex;
  Stop stop;
};

Stop stop_at(const SignalPath& path, std::size_t vertex, const std::vector<std::size_t>& moving) {
  const SignalGraph& graph = path.graph();
  const auto has_node = [&](auto test) {
    return graph.system().graph.has_node({&graph.equation(vertex), 1}, test);
  };
  if (graph.can_stick(vertex)) return Stop::Sticking;
  Exprs slopes;
  for (const std::size_t operand : moving) {
    if (const std::optional<Expr> slope = graph.partial(vertex, operand)) slopes.push_back(*slope);
  }
  if (slopes.empty()) {
    return has_node([](const Node& node) { return node.op == Op::Floor || node.op == Op::Round; })
               ? Stop::Stair
               : Stop::Switch;
  }
  Graph& nodes = graph.system().graph;
  if (nodes.has_node(slopes, [](const Node& node) {
        return node.op == Op::Pulse && node.index == System::kInstant;
      }))
    return Stop::Event;
  const auto is_signal = [](const Node& node) {
    return node.op == Op::State || node.op == Op::Time;
  };
  return nodes.has_node(slopes, is_signal) ? Stop::Limit : Stop::ZeroGain;
}

// Along the flow.
std::vector<Dead> dead_ends(const SignalPath& path) {
  std::vector<Dead> found;
  for (const std::size_t vertex : path.graph().vertices()) {
    if (path.is_moved(vertex) || !path.reach().is_on_path(vertex)) continue;
    std::vector<std::size_t> moving = path.graph().operands(vertex);
    std::erase_if(moving, [&](std::size_t operand) { return !path.moving()[operand]; });
    if (!moving.empty()) found.push_back({vertex, stop_at(path, vertex, moving)});
  }
  return found;
}

// Those from which the output could be reached by slopes, at some operating point.
Marks could_be_felt(const SignalPath& path) {
  const SignalGraph& graph = path.graph();
  std::vector<std::vector<std::size_t>> reads(graph.size());
  for (const std::size_t vertex : graph.vertices()) {
    if (!path.reach().is_felt[vertex] || (graph.can_stick(vertex) && path.is_moved(vertex)))
      continue;
    for (const Partial& partial : graph.gradient(vertex)) reads[vertex].push_back(partial.variable);
  }
  return reachable(reads, {graph.of_wire(path.taps().output)});
}

// If every way to the output leads through a block that only switches, a gain of 0 would mislead.
void refuse_a_broken_path(const SignalPath& path) {
  const std::vector<Dead> ends = dead_ends(path);
  const Marks is_felt = could_be_felt(path);
  const auto is_smooth = [&](const Dead& end) {
    return end.stop <= Stop::Limit && is_felt[end.vertex];
  };
  if (std::ranges::any_of(ends, is_smooth)) return;
  const auto end =
      std::ranges::find_if(ends, [](const Dead& each) { return each.stop > Stop::Limit; });
  if (end == ends.end()) return;
  if (end->stop == Stop::Event)
    refuse_block(path, end->vertex, "it acts on events, and not on a steady clock");
  refuse_block(path, end->vertex,
               fmt::format("{}, and so has no response to small signals; to take its gain as 1, "
                           "list it under 'as_unity'",
                           end->stop == Stop::Sticking ? "it sticks or is at its limit here"
                                                       : "its output only jumps"));
}

}  // namespace

void refuse_block(const SignalPath& path, std::size_t vertex, const std::string& reason) {
  throw SimulationError(path.point().time(), fmt::format("cannot linearize through '{}': {}",
                                                         path.graph().name_of(vertex), reason));
}

void refuse_obstacles(SignalPath& path, Linked& linked, const Motion& motion) {
  const SignalGraph& graph = path.graph();
  const std::size_t input = graph.of_wire(path.taps().input);
  const std::size_t output = graph.of_wire(path.taps().output);
  if (!path.reach().is_moved[output] && (input != output || path.taps().is_loop_gain())) {
    throw SimulationError(path.point().time(),
                          fmt::format("no signal leads from '{}' to '{}'", graph.name_of(input),
                                      graph.name_of(output)));
  }
  Marks on_path(graph.size());
  for (std::size_t k = 0; k < graph.of_position(0); ++k) on_path[k] = path.reach().is_on_path(k);
  for (std::size_t k = graph.variables().of_memory(0); k < graph.variables().of_delay(0); ++k) {
    if (on_path[k] && graph.variables().has_opaque_state(k))
      refuse_block(path, k, "it keeps its state in code of its own");
  }
  if (const auto vertex = path.first_infinite_slope(on_path))
    refuse_block(path, *vertex, "its slope is infinite here; take another operating point");
  for (const Slide& slide : motion.slides) {
    const std::size_t block = linked.block_of(linked.switches()[slide.index]);
    for (const std::size_t vertex : graph.vertices()) {
      if (on_path[vertex] && graph.block_of(vertex) == block && !graph.is_bypassed(vertex))
        refuse_block(path, vertex, "it is sliding along a switch here");
    }
  }
  for (const Hits& hits : std::set<Hits>{{}, path.point().all_clocks()}) {
    if (const auto vertex = path.point().first_jump(hits, path.moving(), on_path))
      refuse_block(
          path, *vertex,
          "it jumps at this very point, on a limit or a threshold; take another operating point");
  }
  if (!path.is_moved(path.output())) refuse_a_broken_path(path);
}

std::optional<std::string> limiting_block(const SignalPath& path) {
  const Marks is_felt = could_be_felt(path);
  for (const Dead& end : dead_ends(path)) {
    if (end.stop == Stop::Limit && is_felt[end.vertex]) return path.graph().name_of(end.vertex);
  }
  return std::nullopt;
}

Words frozen_blocks(const SignalPath& path) {
  const SignalGraph& graph = path.graph();
  // Mode logic chooses between signals, or multiplies one. An actuator is added in.
  const auto drives = [&](std::size_t vertex) {
    return std::ranges::any_of(graph.vertices(), [&](std::size_t reader) {
      const std::optional<Expr> slope = graph.partial(reader, vertex);
      return slope && slope->is_fixed() && path.is_live(reader);
    });
  };
  const Marks is_felt = could_be_felt(path);
  Words names;
  for (const auto& [vertex, stop] : dead_ends(path)) {
    const bool is_cut =
        stop == Stop::Switch ? drives(vertex) : stop > Stop::Switch && is_felt[vertex];
    if (is_cut && !contains(names, graph.name_of(vertex))) names.push_back(graph.name_of(vertex));
  }
  return names;
}

}  // namespace loopwright
