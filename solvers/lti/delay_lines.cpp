#include "solvers/lti/delay_lines.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace loopwright {
namespace {

// A row, whose value comes out at its column `length` steps later.
struct Line {
  enum class Kind { State, Port, Delay };

  SparseRow row;
  std::string name;
  double length = 1;  // 0 once it has been merged into another
  Kind kind = Kind::State;
  bool is_chain = true;  // if so, it is written out with one row for each step
};

std::vector<Line> lines_of(const LinearModel& model, double step) {
  std::vector<Line> lines;
  for (std::size_t k = 0; k < model.order(); ++k) lines.push_back({model.rows[k], model.states[k]});
  for (std::size_t k = model.order(); k < model.first_delay(); ++k)
    lines.push_back({model.rows[k], "", 1, Line::Kind::Port});
  for (std::size_t k = 0; k < model.delays.size(); ++k) {
    lines.push_back({model.rows[model.first_delay() + k], model.delayed[k],
                     std::round(model.delays[k] / step), Line::Kind::Delay});
  }
  return lines;
}

double total_length(const std::vector<Line>& lines) {
  return std::accumulate(lines.begin(), lines.end(), 0.0,
                         [](double sum, const Line& line) { return sum + line.length; });
}

LinearModel model_of(const std::vector<Line>& lines, double step, const LinearModel& like) {
  LinearModel model;
  model.period = like.period;
  model.sample_times = like.sample_times;
  // A line is read at its last row.
  std::vector<std::size_t> ends(lines.size());
  std::vector<std::size_t> firsts(lines.size());
  for (const Line::Kind kind : {Line::Kind::State, Line::Kind::Port, Line::Kind::Delay}) {
    for (std::size_t k = 0; k < lines.size(); ++k) {
      const Line& line = lines[k];
      if (line.kind != kind || line.length == 0) continue;
      firsts[k] = model.rows.size();
      const auto count = line.is_chain ? static_cast<std::size_t>(line.length) : 1;
      for (std::size_t link = 0; link < count; ++link) {
        if (kind == Line::Kind::State) model.states.push_back(line.name);
        if (kind == Line::Kind::Delay) {
          model.delayed.push_back(line.name);
          model.delays.push_back(line.is_chain ? step : line.length * step);
        }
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
    while (line.row.size() == 1 && line.kind != Line::Kind::Port) {
      const auto [source, weight] = *line.row.begin();
      if (source == k || readers[source] > 1 || lines[source].kind == Line::Kind::Port) break;
      line.row.clear();
      add_row(line.row, weight, std::exchange(lines[source].row, {}));
      line.length += std::exchange(lines[source].length, 0);
    }
  }
}

}  // namespace

LinearModel with_long_delays_apart(const LinearModel& model) {
  constexpr double kShortDelay = 4;
  std::vector<Line> lines = lines_of(model, model.period);
  const bool is_small = total_length(lines) <= kSmallOrder;
  if (!is_small) merge_chains(lines);
  for (Line& line : lines) {
    line.is_chain = is_small || line.length <= kShortDelay;
    if (line.kind != Line::Kind::Port)
      line.kind = line.is_chain ? Line::Kind::State : Line::Kind::Delay;
  }
  return model_of(lines, model.period, model);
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
    if (std::ranges::all_of(model.delays, is_whole)) return model_of(lines, step, model);
  }
  return std::nullopt;
}

}  // namespace loopwright
