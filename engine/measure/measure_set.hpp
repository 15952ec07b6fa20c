#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/compile/elaboration.hpp"
#include "engine/measure/linearization.hpp"
#include "engine/measure/meter.hpp"

namespace loopwright {

using NamedValues = std::vector<std::pair<std::string, Value>>;

// What a run in a lane has given for the measures that rest on no other: the outcomes of each.
using HeadStart = std::vector<std::vector<Outcomes>>;

// Those that want another run, made ready for it.
std::vector<Observer*> rewind_all(std::span<Reading> readings);
HeadStart outcomes_of(std::span<const Reading> readings);

// The measures of a diagram. Their results are leaves of the graph, so that others can build on
// them; one whose fields use another's result is taken on a further run.
class MeasureSet {
 public:
  MeasureSet(const Yaml& measures, Elaboration& elaboration, System& system,
             Diagnostics& diagnostics);

  // Measures first, then what the diagram defines.
  std::optional<Evaluator::Meaning> look_up(const Syntax& name);
  // Why the measure with that name is missing, after a run; otherwise empty.
  std::string why_missing(const std::string& name) const;

  Words result_names(const std::string& measure) const;

  void attach(Simulation& simulation);
  // Calls `run` at least once, and again for as long as a measure needs it. With a head start,
  // only for the later stages.
  void take(const RunSettings& settings, const std::function<void(std::vector<Observer*>)>& run,
            const std::function<Linearized(const Linearization&)>& linearize,
            const HeadStart* head_start = nullptr);
  // Of the measures of a stage that can be taken, with their fields as they now stand.
  std::vector<Reading> begin_stage(std::size_t stage, const RunSettings& settings);
  const Linearization& linearization(const std::string& measure) const;
  // In the order of the file.
  NamedValues values() const;
  // From the linear models of the last take(), each as "place: warning: text".
  const Words& warnings() const { return warnings_; }
  // The texts of those that tell of an unstable loop.
  const Words& instabilities() const { return instabilities_; }

 private:
  struct Result {
    Signal value;
    std::string missing;
  };
  struct Entry {
    const YamlEntry* written;
    Syntax syntax;
    Binding binding;
    // An expression has neither.
    std::unique_ptr<Measure> measure;
    std::unique_ptr<Linearization> linearization;
    Words reads;  // results of other measures
    Words gives;
    std::size_t stage = 0;
    bool failed = false;
    std::unique_ptr<Meter> meter;

    Declaration* declaration() const {
      return measure ? static_cast<Declaration*>(measure.get()) : linearization.get();
    }
  };

  void read(Entry& entry, Diagnostics& diagnostics);
  void build(Entry& entry, Diagnostics& diagnostics);
  const Entry* owner_of(const std::string& name) const;
  bool is_read_in(std::size_t stage, const Entry& entry) const;
  std::string missing_input(const Entry& entry) const;
  void take_linear(const Entry& entry,
                   const std::function<Linearized(const Linearization&)>& linearize);
  // For each result, then for each element; none for an expression, or if an input is missing.
  void store(const Entry& entry, const std::vector<Outcomes>& outcomes = {});

  Elaboration& elaboration_;
  System& system_;
  std::vector<Entry> entries_;
  std::map<std::string, std::size_t> index_of_;
  std::vector<std::size_t> order_;
  std::map<std::string, Result> results_;
  std::size_t last_stage_ = 0;
  Words warnings_, instabilities_;
};

}  // namespace loopwright
