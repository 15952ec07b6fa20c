#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/experiment/cases.hpp"
#include "engine/experiment/workbench.hpp"
#include "engine/search/searches.hpp"

namespace loopwright {

// One case of one diagram, with the stages that it needs and the checks that it must meet.
class Experiment {
 public:
  // These validate, without running anything, and throw all the input errors that they find.
  Experiment(const Request& request, Environment environment, Workbench& workbench,
             std::vector<Request> chain = {});
  Experiment(const Diagram& diagram, const Request& request, Environment environment,
             Workbench& workbench, std::vector<Request> chain = {});

  const Diagram& diagram() const { return diagram_; }
  const Case& chosen_case() const { return case_; }
  const Environment& environment() const { return environment_; }
  // The names and sizes of its results, all pending.
  const Values& outline() const { return outline_; }
  // The model as far as it is known before any stage has run.
  Model& draft() { return needs_.empty() ? model() : *draft_; }
  const Searches& searches() const { return *searches_; }

  // The model with these parameters changed, compiled again only if it must be. It serves until
  // the next call with the same names.
  Model& model(const Numbers& parameters = {});
  // The same, after the diagram's searches have set their parameters.
  Model& settled_model(const Numbers& parameters, Findings& findings);

  Report run(const Numbers& parameters = {}, const RowSink& sink = {});
  // What the searches find, and the measures, with no checks.
  RunResult results(const Numbers& parameters, const HeadStart* head_start = nullptr);
  // The same names and sizes, without running.
  NamedValues result_shapes();

 private:
  struct Built {
    std::unique_ptr<Model> model;
    Words warnings = {};  // of its stages
  };

  void validate(std::vector<Request> chain, Diagnostics& diagnostics);
  Built build(const Numbers& parameters);
  Stages run_stages(const Diagram& diagram, Words& warnings);
  void gather_warnings(const Model& model, RunResult& result);
  NamedValues found_by_searches(const Model& model, const NamedValues& figures) const;
  NamedValues pending_figures() const;
  Verdict run_to_divergence(Model& model, const RowSink& sink, RunResult& result) const;

  Request request_;
  Environment environment_;
  Workbench* workbench_;
  Diagram diagram_;
  Case case_;
  std::size_t checks_across_ = 0;
  std::vector<Need> needs_;
  Values outline_;
  std::optional<Searches> searches_;
  std::unique_ptr<Model> draft_;
  std::map<Words, Built> models_;
};

}  // namespace loopwright
