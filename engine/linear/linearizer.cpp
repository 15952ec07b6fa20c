#include "engine/linear/linearizer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/expr/derivative.hpp"
#include "solvers/random.hpp"

namespace loopwright {

namespace {

using Keeper = System::Keeper;

// By uneven amounts, so that no difference of two variables stays 0.
std::vector<double> nudged(std::vector<double> point, const std::vector<std::size_t>& variables,
                           double nudge) {
  for (const std::size_t k : variables)
    point[k] += nudge * (1 + unit_interval(scramble(k))) * std::max(std::abs(point[k]), 1e-3);
  return point;
}

// Whether the output comes from a continuous part and the input goes into one. Holding the input
// between hits would then put a sampler into the loop that is not there.
bool cuts_a_flow(const std::vector<SparseRow>& slopes, std::size_t input,
                 std::size_t first_memory) {
  bool comes_from_one = false;
  bool goes_into_one = false;
  for (std::size_t k = 0; k < first_memory; ++k) {
    comes_from_one = comes_from_one || (k != input && slopes[input].contains(k));
    goes_into_one = goes_into_one || (k != input && slopes[k].contains(input));
  }
  return comes_from_one && goes_into_one;
}

}  // namespace

Linearizer::Linearizer(Linked& linked, Taps taps)
    : linked_(linked),
      system_(linked.system()),
      taps_(taps),
      variables_(linked),
      path_(linked, variables_, taps) {
  choose_variables();
  prepare_rows();
  prepare_conditions();
}

void Linearizer::choose_variables() {
  const auto add = [&](std::size_t first, std::size_t end) {
    for (std::size_t k = first; k < end; ++k) {
      const System::Memory* memory = variables_.memory(k);
      if (path_.is_on_path(variables_.leaf(k)) &&
          (memory == nullptr || memory->keeper == Keeper::Sampled))
        columns_.push_back(k);
    }
  };
  add(0, variables_.of_memory(0));
  state_count_ = columns_.size();
  columns_.push_back(path_.perturbation());
  add(variables_.of_delay(0), variables_.size());
  first_memory_ = columns_.size();
  add(variables_.of_memory(0), variables_.of_delay(0));
}

void Linearizer::prepare_rows() {
  Exprs expressions;
  const auto add = [&](const Expr& expression, const std::string& block) {
    expressions.push_back(expression);
    rows_.push_back({&block, {}});
  };
  const std::string& output_block = system_.blocks[system_.wires[taps_.output].block];
  std::map<std::size_t, std::size_t> column_of;
  for (const std::size_t k : columns_) {
    column_of.emplace(k, column_of.size());
    k == path_.perturbation() ? add(path_.between_hits().output, output_block)
                              : add(path_.driver(k), variables_.block(k));
  }
  add(path_.at_hits().output, output_block);
  for (const std::size_t k : linked_.wire_order()) {
    const Expr& value =
        (first_memory_ < columns_.size() ? path_.at_hits() : path_.between_hits()).wires[k];
    if (path_.is_on_path(value)) add(value, system_.blocks[system_.wires[k].block]);
  }
  const auto gradients = differentiate(system_.graph, expressions, [&](const Node& leaf) {
    const auto column = leaf.op == Op::State ? column_of.find(leaf.index) : column_of.end();
    return column != column_of.end() ? Gradient{{column->second, 1}} : Gradient{};
  });
  Exprs slopes;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    for (const Partial& partial : gradients[row]) {
      rows_[row].variables.push_back(partial.variable);
      slopes.push_back(partial.slope);
    }
  }
  values_.emplace(linked_.machine(), std::move(expressions));
  slopes_.emplace(linked_.machine(), std::move(slopes));
}

// For each delay: its lag, the speed of its coordinate, and the slope of what comes out of it. Then
// the open wire.
void Linearizer::prepare_conditions() {
  Graph& graph = system_.graph;
  const Exprs positions = variables_.positions();
  Exprs written;
  for (std::size_t k = 0; k < positions.size(); ++k) {
    const System::Delay& delay = system_.delays[k];
    const bool has_flow = delay.coordinate && graph.op_of(*delay.coordinate) == Op::State;
    written.push_back(delay.lag);
    written.push_back(has_flow ? system_.states[graph.node(delay.coordinate->id()).index].rate
                               : delay.pace.value_or(delay.coordinate ? 0 : 1));
    written.push_back(
        graph.add(Op::RecallSlope, k, positions[k], graph.add(Op::Segment, k, positions[k])));
  }
  written.push_back(graph.leaf(Op::Wire, taps_.open.value_or(taps_.input)));
  conditions_.emplace(linked_.views(), Pulses::None, linked_.flat(written));
}

void Linearizer::refuse(const std::string& block, const std::string& reason) const {
  throw SimulationError(now_, fmt::format("cannot linearize through '{}': {}", block, reason));
}

// Wires first, since they come in the order of the signal's flow.
std::vector<std::size_t> Linearizer::blame_order() const {
  std::vector<std::size_t> order;
  for (std::size_t k = 0; k < rows_.size(); ++k)
    order.push_back((k + columns_.size() + 1) % rows_.size());
  return order;
}

std::vector<SparseRow> Linearizer::slopes_at(const std::vector<double>& point,
                                             const Memory& memory) {
  std::size_t count = 0;
  for (const Row& row : rows_) count += row.variables.size();
  const auto slopes_near = [&](double nudge) {
    std::vector<double> found(count);
    slopes_->run(nudged(point, columns_, nudge).data(), memory.data(), found.data());
    return found;
  };
  // Where two kinks meet and make up for each other, the slope is that on both sides of them.
  std::vector<double> values = slopes_near(0);
  const std::vector<double> above = slopes_near(1e-11);
  const std::vector<double> below = slopes_near(-1e-11);
  for (std::size_t k = 0; k < count; ++k) {
    const double gap = std::abs(values[k] - above[k]);
    if (std::isfinite(gap) && gap > 1e-6 && std::abs(above[k] - below[k]) < 1e-6 * gap)
      values[k] = above[k];
  }
  std::vector<SparseRow> slopes(rows_.size());
  auto value = values.begin();
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    for (const std::size_t column : rows_[row].variables) slopes[row][column] = *value++;
  }
  for (const std::size_t row : blame_order()) {
    if (std::ranges::all_of(slopes[row],
                            [](const auto& entry) { return std::isfinite(entry.second); }))
      continue;
    refuse(*rows_[row].block, "its slope is infinite here; take another operating point");
  }
  return slopes;
}

void Linearizer::refuse_memories(const Motion& motion, const std::vector<SparseRow>& slopes) {
  const auto passes_small_signals = [&](const std::string& block) {
    for (std::size_t row = columns_.size() + 1; row < rows_.size(); ++row) {
      const auto is_live = [](const auto& entry) { return entry.second != 0; };
      if (rows_[row].block == &block && std::ranges::any_of(slopes[row], is_live)) return true;
    }
    return false;
  };
  for (std::size_t k = variables_.of_memory(0); k < variables_.of_delay(0); ++k) {
    if (!path_.is_on_path(variables_.leaf(k))) continue;
    const Keeper keeper = variables_.memory(k)->keeper;
    if (keeper == Keeper::Latch ||
        (keeper == Keeper::Tracking && !passes_small_signals(variables_.block(k)))) {
      refuse(variables_.block(k), "it switches or sticks, and so has no response to small signals");
    }
    if (variables_.has_opaque_state(k))
      refuse(variables_.block(k), "it keeps its state in code of its own");
  }
  for (const Slide& slide : motion.slides) {
    const std::string& block =
        linked_.system().blocks[linked_.block_of(linked_.switches()[slide.index])];
    if (std::ranges::count(rows_, &block, &Row::block) > 0)
      refuse(block, "it is sliding along a switch here");
  }
}

// A jump is as large for a tiny nudge as for a small one.
void Linearizer::refuse_jumps(const std::vector<double>& point, const Memory& memory) {
  const auto values_at = [&](double nudge) {
    const std::vector<double> moved = nudged(point, columns_, nudge);
    std::vector<double> values(rows_.size());
    values_->run(moved.data(), memory.data(), values.data());
    return values;
  };
  const std::vector<double> centre = values_at(0);
  for (const double way : {1.0, -1.0}) {
    const std::vector<double> near = values_at(way * 1e-11);
    const std::vector<double> far = values_at(way * 1e-7);
    for (const std::size_t row : blame_order()) {
      const double change = std::abs(near[row] - centre[row]);
      if (change > 0.5 * std::abs(far[row] - centre[row]) &&
          change > 1e-8 * (1 + std::abs(centre[row]))) {
        refuse(*rows_[row].block, "it jumps at this very point; take another operating point");
      }
    }
  }
}

// If every way to the output leads through a function that only jumps, a gain of 0 would mislead.
void Linearizer::refuse_a_broken_path() const {
  std::vector<std::vector<std::size_t>> reads;
  for (const Row& row : rows_) reads.push_back(row.variables);
  reads[state_count_].clear();
  std::vector<std::size_t> outputs = rows_[state_count_].variables;
  outputs.push_back(columns_.size());
  if (reachable(reads, outputs)[state_count_]) return;
  for (const std::size_t k : blame_order()) {
    const Row& row = rows_[k];
    if (row.variables.empty())
      refuse(*row.block, "its output only jumps, and so has no response to small signals");
  }
}

double Linearizer::common_period() const {
  const System::Clock* common = nullptr;
  const std::string* first_block = nullptr;
  for (const std::size_t k : std::span(columns_).subspan(first_memory_)) {
    const Expr next = variables_.driver(k);
    const System::Clock* own = nullptr;
    for (const NodeId id : system_.graph.cone({&next, 1})) {
      const Node node = system_.graph.node(id);
      const auto clock = std::ranges::find(system_.clocks, node.index, &System::Clock::pulse_slot);
      if (node.op == Op::Pulse && clock != system_.clocks.end() && !clock->times) own = &*clock;
    }
    if (own == nullptr) refuse(variables_.block(k), "it acts on events, and not on a steady clock");
    if (common == nullptr) std::tie(common, first_block) = std::pair(own, &variables_.block(k));
    const double period = common->period.value();
    if (std::abs(own->period.value() - period) > 1e-12 * period ||
        std::abs(std::remainder(own->offset.value() - common->offset.value(), period)) >
            1e-9 * period) {
      refuse(variables_.block(k),
             fmt::format("it samples at other times than '{}', and a linear model has one clock",
                         *first_block));
    }
  }
  return common != nullptr ? common->period.value() : 0;
}

std::vector<double> Linearizer::delays_at(const std::vector<double>& conditions) const {
  std::vector<double> delays;
  for (std::size_t k = 0; k < system_.delays.size(); ++k) {
    const std::size_t variable = variables_.of_delay(k);
    const double time = std::max(conditions[3 * k], 0.0) / conditions[3 * k + 1];
    const double drift = std::abs(conditions[3 * k + 2] * conditions[3 * k]);
    if (path_.is_felt(variables_.leaf(variable)) && path_.is_moved(path_.positions()[k]) &&
        drift > 1e-6 * (1 + std::abs(linked_.machine().histories()[k].value(-kInfinity, 0)))) {
      refuse(variables_.block(variable),
             "the input changes its delay while its signal is moving; linearize at steady state");
    }
    if (!path_.is_on_path(variables_.leaf(variable))) continue;
    if (!std::isfinite(time)) refuse(variables_.block(variable), "nothing flows through it here");
    delays.push_back(time);
  }
  return delays;
}

LinearModel Linearizer::at(Motion& motion) {
  now_ = motion.time();
  const std::vector<double> conditions = evaluate_now(*conditions_, motion);
  const std::vector<double> delays = delays_at(conditions);
  if (!path_.is_moved(path_.between_hits().output) && !path_.is_moved(path_.at_hits().output)) {
    throw SimulationError(now_, fmt::format("no signal leads from '{}' to '{}'",
                                            system_.blocks[system_.wires[taps_.input].block],
                                            *rows_[state_count_].block));
  }
  std::vector<double> point = variables_.values(motion);
  point.push_back(0);
  point.push_back(conditions.back());
  Memory memory = motion.sides[0];
  for (const System::Clock& clock : system_.clocks) memory[clock.pulse_slot] = 1;
  const std::vector<SparseRow> slopes = slopes_at(point, memory);
  refuse_memories(motion, slopes);
  const double period = common_period();
  refuse_jumps(point, memory);
  refuse_a_broken_path();
  if (period > 0 && taps_.is_loop_gain() && cuts_a_flow(slopes, state_count_, first_memory_)) {
    throw SimulationError(now_, fmt::format("a sampled loop cannot be opened at '{}', between two "
                                            "continuous parts; open it at a sampled block",
                                            *rows_[state_count_].block));
  }

  HybridModel hybrid;
  LinearModel& flow = hybrid.between_hits;
  flow.delays = delays;
  for (std::size_t k = 0; k <= columns_.size(); ++k) {
    (k < first_memory_ ? flow.rows : hybrid.at_hits).push_back(slopes[k]);
    if (k == state_count_ || k == columns_.size()) continue;
    (k < state_count_ ? flow.states : (k < first_memory_ ? flow.delayed : hybrid.memories))
        .push_back(*rows_[k].block);
  }
  return (period > 0 ? discretize(hybrid, period, now_) : flow).pruned();
}

}  // namespace loopwright
