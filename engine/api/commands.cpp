// What the program's commands do, with plain values for results.
#include <algorithm>

#include "engine/api/bridge.hpp"
#include "engine/drawing/drawing.hpp"
#include "engine/experiment/suite.hpp"
#include "engine/experiment/validate.hpp"
#include "engine/experiment/verifier.hpp"
#include "engine/report/linear_text.hpp"
#include "engine/report/table.hpp"

namespace loopwright {
namespace {

Columns empty_columns(Words names) {
  const std::size_t count = names.size();
  return {std::move(names), std::vector<std::vector<double>>(count)};
}

void append_row(Columns& columns, std::size_t first, std::span<const double> row) {
  for (const double value : row) columns.values[first++].push_back(value);
}

// A case's own sweep would win over the diagram's, so the section goes where the run will look.
void put_sweep(const Spec& keys, Diagram& diagram, Request& request) {
  YamlEntry sweep = api::entry_of("sweep", keys, "<sweep>");
  std::erase_if(request.overrides, [&](const Override& earlier) {
    return sweep.value.at("over").find(earlier.key) != nullptr;
  });
  if (sweep.value.find("over") == nullptr && sweep.value.find("rows") == nullptr) {
    Yaml own = diagram["cases"].at(request.case_name).at("sweep");
    if (own.is_empty()) own = diagram["sweep"];
    for (const YamlEntry& entry : sweep.value.as_map("a sweep")) own.set(entry);
    sweep.value = std::move(own);
  }
  if (request.case_name.empty()) return diagram.root.set(std::move(sweep));
  Yaml cases = diagram["cases"];
  Yaml chosen = cases.at(request.case_name);
  chosen.set(std::move(sweep));
  cases.set({request.case_name, {}, std::move(chosen)});
  diagram.root.set({"cases", {}, std::move(cases)});
}

void take_report(const SweepReport& report, SweepResults& results) {
  for (std::size_t k = 0; k < report.results.size(); ++k) {
    for (std::size_t j = 0; j < Statistics::names().size(); ++j)
      results.statistics.emplace(report.results[k] + "." + Statistics::names()[j],
                                 report.statistics[k][j]);
  }
  results.failed_runs = report.failed_runs;
  results.checks = api::check_results(report.verdicts);
  results.passed =
      !report.has_failed_runs() && std::ranges::all_of(report.verdicts, &Verdict::passed);
  results.text = to_text(report);
}

std::vector<YamlEntry> linearization_fields(const LinearizeOptions& options) {
  if (options.open.empty() && (options.input.empty() || options.output.empty())) {
    throw InputError({}, "linearize needs to know between which blocks",
                     "give 'input' and 'output', or 'open'");
  }
  std::vector<YamlEntry> fields;
  const auto add = [&](const char* field, const Spec& value) {
    fields.push_back(api::entry_of(field, value, "<linearize>"));
  };
  if (!options.input.empty()) add("input", options.input);
  if (!options.output.empty()) add("output", options.output);
  if (!options.open.empty()) add("open", options.open);
  if (!options.at.yaml().empty()) add("at", options.at);
  if (!options.as_unity.empty())
    add("as_unity", Spec::list({options.as_unity.begin(), options.as_unity.end()}));
  return fields;
}

LinearResults linear_results(const Linearized& analysis) {
  const LinearModel& model = analysis.model;
  const std::size_t order = model.order();
  LinearResults results;
  for (std::size_t row = 0; row < model.rows.size(); ++row) {
    auto& by_states = (row < order ? results.a : results.c).emplace_back(order);
    auto& by_inputs = (row < order ? results.b : results.d).emplace_back(model.rows.size() - order);
    for (const auto& [column, value] : model.rows[row])
      (column < order ? by_states[column] : by_inputs[column - order]) = value;
  }
  results.delays = model.delays;
  results.states = model.states;
  results.period = model.period;
  results.sample_times = model.sample_times;
  results.poles = analysis.poles();
  results.gain_crossovers = empty_columns({"frequency", "phase_margin", "delay_margin"});
  for (const auto& [frequency, phase_margin, delay_margin] : analysis.gain_crossovers)
    append_row(results.gain_crossovers, 0, std::array{frequency, phase_margin, delay_margin});
  results.phase_crossovers = empty_columns({"frequency", "gain_margin"});
  for (const PhaseCrossover& each : analysis.phase_crossovers)
    append_row(results.phase_crossovers, 0, std::array{each.frequency, each.gain_margin});
  const NamedValues figures = figures_of(analysis);
  results.figures = api::numbers_by_name(figures);
  results.missing = api::reasons_by_name(figures);
  for (const auto& [frequency, value] : analysis.response) {
    results.frequencies.push_back(frequency);
    results.response.push_back(value);
  }
  results.text = to_text(analysis);
  return results;
}

void take_verification(const std::optional<Verification>& verification, auto& results) {
  if (!verification) return;
  results.verified.insert(verification->digits.begin(), verification->digits.end());
  results.doubts = verification->faults;
}

SuiteLine line_of(const SuiteEntry& entry) {
  SuiteLine line{entry.name(),
                 std::string(status_name(entry.status)),
                 entry.status == SuiteEntry::Status::Passed,
                 entry.error,
                 api::numbers_by_name(entry.report ? entry.report->run.measures : NamedValues()),
                 api::check_results(entry.verdicts)};
  take_verification(entry.verification, line);
  return line;
}

}  // namespace

void BlockDiagram::validate() const {
  api::with_public_errors(state_->request.file, [&] {
    Workbench workbench;
    loopwright::validate(*state_->diagram, state_->request.overrides, {state_->library.get()},
                         workbench);
  });
}

RunResults BlockDiagram::run(const Cancel& cancel) const { return carry_out(false, cancel); }

RunResults BlockDiagram::verify(const Cancel& cancel) const { return carry_out(true, cancel); }

RunResults BlockDiagram::carry_out(bool verifies, const Cancel& cancel) const {
  return api::with_public_errors(state_->request.file, [&] {
    api::require_something_to_run(*state_->diagram);
    Workbench workbench;
    Experiment experiment(*state_->diagram, state_->request,
                          api::environment_of(*state_->library, cancel), workbench);
    Words names = experiment.model().columns();
    names.insert(names.begin(), "t");
    RunResults results;
    results.signals = empty_columns(std::move(names));
    Report report = experiment.run({}, [&](double t, std::span<const double> row) {
      if (row.size() + 1 != results.signals.names.size())
        throw InputError({}, "the search has changed the width of a recorded signal");
      results.signals.values[0].push_back(t);
      append_row(results.signals, 1, row);
    });
    if (verifies) {
      report.verification =
          Verifier(*state_->diagram, state_->request, experiment.environment(), workbench)
              .of_run(report);
    }
    take_verification(report.verification, results);
    results.parameters = api::numbers_by_name(report.parameters);
    for (const std::string& name : report.searched)
      results.found.emplace(name, results.parameters[name]);
    results.measures = api::numbers_by_name(report.run.measures);
    results.missing = api::reasons_by_name(report.run.measures);
    results.checks = api::check_results(report.verdicts);
    results.passed = report.passed();
    results.steps = report.run.stats.steps;
    results.events = report.run.stats.events;
    results.warnings = api::warnings_of(workbench, report.warnings);
    results.text = to_text(report);
    return results;
  });
}

RunResults BlockDiagram::search(const std::string& section, const Spec& keys,
                                const Cancel& cancel) const {
  return api::with_public_errors(state_->request.file, [&] {
    State searching = *state_;
    Overrides& overrides = searching.request.overrides;
    const Yaml given = api::entry_of(section, keys, "<" + section + ">").value;
    for (const YamlEntry& entry : given.as_map("'" + section + "'"))
      overrides.push_back({section + "." + entry.key, entry.place, entry.value});
    Diagnostics later;
    const std::vector<Case> cases = read_cases(*searching.diagram, later);
    const auto chosen = std::ranges::find(cases, searching.request.case_name, &Case::name);
    if (chosen != cases.end() &&
        apply_case(*searching.diagram, *chosen, overrides)[section].is_empty()) {
      throw InputError({}, "the diagram has no '" + section + "' section",
                       "add one, or give its keys in the call");
    }
    return BlockDiagram(std::make_shared<State>(std::move(searching))).run(cancel);
  });
}

RunResults BlockDiagram::fit(const Spec& keys, const Cancel& cancel) const {
  return search("fit", keys, cancel);
}

RunResults BlockDiagram::tune(const Spec& keys, const Cancel& cancel) const {
  return search("tune", keys, cancel);
}

SweepResults BlockDiagram::sweep(const Spec& keys, std::size_t jobs, const Cancel& cancel) const {
  return api::with_public_errors(state_->request.file, [&] {
    Diagram diagram = *state_->diagram;
    Request request = state_->request;
    if (!keys.yaml().empty()) put_sweep(keys, diagram, request);
    Workbench workbench;
    Sweep sweep(diagram, request, api::environment_of(*state_->library, cancel), workbench);
    SweepResults results;
    results.columns = empty_columns(sweep.columns());
    sweep.run(api::job_count(jobs), [&](const std::vector<SweepRow>& rows) {
      for (const SweepRow& row : rows) {
        append_row(results.columns, 0, row.values);
        results.notes.push_back(row.note);
      }
    });
    take_report(sweep.finish(), results);
    results.warnings = api::warnings_of(workbench);
    return results;
  });
}

LinearResults BlockDiagram::linearize(const LinearizeOptions& options, const Cancel& cancel) const {
  return api::with_public_errors(state_->request.file, [&] {
    Diagram diagram = *state_->diagram;
    const std::string measure = add_linearization(diagram, linearization_fields(options));
    Workbench workbench;
    Experiment experiment(diagram, state_->request, api::environment_of(*state_->library, cancel),
                          workbench);
    Findings findings;
    const Linearized analysis = experiment.settled_model({}, findings).linearize(measure);
    std::ranges::move(analysis.warnings(), std::back_inserter(findings.warnings));
    LinearResults results = linear_results(analysis);
    results.warnings = api::warnings_of(workbench, findings.warnings);
    return results;
  });
}

std::string BlockDiagram::draw(const std::vector<std::string>& opened) const {
  return api::with_public_errors(state_->request.file, [&] {
    refuse_large_drawing(*state_->diagram);
    Workbench workbench;
    // A misspelt name would be drawn as a constant, so the diagram is checked first.
    const Experiment checked(*state_->diagram, state_->request, {state_->library.get()}, workbench);
    return loopwright::draw(*state_->diagram, *state_->library, opened);
  });
}

SuiteResults run_suite(const std::vector<std::filesystem::path>& paths,
                       const RunSuiteOptions& options, const Cancel& cancel) {
  return api::with_public_errors("suite", [&] {
    if (paths.empty()) throw InputError({}, "a suite needs a path", "give a folder or a file");
    if (!(options.time_limit > 0)) throw InputError({}, "the time limit must be above 0");
    const std::shared_ptr<const Library> library = api::library_with(options.extensions);
    Workbench workbench;
    Suite suite(
        Words(paths.begin(), paths.end()),
        {options.filter, api::job_count(options.jobs), options.time_limit, {}, options.verify},
        api::environment_of(*library, cancel), workbench);
    SuiteResults results;
    std::vector<SuiteEntry> entries;
    suite.run([&](SuiteEntry entry) {
      results.lines.push_back(line_of(entry));
      results.text += entry_line(entry);
      entries.push_back(std::move(entry));
    });
    results.text += suite_summary(entries);
    results.passed = std::ranges::all_of(results.lines, &SuiteLine::passed);
    results.warnings = api::warnings_of(workbench);
    return results;
  });
}

}  // namespace loopwright
