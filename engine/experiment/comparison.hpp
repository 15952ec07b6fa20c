#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "engine/experiment/result_noise.hpp"
#include "engine/experiment/verification.hpp"

namespace loopwright {

// The results of a run, or of one of its repeats.
struct Take {
  std::string how;
  NamedValues results;
  std::function<Experiment()> experiment;  // that gives them
};

// Adds the digits, the noise and the faults. The first take is the run, with these settings, and
// the last is the best.
void compare_results(const std::vector<Take>& takes, const Numbers& parameters,
                     const RunSettings& settings, Verification& verification);
void compare_verdicts(const std::vector<Verdict>& first, const std::vector<Verdict>& repeated,
                      const std::string& how, Verification& verification);

}  // namespace loopwright
