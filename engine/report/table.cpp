#include "engine/report/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace loopwright {
namespace {

std::string heading_of(const auto& report) {
  return (report.title.empty() ? report.file : report.title) +
         (report.case_name.empty() ? "\n" : fmt::format(" (case {})\n", report.case_name));
}

}  // namespace

std::string aligned(const std::vector<Words>& rows, const std::string& indent) {
  std::vector<std::size_t> widths;
  for (const Words& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k + 1 < row.size(); ++k) {
      widths[k] = std::max(widths[k], character_count(row[k]));
    }
  }
  std::string text;
  for (const Words& row : rows) {
    std::string line = indent;
    for (std::size_t k = 0; k < row.size(); ++k) {
      line += row[k];
      if (k + 1 < row.size()) line.append(widths[k] + 2 - character_count(row[k]), ' ');
    }
    text += line.erase(line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string values_table(const NamedValues& values) {
  std::vector<Words> rows;
  for (const auto& [name, value] : values) {
    const Words names = element_names(name, value.numbers.size());
    for (std::size_t k = 0; k < names.size(); ++k) {
      rows.push_back({names[k], std::isnan(value.numbers[k])
                                    ? "missing: " + value.missing
                                    : fmt::format("{:.8g}", value.numbers[k])});
    }
  }
  return aligned(rows);
}

std::string found_table(NamedValues parameters, const Words& searched) {
  std::erase_if(parameters, [&](const auto& entry) { return !contains(searched, entry.first); });
  return parameters.empty() ? "" : "\nParameters found\n" + values_table(parameters);
}

std::string checks_table(const std::vector<Verdict>& verdicts) {
  std::vector<Words> rows;
  for (const Verdict& verdict : verdicts) {
    rows.push_back({verdict.passed ? "pass" : "FAIL", verdict.check, verdict.actual});
    if (const auto& printed = verdict.printed) {
      const std::string outcome = printed->agrees           ? "agrees"
                                  : printed->reason.empty() ? "differs"
                                                            : "differs: " + printed->reason;
      rows.push_back({"", fmt::format("  printed {}, {}", printed->value, outcome)});
    }
  }
  return aligned(rows);
}

std::string to_text(const SweepReport& report) {
  std::vector<Words> rows{Statistics::names()};
  rows[0].insert(rows[0].begin(), "");
  for (std::size_t k = 0; k < report.results.size(); ++k) {
    rows.push_back({report.results[k]});
    for (const double value : report.statistics[k]) {
      rows.back().push_back(std::isnan(value)
                                ? "-"
                                : fmt::format("{:.{}g}", value, rows.back().size() == 1 ? 15 : 6));
    }
  }
  std::string text = heading_of(report);
  if (!report.results.empty()) text += "\n" + aligned(rows);
  if (!report.verdicts.empty()) text += "\nChecks\n" + checks_table(report.verdicts);
  text += fmt::format("\n{}, {} failed", counted(report.runs, "run"), report.failed_runs);
  return text + (report.failed_runs > 0 ? "; the first " + report.first_failure : "") + "\n";
}

std::string to_text(const Report& report) {
  std::string text = heading_of(report);
  for (const std::string& each : report.run.instabilities) text += "\nUNSTABLE: " + each + ".\n";
  text += found_table(report.parameters, report.searched);
  if (!report.run.measures.empty()) text += "\nMeasures\n" + values_table(report.run.measures);
  if (!report.verdicts.empty()) text += "\nChecks\n" + checks_table(report.verdicts);
  if (report.verification) text += "\n" + to_text(*report.verification);
  if (report.checks_left_to_suite > 0) {
    text += fmt::format("\nLeft to 'suite': {} across cases\n",
                        counted(report.checks_left_to_suite, "check"));
  }
  const RunStats& stats = report.run.stats;
  if (stats.steps == 0 && report.run.end_time == 0) return text;
  return text + fmt::format("\nRan to t = {:.8g} in {} with {}, on the {} back end\n",
                            report.run.end_time,
                            counted(static_cast<std::size_t>(stats.steps), "step"),
                            counted(static_cast<std::size_t>(stats.events), "event"),
                            backend_name(report.backend));
}

}  // namespace loopwright
