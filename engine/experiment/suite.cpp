#include "engine/experiment/suite.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <set>

#include "engine/experiment/parallel.hpp"
#include "engine/experiment/plot_plan.hpp"
#include "engine/experiment/validate.hpp"
#include "engine/experiment/verifier.hpp"

namespace loopwright {
namespace {

namespace fs = std::filesystem;
using Status = SuiteEntry::Status;
using Stopwatch = std::chrono::steady_clock;

struct TimedOut {};

double seconds_since(Stopwatch::time_point then) {
  return std::chrono::duration<double>(Stopwatch::now() - then).count();
}

Words diagrams_below(const std::string& folder) {
  Words found;
  for (auto entry = fs::recursive_directory_iterator(folder); entry != fs::end(entry); ++entry) {
    const fs::path& path = entry->path();
    if (path.filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (!entry->is_directory() && contains({".yaml", ".yml"}, path.extension().string())) {
      found.push_back(path.lexically_normal().string());
    }
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace

Words find_diagrams(const Words& paths) {
  Words files;
  std::set<fs::path> seen;
  try {
    for (const std::string& path : paths) {
      if (!fs::exists(path))
        throw InputError({}, fmt::format("there is no file or folder '{}'", path));
      for (const std::string& file : fs::is_directory(path) ? diagrams_below(path) : Words{path}) {
        if (seen.insert(fs::weakly_canonical(file)).second) files.push_back(file);
      }
    }
  } catch (const fs::filesystem_error& error) {
    throw InputError(
        {}, fmt::format("cannot read '{}': {}", error.path1().string(), error.code().message()));
  }
  return files;
}

std::string SuiteEntry::label() const {
  if (kind == SuiteEntry::Kind::Across) return "across cases";
  if (kind == SuiteEntry::Kind::Case) return case_name;
  return case_name.empty() ? "sweep" : "sweep of " + case_name;
}

Suite::Suite(const Words& paths, SuiteOptions options, Environment environment,
             Workbench& workbench)
    : options_(std::move(options)), environment_(std::move(environment)), workbench_(workbench) {
  for (const std::string& file : find_diagrams(paths)) plan(file);
  const bool has_any = !tasks_.empty();
  std::erase_if(tasks_, [&](const Task& task) {
    return task.entry.name().find(options_.filter) == std::string::npos;
  });
  if (tasks_.empty()) {
    throw InputError({}, has_any ? fmt::format("no case has '{}' in its name", options_.filter)
                                 : "there is no diagram to run in " + join_words(paths, "or"));
  }
  // Each sweep takes every job, so they come last, one at a time.
  std::ranges::stable_partition(
      tasks_, [](const Task& task) { return task.entry.kind != SuiteEntry::Kind::Sweep; });
}

void Suite::plan(const std::string& file) {
  workbench_.note_file(file);
  try {
    const auto diagram = std::make_shared<const Diagram>(read_diagram(file));
    Diagnostics faults = diagram->diagnostics;
    const std::vector<Case> cases = read_cases(*diagram, faults);
    if (faults.count() > 0) validate(*diagram, {}, environment_, workbench_);
    if (diagram->only_defines_types()) return;
    for (const Case& each : cases) {
      if (!each.name.empty() || cases.size() == 1) tasks_.push_back({{file, each.name}, diagram});
      if (!each.sweep.is_empty())
        tasks_.push_back({{file, each.name, SuiteEntry::Kind::Sweep}, diagram});
    }
    if (std::ranges::any_of(cases, [](const Case& each) { return !each.checks_across.empty(); })) {
      tasks_.push_back({{file, "", SuiteEntry::Kind::Across}, diagram});
    }
  } catch (const InputError& error) {
    tasks_.push_back(
        {{file, "", SuiteEntry::Kind::Case, Status::WrongInput, error.what()}, nullptr});
  }
}

Environment Suite::timed() const {
  Environment environment = environment_;
  environment.poll = [this, began = Stopwatch::now()] {
    environment_.poll();
    if (seconds_since(began) > options_.time_limit) throw TimedOut();
  };
  return environment;
}

void Suite::run(const std::function<void(SuiteEntry)>& deliver) {
  using Work = OrderedWork<SuiteEntry>;
  const auto sweeps = static_cast<std::size_t>(std::ranges::count(
      tasks_, SuiteEntry::Kind::Sweep, [](const Task& task) { return task.entry.kind; }));
  const Work::Worker worker = [&](std::uint64_t k, std::uint64_t) {
    return Work::Batch{carry_out(tasks_[k])};
  };
  Work(0, size() - sweeps, 1, 1)
      .run(
          options_.jobs, [&] { return worker; },
          [&](Work::Batch& entries) { deliver(std::move(entries[0])); });
  for (const Task& task : std::span(tasks_).last(sweeps)) deliver(carry_out(task));
}

SuiteEntry Suite::carry_out(const Task& task) {
  environment_.poll();
  SuiteEntry entry = task.entry;
  if (!task.diagram) return entry;
  const auto began = Stopwatch::now();
  const auto fail = [&](Status status, const std::string& error) {
    entry.status = status;
    entry.error = error;
  };
  try {
    if (entry.kind == SuiteEntry::Kind::Case) {
      run_case(*task.diagram, entry);
    } else if (entry.kind == SuiteEntry::Kind::Across) {
      run_across(*task.diagram, entry);
    } else {
      run_sweep(*task.diagram, entry);
    }
    const bool holds = std::ranges::all_of(entry.verdicts, &Verdict::passed) &&
                       (!entry.verification || entry.verification->holds());
    if (entry.status == Status::Passed && !holds) entry.status = Status::CheckFailed;
  } catch (const InputError& error) {
    fail(Status::WrongInput, error.what());
  } catch (const std::length_error& error) {
    fail(Status::WrongInput, error.what());
  } catch (const SimulationError& error) {
    fail(Status::SimulationFailed, error.what());
  } catch (const std::bad_alloc&) {
    fail(Status::SimulationFailed, "out of memory");
  } catch (const TimedOut&) {
    fail(Status::TimedOut,
         fmt::format("it took longer than the limit of {} s", options_.time_limit));
  }
  entry.seconds = seconds_since(began);
  return entry;
}

void Suite::run_case(const Diagram& diagram, SuiteEntry& entry) {
  const Request request{entry.file, entry.case_name, options_.overrides};
  if (!diagram["plots"].is_empty()) validate_plots({diagram, request, timed(), workbench_});
  const Environment environment = timed();
  Report& report = entry.report.emplace(workbench_.report_of(request, environment));
  report.file = entry.file;
  entry.verdicts = report.verdicts;
  Words of_searches;
  for (const std::string& warning : report.warnings)
    of_searches.push_back(fmt::format("{}: warning: {}", entry.name(), warning));
  workbench_.note_warnings(of_searches);
  if (options_.verifies)
    entry.verification = Verifier(diagram, request, environment, workbench_).of_run(report);
}

void Suite::run_across(const Diagram& diagram, SuiteEntry& entry) {
  validate(diagram, options_.overrides, environment_, workbench_);
  const Environment environment = timed();
  const Verifier::Judge judge = [&](const Environment& with, Workbench& workbench) {
    return judge_across(diagram, entry.file, with, workbench);
  };
  entry.verdicts = judge(environment, workbench_);
  if (!options_.verifies) return;
  entry.verification =
      Verifier(diagram, {entry.file, "", options_.overrides}, environment, workbench_)
          .of_checks(entry.verdicts, judge);
}

std::vector<Verdict> Suite::judge_across(const Diagram& diagram, const std::string& file,
                                         const Environment& environment,
                                         Workbench& workbench) const {
  Diagnostics none;
  const std::vector<Case> cases = read_cases(diagram, none);
  Experiment plain(diagram, {file, "", options_.overrides}, environment, workbench);
  std::map<std::string, Values> results{{"", results_of(plain.model().parameters(), {})}};
  const auto fetch = [&](const std::string& name) {
    if (results.contains(name) || diagram["cases"].find(name) == nullptr) return;
    try {
      const Report report = workbench.report_of({file, name, options_.overrides}, environment);
      results[name] = results_of(report.parameters, report.run.measures);
    } catch (const SimulationError& error) {
      throw error.within(fmt::format("in the case '{}'", name));
    }
  };
  std::vector<Verdict> verdicts;
  for (const Case& each : cases) {
    for (const Check& check : each.checks_across) {
      fetch(each.name);
      check.for_each_name(
          [&](const Syntax& name) { fetch(name.text.substr(0, name.text.find('.'))); });
      verdicts.push_back(check.judge(readings_of(across_cases(results, each.name))));
      if (!each.name.empty()) verdicts.back().check.insert(0, each.name + ": ");
    }
  }
  return verdicts;
}

void Suite::run_sweep(const Diagram& diagram, SuiteEntry& entry) {
  const Request request{entry.file, entry.case_name, options_.overrides};
  const Environment environment = timed();
  Sweep sweep(diagram, request, environment, workbench_);
  std::vector<SweepRow> rows;
  const auto began = Stopwatch::now();
  sweep.run(options_.jobs, [&](const std::vector<SweepRow>& more) {
    if (options_.verifies) rows.insert(rows.end(), more.begin(), more.end());
  });
  const SweepReport& report = entry.sweep.emplace(sweep.finish());
  entry.verdicts = report.verdicts;
  if (options_.verifies && !report.has_failed_runs()) {
    entry.verification =
        Verifier(diagram, request, environment, workbench_)
            .of_sweep(sweep, rows, report.verdicts, seconds_since(began), options_.jobs);
  }
  if (!report.has_failed_runs()) return;
  entry.status = Status::SimulationFailed;
  entry.error = fmt::format("{} of {} runs failed; the first {}", report.failed_runs, report.runs,
                            report.first_failure);
}

}  // namespace loopwright
