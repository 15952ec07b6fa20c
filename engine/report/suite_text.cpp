// The part of the text reports that is about suites.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/report/table.hpp"

namespace loopwright {
namespace {

using Status = SuiteEntry::Status;

struct PrintedCount {
  std::size_t agree = 0;
  std::size_t differ = 0;

  void add(const SuiteEntry& entry) {
    for (const Verdict& verdict : entry.verdicts) {
      if (verdict.printed) ++(verdict.printed->agrees ? agree : differ);
    }
  }
  bool any() const { return agree + differ > 0; }
};

std::string verification_note(const Verification& verification) {
  if (!verification.skipped.empty()) return "not repeated: " + verification.skipped;
  if (!verification.holds()) return "not verified";
  std::optional<int> fewest;
  for (const auto& [name, digits] : verification.digits) {
    if (!contains(verification.noise, name)) fewest = std::min(digits, fewest.value_or(digits));
  }
  std::string note = "verified";
  if (fewest) note += " to " + counted(static_cast<std::size_t>(*fewest), "digit");
  for (const auto& [how, error] : verification.repeats) {
    if (!error.empty()) note += ", with no answer " + how;
  }
  return note;
}

std::size_t warning_count(const SuiteEntry& entry) {
  if (entry.sweep) return entry.sweep->warnings.size();
  return entry.report ? entry.report->run.warnings.size() + entry.report->warnings.size() : 0;
}

}  // namespace

std::string_view status_name(Status status) {
  constexpr std::array kNames{"passed", "check_failed", "wrong_input", "simulation_failed",
                              "timed_out"};
  return kNames[static_cast<std::size_t>(status)];
}

std::string entry_line(const SuiteEntry& entry) {
  constexpr std::array kMarks{"pass", "FAIL", "WRONG", "ERROR", "SLOW"};
  std::string detail = entry.sweep ? counted(entry.sweep->runs, "run") + ", " : "";
  detail += counted(entry.verdicts.size(), "check");
  if (warning_count(entry) > 0) detail += ", " + counted(warning_count(entry), "warning");
  PrintedCount printed;
  printed.add(entry);
  if (printed.any())
    detail += fmt::format("; printed: {} agree, {} differ", printed.agree, printed.differ);
  if (entry.verification) detail += "; " + verification_note(*entry.verification);
  const bool has_run = entry.error.empty() || entry.sweep;
  return fmt::format("{:<6}{}{}\n", kMarks[static_cast<std::size_t>(entry.status)], entry.name(),
                     has_run ? " (" + detail + ")" : "");
}

std::string failure_text(const SuiteEntry& entry) {
  std::string text = entry.error.empty() ? "" : entry.error + "\n";
  for (const Verdict& verdict : entry.verdicts) {
    if (verdict.passed) continue;
    text += fmt::format("{}: check failed: {}\n  expected: {}\n  actual:   {}\n", verdict.place,
                        verdict.check, verdict.expected, verdict.actual);
  }
  return entry.verification ? text + faults_text(*entry.verification) : text;
}

std::string suite_summary(const std::vector<SuiteEntry>& entries) {
  std::string text;
  std::size_t failed = 0;
  PrintedCount printed;
  for (const SuiteEntry& entry : entries) {
    printed.add(entry);
    if (entry.status == Status::Passed) continue;
    ++failed;
    text += fmt::format("\n--- {}\n{}", entry.name(), failure_text(entry));
  }
  text += "\n";
  if (printed.any()) {
    text += fmt::format("Of the values that sources print, {} agree and {} differ\n", printed.agree,
                        printed.differ);
  }
  return text + fmt::format("{} passed, {} failed\n", entries.size() - failed, failed);
}

}  // namespace loopwright
