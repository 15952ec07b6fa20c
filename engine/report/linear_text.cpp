#include "engine/report/linear_text.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "engine/report/csv.hpp"
#include "engine/report/table.hpp"

namespace loopwright {
namespace {

constexpr std::size_t kMostShown = 12;

std::string matrices(const LinearModel& model) {
  if (model.rows.size() > kMostShown) return "";
  Words columns = model.states;
  Words rows = model.states;
  for (std::string& name : rows) name += model.period > 0 ? " next" : "'";
  for (const std::string& name : element_names("input", model.ports())) columns.push_back(name);
  for (const std::string& name : element_names("output", model.ports())) rows.push_back(name);
  for (std::size_t k = 0; k < model.delays.size(); ++k) {
    columns.push_back(fmt::format("out of delay {}", k));
    rows.push_back(fmt::format("into delay {}", k));
  }
  columns.insert(columns.begin(), "");
  std::vector<Words> table{columns};
  for (std::size_t row = 0; row < model.rows.size(); ++row) {
    table.emplace_back(columns.size(), "0");
    table.back()[0] = rows[row];
    for (const auto& [column, value] : model.rows[row])
      table.back()[column + 1] = fmt::format("{:.6g}", value);
  }
  return "\n[A B; C D]\n" + aligned(table);
}

// What must be read before any figure.
std::string verdict(const Linearized& analysis) {
  std::string text = analysis.instability();
  if (!text.empty())
    text = (analysis.diagram.is_known() ? "UNSTABLE: " : "UNCERTAIN: ") + text + ".\n\n";
  if (analysis.is_loop_gain || !analysis.closed_loop.is_unstable()) return text;
  return text +
         "The margins take this response as the gain round a loop, which would be unstable.\n\n";
}

std::string heading(const LinearModel& model) {
  std::string text = fmt::format("A linear model with {} and {}", counted(model.order(), "state"),
                                 counted(model.delays.size(), "delay"));
  if (model.period > 0) text += fmt::format(", sampled every {:.10g}", model.period);
  if (!model.is_lifted()) return text;
  return text +
         fmt::format(
             "\nThe loop is sampled {} times in that period. Its gain margins are exact; the "
             "other margins are\nthose of a sine injected into it.",
             model.ports());
}

}  // namespace

NamedValues figures_of(const Linearized& analysis) {
  NamedValues figures;
  const Words names = Linearization::result_names();
  for (const Outcome& outcome : Linearization::outcomes(analysis)) {
    figures.emplace_back(names[figures.size()], Value{{outcome.value}, 0, outcome.missing});
  }
  return figures;
}

std::vector<double> unwrapped_phase(const LinearAnalysis& analysis) {
  std::vector<double> phases;
  for (const ResponsePoint& point : analysis.response) {
    const double phase = std::arg(point.value) * 180 / std::numbers::pi;
    // A double integrator starts at -180 degrees, and not at 180.
    const double near = phases.empty() ? -45 : phases.back();
    phases.push_back(near + std::remainder(phase - near, 360));
  }
  return phases;
}

std::string to_text(const Linearized& analysis) {
  const LinearModel& model = analysis.model;
  std::string text =
      verdict(analysis) + heading(model) + "\n\n" + values_table(figures_of(analysis));
  std::vector<Words> delays;
  for (std::size_t k = 0; k < model.delays.size(); ++k)
    delays.push_back({model.delayed[k], fmt::format("{:.8g}", model.delays[k])});
  if (!delays.empty()) text += "\nDelays\n" + aligned(delays);
  const std::vector<Complex> poles = analysis.poles().value_or(std::vector<Complex>());
  if (!poles.empty()) {
    const bool is_all = poles.size() == model.order() && poles.size() <= kMostShown;
    text += is_all ? "\nPoles\n" : "\nThe first poles\n";
    for (const Complex& pole : std::span(poles).first(std::min(poles.size(), kMostShown))) {
      text += pole.imag() == 0 ? fmt::format("  {:.8g}\n", pole.real())
                               : fmt::format("  {:.8g} {:+.8g}j\n", pole.real(), pole.imag());
    }
  }
  return text + matrices(model);
}

std::string to_csv(const Linearized& analysis) {
  std::string text = csv_header({"frequency", "gain", "phase", "real", "imaginary"});
  const std::vector<double> phases = unwrapped_phase(analysis);
  for (std::size_t k = 0; k < phases.size(); ++k) {
    const auto& [frequency, value] = analysis.response[k];
    append_csv_numbers(
        text, std::array{frequency, std::abs(value), phases[k], value.real(), value.imag()});
    text.back() = '\n';
  }
  return text;
}

}  // namespace loopwright
