#include "tests/support/simulate.hpp"

#include <fmt/core.h>

#include <cmath>
#include <sstream>

#include "blocks/library.hpp"
#include "engine/experiment/experiment.hpp"

namespace loopwright::test {
namespace {

template <class Map>
const auto& entry(const Map& map, const std::string& name) {
  const auto found = map.find(name);
  if (found == map.end()) throw std::out_of_range("the run gave nothing named '" + name + "'");
  return found->second;
}

template <class Error>
std::string error_of(const std::string& yaml, const Setup& setup) {
  try {
    simulate(yaml, setup);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

}  // namespace

double Result::operator[](const std::string& name) const { return entry(values, name); }

const std::vector<double>& Result::column(const std::string& name) const {
  return entry(columns, name);
}

double Result::at(const std::string& name, double t) const {
  const std::vector<double>& times = column("t");
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (std::abs(times[row] - t) <= 1e-12 * std::abs(t)) return column(name)[row];
  }
  throw std::out_of_range(fmt::format("no row was recorded at t = {}", t));
}

Result simulate(const std::string& yaml, const Setup& setup) {
  static const Library standard = standard_library();
  Request request{setup.path, setup.case_name};
  for (const std::string& assignment : setup.sets)
    request.overrides.push_back(parse_override(assignment));
  Workbench workbench;
  Experiment experiment(parse_diagram(whole_text(setup.path, yaml)), request,
                        {setup.library != nullptr ? setup.library : &standard, setup.backend},
                        workbench);
  Result result;
  std::vector<std::vector<double>*> columns{&result.columns["t"]};
  for (const std::string& name : experiment.model().columns())
    columns.push_back(&result.columns[name]);
  const RowSink sink = [&](double t, std::span<const double> values) {
    columns[0]->push_back(t);
    for (std::size_t k = 0; k < values.size(); ++k) columns[k + 1]->push_back(values[k]);
  };
  const Report report = experiment.run({}, setup.records ? sink : RowSink());
  for (const auto& [name, value] : results_of(report.parameters, report.run.measures)) {
    const Words names = element_names(name, value.numbers.size());
    for (std::size_t k = 0; k < names.size(); ++k) result.values[names[k]] = value.numbers[k];
    if (!value.missing.empty()) result.missing[name] = value.missing;
  }
  for (const Verdict& verdict : report.verdicts) {
    if (!verdict.passed) result.failed_checks.push_back(verdict.check + ": " + verdict.actual);
  }
  for (const std::string& warning : report.run.warnings) result.warnings += warning + "\n";
  result.check_count = report.verdicts.size();
  result.steps = report.run.stats.steps;
  result.events = report.run.stats.events;
  return result;
}

std::string input_error(const std::string& yaml, const Setup& setup) {
  return error_of<InputError>(yaml, setup);
}

std::string simulation_error(const std::string& yaml, const Setup& setup) {
  return error_of<SimulationError>(yaml, setup);
}

std::string diagram_of(const std::string& blocks, double stop, double every) {
  std::string yaml = "blocks:\n";
  std::istringstream lines(blocks);
  for (std::string line; std::getline(lines >> std::ws, line);) yaml += "  " + line + "\n";
  return yaml +
         fmt::format("simulation: {{stop: {}, rtol: 1e-10, atol: 1e-12}}\nrecord: {{every: {}}}\n",
                     stop, every);
}

}  // namespace loopwright::test
