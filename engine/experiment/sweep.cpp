#include "engine/experiment/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cmath>

#include "engine/experiment/parallel.hpp"

namespace loopwright {
namespace {

constexpr std::uint64_t kLargestBatch = 256;

const Yaml& section_of(const Experiment& experiment) {
  const Yaml& own = experiment.chosen_case().sweep;
  return own.is_empty() ? experiment.diagram()["sweep"] : own;
}

SweepPlan plan_of(const Yaml& section, Model& model) {
  if (section.is_empty()) {
    throw InputError({model.diagram().root.place.source, 0, 0}, "the diagram has no sweep",
                     "add 'sweep: {over: {name: [1, 2, 3]}}'");
  }
  Diagnostics diagnostics;
  SweepPlan plan(section, model, diagnostics);
  diagnostics.throw_if_any();
  return plan;
}

Words flat_names(const NamedValues& values) {
  Words names;
  for (const auto& [name, value] : values) {
    for (std::string& element : element_names(name, value.numbers.size()))
      names.push_back(std::move(element));
  }
  return names;
}

std::vector<std::optional<HeadStart>> head_starts(Experiment& experiment,
                                                  const std::vector<Numbers>& runs) {
  for (std::size_t k = 0; k + 1 < runs.size(); ++k) {
    try {
      return experiment.model(runs[k]).head_starts(runs);
    } catch (const InputError&) {
      continue;  // a run that fails is reported when it is run alone
    } catch (const SimulationError&) {
      continue;
    }
  }
  return std::vector<std::optional<HeadStart>>(runs.size());
}

// What the checks of a sweep can read: parameters, and each statistic of each result.
Values statistics_by_name(const NamedValues& parameters, const NamedValues& shapes,
                          const SweepReport& report) {
  Values values(parameters.begin(), parameters.end());
  values["sweep.runs"] = {{static_cast<double>(report.runs)}, 0, ""};
  values["sweep.failed"] = {{static_cast<double>(report.failed_runs)}, 0, ""};
  std::size_t first = 0;
  for (const auto& [name, shape] : shapes) {
    for (std::size_t k = 0; k < Statistics::names().size(); ++k) {
      Value& value = values[name + "." + Statistics::names()[k]];
      value.is_pending = report.statistics.empty();
      for (std::size_t element = 0; element < shape.numbers.size() && !value.is_pending;
           ++element) {
        const std::vector<double>& column = report.statistics[first + element];
        value.numbers.push_back(column[k]);
        const double lacking = static_cast<double>(report.runs) - column[0];
        if (k == 0 || (column[0] > 0 && (lacking == 0 || report.may_fail))) continue;
        value.missing = fmt::format("{} of the {} runs give no finite value", lacking, report.runs);
      }
    }
    first += shape.numbers.size();
  }
  return values;
}

// The statistics, and beside them the results of stages.
Readings readings_in(const Values& statistics, Model& model) {
  Readings readings = readings_of(statistics);
  readings.look_up = [own = readings.look_up, &model](const Syntax& name) {
    const bool is_of_a_stage =
        model.diagram()["needs"].find(name.text.substr(0, name.text.find('.'))) != nullptr;
    return is_of_a_stage ? model.readings().look_up(name) : own(name);
  };
  return readings;
}

}  // namespace

Sweep::Sweep(const Diagram& diagram, Request request, Environment environment, Workbench& workbench)
    : diagram_(diagram),
      request_(std::move(request)),
      workbench_(workbench),
      experiment_(diagram, request_, std::move(environment), workbench),
      plan_((validate(experiment_), plan_of(section_of(experiment_), experiment_.model()))),
      shapes_(experiment_.result_shapes()),
      statistics_(flat_names(shapes_).size()),
      lanes_(experiment_.searches().parameters().empty() ? experiment_.model().lanes() : 1) {
  for (const std::filesystem::path& file : plan_.files()) workbench.note_file(file);
  for (const Override& change : request_.overrides) {
    if (!contains(plan_.names(), change.key)) continue;
    throw InputError(change.place, fmt::format("'{}' is swept, so it cannot be set", change.key));
  }
  const Case& chosen = experiment_.chosen_case();
  for (const Override& change : chosen.set) {
    if (!chosen.sweep.is_empty() || !contains(plan_.names(), change.key)) continue;
    throw InputError(
        change.place,
        fmt::format("'{}' is swept, so the case '{}' cannot set it", change.key, chosen.name),
        "give the case a 'sweep' of its own");
  }
  for (const std::string& name : plan_.names()) {
    if (!contains(experiment_.searches().parameters(), name)) continue;
    throw InputError(section_of(experiment_).place,
                     fmt::format("'{}' is both swept and searched for", name),
                     "sweep another parameter, and take it as the first guess");
  }
  report_.file = request_.file.string();
  report_.title = diagram.title;
  report_.case_name = request_.case_name;
  report_.may_fail = plan_.may_fail();
  report_.results = flat_names(shapes_);
}

void Sweep::validate(Experiment& experiment) {
  if (section_of(experiment).is_empty()) return;
  const SweepPlan plan = plan_of(section_of(experiment), experiment.draft());
  NamedValues parameters;
  NamedValues results;
  for (const auto& entry : experiment.outline()) {
    const bool is_parameter = experiment.diagram()["parameters"].find(entry.first) != nullptr;
    if (is_parameter) parameters.emplace_back(entry);
    if (!is_parameter || contains(experiment.searches().parameters(), entry.first))
      results.emplace_back(entry);
  }
  const Values names = statistics_by_name(parameters, results, {});
  Diagnostics diagnostics;
  for (const Check& check : plan.checks())
    diagnostics.attempt([&] { check.judge(readings_in(names, experiment.draft())); });
  diagnostics.throw_if_any();
}

Words Sweep::columns() const {
  Words names = plan_.names();
  names.insert(names.end(), report_.results.begin(), report_.results.end());
  return names;
}

Numbers Sweep::parameters_in(const SweepRow& row) const {
  Numbers parameters;
  for (std::size_t k = 0; k < swept_count(); ++k) parameters[plan_.names()[k]] = row.values[k];
  return parameters;
}

NamedValues Sweep::results_in(const SweepRow& row) const {
  NamedValues results = shapes_;
  std::size_t next = swept_count();
  for (auto& entry : results) {
    for (double& number : entry.second.numbers) number = row.values[next++];
  }
  return results;
}

std::vector<SweepRow> Sweep::run_rows(Experiment& experiment, std::uint64_t first,
                                      std::uint64_t count) const {
  std::vector<SweepRow> rows;
  while (rows.size() < count) {
    std::vector<Numbers> runs(lanes_ > 1 ? count - rows.size() : 1);
    for (std::size_t lane = 0; lane < runs.size(); ++lane) {
      const std::vector<double> values = plan_.row(first + rows.size() + lane);
      for (std::size_t k = 0; k < values.size(); ++k) runs[lane][plan_.names()[k]] = values[k];
    }
    const std::vector<std::optional<HeadStart>> heads = head_starts(experiment, runs);
    for (std::size_t lane = 0; lane < runs.size(); ++lane) {
      rows.push_back(run_row(experiment, runs[lane], heads[lane] ? &*heads[lane] : nullptr));
    }
  }
  return rows;
}

SweepRow Sweep::run_row(Experiment& experiment, const Numbers& parameters,
                        const HeadStart* head_start) const {
  experiment.environment().poll();
  SweepRow row;
  for (const std::string& name : plan_.names()) row.values.push_back(parameters.at(name));
  const auto fail = [&](const std::string& reason) {
    row.values.resize(swept_count());
    row.values.resize(swept_count() + report_.results.size(), kNotANumber);
    row.note = std::string(SweepRow::kFailed) + reason;
    return row;
  };
  try {
    RunResult run = experiment.results(parameters, head_start);
    row.warnings = std::move(run.warnings);
    const NamedValues& results = run.measures;
    for (std::size_t k = 0; k < results.size(); ++k) {
      const auto& [name, value] = results[k];
      if (value.numbers.size() != shapes_[k].second.numbers.size()) {
        return fail(fmt::format("'{}' has another width than in the diagram as it stands", name));
      }
      row.values.insert(row.values.end(), value.numbers.begin(), value.numbers.end());
      if (row.note.empty() && !value.missing.empty())
        row.note = fmt::format("{} is missing: {}", name, value.missing);
    }
  } catch (const InputError& error) {
    return fail(error.diagnostics()[0].message);
  } catch (const SimulationError& error) {
    return fail(error.what());
  }
  return row;
}

bool Sweep::is_row(std::uint64_t index, const SweepRow& row) const {
  return std::ranges::equal(plan_.row(index), std::span(row.values).first(swept_count()));
}

void Sweep::restore(const SweepRow& row) {
  ++report_.runs;
  warnings_.add(row.warnings);
  statistics_.add(std::span(row.values).subspan(swept_count()));
  if (!row.has_failed() || report_.failed_runs++ > 0) return;
  Words settings;
  for (std::size_t k = 0; k < swept_count(); ++k) {
    settings.push_back(fmt::format("{} = {:.10g}", plan_.names()[k], row.values[k]));
  }
  report_.first_failure =
      fmt::format("with {}, {}", join_words(settings), row.note.substr(SweepRow::kFailed.size()));
}

Sweep::Worker Sweep::worker() {
  const auto own =
      std::make_shared<Experiment>(diagram_, request_, experiment_.environment(), workbench_);
  return [this, own](std::uint64_t first, std::uint64_t count) {
    return run_rows(*own, first, count);
  };
}

void Sweep::run(std::size_t jobs, const std::function<void(const std::vector<SweepRow>&)>& deliver,
                const std::vector<Worker>& others) {
  std::atomic<std::size_t> made = 0;
  const auto make_worker = [&] {
    const std::size_t k = made++;
    return k < jobs ? worker() : others[k - jobs];
  };
  // Runs with different delays or periods go apart, and a larger batch holds more of each kind.
  const std::uint64_t share = (size() - report_.runs) / (8 * (jobs + others.size()) * lanes_);
  const std::uint64_t smallest_batch =
      lanes_ > 1 ? std::clamp<std::uint64_t>(share * lanes_, lanes_, kLargestBatch) : 1;
  OrderedWork<SweepRow>(report_.runs, size(), smallest_batch, kLargestBatch)
      .run(jobs + others.size(), make_worker, [&](const std::vector<SweepRow>& rows) {
        for (const SweepRow& row : rows) restore(row);
        deliver(rows);
      });
}

SweepReport Sweep::finish() {
  report_.statistics = statistics_.summarise();
  report_.warnings = warnings_.all();
  workbench_.note_warnings(report_.warnings);  // other ranks have benches of their own
  const Values values = statistics_by_name(experiment_.model().parameters(), shapes_, report_);
  for (const Check& check : plan_.checks())
    report_.verdicts.push_back(check.judge(readings_in(values, experiment_.model())));
  return report_;
}

}  // namespace loopwright
