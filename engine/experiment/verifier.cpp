#include "engine/experiment/verifier.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "engine/experiment/comparison.hpp"

namespace loopwright {
namespace {

constexpr const char* kNothingToVary = "nothing in it rests on a step or a tolerance";

// When a repeat is given up, from the seconds that the run before it took. Without the finer one
// there is little to go by, so it gets longer.
double patience_for(Variation variation, double seconds) {
  return variation == Variation::Finer ? 60 + 300 * seconds
                                       : std::min(10 + 30 * seconds, 40 + 2 * seconds);
}

struct GivenUp {};

// Some of a sweep's runs have failed only in the repeat.
class FailedRuns : public SimulationError {
 public:
  explicit FailedRuns(const std::string& message) : SimulationError(message) {}
};

NamedValues found_and_measured(const Report& report) {
  NamedValues results = report.parameters;
  std::erase_if(results,
                [&](const auto& entry) { return !contains(report.searched, entry.first); });
  results.insert(results.end(), report.run.measures.begin(), report.run.measures.end());
  return results;
}

void take_in_row(const Verification& row, const Numbers& parameters, Verification& all) {
  for (const auto& [name, digits] : row.digits) {
    const auto known = std::ranges::find(all.digits, name, &std::pair<std::string, int>::first);
    if (known != all.digits.end()) known->second = std::min(known->second, digits);
    if (known == all.digits.end()) all.digits.emplace_back(name, digits);
  }
  for (const std::string& name : row.noise) {
    if (!contains(all.noise, name)) all.noise.push_back(name);
  }
  Words settings;
  for (const auto& [name, value] : parameters)
    settings.push_back(fmt::format("{} = {:.10g}", name, value));
  for (const std::string& fault : row.faults)
    all.faults.push_back(fmt::format("with {}, {}", join_words(settings), fault));
}

}  // namespace

Verifier::Verifier(const Diagram& diagram, Request request, Environment environment,
                   Workbench& workbench)
    : diagram_(diagram),
      request_(std::move(request)),
      environment_(std::move(environment)),
      workbench_(workbench),
      plain_(diagram_, request_, environment_, workbench_) {}

std::function<Experiment()> Verifier::experiment_on(Workbench& workbench) const {
  return [this, &workbench] { return Experiment(diagram_, request_, environment_, workbench); };
}

// Other parameters may give states to a diagram that only samples as it stands.
bool Verifier::has_nothing_to_vary(bool changes_parameters) {
  if (!plain_.diagram()["needs"].is_empty()) return false;
  if (plain_.diagram()["simulation"].is_empty()) return true;
  return !changes_parameters && plain_.searches().parameters().empty() &&
         !is_fixed_step(plain_.model().settings().solver) && !plain_.model().simulation().adapts();
}

Verification Verifier::repeat(double first_seconds, const Action& action) {
  using Watch = std::chrono::steady_clock;
  Verification verification;
  double last_seconds = first_seconds;
  for (const Variation variation : {Variation::Finer, Variation::OtherMethod}) {
    const auto seconds = [began = Watch::now()] {
      return std::chrono::duration<double>(Watch::now() - began).count();
    };
    const double limit = patience_for(variation, last_seconds);
    Environment environment = environment_;
    environment.poll = [&] {
      environment_.poll();
      if (seconds() > limit) throw GivenUp();
    };
    auto& [how, error] = verification.repeats.emplace_back();
    how = describe(variation, plain_.diagram());
    try {
      action(how, environment, workbench_.for_repeats(variation));
    } catch (const GivenUp&) {
      error = "it takes too long";
    } catch (const InputError& refusal) {
      error = refusal.diagnostics()[0].message;
    } catch (const SimulationError& failure) {
      error = failure.what();
      // That another method cannot cope says nothing against the run, but that it blows up does.
      if (variation == Variation::Finer || failure.diverged())
        verification.faults.push_back(fmt::format("the run fails {}: {}", how, failure.what()));
    }
    last_seconds = seconds();
  }
  const auto has_failed = [](const Verification::Repeat& each) { return !each.error.empty(); };
  if (verification.holds() && std::ranges::all_of(verification.repeats, has_failed))
    verification.faults.emplace_back("no repeat gives an answer");
  return verification;
}

Verification Verifier::of_run(const Report& first) {
  Verification verification;
  verification.skipped = plain_.chosen_case().unverified;
  if (!verification.skipped.empty()) return verification;
  std::vector<Take> takes{{"", found_and_measured(first), experiment_on(workbench_)}};
  if (has_nothing_to_vary(false)) {
    verification.skipped = kNothingToVary;
  } else {
    std::vector<std::vector<Verdict>> verdicts;
    verification = repeat(
        first.seconds, [&](const std::string& how, const Environment& timed, Workbench& bench) {
          const Report report = bench.report_of(request_, timed, &diagram_);
          takes.push_back({how, found_and_measured(report), experiment_on(bench)});
          verdicts.push_back(report.verdicts);
        });
    if (verdicts.empty()) return verification;
    for (std::size_t k = 0; k < verdicts.size(); ++k)
      compare_verdicts(first.verdicts, verdicts[k], takes[k + 1].how, verification);
  }
  compare_results(takes, {}, plain_.model().settings(), verification);
  return verification;
}

Verification Verifier::of_sweep(const Sweep& sweep, const std::vector<SweepRow>& rows,
                                const std::vector<Verdict>& verdicts, double seconds,
                                std::size_t jobs) {
  Verification verification;
  verification.skipped = plain_.chosen_case().unverified;
  if (verification.skipped.empty() && has_nothing_to_vary(true))
    verification.skipped = kNothingToVary;
  if (!verification.skipped.empty()) return verification;

  std::vector<Take> takes{{"", {}, experiment_on(workbench_)}};
  std::vector<std::vector<SweepRow>> tables;
  Verification of_checks;
  verification =
      repeat(seconds, [&](const std::string& how, const Environment& timed, Workbench& bench) {
        Sweep again(diagram_, request_, timed, bench);
        std::vector<SweepRow> table;
        again.run(jobs, [&](const std::vector<SweepRow>& more) {
          for (const SweepRow& row : more) {
            if (row.has_failed() && !rows.at(table.size()).has_failed())
              throw FailedRuns(fmt::format("run {} {}", table.size() + 1, row.note));
            table.push_back(row);
          }
        });
        compare_verdicts(verdicts, again.finish().verdicts, how, of_checks);
        tables.push_back(std::move(table));
        takes.push_back({how, {}, experiment_on(bench)});
      });
  std::ranges::move(of_checks.faults, std::back_inserter(verification.faults));
  if (tables.empty()) return verification;
  constexpr std::size_t kMostFaults = 10;
  for (std::size_t index = 0; index < rows.size(); ++index) {
    environment_.poll();
    for (std::size_t k = 0; k < takes.size(); ++k)
      takes[k].results = sweep.results_in(k == 0 ? rows[index] : tables[k - 1][index]);
    const Numbers parameters = sweep.parameters_in(rows[index]);
    Verification row;
    compare_results(takes, parameters, plain_.model().settings(), row);
    if (verification.faults.size() >= kMostFaults) row.faults.clear();
    take_in_row(row, parameters, verification);
  }
  return verification;
}

Verification Verifier::of_checks(const std::vector<Verdict>& first, const Judge& judge) {
  Verification changes;
  Verification verification =
      repeat(kInfinity, [&](const std::string& how, const Environment& timed, Workbench& bench) {
        compare_verdicts(first, judge(timed, bench), how, changes);
      });
  std::ranges::move(changes.faults, std::back_inserter(verification.faults));
  return verification;
}

}  // namespace loopwright
