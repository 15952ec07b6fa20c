#include "engine/linear/signal_path.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/linear_solver.hpp"
#include "solvers/order.hpp"

namespace loopwright {
namespace {

// Solves the rows of an algebraic loop for its own wires.
bool solve_loop(const std::vector<std::size_t>& wires, std::map<std::size_t, SparseRow>& rows) {
  std::map<std::size_t, std::size_t> index_of;
  for (const std::size_t wire : wires) index_of.emplace(wire, index_of.size());
  Sparsity sparsity;
  std::vector<double> entries;
  std::map<std::size_t, std::vector<double>> columns;
  for (const auto& [wire, row] : index_of) {
    for (const auto& [column, value] : std::exchange(rows[wire], {})) {
      if (index_of.contains(column)) {
        sparsity.push_back({row, index_of[column]});
        entries.push_back(value);
      } else {
        columns.try_emplace(column, wires.size()).first->second[row] = value;
      }
    }
  }
  LinearSolver solver(wires.size(), sparsity);
  if (!solver.factor(1, entries)) return false;
  for (auto& [column, values] : columns) {
    solver.solve_in_place(values);
    for (const auto& [wire, row] : index_of) rows[wire][column] = values[row];
  }
  return true;
}

double entry_of(const SparseRow& row, std::size_t column) {
  const auto found = row.find(column);
  return found == row.end() ? 0 : found->second;
}

}  // namespace

SignalPath::SignalPath(OperatingPoint& point, const Taps& taps, const SignalGraph::Reach& reach)
    : point_(point), graph_(point.graph()), taps_(taps), reach_(reach), moving_(graph_.size()) {
  // What is found to move may stand on a kink, beyond which more moves.
  while (trace()) slopes_.clear();
}

Slopes SignalPath::tapped(Slopes slopes) const {
  const std::size_t input = graph_.of_wire(taps_.input);
  slopes.resize(output() + 1);
  slopes[output()][graph_.of_wire(taps_.output)] = taps_.is_loop_gain() ? -1 : 1;
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    if (k == output() && taps_.open == taps_.output) continue;
    if (slopes[k].contains(input)) slopes[k][perturbation()] = slopes[k][input];
    if (taps_.open) slopes[k].erase(graph_.of_wire(*taps_.open));
  }
  return slopes;
}

const Slopes& SignalPath::slopes(const Hits& hits) {
  if (!slopes_.contains(hits)) slopes_[hits] = tapped(point_.slopes(hits, moving_, has_kink_));
  return slopes_[hits];
}

// Returns whether the slopes must be found again.
bool SignalPath::trace() {
  reads_.assign(output() + 1, {});
  std::vector<std::vector<std::size_t>> feeds(output() + 1);
  for (const Hits& hits : std::set<Hits>{{}, point_.all_clocks()}) {
    const Slopes& rows = slopes(hits);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const bool is_memory = graph_.variables().memory(k) != nullptr;
      for (const auto& entry : rows[k]) {
        // Between hits, a memory only keeps its value.
        if (is_memory && hits != point_.all_clocks() && entry.first == k) continue;
        reads_[k].push_back(entry.first);
        feeds[entry.first].push_back(k);
      }
    }
  }
  is_moved_ = reachable(feeds, {perturbation()});
  is_felt_ = reachable(reads_, {output()});
  bool has_grown = false;
  for (std::size_t k = 0; k < graph_.size(); ++k) {
    const bool is_open = taps_.open && k == graph_.of_wire(*taps_.open);
    const bool moves = k == graph_.of_wire(taps_.input) || (is_moved_[k] && !is_open);
    has_grown = has_grown || (moves && !moving_[k]);
    moving_[k] = moving_[k] || moves;
  }
  return has_grown && !graph_.is_affine();
}

std::vector<std::size_t> SignalPath::live_vertices() const {
  std::vector<std::size_t> live;
  for (std::size_t k = 0; k <= output(); ++k) {
    if (is_live(k) || k >= perturbation()) live.push_back(k);
  }
  return live;
}

std::optional<std::size_t> SignalPath::first_infinite_slope(const Marks& among) {
  for (const std::size_t vertex : graph_.vertices()) {
    for (const Hits& hits : {Hits(), point_.all_clocks()}) {
      for (const auto& [column, value] : slopes(hits)[vertex]) {
        if (among[vertex] && is_moved_[column] && !std::isfinite(value)) return vertex;
      }
    }
  }
  return std::nullopt;
}

// The result has the wires' rows too.
std::optional<SignalPath::Rows> SignalPath::eliminate(
    const Slopes& slopes, const std::vector<std::size_t>& members) const {
  const auto index_of = [&](std::size_t vertex) {
    return static_cast<std::uint32_t>(std::ranges::lower_bound(members, vertex) - members.begin());
  };
  std::vector<Dependency> dependencies;
  for (const std::size_t vertex : members) {
    for (const auto& entry : slopes[vertex]) {
      if (graph_.is_wire(entry.first) && std::ranges::binary_search(members, entry.first))
        dependencies.emplace_back(index_of(vertex), index_of(entry.first));
    }
  }
  Rows rows;
  for (const Group& group : dependency_order(members.size(), dependencies)) {
    Rows fresh;
    std::vector<std::size_t> vertices;
    for (const std::uint32_t index : group.members) {
      SparseRow& row = fresh[vertices.emplace_back(members[index])];
      for (const auto& [column, value] : slopes[members[index]]) {
        if (graph_.is_wire(column) && rows.contains(column)) {
          add_row(row, value, rows[column]);
        } else if (std::ranges::binary_search(members, column)) {
          row[column] += value;
        }
      }
    }
    if (group.is_cycle && !solve_loop(vertices, fresh)) return std::nullopt;
    rows.merge(fresh);
  }
  return rows;
}

// Two kinks may share a signal between them, as the halves of a split range do. If each were taken
// to pass, it would count twice, so no slope may lie outside those of the whole on its two sides.
void SignalPath::settle_kinks(const Hits& hits, const std::vector<std::size_t>& members,
                              Rows& rows) {
  std::vector<double> direction(graph_.size());
  for (const auto& [vertex, row] : rows) {
    if (vertex < graph_.of_wire(0)) direction[vertex] = point_.nudge(vertex);
    if (!graph_.is_wire(vertex) || !moving_[vertex] || vertex - graph_.of_wire(0) == taps_.open)
      continue;
    for (const auto& [column, value] : row) direction[vertex] += value * point_.nudge(column);
  }
  direction[graph_.of_wire(taps_.input)] += point_.nudge(perturbation());
  std::optional<Rows> above = eliminate(tapped(point_.slopes_towards(hits, direction)), members);
  for (double& step : direction) step = -step;
  std::optional<Rows> below = eliminate(tapped(point_.slopes_towards(hits, direction)), members);
  if (!above || !below) return;
  for (auto& [vertex, row] : rows) {
    for (const Rows* side : {&*above, &*below}) {
      for (const auto& entry : side->at(vertex)) row.try_emplace(entry.first, 0);
    }
    for (auto& [column, value] : row) {
      const auto [low, high] =
          std::minmax({entry_of((*above)[vertex], column), entry_of((*below)[vertex], column)});
      const double room = 1e-6 * std::max(std::abs(low), std::abs(high));
      // A smooth slope of 0 is a tiny one beside the point, with opposite signs on the two sides.
      if (value < low - room || value > high + room)
        value = std::abs(low) > std::abs(high) ? low : high;
    }
  }
}

std::optional<std::map<std::size_t, SparseRow>> SignalPath::joined(
    const Hits& hits, const std::vector<std::size_t>& members) {
  std::optional<Rows> rows = eliminate(slopes(hits), members);
  if (!rows) return std::nullopt;
  if (has_kink_ && members.back() == output()) settle_kinks(hits, members, *rows);
  std::erase_if(*rows, [&](const auto& entry) { return graph_.is_wire(entry.first); });
  return rows;
}

}  // namespace loopwright
