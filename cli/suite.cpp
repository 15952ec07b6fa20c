#include "engine/experiment/suite.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "cli/pictures.hpp"
#include "cli/progress.hpp"
#include "engine/report/json.hpp"
#include "engine/report/junit.hpp"
#include "engine/report/table.hpp"

namespace loopwright::cli {
namespace {

using Status = SuiteEntry::Status;

int worst_status(const std::vector<SuiteEntry>& entries) {
  const auto any = [&](Status status) {
    return std::ranges::count(entries, status, &SuiteEntry::status) > 0;
  };
  if (any(Status::WrongInput)) return kWrongInput;
  if (any(Status::SimulationFailed) || any(Status::TimedOut)) return kSimulationFailed;
  return any(Status::CheckFailed) ? kCheckFailed : kAllIsWell;
}

void write_reports(const Options& options, Outputs& outputs,
                   const std::vector<SuiteEntry>& entries) {
  if (!options.json.empty()) outputs.write(options.json, to_json(entries));
  if (!options.junit.empty()) outputs.write(options.junit, to_junit(entries));
  outputs.commit();
}

// Beside the whole reports of an earlier run, and not over them.
void keep_what_is_finished(Options options, const std::vector<SuiteEntry>& entries) {
  for (std::string* path : {&options.json, &options.junit}) *path = partial_name(*path);
  Outputs outputs({options.json, options.junit}, {});
  write_reports(options, outputs, entries);
}

}  // namespace

int suite(const Options& options, const Environment& environment, Workbench& workbench) {
  Suite suite(options.paths,
              {options.filter, options.job_count(), options.time_limit, options.overrides(),
               options.verifies},
              environment, workbench);
  Outputs outputs({options.json, options.junit, options.html}, workbench.files());
  PictureFiles pictures("suite", options, environment, workbench, outputs);
  std::vector<SuiteEntry> entries;
  try {
    Progress progress(suite.size(), 0);
    suite.run([&](SuiteEntry entry) {
      progress.clear();
      outputs.print(entry_line(entry));
      progress.advance(1);
      entries.push_back(std::move(entry));
    });
    progress.clear();
    if (pictures.are_wanted())
      pictures.write_suite(pictures.illustrator().of_suite(entries, options.job_count()));
  } catch (const Interrupted&) {
    keep_what_is_finished(options, entries);
    outputs.print(suite_summary(entries));
    fmt::print(stderr, "{} did not finish\n", counted(suite.size() - entries.size(), "case"));
    throw;
  } catch (const OutputError&) {
    keep_what_is_finished(options, entries);
    throw;
  }
  refuse_inputs_as_outputs({options.json, options.junit, options.html}, workbench.files());
  write_reports(options, outputs, entries);
  outputs.print(suite_summary(entries));
  return worst_status(entries);
}

}  // namespace loopwright::cli
