#include "engine/measure/measure_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace loopwright {
namespace {

InputError unknown_type(const Yaml& name) {
  Words names = measure_types().names();
  names.emplace_back(Linearization::kType);
  const std::string meant =
      name.text == "max" ? "maximum" : (name.text == "min" ? "minimum" : name.text);
  return {name.place, fmt::format("there is no measure type named '{}'", name.text),
          nearest_spelling(meant, names) || contains(names, meant)
              ? suggest(meant, names)
              : "'loopwright blocks' lists the types"};
}

}  // namespace

MeasureSet::MeasureSet(const Yaml& measures, Elaboration& elaboration, System& system,
                       Diagnostics& diagnostics)
    : elaboration_(elaboration), system_(system), entries_(measures.entries.size()) {
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    entries_[k].written = &measures.entries[k];
    index_of_[measures.entries[k].key] = k;
  }
  std::vector<Dependency> dependencies;
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    Entry& entry = entries_[k];
    entry.failed = !diagnostics.attempt([&] { read(entry, diagnostics); });
    for (const std::string& name : entry.reads) {
      dependencies.emplace_back(k, owner_of(name) - entries_.data());
    }
  }
  for (const Group& group : dependency_order(entries_.size(), dependencies)) {
    Entry& entry = entries_[group.members.back()];
    if (!group.is_cycle) {
      if (!entry.failed) entry.failed = !diagnostics.attempt([&] { build(entry, diagnostics); });
      order_.push_back(group.members[0]);
      continue;
    }
    Words names;
    for (const std::size_t member : group.members) {
      names.insert(names.begin(), "'" + entries_[member].written->key + "'");
      entries_[member].failed = true;
    }
    diagnostics.add(entry.written->place,
                    names.size() == 1 ? fmt::format("the measure {} is defined by itself", names[0])
                                      : fmt::format("the measures {} are defined by each other",
                                                    join_words(names)));
  }
}

const MeasureSet::Entry* MeasureSet::owner_of(const std::string& name) const {
  const auto found = index_of_.find(name.substr(0, name.find('.')));
  return found == index_of_.end() ? nullptr : &entries_[found->second];
}

void MeasureSet::read(Entry& entry, Diagnostics& diagnostics) {
  const Yaml& value = entry.written->value;
  const auto note = [&](const Syntax& name) {
    // A name that is used twice has been reported, and would only seem to be a cycle.
    const auto other = elaboration_.outline().resolve(elaboration_.outline().top(), name.text);
    const bool is_measure =
        other && elaboration_.outline().units()[other->unit].kind == Unit::Kind::Measure;
    if (is_measure) {
      entry.reads.push_back(name.text);
    } else {
      diagnostics.attempt([&] { elaboration_.look_up(name); });
    }
  };
  if (!value.is_map()) {
    entry.syntax = parse_expression(value);
    return entry.syntax.for_each_name(note);
  }
  const Yaml& type_name = value.require("type", "a measure");
  if (const auto* type = measure_types().find(type_name.as_text("'type'"))) {
    entry.measure = type->create();
  } else if (type_name.text == Linearization::kType) {
    entry.linearization = std::make_unique<Linearization>();
  } else {
    throw unknown_type(type_name);
  }
  entry.binding = Binding(*entry.declaration(), value, entry.written->place,
                          fmt::format("a measure of type '{}'", type_name.text), {"type"},
                          elaboration_.surroundings(elaboration_.outline().top()));
  entry.binding.for_each_name(note);
}

void MeasureSet::build(Entry& entry, Diagnostics& diagnostics) {
  const std::string& name = entry.written->key;
  Evaluator evaluator(
      system_, [this](const Syntax& used) { return look_up(used); }, diagnostics);
  evaluator.keep_branches();
  for (const std::string& used : entry.reads) {
    entry.stage =
        std::max(entry.stage, owner_of(used)->stage + (entry.declaration() != nullptr ? 1 : 0));
  }
  last_stage_ = std::max(last_stage_, entry.stage);
  if (entry.declaration() == nullptr) {
    const Signal value = evaluator(entry.syntax);
    if (!value.is_fixed()) {
      evaluator.complain(entry.syntax.place,
                         "this changes during the run, and a measure is one result",
                         "write {type: value, of: ...} for its last value");
    }
    if (evaluator.is_doubtful()) return;
    entry.gives = {name};
    results_[name] = {value, ""};
    return;
  }
  if (!entry.binding.fill(*entry.declaration(), evaluator, diagnostics) || evaluator.is_doubtful())
    return;
  if (entry.linearization) {
    entry.linearization->taps(system_.graph);
    entry.linearization->bypasses(elaboration_, system_);
  } else {
    Equations::Outputs no_outputs;
    Equations equations(system_, 0, {}, no_outputs);
    entry.measure->prepare(equations);
    Window window;
    if (entry.reads.empty()) entry.measure->narrow(window, 1);
  }
  entry.gives = result_names(name);
  for (const std::string& result : entry.gives) {
    Exprs leaves(entry.measure ? entry.measure->of.width() : 1);
    for (Expr& leaf : leaves) leaf = system_.graph.add_parameter(kNotANumber);
    results_[result] = {Signal(std::move(leaves)), ""};
  }
}

std::optional<Evaluator::Meaning> MeasureSet::look_up(const Syntax& name) {
  if (const auto found = results_.find(name.text); found != results_.end()) {
    return Evaluator::Meaning{&found->second.value};
  }
  const Entry* owner = owner_of(name.text);
  if (owner == nullptr) return elaboration_.look_up(name);
  if (owner->gives.empty()) return Evaluator::Meaning{};
  const bool is_bare = name.text == owner->written->key;
  throw InputError(
      name.place,
      is_bare ? fmt::format("'{}' has only named results", name.text)
              : fmt::format("there is no measure named '{}'", name.text),
      is_bare ? "write " + join_words(owner->gives, "or") : suggest(name.text, owner->gives));
}

std::string MeasureSet::why_missing(const std::string& name) const {
  const auto found = results_.find(name);
  return found == results_.end() ? "" : found->second.missing;
}

Words MeasureSet::result_names(const std::string& measure) const {
  const Entry& entry = entries_[index_of_.at(measure)];
  Words names = entry.measure ? entry.measure->result_names() : Words{""};
  if (entry.linearization) names = Linearization::result_names();
  for (std::string& name : names) name.insert(0, name.empty() ? measure : measure + ".");
  return names;
}

std::string MeasureSet::missing_input(const Entry& entry) const {
  for (const std::string& name : entry.reads) {
    if (!why_missing(name).empty()) return fmt::format("'{}' is missing", name);
  }
  return "";
}

void MeasureSet::attach(Simulation& simulation) {
  for (Entry& entry : entries_) {
    if (entry.measure)
      entry.meter = std::make_unique<Meter>(simulation, *entry.measure, entry.written->key);
  }
}

bool MeasureSet::is_read_in(std::size_t stage, const Entry& entry) const {
  return entry.stage == stage && entry.meter && missing_input(entry).empty();
}

std::vector<Reading> MeasureSet::begin_stage(std::size_t stage, const RunSettings& settings) {
  std::vector<Reading> readings;
  for (const Entry& entry : entries_) {
    if (is_read_in(stage, entry)) readings.emplace_back(*entry.meter, settings);
  }
  return readings;
}

std::vector<Observer*> rewind_all(std::span<Reading> readings) {
  std::vector<Observer*> wanting;
  for (Reading& reading : readings) {
    if (reading.rewind()) wanting.push_back(&reading);
  }
  return wanting;
}

HeadStart outcomes_of(std::span<const Reading> readings) {
  HeadStart outcomes;
  for (const Reading& reading : readings) outcomes.push_back(reading.outcomes());
  return outcomes;
}

void MeasureSet::take(const RunSettings& settings,
                      const std::function<void(std::vector<Observer*>)>& run,
                      const std::function<Linearized(const Linearization&)>& linearize,
                      const HeadStart* head_start) {
  const auto read = [&](std::size_t stage) {
    std::vector<Reading> readings = begin_stage(stage, settings);
    for (bool must_run = stage == 0;; must_run = false) {
      std::vector<Observer*> wanting = rewind_all(readings);
      if (wanting.empty() && !must_run) return outcomes_of(readings);
      run(std::move(wanting));
    }
  };
  warnings_.clear();
  instabilities_.clear();
  for (std::size_t stage = 0; stage <= last_stage_; ++stage) {
    for (const Entry& entry : entries_) {
      if (entry.stage != stage || entry.declaration() == nullptr) continue;
      if (!missing_input(entry).empty()) {
        store(entry);
      } else if (entry.linearization) {
        take_linear(entry, linearize);
      }
    }
    const HeadStart outcomes = stage == 0 && head_start != nullptr ? *head_start : read(stage);
    auto next = outcomes.begin();
    for (const Entry& entry : entries_) {
      if (is_read_in(stage, entry)) store(entry, *next++);
    }
    system_.graph.refresh_values();
    for (const std::size_t k : order_) {
      if (entries_[k].stage == stage && entries_[k].declaration() == nullptr) store(entries_[k]);
    }
  }
}

// A model that is refused leaves the other measures as good as they were.
void MeasureSet::take_linear(const Entry& entry,
                             const std::function<Linearized(const Linearization&)>& linearize) {
  const Linearization& request = *entry.linearization;
  const std::string& name = entry.written->key;
  std::vector<Outcomes> outcomes;
  try {
    const Linearized analysis = linearize(request);
    for (const Outcome& outcome : Linearization::outcomes(analysis)) outcomes.push_back({outcome});
    const Words warnings = analysis.warnings();
    for (const std::string& text : warnings)
      warnings_.push_back(request.warning(fmt::format("in '{}', {}", name, text)));
    if (analysis.diagram.is_unstable() && contains(warnings, analysis.instability()))
      instabilities_.push_back(fmt::format("in '{}', {}", name, analysis.instability()));
  } catch (const SimulationError& error) {
    outcomes.assign(entry.gives.size(), {Outcome::absent(error.what())});
    warnings_.push_back(
        request.warning(fmt::format("'{}' has no results: {}", name, error.what())));
  }
  store(entry, outcomes);
}

const Linearization& MeasureSet::linearization(const std::string& measure) const {
  return *entries_[index_of_.at(measure)].linearization;
}

void MeasureSet::store(const Entry& entry, const std::vector<Outcomes>& outcomes) {
  const std::string reason = missing_input(entry);
  for (std::size_t k = 0; k < entry.gives.size(); ++k) {
    Result& result = results_[entry.gives[k]];
    result.missing = reason;
    for (std::size_t element = 0; element < result.value.width(); ++element) {
      const Outcome outcome = outcomes.empty() ? Outcome() : outcomes[k][element];
      if (entry.declaration() != nullptr)
        system_.graph.set_parameter(result.value[element], outcome.value);
      if (result.missing.empty()) result.missing = outcome.missing;
      if (result.missing.empty() && std::isnan(result.value[element].value())) {
        result.missing = "it is not a number";
      }
    }
  }
}

NamedValues MeasureSet::values() const {
  NamedValues values;
  for (const Entry& entry : entries_) {
    const bool lacks_input = !missing_input(entry).empty();
    for (const std::string& name : entry.gives) {
      const Result& result = results_.at(name);
      Value value{{}, result.value.is_matrix() ? result.value.rows() : 0, result.missing};
      for (const Expr& element : result.value) {
        // Adding 0 turns -0 into 0.
        value.numbers.push_back(lacks_input ? kNotANumber : element.value() + 0.0);
      }
      values.emplace_back(name, std::move(value));
    }
  }
  return values;
}

}  // namespace loopwright
