#include "engine/experiment/variation.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "solvers/adaptive_method.hpp"

namespace loopwright {
namespace {

// The word may stand in a parameter.
std::string solver_of(const Diagram& diagram) {
  const Yaml& written = diagram["simulation"].at("solver");
  const Yaml* text = diagram["parameters"].at(written.text).find("text");
  return text != nullptr ? text->text : written.text;
}

bool has_fixed_step(const Diagram& diagram) {
  return contains({"euler", "rk4"}, solver_of(diagram));
}

// An explicit method is the last choice, since it is hopeless if the diagram is stiff.
std::string other_solver(const Diagram& diagram) {
  const std::string solver = solver_of(diagram);
  if (has_fixed_step(diagram) || solver == "bdf") return "auto";
  if (has_bdf()) return "bdf";
  return solver == "rosenbrock4" ? "dopri5" : "rosenbrock4";
}

std::string formula_of(const Yaml& value) {
  return value.items.size() == 1 ? formula_of(value.items[0]) : "(" + value.text + ")";
}

// An `atol` far above a state would leave the other method with no control of its error at all.
void drop_coarse_atol(Diagram& diagram) {
  Yaml section = diagram["simulation"];
  const std::string& written = section.at("atol").text;
  char* end = nullptr;
  if (std::strtod(written.c_str(), &end) < 1e-13 && *end == '\0') return;
  std::erase_if(section.entries, [](const YamlEntry& entry) { return entry.key == "atol"; });
  diagram.root.set({"simulation", section.place, section});
}

}  // namespace

// The other method must be well ahead of the first run, though it may suit the diagram less.
double tightening_of(Variation variation, const Diagram& diagram) {
  if (variation == Variation::OtherMethod) return 1e-4;
  return variation == Variation::Finer && !has_fixed_step(diagram) ? 1e-2 : 1;
}

Diagram varied(Diagram diagram, Variation variation) {
  const Yaml settings = diagram["simulation"];
  if (variation == Variation::None || settings.find("stop") == nullptr) return diagram;
  const auto setting = [&](const char* key, const std::string& otherwise = "") {
    return settings.find(key) != nullptr ? formula_of(settings.at(key)) : otherwise;
  };
  Overrides changes;
  const auto change = [&](const char* key, const std::string& value) {
    changes.push_back(parse_override(fmt::format("simulation.{}={}", key, value), "--verify"));
  };
  const std::string longest =
      setting("max_step", fmt::format("({} - {}) / 50", setting("stop"), setting("start", "0")));
  if (variation == Variation::OtherMethod) {
    change("solver", other_solver(diagram));
    change("max_step", longest + " / 4.3");
    // Near rounding, a tolerance only makes an implicit method stall.
    if (!setting("rtol").empty())
      change("rtol", fmt::format("min(max({0}, 1e-8), 1e4 * {0})", setting("rtol")));
    drop_coarse_atol(diagram);
  } else if (has_fixed_step(diagram)) {
    change("step", setting("step") + " / 4");
  } else {
    // No whole ratio, so that the steps fall elsewhere.
    change("max_step", longest + " / 2.7");
  }
  return with_overrides(std::move(diagram), changes);
}

std::string describe(Variation variation, const Diagram& diagram) {
  if (variation == Variation::Finer)
    return has_fixed_step(diagram) ? "at a quarter of the step" : "at tighter tolerances";
  if (diagram["simulation"].is_empty()) return "by other methods";
  return has_fixed_step(diagram) ? "by an adaptive method" : "by " + other_solver(diagram);
}

}  // namespace loopwright
