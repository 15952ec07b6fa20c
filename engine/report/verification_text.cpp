// The part of the text reports that is about --verify.
#include <fmt/core.h>

#include "engine/report/table.hpp"

namespace loopwright {

std::string faults_text(const Verification& verification) {
  std::string text;
  for (const std::string& fault : verification.faults) text += "not verified: " + fault + "\n";
  return text;
}

std::string to_text(const Verification& verification) {
  if (!verification.skipped.empty() && verification.digits.empty())
    return "Not repeated: " + verification.skipped + "\n";
  Words ways;
  std::string failures;
  for (const auto& [how, error] : verification.repeats) {
    if (error.empty()) ways.push_back(how);
    if (!error.empty()) failures += fmt::format("No answer {}: {}\n", how, error);
  }
  std::vector<Words> rows;
  for (const auto& [name, digits] : verification.digits) {
    rows.push_back({name, counted(static_cast<std::size_t>(digits), "digit"),
                    contains(verification.noise, name) ? "(moves only within noise)" : ""});
  }
  const std::string heading = !verification.skipped.empty()
                                  ? "Digits that hold, since " + verification.skipped + "\n"
                              : ways.empty() ? ""
                              : rows.empty() ? "Repeated " + join_words(ways) + "\n"
                                             : "Digits that hold " + join_words(ways) + "\n";
  return heading + aligned(rows) + failures + faults_text(verification);
}

}  // namespace loopwright
