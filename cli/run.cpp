#include <fmt/core.h>

#include <cmath>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "cli/pictures.hpp"
#include "engine/experiment/experiment.hpp"
#include "engine/experiment/plot_plan.hpp"
#include "engine/experiment/verifier.hpp"
#include "engine/report/csv.hpp"
#include "engine/report/json.hpp"
#include "engine/report/table.hpp"

namespace loopwright::cli {
namespace {

struct Written {
  bool has_rows = false;
  // Blocks are checked at the ends of steps, and a row may fall between them.
  std::string first_not_finite;
};

RowSink start_csv(const std::string& path, Experiment& experiment, Outputs& outputs,
                  Written& written) {
  if (path.empty()) return {};
  Words columns = experiment.model().columns();
  columns.insert(columns.begin(), "t");
  outputs.write(path, csv_header(columns));
  return [&, columns, line = std::string()](double t, std::span<const double> values) mutable {
    written.has_rows = true;
    for (std::size_t k = 0; k < values.size() && written.first_not_finite.empty(); ++k) {
      if (std::isfinite(values[k])) continue;
      written.first_not_finite = fmt::format(
          "the recorded '{}' is not a finite number, first at t = {:.10g}", columns.at(k + 1), t);
    }
    line.clear();
    append_csv_numbers(line, {&t, 1});
    append_csv_numbers(line, values);
    line.back() = '\n';
    outputs.write(path, line);
  };
}

// For when a file has taken standard output.
void tell_of_failures(const Report& report) {
  for (const Verdict& verdict : report.verdicts) {
    if (verdict.passed) continue;
    fmt::print(stderr, "{}: check failed: {} ({})\n", verdict.place, verdict.check, verdict.actual);
  }
  if (report.verification) fmt::print(stderr, "{}", faults_text(*report.verification));
}

}  // namespace

int run(const Options& options, const Environment& environment, Workbench& workbench) {
  const Diagram diagram = read_diagram(options.file);
  Experiment experiment(diagram, options.request(), environment, workbench);
  if (experiment.diagram().only_defines_types()) {
    throw InputError(experiment.diagram().root.place, "this file only defines types",
                     "import it into a diagram, and run that");
  }
  if (!options.section.empty() && experiment.diagram()[options.section].is_empty()) {
    throw InputError(
        {}, fmt::format("the diagram has no '{}' section", options.section),
        fmt::format("add one, or see 'loopwright {} --help' for its flags", options.section));
  }
  const PlotPlans plots = read_plots(experiment);
  Outputs outputs({options.csv, options.json, options.html}, inputs_of(diagram, workbench));
  PictureFiles pictures(plot::or_else(options.section, "run"), options, environment, workbench,
                        outputs);
  const auto show = [&](const SuiteEntry& entry) {
    if (!pictures.are_wanted()) return;
    pictures.write(pictures.illustrator().of_run(diagram, entry, options.section == "fit"),
                   !entry.error.empty());
  };

  using Status = SuiteEntry::Status;
  Report report;
  Written written;
  try {
    report = experiment.run({}, start_csv(options.csv, experiment, outputs, written));
  } catch (const SimulationError& error) {
    show({options.file, options.case_name, {}, Status::SimulationFailed, error.what()});
    outputs.keep_as(options.html, partial_page_name(options.html));
    if (written.has_rows) outputs.keep_as(options.csv, partial_name(options.csv));
    throw;
  }
  if (!written.first_not_finite.empty()) report.warnings.push_back(written.first_not_finite);
  if (options.verifies)
    report.verification =
        Verifier(diagram, options.request(), environment, workbench).of_run(report);
  const auto write_files = [&] {
    const Status status = report.passed() ? Status::Passed : Status::CheckFailed;
    SuiteEntry entry{options.file, options.case_name, {}, status, "", report.verdicts, report};
    entry.verification = report.verification;
    show(entry);
    if (!options.json.empty()) outputs.write(options.json, to_json(report));
  };
  outputs.deliver(write_files, to_text(report));
  for (const std::string& warning : report.warnings) fmt::print(stderr, "warning: {}\n", warning);
  if (options.csv == "-" || options.json == "-" || options.html == "-") tell_of_failures(report);
  return report.passed() ? kAllIsWell : kCheckFailed;
}

}  // namespace loopwright::cli
