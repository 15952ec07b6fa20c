// Between hits, the only inputs are stairs: the held input and the memories. A state that is read
// through a delay is followed as a copy that runs that much behind, on stairs delayed as much. What
// remains is the classic case, taken from each change of a stair to the next: Astrom and
// Wittenmark, Computer-Controlled Systems, section 2.3.
//
// Only a state's leading copy is a state of the result. Any other starts each period from what the
// leading one was, since two free copies could differ by a mode that the system does not have.
#include "solvers/lti/discretize.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unsupported/Eigen/MatrixFunctions>

#include "solvers/lti/delay_lines.hpp"

namespace loopwright {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// Over a time h, x goes to x + change x + integral v, for x' = A x + v.
struct Transition {
  MatrixXd change;
  MatrixXd integral;
};

// Doubling exp(A h) - I, and not exp(A h), keeps a slow mode beside a very fast one.
Transition transition_over(const MatrixXd& a, double time) {
  const Index n = a.rows();
  const int doublings =
      std::max(0, std::ilogb(a.cwiseAbs().colwise().sum().maxCoeff() * time + 1e-9) + 1);
  const double step = std::ldexp(time, -doublings);
  MatrixXd generator = MatrixXd::Zero(2 * n, 2 * n);
  generator.topLeftCorner(n, n) = a * step;
  generator.topRightCorner(n, n).setIdentity();
  Transition result{{}, MatrixXd(generator.exp()).topRightCorner(n, n) * step};
  // Where no path leads from one state to another, rounding must not make one.
  std::vector<std::vector<std::size_t>> feeds(static_cast<std::size_t>(n));
  for (Index k = 0; k < n * n; ++k) {
    if (a(k % n, k / n) != 0)
      feeds[static_cast<std::size_t>(k / n)].push_back(static_cast<std::size_t>(k % n));
  }
  for (Index source = 0; source < n; ++source) {
    const std::vector<bool> is_fed = reachable(feeds, {static_cast<std::size_t>(source)});
    for (Index k = 0; k < n; ++k)
      result.integral(k, source) *= is_fed[static_cast<std::size_t>(k)] ? 1 : 0;
  }
  result.change = a * result.integral;
  for (int k = 0; k < doublings; ++k) {
    result.integral = (2 * result.integral + result.change * result.integral).eval();
    result.change = (2 * result.change + result.change * result.change).eval();
  }
  return result;
}

class Discretizer {
 public:
  explicit Discretizer(const HybridModel& hybrid)
      : hybrid_(hybrid),
        flow_(hybrid.between_hits),
        input_(flow_.order()),
        first_memory_(flow_.rows.size()),
        longest_path_(std::accumulate(flow_.delays.begin(), flow_.delays.end(), 0.0)),
        grain_(1e-9 * hybrid.period / static_cast<double>(hybrid.instants.size())) {}

  LinearModel run() {
    expand_all();
    lay_out();
    for (std::size_t k = 0; k < hybrid_.instants.size(); ++k) {
      hit(k);
      flow(hybrid_.instants[k].time,
           k + 1 < hybrid_.instants.size() ? hybrid_.instants[k + 1].time : hybrid_.period);
    }
    take_snapshots(hybrid_.period);
    for (std::size_t k = 0; k < leaders_.size(); ++k) model_.rows[k] = copy_values_[leaders_[k]];
    for (std::size_t k = 0; k < hybrid_.memories.size(); ++k) {
      const std::vector<Change>& changes = changes_[first_memory_ + k];
      const std::size_t state = leaders_.size() + k;
      model_.rows[state] = changes.empty() ? SparseRow{{state, 1}} : changes.back().value;
    }
    for (const auto& [key, column] : channels_)
      model_.rows[column] = changes_[std::get<0>(key)][std::get<1>(key)].value;
    return hybrid_.instants.size() > 1 ? with_fewest_delays(std::move(model_)) : model_;
  }

 private:
  struct Stair {
    std::size_t column;
    double lag;
    double weight;
  };
  struct Terms {
    SparseRow copies;
    std::vector<Stair> stairs;
  };
  // The value of a copy at a time in the period goes into the delay at that column.
  struct Snapshot {
    std::size_t copy, column;
  };
  // A stair's value from this time on, over the model's columns.
  struct Change {
    double time;
    SparseRow value;
  };

  void expand(const SparseRow& row, double lag, double weight, Terms& terms, std::size_t depth) {
    for (const auto& [column, value] : row) {
      if (value == 0) continue;
      if (column < input_) {
        terms.copies[copy_of(column, lag)] += weight * value;
      } else if (column == input_ || column >= first_memory_) {
        terms.stairs.push_back({column, lag, weight * value});
      } else {
        const double longer = lag + flow_.delays[column - input_ - 1];
        if (longer > longest_path_ * (1 + 1e-12) || depth >= flow_.delays.size()) {
          throw NoDiscreteModel(
              fmt::format("the delay '{}' is in a continuous loop inside a sampled one, which has "
                          "no exact linear model",
                          flow_.delayed[column - input_ - 1]));
        }
        expand(flow_.rows[column], longer, weight * value, terms, depth + 1);
      }
    }
  }

  std::size_t copy_of(std::size_t state, double lag) {
    constexpr std::size_t kMostCopies = 2000;
    const auto [entry, is_new] =
        copy_indices_.emplace(std::pair(state, std::round(lag / grain_)), copies_.size());
    if (is_new) copies_.emplace_back(state, lag);
    if (copies_.size() <= kMostCopies) return entry->second;
    throw NoDiscreteModel(
        fmt::format("a sampled linear model can have at most {} states, and '{}' needs more",
                    kMostCopies, flow_.states[state]));
  }

  void expand_all() {
    for (const HybridModel::Update& update : hybrid_.updates) {
      std::vector<Terms>& terms = update_terms_.emplace_back();
      for (const auto& entry : update.memories) expand(entry.second, 0, 1, terms.emplace_back(), 0);
      expand(update.output, 0, 1, terms.emplace_back(), 0);
    }
    while (rate_terms_.size() < copies_.size()) {
      const auto [state, lag] = copies_[rate_terms_.size()];
      Terms terms;
      expand(flow_.rows[state], lag, 1, terms, 0);
      rate_terms_.push_back(std::move(terms));
    }
  }

  void lay_out() {
    model_.period = hybrid_.period;
    a_.setZero(std::ssize(copies_), std::ssize(copies_));
    copy_values_.resize(copies_.size());
    for (std::size_t k = 0; k < copies_.size(); ++k) {
      for (const auto& [column, value] : rate_terms_[k].copies)
        a_(static_cast<Index>(k), static_cast<Index>(column)) = value;
      const auto [state, lag] = copies_[k];
      if (leader_of(state) != k) continue;
      copy_values_[k] = {{leaders_.size(), 1}};
      leaders_.push_back(k);
      model_.states.push_back(flow_.states[state] +
                              (lag > 0 ? fmt::format("(t - {:.10g})", lag) : ""));
    }
    model_.states.insert(model_.states.end(), hybrid_.memories.begin(), hybrid_.memories.end());
    model_.sample_times.clear();
    changes_.resize(first_memory_ + hybrid_.memories.size());
    for (const HybridModel::Instant& instant : hybrid_.instants) {
      for (const auto& entry : hybrid_.updates[instant.update].memories)
        changes_[first_memory_ + entry.first].push_back({instant.time, {}});
      if (!instant.has_port) continue;
      changes_[input_].push_back({instant.time, {{model_.first_delay(), 1}}});
      model_.sample_times.push_back(instant.time);
    }
    model_.rows.resize(model_.first_delay());
    for (std::size_t k = 0; k < copies_.size(); ++k) {
      const std::size_t leader = leader_of(copies_[k].first);
      if (leader == k) continue;
      const double behind = copies_[k].second - copies_[leader].second;
      const double periods = std::max(std::ceil((behind - grain_) / hybrid_.period), 1.0);
      const std::size_t column = add_delay(periods, flow_.states[copies_[k].first]);
      snapshots_.emplace(periods * hybrid_.period - behind, Snapshot{leader, column});
      copy_values_[k] = {{column, 1}};
    }
  }

  std::size_t leader_of(std::size_t state) const {
    return copy_indices_.lower_bound({state, 0})->second;
  }

  // Returns its column.
  std::size_t add_delay(double periods, const std::string& name) {
    model_.rows.emplace_back();
    model_.delays.push_back(periods * hybrid_.period);
    model_.delayed.push_back(name);
    return model_.rows.size() - 1;
  }

  void take_snapshots(double now) {
    while (!snapshots_.empty() && snapshots_.begin()->first <= now + grain_) {
      const Snapshot due = snapshots_.extract(snapshots_.begin()).mapped();
      model_.rows[due.column] = copy_values_[due.copy];
    }
  }

  // How many of a stair's changes in this period have come by then.
  std::size_t changes_by(std::size_t stair, double time) const {
    const std::vector<Change>& changes = changes_[stair];
    return static_cast<std::size_t>(std::ranges::upper_bound(changes, time, {}, &Change::time) -
                                    changes.begin());
  }

  // What a stair holds at a time, which may lie in an earlier period.
  SparseRow value_at(std::size_t stair, double time) {
    double periods_ago = -std::floor(time / hybrid_.period);
    std::size_t count = changes_by(stair, time + periods_ago * hybrid_.period);
    if (count == 0)
      std::tie(count, periods_ago) = std::pair(changes_[stair].size(), periods_ago + 1);
    if (periods_ago == 0) return changes_[stair][count - 1].value;
    if (stair != input_ && count == changes_[stair].size() && (periods_ago == 1 || count == 0))
      return {{leaders_.size() + stair - first_memory_, 1}};
    const auto [entry, is_new] =
        channels_.emplace(std::tuple(stair, count - 1, periods_ago), model_.rows.size());
    if (is_new)
      add_delay(periods_ago,
                stair == input_ ? "the input" : hybrid_.memories[stair - first_memory_]);
    return {{entry->second, 1}};
  }

  // Read directly, a memory still holds what the last hit left in it.
  SparseRow value_of(const Terms& terms, double time) {
    SparseRow row;
    for (const auto& [copy, weight] : terms.copies) add_row(row, weight, copy_values_[copy]);
    for (const Stair& stair : terms.stairs) {
      const bool is_older = stair.lag < grain_ && stair.column != input_;
      add_row(row, stair.weight,
              value_at(stair.column, time - stair.lag + (is_older ? -grain_ : grain_)));
    }
    return row;
  }

  void hit(std::size_t index) {
    const HybridModel::Instant& instant = hybrid_.instants[index];
    const std::vector<Terms>& terms = update_terms_[instant.update];
    auto next = terms.begin();
    for (const auto& entry : hybrid_.updates[instant.update].memories) {
      const std::size_t stair = first_memory_ + entry.first;
      changes_[stair][changes_by(stair, instant.time) - 1].value = value_of(*next++, instant.time);
    }
    if (!instant.has_port) return;
    SparseRow output = value_of(*next, instant.time);
    model_.rows[model_.order() + changes_by(input_, instant.time) - 1] = std::move(output);
  }

  // The times within the span at which a delayed stair changes or a snapshot is due, and its end.
  std::vector<double> breaks_in(double from, double to) const {
    std::vector<double> breaks{to};
    for (auto next = snapshots_.upper_bound(from + grain_);
         next != snapshots_.end() && next->first < to - grain_; ++next)
      breaks.push_back(next->first);
    for (const Terms& terms : rate_terms_) {
      for (const Stair& stair : terms.stairs) {
        const double rest = std::fmod(stair.lag, hybrid_.period);
        for (const double shift : {rest, rest - hybrid_.period}) {
          for (std::size_t k = changes_by(stair.column, from - shift + grain_);
               k < changes_by(stair.column, to - shift - grain_); ++k)
            breaks.push_back(changes_[stair.column][k].time + shift);
        }
      }
    }
    std::ranges::sort(breaks);
    const auto same =
        std::ranges::unique(breaks, [&](double a, double b) { return b - a < grain_; });
    breaks.erase(same.begin(), same.end());
    return breaks;
  }

  void flow(double from, double to) {
    if (copies_.empty()) return;
    for (const double end : breaks_in(from, to)) {
      take_snapshots(from);
      std::vector<SparseRow> pushes(copies_.size());
      for (std::size_t k = 0; k < copies_.size(); ++k) {
        for (const Stair& stair : rate_terms_[k].stairs)
          add_row(pushes[k], stair.weight, value_at(stair.column, (from + end) / 2 - stair.lag));
      }
      const double key = std::round((end - from) / grain_);
      if (!transitions_.contains(key)) transitions_[key] = transition_over(a_, end - from);
      advance(transitions_[key], pushes);
      from = end;
    }
  }

  // As dense matrices, over the columns that are in use.
  void advance(const Transition& transition, const std::vector<SparseRow>& pushes) {
    std::map<std::size_t, Index> index_of;
    for (const auto* rows : {&std::as_const(copy_values_), &pushes}) {
      for (const SparseRow& row : *rows) {
        for (const auto& entry : row) index_of.emplace(entry.first, std::ssize(index_of));
      }
    }
    const auto dense = [&](const std::vector<SparseRow>& rows) {
      MatrixXd matrix = MatrixXd::Zero(a_.rows(), std::ssize(index_of));
      for (Index k = 0; k < a_.rows(); ++k) {
        for (const auto& [column, value] : rows[static_cast<std::size_t>(k)])
          matrix(k, index_of[column]) = value;
      }
      return matrix;
    };
    const MatrixXd before = dense(copy_values_);
    const MatrixXd after =
        before + (transition.change * before + transition.integral * dense(pushes));
    if (!after.allFinite())
      throw NoDiscreteModel("the continuous part grows beyond all numbers within one period");
    for (Index k = 0; k < a_.rows(); ++k) {
      SparseRow& row = copy_values_[static_cast<std::size_t>(k)] = {};
      for (const auto& [column, index] : index_of) {
        if (after(k, index) != 0) row.emplace_hint(row.end(), column, after(k, index));
      }
    }
  }

  const HybridModel& hybrid_;
  const LinearModel& flow_;
  std::size_t input_, first_memory_;
  double longest_path_;
  double grain_;                                        // times closer than this are the same
  std::vector<std::pair<std::size_t, double>> copies_;  // a state, and how far behind
  std::map<std::pair<std::size_t, double>, std::size_t> copy_indices_;
  std::vector<std::vector<Terms>> update_terms_;  // of each memory that changes, then of the output
  std::vector<Terms> rate_terms_;
  std::vector<std::size_t> leaders_;           // the copies that lag least, one for each state
  std::multimap<double, Snapshot> snapshots_;  // that are still to be taken
  MatrixXd a_;
  std::map<double, Transition> transitions_;

  std::vector<SparseRow> copy_values_;
  std::vector<std::vector<Change>> changes_;  // by column
  // A stair, one of its changes and a number of periods give the column of a delay.
  std::map<std::tuple<std::size_t, std::size_t, double>, std::size_t> channels_;
  LinearModel model_;
};

}  // namespace

LinearModel discretize(const HybridModel& hybrid) { return Discretizer(hybrid).run(); }

}  // namespace loopwright
