#include "engine/linear/rest_equations.hpp"

#include <algorithm>
#include <cmath>

#include "engine/expr/bounds.hpp"
#include "engine/expr/derivative.hpp"

namespace loopwright {

RestEquations::RestEquations(Linked& linked, const Variables& variables, const Trim& trim,
                             Bypasses bypasses)
    : linked_(linked),
      variables_(variables),
      trim_(trim),
      bypasses_(std::move(bypasses)),
      size_(variables.size() + trim.gaps.size()),
      matters_(variables.size()),
      is_nonlinear_(variables.size()) {
  System& system = linked.system();
  Exprs written;
  for (std::size_t k = 0; k < variables_.size(); ++k) written.push_back(residual_of(k));
  for (const System::Delay& delay : system.delays) {
    // What has flowed through a pipe grows for ever, and nothing else reads it.
    if (delay.coordinate && system.graph.op_of(*delay.coordinate) == Op::State) {
      written[system.graph.node(delay.coordinate->id()).index] = 0;
    }
  }
  written.insert(written.end(), trim_.gaps.begin(), trim_.gaps.end());
  const Exprs with_modes = unfold(written, true);
  mark_variables(with_modes, matters_);
  for (std::size_t k = 0; k < variables_.size(); ++k) {
    const System::Memory* memory = variables_.memory(k);
    matters_[k] = matters_[k] || !with_modes[k].is(0);
    if (memory != nullptr && memory->keeper == System::Keeper::Tracking) {
      written.push_back(memory->next);
    } else {
      written.push_back(memory != nullptr
                            ? system.graph.leaf(Op::Memory, k - variables_.of_memory(0))
                            : variables_.leaf(k));
    }
  }
  const Exprs unfolded = unfold(written, false);
  Exprs residuals(unfolded.begin(), unfolded.begin() + static_cast<std::ptrdiff_t>(size_));
  start_values_.emplace(linked.machine(),
                        Exprs(unfolded.begin() + std::ssize(residuals), unfolded.end()));
  prepare_jacobian(residuals);
  const Exprs sizes = term_sizes(system.graph, residuals);
  residuals.insert(residuals.end(), sizes.begin(), sizes.end());
  residuals_.emplace(linked.machine(), std::move(residuals));
}

// A memory is taken as a lag of its period, and a delay as a lag of its dead time. Each lag then
// holds as much as the thing itself does at rest.
Expr RestEquations::residual_of(std::size_t variable) const {
  const System& system = linked_.system();
  const System::Memory* memory = variables_.memory(variable);
  if (memory != nullptr && memory->keeper != System::Keeper::Sampled) return 0;
  const Expr driver = variables_.driver(variable);
  if (variables_.is_state(variable)) return driver;
  const Expr change = driver - variables_.leaf(variable);
  if (memory != nullptr) {
    const System::Clock* clock = variables_.clock(variable);
    return clock != nullptr ? change / clock->period : change;
  }
  const System::Delay& delay = system.delays[variable - variables_.of_delay(0)];
  const bool has_flow = delay.coordinate && system.graph.op_of(*delay.coordinate) == Op::State;
  const Expr speed =
      has_flow ? system.states[system.graph.node(delay.coordinate->id()).index].rate : 1;
  return speed.is_fixed() && delay.lag.is_fixed() ? change * choose(speed > 0, speed / delay.lag, 1)
                                                  : change;
}

// Every clock hits. Unless it `keeps_modes`, a latch or a tracker has its initial value, or its
// given one if the memory's last slot says so and it matters.
Exprs RestEquations::unfold(const Exprs& written, bool keeps_modes) {
  constexpr double kLongAgo = 1e30;
  System& system = linked_.system();
  Graph& graph = system.graph;
  const auto is_mode = [&](std::size_t slot) {
    return system.memory[slot].keeper > System::Keeper::Sampled;
  };
  Rewriter at_rest(graph, [&](NodeId, const Node& node, auto) -> std::optional<Expr> {
    if (node.op == Op::Pulse) return node.index == System::kInstant ? 0 : 1;
    if (node.op == Op::Memory && is_mode(node.index))
      return graph.leaf(Op::Wire, system.wires.size() + node.index);
    return variables_.stand_in(node);
  });
  std::map<std::size_t, Expr> definitions;
  for (std::size_t k = 0; k < system.wires.size(); ++k)
    definitions[k] = at_rest(bypasses_.contains(k) ? bypasses_.at(k) : system.wires[k].value);
  for (std::size_t slot = 0; slot < system.memory.size(); ++slot) {
    if (!is_mode(slot)) continue;
    const std::size_t k = variables_.of_memory(slot);
    const Expr is_given =
        keeps_modes ? 1 : (matters_[k] ? graph.leaf(Op::Memory, system.memory.size()) : 0);
    definitions[system.wires.size() + slot] =
        variables_.notes_a_time(k)
            ? system.start - kLongAgo
            : choose(is_given, variables_.leaf(k), at_rest(system.memory[slot].initial));
  }
  return LoopSolver(linked_.machine(), definitions, linked_.guesses())(at_rest(written));
}

void RestEquations::mark_variables(const Exprs& roots, std::vector<bool>& marks) const {
  Graph& graph = linked_.system().graph;
  for (const NodeId id : graph.cone(roots)) {
    if (graph.node(id).op == Op::State) marks[graph.node(id).index] = true;
  }
}

void RestEquations::prepare_jacobian(const Exprs& residuals) {
  const auto gradients =
      loopwright::differentiate(linked_.system().graph, residuals, [](const Node& leaf) {
        return leaf.op == Op::State ? Gradient{{leaf.index, 1}} : Gradient{};
      });
  Exprs slopes;
  for (std::size_t row = 0; row < size_; ++row) {
    for (const Partial& partial : gradients[row]) {
      sparsity_.push_back({row, partial.variable});
      slopes.push_back(partial.slope);
    }
  }
  Exprs bends = slopes;
  Graph& graph = linked_.system().graph;
  for (const NodeId id : graph.cone(residuals)) {
    const Op op = graph.node(id).op;
    if (is_comparison(op) || op == Op::Floor || op == Op::Round) bends.push_back(graph.expr(id));
  }
  mark_variables(bends, is_nonlinear_);
  slopes_.emplace(linked_.machine(), std::move(slopes));
  for (std::size_t column = variables_.size(); column < size_; ++column) {
    for (std::size_t row = 0; row < size_; ++row) sparsity_.push_back({row, column});
  }
}

void RestEquations::set_parameters(std::span<const double> z) {
  if (trim_.parameters.empty()) return;
  Graph& graph = linked_.system().graph;
  for (std::size_t k = 0; k < trim_.parameters.size(); ++k)
    graph.set_parameter(trim_.parameters[k], z[variables_.size() + k]);
  graph.refresh_values();
}

// The graph holds parameters fixed, so their columns are differences.
void RestEquations::differentiate(std::span<const double> z, const Memory& memory,
                                  std::span<double> entries) {
  set_parameters(z);
  slopes_->run(z.data(), memory.data(), entries.data());
  const std::span<double> columns = entries.last(size_ * trim_.parameters.size());
  std::ranges::fill(columns, 0);
  std::vector<double> result(2 * size_);
  for (std::size_t k = 0; k < trim_.parameters.size(); ++k) {
    const std::size_t index = variables_.size() + k;
    const double step = 1e-6 * (z[index] != 0 ? std::abs(z[index]) : 1);
    for (const double way : {1.0, -1.0}) {
      std::vector<double> moved(z.begin(), z.end());
      moved[index] += way * step;
      set_parameters(moved);
      residuals_->run(moved.data(), memory.data(), result.data());
      for (std::size_t row = 0; row < size_; ++row)
        columns[k * size_ + row] += way * result[row] / (2 * step);
    }
  }
}

Memory RestEquations::memory_for(Memory memory, Modes modes) const {
  for (const System::Clock& clock : linked_.system().clocks) {
    if (!clock.times) memory[clock.count_slot] = 0;
  }
  memory.push_back(modes == Modes::AsGiven ? 1 : 0);
  return memory;
}

SettlingProblem RestEquations::problem(const Memory& memory, const RunSettings& settings,
                                       const std::vector<bool>& pinned) {
  return {sparsity_, trim_.gaps.size(), settings.tolerance.absolute,
          [&](std::span<const double> z, std::span<double> result) {
            settings.poll();
            set_parameters(z);
            residuals_->run(z.data(), memory.data(), result.data());
            for (std::size_t k = 0; k < size_; ++k) result[k] = pinned[k] ? 0 : result[k];
          },
          [&](std::span<const double> z, std::span<double> entries) {
            differentiate(z, memory, entries);
            for (std::size_t k = 0; k < entries.size(); ++k)
              entries[k] = pinned[sparsity_[k].row] ? 0 : entries[k];
          }};
}

std::vector<double> RestEquations::start_values(std::span<const double> z, const Memory& memory) {
  std::vector<double> values(variables_.size());
  start_values_->run(z.data(), memory.data(), values.data());
  if (const auto slot = linked_.system().starts_steady_slot)
    values[variables_.of_memory(*slot)] = 1;
  return values;
}

}  // namespace loopwright
