#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/experiment/sweep.hpp"

namespace loopwright {

// One line of a suite: a case, a diagram's checks across its cases, or a sweep.
struct SuiteEntry {
  enum class Kind { Case, Across, Sweep };
  enum class Status { Passed, CheckFailed, WrongInput, SimulationFailed, TimedOut };

  std::string file;
  std::string case_name;
  Kind kind = Kind::Case;
  Status status = Status::Passed;
  std::string error = {};
  std::vector<Verdict> verdicts = {};
  std::optional<Report> report = {};
  std::optional<SweepReport> sweep = {};
  double seconds = 0;
  std::optional<Verification> verification = {};

  // Without the file; empty for a diagram that has no cases.
  std::string label() const;
  std::string name() const { return label().empty() ? file : file + ": " + label(); }
};

struct SuiteOptions {
  std::string filter;  // a part of the names to run
  std::size_t jobs = 1;
  double time_limit = kInfinity;  // in seconds, for each entry
  Overrides overrides;
  bool verifies = false;
};

// Every diagram below some paths. One that fails does not stop the others.
class Suite {
 public:
  // Throws an input error if there is nothing to run.
  Suite(const Words& paths, SuiteOptions options, Environment environment, Workbench& workbench);

  std::size_t size() const { return tasks_.size(); }
  // The entries come in the same order for any number of jobs.
  void run(const std::function<void(SuiteEntry)>& deliver);

 private:
  struct Task {
    SuiteEntry entry;
    std::shared_ptr<const Diagram> diagram;
  };

  void plan(const std::string& file);
  Environment timed() const;
  SuiteEntry carry_out(const Task& task);
  void run_case(const Diagram& diagram, SuiteEntry& entry);
  void run_across(const Diagram& diagram, SuiteEntry& entry);
  std::vector<Verdict> judge_across(const Diagram& diagram, const std::string& file,
                                    const Environment& environment, Workbench& workbench) const;
  void run_sweep(const Diagram& diagram, SuiteEntry& entry);

  SuiteOptions options_;
  Environment environment_;
  Workbench& workbench_;
  std::vector<Task> tasks_;
};

// The files that end in .yaml or .yml below the paths, in order, without those in hidden folders.
Words find_diagrams(const Words& paths);

}  // namespace loopwright
