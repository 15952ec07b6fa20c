#include "solvers/lti/delay_lines.hpp"

#include <Eigen/QR>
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

// Some of the rows that read these delays span the rest. Each of them gets a delay of its own, of
// just the combination that it reads, in the place of one of the old delays.
void combine_delays(LinearModel& model, const std::vector<std::size_t>& delays) {
  using Eigen::Index;
  Eigen::MatrixXd reads = Eigen::MatrixXd::Zero(std::ssize(delays), std::ssize(model.rows));
  for (std::size_t row = 0; row < model.rows.size(); ++row) {
    for (std::size_t k = 0; k < delays.size(); ++k) {
      const auto entry = model.rows[row].extract(delays[k]);
      if (entry) reads(static_cast<Index>(k), static_cast<Index>(row)) = entry.mapped();
    }
  }
  // Rows may be in any units.
  const Eigen::VectorXd sizes = reads.cwiseAbs().colwise().maxCoeff().transpose().cwiseMax(1e-300);
  reads = reads * sizes.cwiseInverse().asDiagonal();
  Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factors(reads);
  const Index rank = factors.setThreshold(1e-13).rank();
  const auto& order = factors.colsPermutation().indices();
  const Eigen::MatrixXd upper = factors.matrixR().topRows(rank).triangularView<Eigen::Upper>();
  const Eigen::MatrixXd shares = upper.leftCols(rank).triangularView<Eigen::Upper>().solve(upper);
  for (Index place = 0; place < shares.cols(); ++place) {
    for (Index k = 0; k < rank; ++k) {
      if (std::abs(shares(k, place)) < 1e-15) continue;
      model.rows[static_cast<std::size_t>(order[place])][delays[static_cast<std::size_t>(k)]] =
          shares(k, place) * sizes[order[place]];
    }
  }
  std::vector<SparseRow> inputs(delays.size());
  for (Index k = 0; k < rank; ++k) {
    for (std::size_t old = 0; old < delays.size(); ++old) {
      add_row(inputs[static_cast<std::size_t>(k)], reads(static_cast<Index>(old), order[k]),
              model.rows[delays[old]]);
    }
  }
  for (std::size_t k = 0; k < delays.size(); ++k) model.rows[delays[k]] = std::move(inputs[k]);
}

}  // namespace

LinearModel with_fewest_delays(LinearModel model) {
  constexpr std::size_t kFew = 4;
  std::map<double, std::vector<std::size_t>> by_length;
  for (std::size_t k = 0; k < model.delays.size(); ++k)
    by_length[model.delays[k]].push_back(model.first_delay() + k);
  for (const auto& entry : by_length) {
    if (entry.second.size() > kFew) combine_delays(model, entry.second);
  }
  std::vector<std::size_t> kept;
  for (std::size_t k = 0; k < model.rows.size(); ++k) {
    if (k < model.first_delay() || !model.rows[k].empty()) kept.push_back(k);
  }
  return model.part(kept);
}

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
