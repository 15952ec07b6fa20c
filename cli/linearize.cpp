#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "cli/pictures.hpp"
#include "engine/experiment/experiment.hpp"
#include "engine/report/json.hpp"
#include "engine/report/linear_text.hpp"

namespace loopwright::cli {

int linearize(const Options& options, const Environment& environment, Workbench& workbench) {
  Diagram diagram = read_diagram(options.file);
  std::vector<YamlEntry> fields;
  for (const auto& [field, text] : options.taps) {
    const Place place = whole_text("--" + field, text);
    if (!text.empty()) fields.push_back({field, place, scalar_at(place)});
  }
  if (!options.as_unity.empty()) {
    const Place place =
        whole_text("--as-unity", fmt::format("[{}]", fmt::join(options.as_unity, ", ")));
    fields.push_back({"as_unity", place, scalar_at(place)});
  }
  if (options.taps.at("open").empty() &&
      (options.taps.at("input").empty() || options.taps.at("output").empty())) {
    throw InputError({}, "linearize needs to know between which blocks",
                     "give --input and --output, or --open");
  }
  const std::string measure = add_linearization(diagram, fields);
  Experiment experiment(diagram, options.request(), environment, workbench);
  Outputs outputs({options.csv, options.json, options.html}, inputs_of(diagram, workbench));
  PictureFiles pictures("linearize", options, environment, workbench, outputs);
  Findings findings;
  Model& model = experiment.settled_model({}, findings);
  const Linearized analysis = model.linearize(measure);
  if (pictures.are_wanted()) {
    SuiteEntry entry{options.file, options.case_name};
    entry.report =
        Report{options.file,        diagram.title,      options.case_name,
               environment.backend, model.parameters(), experiment.searches().parameters()};
    entry.report->warnings = analysis.warnings();
    if (analysis.diagram.is_unstable()) entry.report->run.instabilities = {analysis.instability()};
    pictures.write(Illustrator::of_analysis(diagram, entry, analysis));
  }
  if (!options.csv.empty()) outputs.write(options.csv, to_csv(analysis));
  if (!options.json.empty()) outputs.write(options.json, to_json(analysis));
  outputs.commit();
  outputs.print(to_text(analysis));
  for (const Words& warnings : {findings.warnings, analysis.warnings()}) {
    for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", warning);
  }
  return kAllIsWell;
}

}  // namespace loopwright::cli
