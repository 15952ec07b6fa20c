#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/experiment/experiment.hpp"
#include "engine/experiment/statistics.hpp"
#include "engine/experiment/sweep_plan.hpp"

namespace loopwright {

struct SweepRow {
  static constexpr std::string_view kFailed = "failed: ";

  std::vector<double> values;  // the swept parameters, then the results; NaN where there is none
  std::string note;            // why the run failed, or why a result is missing
  Words warnings = {};

  bool has_failed() const { return note.starts_with(kFailed); }
};

struct SweepReport {
  std::string file, title, case_name;
  std::uint64_t runs = 0;
  std::uint64_t failed_runs = 0;
  std::string first_failure;
  bool may_fail = false;
  Words results;
  std::vector<std::vector<double>> statistics;  // for each result, as Statistics::names()
  std::vector<Verdict> verdicts;
  Words warnings;  // for each place, those of one run

  bool has_failed_runs() const { return failed_runs > 0 && !may_fail; }
};

// Many runs of one case, with the parameters that its `sweep` section gives.
class Sweep {
 public:
  // Gives `count` rows from `first`. It serves one thread.
  using Worker = std::function<std::vector<SweepRow>(std::uint64_t first, std::uint64_t count)>;

  Sweep(const Diagram& diagram, Request request, Environment environment, Workbench& workbench);

  // Throws the faults of the case's sweep, if it has one, without running anything.
  static void validate(Experiment& experiment);

  std::uint64_t size() const { return plan_.size(); }
  std::size_t swept_count() const { return plan_.names().size(); }
  // Of a row's values.
  Words columns() const;
  Numbers parameters_in(const SweepRow& row) const;
  NamedValues results_in(const SweepRow& row) const;

  // Whether a row has the parameters of the one with that number.
  bool is_row(std::uint64_t index, const SweepRow& row) const;
  // Takes in the next row, as an earlier attempt left it.
  void restore(const SweepRow& row);
  // Runs the rest. The rows come in order, and are the same for any number of jobs, and of
  // other workers.
  void run(std::size_t jobs, const std::function<void(const std::vector<SweepRow>&)>& deliver,
           const std::vector<Worker>& others = {});
  Worker worker();
  SweepReport finish();

 private:
  std::vector<SweepRow> run_rows(Experiment& experiment, std::uint64_t first,
                                 std::uint64_t count) const;
  SweepRow run_row(Experiment& experiment, const Numbers& parameters,
                   const HeadStart* head_start) const;

  const Diagram& diagram_;
  Request request_;
  Workbench& workbench_;
  Experiment experiment_;
  SweepPlan plan_;
  NamedValues shapes_;
  SweepReport report_;
  Statistics statistics_;
  RunWarnings warnings_;
  std::size_t lanes_;
};

}  // namespace loopwright
