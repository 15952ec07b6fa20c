#include "engine/experiment/sweep.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "cli/pictures.hpp"
#include "cli/progress.hpp"
#include "cli/ranks.hpp"
#include "engine/experiment/plot_plan.hpp"
#include "engine/report/json.hpp"
#include "engine/report/sweep_file.hpp"
#include "engine/report/table.hpp"

namespace loopwright::cli {
namespace {

SuiteEntry entry_of(const SweepReport& report) {
  using Status = SuiteEntry::Status;
  SuiteEntry entry{report.file, report.case_name, SuiteEntry::Kind::Sweep};
  entry.verdicts = report.verdicts;
  entry.sweep = report;
  if (status_of(report.verdicts) != kAllIsWell) entry.status = Status::CheckFailed;
  if (report.has_failed_runs()) {
    entry.status = Status::SimulationFailed;
    entry.error = counted(report.failed_runs, "run") + " failed";
  }
  return entry;
}

int lead(const Options& options, const Environment& environment, Workbench& workbench,
         Ranks& ranks) {
  const Diagram diagram = read_diagram(options.file);
  Sweep sweep(diagram, options.request(), environment, workbench);
  if (!diagram["plots"].is_empty())
    validate_plots({diagram, options.request(), environment, workbench});
  refuse_inputs_as_outputs({options.csv, options.json, options.html},
                           inputs_of(diagram, workbench));
  Outputs outputs({options.json, options.html}, workbench.files());
  PictureFiles pictures("sweep", options, environment, workbench, outputs);
  if (options.resumes && options.csv.empty()) {
    throw InputError({}, "--resume needs the file to go on with", "add --csv OUT");
  }
  std::uint64_t done = 0;
  std::optional<plot::SweepTable> table;
  if (pictures.are_wanted()) table.emplace(sweep);
  const auto take = [&](const SweepRow& row) {
    ++done;
    if (table) table->add(row);
  };
  const std::string identity = fingerprint(options.request(), workbench.files());
  std::optional<SweepFile> file;
  if (!options.csv.empty()) {
    file.emplace(options.csv, identity, options.resumes, sweep, take);
    if (file->starts_again()) {
      fmt::print(stderr,
                 "the rows in '{}' have other columns than this version gives, and are run again\n",
                 file->partial_path());
    }
  }
  const auto tell_of_kept_rows = [&] {
    if (!file || !file->can_resume()) return;
    fmt::print(stderr, "{} of {} rows are kept in '{}'; add --resume to go on\n", done,
               sweep.size(), file->partial_path());
  };
  try {
    Progress progress(sweep.size(), done);
    const auto deliver = [&](const std::vector<SweepRow>& rows) {
      if (file) file->write(rows);
      std::ranges::for_each(rows, take);
      if (options.csv != "-") progress.advance(rows.size());
    };
    sweep.run(ranks.are_several() ? ranks.jobs() : options.job_count(), deliver,
              ranks.enlist(identity));
    ranks.dismiss();
  } catch (const Interrupted&) {
    tell_of_kept_rows();
    throw;
  } catch (const OutputError&) {
    tell_of_kept_rows();
    throw;
  }
  const SweepReport report = sweep.finish();
  const auto write_files = [&] {
    outputs.write(options.json, to_json(report));
    if (table) pictures.write(pictures.illustrator().of_sweep(diagram, entry_of(report), *table));
    if (file) file->commit();
  };
  outputs.deliver(write_files, options.csv != "-" ? to_text(report) : "");
  const int status = report.has_failed_runs() ? kSimulationFailed : status_of(report.verdicts);
  if (status != kAllIsWell && (options.csv == "-" || options.json == "-" || options.html == "-"))
    fmt::print(stderr, "{}", to_text(report));
  return status;
}

}  // namespace

int sweep(const Options& options, const Environment& environment, Workbench& workbench) {
  Ranks ranks(options.jobs, environment.poll);
  if (ranks.is_first()) return lead(options, environment, workbench, ranks);
  const std::string identity = ranks.await_fingerprint();
  if (identity.empty()) return kAllIsWell;
  const Diagram diagram = read_diagram(options.file);
  Sweep sweep(diagram, options.request(), environment, workbench);
  if (identity != fingerprint(options.request(), workbench.files())) {
    throw InputError({}, "the ranks do not all see the same diagram, data and command");
  }
  ranks.serve(sweep);
  return kAllIsWell;
}

}  // namespace loopwright::cli
