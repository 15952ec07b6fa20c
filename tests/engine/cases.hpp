// Small diagrams whose values are known in closed form.
#pragma once

#include <sstream>
#include <string>
#include <vector>

#include "tests/support/checks.hpp"

namespace loopwright::test {

struct Expected {
  std::string expression;
  std::string time;
  double value;
};

// `blocks` come one to a line, and `settings` are those under `simulation`.
inline std::string diagram_with(const std::string& settings, const std::string& blocks) {
  std::string yaml = "blocks:\n";
  std::istringstream lines(blocks);
  for (std::string line; std::getline(lines >> std::ws, line);) yaml += "  " + line + "\n";
  const bool has_tolerance = settings.find("tol:") != std::string::npos;
  return yaml + "simulation: {" + settings +
         (has_tolerance ? "}\n" : ", rtol: 1e-9, atol: 1e-12}\n");
}

// The settings as they are if they name a solver, and otherwise with each kind of adaptive one.
inline std::vector<std::string> with_each_solver(const std::string& settings) {
  if (settings.find("solver:") != std::string::npos) return {settings};
  return {settings + ", solver: auto", settings + ", solver: rosenbrock4"};
}

inline void check_values(const std::string& settings, const std::string& blocks,
                         const std::vector<Expected>& values, double margin = 1e-6) {
  std::string measures = "measures:\n";
  for (std::size_t k = 0; k < values.size(); ++k) {
    measures += "  m_" + std::to_string(k) + ": {type: value, of: \"" + values[k].expression +
                "\", at: " + values[k].time + "}\n";
  }
  for (const std::string& each : with_each_solver(settings)) {
    const Result run = simulate(diagram_with(each, blocks) + measures, {.records = false});
    for (std::size_t k = 0; k < values.size(); ++k) {
      INFO(values[k].expression << " at " << values[k].time << " with " << each);
      CHECK(run["m_" + std::to_string(k)] == near(values[k].value, margin));
    }
  }
}

inline void check_failure(const std::string& settings, const std::string& blocks,
                          const std::vector<std::string>& phrases) {
  for (const std::string& each : with_each_solver(settings)) {
    const std::string message = simulation_error(diagram_with(each, blocks), {.records = false});
    INFO(blocks << "\nwith " << each);
    for (const std::string& phrase : phrases) CHECK_THAT(message, Contains(phrase));
  }
}

}  // namespace loopwright::test
