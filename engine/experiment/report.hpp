#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "engine/experiment/verification.hpp"
#include "engine/model/model.hpp"

namespace loopwright {

// What one run of one case gave.
struct Report {
  std::string file;
  std::string title;
  std::string case_name;
  Backend backend = Backend::Interpreter;
  NamedValues parameters = {};
  Words searched = {};  // the parameters that were found, and not given
  RunResult run = {};   // with the warnings of the diagram and of its stages too
  std::vector<Verdict> verdicts = {};
  Words warnings = {};  // that have no place
  std::size_t checks_left_to_suite = 0;
  double seconds = 0;  // that it took
  std::optional<Verification> verification = {};

  bool passed() const {
    return std::ranges::all_of(verdicts, &Verdict::passed) &&
           (!verification || verification->holds());
  }
};

// The parameters and the measures, as other diagrams and other cases read them.
Values results_of(const NamedValues& parameters, const NamedValues& measures);

// Lets checks read a table of values, which must outlive the readings. Other names are
// looked up in `rest`, if it is given.
Readings readings_of(const Values& values, const Readings& rest = {});

}  // namespace loopwright
