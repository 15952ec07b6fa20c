#include "engine/linear/path_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/linear/clock_cycle.hpp"
#include "engine/linear/obstacles.hpp"
#include "solvers/lti/discretize.hpp"

namespace loopwright {
namespace {

class ModelBuilder {
 public:
  ModelBuilder(SignalPath& path, const std::vector<std::size_t>& members,
               const VariableFacts& facts)
      : path_(path), variables_(path.graph().variables()), members_(members), facts_(facts) {}

  LinearModel run() {
    choose_columns();
    LinearModel& flow = hybrid_.between_hits;
    const Rows rows = rows_at({});
    for (std::size_t k = 0; k < first_memory_; ++k)
      flow.rows.push_back(rows.at(k == flow.order() ? path_.output() : columns_[k]));
    if (hybrid_.memories.empty()) return flow;
    add_instants();
    choose_ports();
    try {
      return discretize(hybrid_);
    } catch (const NoDiscreteModel& error) {
      throw SimulationError(path_.point().time(), error.what());
    }
  }

 private:
  using Rows = std::map<std::size_t, SparseRow>;

  // States, the perturbation, delays, memories.
  void choose_columns() {
    LinearModel& flow = hybrid_.between_hits;
    for (const std::size_t k : members_) {
      if (!variables_.is_state(k)) continue;
      if (variables_.clock(k) != nullptr)
        refuse_block(path_, k, "its continuous state jumps at the hits of a clock");
      columns_.push_back(k);
      flow.states.push_back(facts_.names[k]);
    }
    columns_.push_back(path_.perturbation());
    for (const std::size_t k : members_) {
      if (!variables_.is_delay(k)) continue;
      columns_.push_back(k);
      flow.delayed.push_back(variables_.block(k));
      flow.delays.push_back(facts_.dead_times[k - variables_.of_delay(0)]);
      if (!std::isfinite(flow.delays.back()))
        refuse_block(path_, k, "nothing flows through it here");
    }
    first_memory_ = columns_.size();
    for (const std::size_t k : members_) {
      if (variables_.memory(k) == nullptr) continue;
      columns_.push_back(k);
      hybrid_.memories.push_back(facts_.names[k]);
      clocks_.push_back(variables_.clock(k));
      if (clocks_.back() == nullptr)
        refuse_block(path_, k, "it acts on events, and not on a steady clock");
    }
    for (const std::size_t vertex : columns_) column_of_.emplace(vertex, column_of_.size());
  }

  // By vertex, over the model's columns.
  Rows rows_at(const Hits& hits) {
    const std::optional<Rows> joined = path_.joined(hits, members_);
    if (!joined) {
      throw SimulationError(path_.point().time(),
                            "an algebraic loop has a gain of 1 here, and so no linear model");
    }
    Rows rows{{path_.output(), {}}};
    for (const auto& [vertex, row] : *joined) {
      SparseRow& result = rows[vertex];
      for (const auto& [column, value] : row) {
        if (!std::isfinite(value))
          throw SimulationError(path_.point().time(), "a slope is too large to be a number here");
        if (value != 0) result[column_of_.at(column)] = value;
      }
    }
    return rows;
  }

  void add_instants() {
    const std::optional<ClockCycle> cycle = ClockCycle::of({clocks_.begin(), clocks_.end()});
    if (!cycle) {
      const auto period_of = [](const System::Clock* clock) { return clock->period.value(); };
      const auto [fast, slow] = std::ranges::minmax_element(clocks_, {}, period_of);
      const auto vertex_of = [&](auto clock) {
        return columns_[first_memory_ + static_cast<std::size_t>(clock - clocks_.begin())];
      };
      refuse_block(path_, vertex_of(slow),
                   fmt::format("it samples at other times than '{}', and the clocks have no common "
                               "period of less than {} hits",
                               variables_.block(vertex_of(fast)), ClockCycle::kMostHits));
    }
    hybrid_.period = cycle->period;
    std::map<Hits, std::size_t> known;
    for (const auto& [time, hits] : cycle->instants) {
      const auto [entry, is_new] = known.emplace(hits, known.size());
      hybrid_.instants.push_back({time, entry->second, false});
      if (!is_new) continue;
      Rows rows = rows_at(hits);
      HybridModel::Update& update = hybrid_.updates.emplace_back();
      update.output = rows[path_.output()];
      for (std::size_t k = 0; k < clocks_.size(); ++k) {
        if (hits.contains(clocks_[k])) update.memories[k] = rows[columns_[first_memory_ + k]];
      }
    }
  }

  // Where a loop is opened, holding the input must not put a sampler into it that is not there. So
  // the input takes a new value whenever the signal itself does, or else whenever it is read.
  void choose_ports() {
    std::vector<HybridModel::Instant>& instants = hybrid_.instants;
    instants[0].has_port = true;
    if (!path_.taps().is_loop_gain() || members_.back() != path_.output()) return;
    const LinearModel& flow = hybrid_.between_hits;
    const std::size_t port = flow.order();
    bool comes_from_flow = false;
    bool goes_into_flow = false;
    for (std::size_t k = 0; k < first_memory_; ++k) {
      comes_from_flow = comes_from_flow || (k != port && flow.rows[port].contains(k));
      goes_into_flow = goes_into_flow || (k != port && flow.rows[k].contains(port));
    }
    const std::string& name = path_.graph().name_of(path_.graph().of_wire(path_.taps().output));
    if (comes_from_flow && goes_into_flow) {
      throw SimulationError(path_.point().time(),
                            fmt::format("a sampled loop cannot be opened at '{}', between two "
                                        "continuous parts; open it at a sampled block",
                                        name));
    }
    const auto changes = [&](const HybridModel::Instant& instant) {
      return hybrid_.updates[instant.update].output != flow.rows[port];
    };
    const auto is_read = [&](const HybridModel::Instant& instant) {
      return std::ranges::any_of(hybrid_.updates[instant.update].memories,
                                 [&](const auto& entry) { return entry.second.contains(port); });
    };
    const bool follows_changes =
        goes_into_flow || (!comes_from_flow && std::ranges::count_if(instants, changes) <
                                                   std::ranges::count_if(instants, is_read));
    for (HybridModel::Instant& instant : instants)
      instant.has_port = follows_changes ? changes(instant) : is_read(instant);
    start_at_a_port(name);
  }

  void start_at_a_port(const std::string& name) {
    constexpr std::ptrdiff_t kMostPorts = 1000;
    std::vector<HybridModel::Instant>& instants = hybrid_.instants;
    if (std::ranges::count(instants, true, &HybridModel::Instant::has_port) > kMostPorts) {
      throw SimulationError(path_.point().time(),
                            fmt::format("'{}' is sampled more than {} times in the clocks' common "
                                        "period; open the loop at a slower block",
                                        name, kMostPorts));
    }
    std::ranges::rotate(instants,
                        std::ranges::find(instants, true, &HybridModel::Instant::has_port));
    instants[0].has_port = true;
    const double origin = instants[0].time;
    for (HybridModel::Instant& instant : instants)
      instant.time += (instant.time < origin ? hybrid_.period : 0) - origin;
  }

  SignalPath& path_;
  const Variables& variables_;
  const std::vector<std::size_t>& members_;
  const VariableFacts& facts_;
  std::vector<std::size_t> columns_;  // their vertices
  std::map<std::size_t, std::size_t> column_of_;
  std::size_t first_memory_ = 0;
  std::vector<const System::Clock*> clocks_;  // of each memory
  HybridModel hybrid_;
};

}  // namespace

LinearModel model_of(SignalPath& path, const std::vector<std::size_t>& members,
                     const VariableFacts& facts) {
  return ModelBuilder(path, members, facts).run();
}

}  // namespace loopwright
