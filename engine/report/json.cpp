#include "engine/report/json.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "engine/report/linear_text.hpp"
#include "engine/report/table.hpp"

namespace loopwright {
namespace {

using Json = nlohmann::ordered_json;

std::string dump(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

// An ordered object looks each new key up, which is quadratic for a wide vector.
void append(Json& object, const std::string& key, Json value) {
  object.get_ref<Json::object_t&>().emplace_back(key, std::move(value));
}

Json numbers_of(const NamedValues& values) {
  Json object = Json::object();
  for (const auto& [name, value] : values) {
    const Words names = element_names(name, value.numbers.size());
    for (std::size_t k = 0; k < names.size(); ++k) append(object, names[k], value.numbers[k]);
  }
  return object;
}

Json reasons_of(const NamedValues& values) {
  Json object = Json::object();
  for (const auto& [name, value] : values) {
    if (!value.missing.empty()) append(object, name, value.missing);
  }
  return object;
}

Json checks_of(const std::vector<Verdict>& verdicts) {
  Json list = Json::array();
  for (const Verdict& verdict : verdicts) {
    Json check{{"check", verdict.check},
               {"place", verdict.place},
               {"passed", verdict.passed},
               {"expected", verdict.expected},
               {"actual", verdict.actual}};
    if (const auto& printed = verdict.printed) {
      check["printed"] = {
          {"value", printed->value}, {"agrees", printed->agrees}, {"reason", printed->reason}};
    }
    list.push_back(std::move(check));
  }
  return list;
}

void add_verification(const std::optional<Verification>& verification, Json& json) {
  if (!verification) return;
  const auto text_or_null = [](const std::string& text) {
    return text.empty() ? Json() : Json(text);
  };
  Json digits = Json::object();
  for (const auto& [name, count] : verification->digits) append(digits, name, count);
  Json repeats = Json::array();
  for (const auto& [how, error] : verification->repeats)
    repeats.push_back({{"how", how}, {"error", text_or_null(error)}});
  json["verified"] = std::move(digits);
  json["verification"] = {{"passed", verification->holds()},
                          {"skipped", text_or_null(verification->skipped)},
                          {"repeats", std::move(repeats)},
                          {"noise", verification->noise},
                          {"faults", verification->faults}};
}

Json json_of(const Report& report) {
  Words warnings = report.run.warnings;
  warnings.insert(warnings.end(), report.warnings.begin(), report.warnings.end());
  Json json{{"file", report.file},
            {"title", report.title},
            {"case", report.case_name.empty() ? Json() : Json(report.case_name)},
            {"passed", report.passed()},
            {"parameters", numbers_of(report.parameters)},
            {"measures", numbers_of(report.run.measures)},
            {"missing", reasons_of(report.run.measures)},
            {"checks", checks_of(report.verdicts)},
            {"warnings", warnings},
            {"stats",
             {{"steps", report.run.stats.steps},
              {"rejected_steps", report.run.stats.rejected_steps},
              {"events", report.run.stats.events},
              {"end_time", report.run.end_time},
              {"backend", backend_name(report.backend)}}}};
  add_verification(report.verification, json);
  return json;
}

Json json_of(const SweepReport& report) {
  Json statistics = Json::object();
  for (std::size_t k = 0; k < report.results.size(); ++k) {
    Json column = Json::object();
    for (std::size_t j = 0; j < Statistics::names().size(); ++j) {
      append(column, Statistics::names()[j], report.statistics[k][j]);
    }
    append(statistics, report.results[k], std::move(column));
  }
  return {{"file", report.file},
          {"title", report.title},
          {"case", report.case_name.empty() ? Json() : Json(report.case_name)},
          {"passed",
           !report.has_failed_runs() && std::ranges::all_of(report.verdicts, &Verdict::passed)},
          {"runs", report.runs},
          {"failed_runs", report.failed_runs},
          {"statistics", std::move(statistics)},
          {"checks", checks_of(report.verdicts)},
          {"warnings", report.warnings}};
}

Json json_of(const SuiteEntry& entry) {
  constexpr std::array kKinds{"case", "across", "sweep"};
  Json json{{"name", entry.name()},
            {"file", entry.file},
            {"case", entry.case_name.empty() ? Json() : Json(entry.case_name)},
            {"kind", kKinds[static_cast<std::size_t>(entry.kind)]},
            {"status", status_name(entry.status)},
            {"error", entry.error.empty() ? Json() : Json(entry.error)},
            {"measures", Json::object()}};
  if (entry.report) json.update(json_of(*entry.report));
  if (entry.sweep) json.update(json_of(*entry.sweep));
  json["passed"] = entry.status == SuiteEntry::Status::Passed;
  json["checks"] = checks_of(entry.verdicts);
  add_verification(entry.verification, json);
  return json;
}

}  // namespace

std::string to_json(const Report& report) { return dump(json_of(report)); }

std::string steady_json(const NamedValues& parameters, const NamedValues& signals) {
  return dump({{"parameters", numbers_of(parameters)}, {"signals", numbers_of(signals)}});
}

std::string to_json(const Linearized& analysis) {
  const LinearModel& model = analysis.model;
  const auto matrix = [&](bool of_rates, bool by_states) {
    Json rows = Json::array();
    const std::size_t first = by_states ? 0 : model.order();
    for (std::size_t row = 0; row < model.rows.size(); ++row) {
      if ((row < model.order()) != of_rates) continue;
      std::vector<double> numbers(by_states ? model.order() : model.rows.size() - first);
      for (const auto& [column, value] : model.rows[row]) {
        if ((column < model.order()) == by_states) numbers[column - first] = value;
      }
      rows.push_back(numbers);
    }
    return rows;
  };
  const NamedValues figures = figures_of(analysis);
  Json json = numbers_of(figures);
  json["missing"] = reasons_of(figures);
  const std::optional<std::vector<Complex>> poles = analysis.poles();
  json["poles"] = poles ? Json::array() : Json();
  for (const Complex& pole : poles.value_or(std::vector<Complex>()))
    json["poles"].push_back({pole.real(), pole.imag()});
  json["gain_crossovers"] = Json::array();
  json["phase_crossovers"] = Json::array();
  for (const GainCrossover& each : analysis.gain_crossovers) {
    json["gain_crossovers"].push_back({{"frequency", each.frequency},
                                       {"phase_margin", each.phase_margin},
                                       {"delay_margin", each.delay_margin}});
  }
  for (const PhaseCrossover& each : analysis.phase_crossovers) {
    json["phase_crossovers"].push_back(
        {{"frequency", each.frequency}, {"gain_margin", each.gain_margin}});
  }
  json["warnings"] = analysis.warnings();
  json.update({{"period", model.period > 0 ? Json(model.period) : Json()},
               {"sample_times", model.sample_times},
               {"states", model.states},
               {"delays", model.delays},
               {"a", matrix(true, true)},
               {"b", matrix(true, false)},
               {"c", matrix(false, true)},
               {"d", matrix(false, false)}});
  return dump(json);
}

std::string to_json(const SweepReport& report) { return dump(json_of(report)); }

std::string to_json(const std::vector<SuiteEntry>& entries) {
  const auto passed = std::ranges::count(entries, SuiteEntry::Status::Passed, &SuiteEntry::status);
  const auto failed = std::ssize(entries) - passed;
  Json json{{"passed", failed == 0},
            {"counts", {{"passed", passed}, {"failed", failed}}},
            {"cases", Json::array()}};
  for (const SuiteEntry& entry : entries) json["cases"].push_back(json_of(entry));
  return dump(json);
}

}  // namespace loopwright
