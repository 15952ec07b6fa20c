#pragma once

#include <string>
#include <vector>

#include "engine/experiment/workbench.hpp"

namespace loopwright::cli {

enum ExitStatus {
  kAllIsWell = 0,
  kCheckFailed = 1,
  kWrongInput = 2,
  kSimulationFailed = 3,
  kInterrupted = 130,
};

// Every command's arguments.
struct Options {
  std::string file;
  Words paths;
  Words sets;
  Words plugins;
  std::string case_name;
  std::string backend;
  std::string csv, json, junit, html;
  std::string svg;  // a folder
  std::size_t jobs = 0;

  std::string type;
  bool as_markdown = false;
  std::string filter;
  double time_limit = kInfinity;
  bool resumes = false;
  bool watches = false;
  bool verifies = false;
  std::string drawing;
  Words opened;  // the subsystems to draw with their insides
  // Flags that stand for keys of the diagram, by those keys, as in "fit.vary".
  std::map<std::string, Words> keys;
  // For `linearize`: the fields of its measure.
  std::map<std::string, std::string> taps;
  Words as_unity;
  // The section that the command needs the diagram or its flags to give.
  std::string section;

  Request request() const;
  Overrides overrides() const;
  std::size_t job_count() const;
};

inline int status_of(const std::vector<Verdict>& verdicts) {
  return std::ranges::all_of(verdicts, &Verdict::passed) ? kAllIsWell : kCheckFailed;
}

using Command = int(const Options& options, const Environment& environment, Workbench& workbench);
Command run, validate, blocks, suite, sweep, steady, linearize, draw, schema, start_new, watch;

}  // namespace loopwright::cli
