#pragma once

#include <string>
#include <vector>

#include "engine/experiment/suite.hpp"

namespace loopwright {

// Rows with their columns lined up, each after `indent`.
std::string aligned(const std::vector<Words>& rows, const std::string& indent = "  ");

std::string values_table(const NamedValues& values);
// With its heading; empty if nothing was searched for.
std::string found_table(NamedValues parameters, const Words& searched);
std::string checks_table(const std::vector<Verdict>& verdicts);
std::string to_text(const Report& report);
std::string to_text(const SweepReport& report);
std::string to_text(const Verification& verification);
std::string faults_text(const Verification& verification);

// As in JSON and JUnit files.
std::string_view status_name(SuiteEntry::Status status);
std::string entry_line(const SuiteEntry& entry);
// Its error, and each check that failed, with the expected and the actual value.
std::string failure_text(const SuiteEntry& entry);
// Every failure, and then the count.
std::string suite_summary(const std::vector<SuiteEntry>& entries);

}  // namespace loopwright
