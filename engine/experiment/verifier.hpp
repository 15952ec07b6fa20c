#pragma once

#include <functional>
#include <vector>

#include "engine/experiment/sweep.hpp"
#include "engine/experiment/verification.hpp"

namespace loopwright {

// Repeats one case more finely and by another method, with its stages and searches, and says how
// far its results hold. The repeats write nothing, and their warnings are dropped.
class Verifier {
 public:
  using Judge = std::function<std::vector<Verdict>(const Environment&, Workbench&)>;

  Verifier(const Diagram& diagram, Request request, Environment environment, Workbench& workbench);

  Verification of_run(const Report& first);
  // Row by row. The digits are those of the worst.
  Verification of_sweep(const Sweep& sweep, const std::vector<SweepRow>& rows,
                        const std::vector<Verdict>& verdicts, double seconds, std::size_t jobs);
  // For checks that `judge` makes of several runs.
  Verification of_checks(const std::vector<Verdict>& first, const Judge& judge);

 private:
  using Action = std::function<void(const std::string& how, const Environment&, Workbench&)>;

  Verification repeat(double first_seconds, const Action& action);
  std::function<Experiment()> experiment_on(Workbench& workbench) const;
  bool has_nothing_to_vary(bool changes_parameters);

  const Diagram& diagram_;
  Request request_;
  Environment environment_;
  Workbench& workbench_;
  Experiment plain_;
};

}  // namespace loopwright
