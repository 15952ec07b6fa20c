#include "solvers/lti/delay_lines.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace loopwright {
namespace {

// A row, whose value comes out at its column `length` steps later.
struct Line {
  SparseRow row;
  std::string name;
  double length = 1;  // 0 once it has been merged into another
  bool is_delay = false;
  bool is_chain = true;  // if so, it is written out with one row for each step
};

std::vector<Line> lines_of(const LinearModel& model, double step) {
  std::vector<Line> lines;
  for (std::size_t k = 0; k < model.order(); ++k) lines.push_back({model.rows[k], model.states[k]});
  for (std::size_t k = 0; k < model.delays.size(); ++k) {
    lines.push_back({model.rows[model.order() + k], model.delayed[k],
                     std::round(model.delays[k] / step), true});
  }
  return lines;
}

double total_length(const std::vector<Line>& lines) {
  return std::accumulate(lines.begin(), lines.end(), 0.0,
                         [](double sum, const Line& line) { return sum + line.length; });
}

LinearModel model_of(const std::vector<Line>& lines, double step, double period) {
  LinearModel model;
  model.period = period;
  model.sample_times.clear();
  // A line is read at its last row.
  std::vector<std::size_t> ends(lines.size());
  std::vector<std::size_t> firsts(lines.size());
  for (const bool delays : {false, true}) {
    for (std::size_t k = 0; k < lines.size(); ++k) {
      const Line& line = lines[k];
      if (line.is_delay != delays || line.length == 0) continue;
      firsts[k] = model.rows.size();
      const auto count = line.is_chain ? static_cast<std::size_t>(line.length) : 1;
      for (std::size_t link = 0; link < count; ++link) {
        (delays ? model.delayed : model.states).push_back(line.name);
        if (delays) model.delays.push_back(line.is_chain ? step : line.length * step);
        model.rows.push_back(link == 0 ? SparseRow() : SparseRow{{model.rows.size() - 1, 1}});
      }
      ends[k] = model.rows.size() - 1;
    }
  }
  for (std::size_t k = 0; k < lines.size(); ++k) {
    if (lines[k].length == 0) continue;
    for (const auto& [column, value] : lines[k].row) model.rows[firsts[k]][ends[column]] = value;
  }
  return model;
}

// A line that only passes on what it alone reads takes the place of its source.
void merge_chains(std::vector<Line>& lines) {
  std::vector<std::size_t> readers(lines.size());
  for (const Line& line : lines) {
    for (const auto& entry : line.row) ++readers[entry.first];
  }
  for (std::size_t k = 0; k < lines.size(); ++k) {
    Line& line = lines[k];
    while (line.row.size() == 1) {
      const auto [source, weight] = *line.row.begin();
      if (source == k || readers[source] > 1) break;
      line.row.clear();
      add_row(line.row, weight, std::exchange(lines[source].row, {}));
      line.length += std::exchange(lines[source].length, 0);
    }
  }
}

}  // namespace

LinearModel with_long_delays_apart(const LinearModel& model) {
  constexpr double kSmallOrder = 60;  // up to which eigenvalues are the quicker way
  constexpr double kShortDelay = 4;
  std::vector<Line> lines = lines_of(model, model.period);
  const bool is_small = total_length(lines) <= kSmallOrder;
  if (!is_small) merge_chains(lines);
  for (Line& line : lines) {
    line.is_chain = is_small || line.length <= kShortDelay;
    line.is_delay = !line.is_chain;
  }
  return model_of(lines, model.period, model.period);
}

std::optional<LinearModel> with_equal_delays(const LinearModel& model) {
  constexpr int kMostLinks = 32;
  for (int parts = 1; parts <= kMostLinks; ++parts) {
    const double step = std::ranges::min(model.delays) / parts;
    const auto is_whole = [&](double delay) {
      return std::abs(std::remainder(delay, step)) <= 1e-12 * delay;
    };
    const std::vector<Line> lines = lines_of(model, step);
    if (total_length(lines) > static_cast<double>(model.order()) + kMostLinks) break;
    if (std::ranges::all_of(model.delays, is_whole)) return model_of(lines, step, 0);
  }
  return std::nullopt;
}

}  // namespace loopwright
