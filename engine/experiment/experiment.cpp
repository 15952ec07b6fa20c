#include "engine/experiment/experiment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>

namespace loopwright {
namespace {

constexpr double kDivergedBeyond = 1e9;

Diagram parameters_alone(Diagram diagram) {
  std::erase_if(diagram.root.entries, [](const YamlEntry& section) {
    return section.key != "parameters" && section.key != "needs";
  });
  diagram.types.clear();
  return diagram;
}

void note_stage(const Need& need, Diagnostics& diagnostics, std::size_t first) {
  for (Diagnostic& fault : std::span(diagnostics.all()).subspan(first)) {
    const Place& place = need.plain_request().asked_at;
    if (fault.place.source == place.source) continue;
    fault.notes.emplace_back(place, fmt::format("in the stage '{}'", need.name()));
  }
}

}  // namespace

Experiment::Experiment(const Request& request, Environment environment, Workbench& workbench,
                       std::vector<Request> chain)
    : Experiment(read_diagram(request.file, request.asked_at), request, std::move(environment),
                 workbench, std::move(chain)) {}

Experiment::Experiment(const Diagram& diagram, const Request& request, Environment environment,
                       Workbench& workbench, std::vector<Request> chain)
    : request_(request), environment_(std::move(environment)), workbench_(&workbench) {
  Diagnostics diagnostics;
  const std::vector<Case> cases = read_cases(diagram, diagnostics);
  if (diagram["cases"].find(request.case_name) != nullptr &&
      std::ranges::count(cases, request.case_name, &Case::name) == 0) {
    diagnostics.throw_if_any();
  }
  case_ = find_case(cases, request.case_name, request.asked_at);
  if (!case_.unverified.empty()) workbench_ = &workbench.unvaried();
  checks_across_ =
      cases[0].checks_across.size() + (case_.name.empty() ? 0 : case_.checks_across.size());
  diagram_ = apply_case(diagram, case_, request.overrides);
  environment_.tightening = tightening_of(workbench_->variation(), diagram_);
  for (const Diagnostic& fault : diagram_.diagnostics.all()) diagnostics.all().push_back(fault);
  chain.push_back(request);
  validate(std::move(chain), diagnostics);
  diagnostics.throw_if_any();
}

void Experiment::validate(std::vector<Request> chain, Diagnostics& diagnostics) {
  needs_ = read_needs(diagram_, diagnostics);
  Stages stages;
  for (const Need& need : needs_) {
    const std::size_t faults = diagnostics.count();
    diagnostics.attempt([&] {
      stages[need.name()] = workbench_->outline_of(need.plain_request(), environment_, chain);
    });
    note_stage(need, diagnostics, faults);
  }
  auto model = std::make_unique<Model>(varied(diagram_, workbench_->variation()), environment_,
                                       stages, diagnostics);
  for (const Need& need : needs_) diagnostics.attempt([&] { need.request(*model); });
  searches_.emplace(diagram_, diagnostics).validate(*model, diagnostics);
  const Values figures = results_of({}, pending_figures());
  for (const Check& check : case_.checks) {
    diagnostics.attempt([&] { check.judge(readings_of(figures, model->readings())); });
  }
  workbench_->note(*model);

  outline_ = results_of(model->parameters(), model->measures());
  // What rests on a pending stage has no size yet.
  for (const std::string& name : model->result_names())
    outline_[name].numbers.resize(std::max<std::size_t>(outline_[name].numbers.size(), 1));
  outline_.insert(figures.begin(), figures.end());
  for (auto& entry : outline_) entry.second.is_pending = true;
  (needs_.empty() ? models_[{}].model : draft_) = std::move(model);
}

Stages Experiment::run_stages(const Diagram& diagram, Words& warnings) {
  Stages stages;
  // One stage's `set` may read another's results, so they are taken as they come to be known.
  while (stages.size() < needs_.size()) {
    Diagnostics ignored;
    Model known(parameters_alone(diagram), environment_, stages, ignored);
    const std::size_t done = stages.size();
    for (const Need& need : needs_) {
      const auto request = stages.contains(need.name()) ? std::nullopt : need.request(known);
      if (!request) continue;
      try {
        const Report report = workbench_->report_of(*request, environment_);
        stages[need.name()] = results_of(report.parameters, report.run.measures);
        warnings.insert(warnings.end(), report.run.warnings.begin(), report.run.warnings.end());
      } catch (const SimulationError& error) {
        throw error.within(fmt::format("in the stage '{}'", need.name()));
      }
    }
    if (stages.size() > done) continue;
    const Need& stuck = *std::ranges::find_if(
        needs_, [&](const Need& need) { return !stages.contains(need.name()); });
    throw InputError(stuck.plain_request().asked_at,
                     fmt::format("the values set in the stage '{}' cannot be known before it runs",
                                 stuck.name()),
                     "they rest on its own results, or on one that is missing");
  }
  return stages;
}

Experiment::Built Experiment::build(const Numbers& parameters) {
  Overrides overrides;
  for (const auto& [name, value] : parameters) overrides.push_back(number_override(name, value));
  Diagram diagram = varied(with_overrides(diagram_, overrides), workbench_->variation());
  Diagnostics diagnostics = diagram.diagnostics;
  Words warnings;
  Stages stages = run_stages(diagram, warnings);
  auto model =
      std::make_unique<Model>(std::move(diagram), environment_, std::move(stages), diagnostics);
  diagnostics.throw_if_any();
  // The model now serves only while its stages would be asked the same.
  for (const Need& need : needs_) need.request(*model);
  workbench_->note(*model);
  return {std::move(model), std::move(warnings)};
}

Model& Experiment::model(const Numbers& parameters) {
  Words names;
  for (const auto& entry : parameters) names.push_back(entry.first);
  Built& built = models_[names];
  if (!built.model || (!parameters.empty() && !built.model->adjust(parameters)))
    built = build(parameters);
  return *built.model;
}

void Experiment::gather_warnings(const Model& model, RunResult& result) {
  Words all;
  const auto add = [&](const Words& warnings) {
    for (const std::string& warning : warnings) {
      if (!contains(all, warning)) all.push_back(warning);
    }
  };
  for (const auto& entry : models_) {
    if (entry.second.model.get() == &model) add(entry.second.warnings);
  }
  add(model.warnings());
  add(result.warnings);
  workbench_->note_warnings(all);
  result.warnings = std::move(all);
}

Model& Experiment::settled_model(const Numbers& parameters, Findings& findings) {
  if (!needs_.empty() && !searches_->parameters().empty()) {
    // Only now are the sizes known of what rests on the stages.
    Diagnostics diagnostics;
    searches_->validate(model(parameters), diagnostics);
    diagnostics.throw_if_any();
  }
  findings =
      searches_->run([this](const Numbers& trial) -> Model& { return model(trial); }, parameters);
  return model(findings.parameters);
}

NamedValues Experiment::pending_figures() const {
  NamedValues figures;
  for (const std::string& name : searches_->figure_names())
    figures.emplace_back(name, Value{{0}, 0, "", true});
  return figures;
}

NamedValues Experiment::found_by_searches(const Model& model, const NamedValues& figures) const {
  NamedValues found = searches_->parameters().empty() ? NamedValues() : model.parameters();
  std::erase_if(found,
                [&](const auto& entry) { return !contains(searches_->parameters(), entry.first); });
  found.insert(found.end(), figures.begin(), figures.end());
  return found;
}

NamedValues Experiment::result_shapes() {
  NamedValues shapes = found_by_searches(model(), pending_figures());
  std::ranges::move(model().measures(), std::back_inserter(shapes));
  return shapes;
}

RunResult Experiment::results(const Numbers& parameters, const HeadStart* head_start) {
  Findings findings;
  Model& model = settled_model(parameters, findings);
  RunResult result = model.run({}, head_start);
  gather_warnings(model, result);
  const NamedValues found = found_by_searches(model, findings.figures);
  result.measures.insert(result.measures.begin(), found.begin(), found.end());
  return result;
}

Report Experiment::run(const Numbers& parameters, const RowSink& sink) {
  const auto began = std::chrono::steady_clock::now();
  Findings findings;
  Model& model = settled_model(parameters, findings);
  Report report{request_.file.string(), diagram_.title, case_.name, environment_.backend};
  try {
    if (case_.diverges.is_empty()) {
      report.run = model.run(sink);
    } else {
      report.verdicts.push_back(run_to_divergence(model, sink, report.run));
    }
  } catch (const SimulationError&) {
    workbench_->note_warnings(model.simulation().warnings());  // they may say why
    throw;
  }
  gather_warnings(model, report.run);
  report.parameters = model.parameters();
  report.searched = searches_->parameters();
  report.run.measures.insert(report.run.measures.begin(), findings.figures.begin(),
                             findings.figures.end());
  report.warnings = findings.warnings;
  report.checks_left_to_suite = checks_across_;
  const Values measures = results_of({}, report.run.measures);
  for (const Check& check : case_.checks)
    report.verdicts.push_back(check.judge(readings_of(measures, model.readings())));
  report.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return report;
}

Verdict Experiment::run_to_divergence(Model& model, const RowSink& sink, RunResult& result) const {
  const bool has_condition = case_.diverges.text != "true";
  Verdict verdict;
  verdict.check = "diverges";
  verdict.place = case_.diverges.place.label();
  verdict.expected = has_condition ? case_.diverges.text + " before the end"
                                   : fmt::format("a state beyond {:g}", kDivergedBeyond);
  try {
    result = model.run(sink);
  } catch (const SimulationError& error) {
    if (!error.diverged()) throw;
    result = {model.measures(), {}, error.time()};
    for (auto& [name, value] : result.measures) {
      std::ranges::fill(value.numbers, kNotANumber);
      value.missing = "the run diverged";
    }
    verdict.passed = true;
    verdict.actual = error.what();
    return verdict;
  }
  // The case has said as much.
  for (const std::string& text : result.instabilities)
    std::erase_if(result.warnings, [&](const std::string& each) { return each.ends_with(text); });
  double largest = 0;
  for (const double x : model.simulation().motion().x) largest = std::max(largest, std::abs(x));
  for (const System::Memory& memory : model.linked().system().memory) {
    const auto slot = static_cast<std::size_t>(&memory - model.linked().system().memory.data());
    if (memory.keeper != System::Keeper::Sampled) continue;
    largest = std::max(largest, std::abs(model.simulation().motion().sides[0][slot]));
  }
  verdict.passed = has_condition ? model.simulation().has_stopped() : largest > kDivergedBeyond;
  verdict.actual = fmt::format("the run ends at t = {:.10g}, with {:.4g} as its largest state",
                               result.end_time, largest);
  return verdict;
}

}  // namespace loopwright
