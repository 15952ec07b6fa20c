// The part of a model that finds steady states and linear models.
#include <fmt/core.h>

#include "engine/linear/names.hpp"
#include "engine/model/model.hpp"

namespace loopwright {

std::string add_linearization(Diagram& diagram, std::vector<YamlEntry> fields) {
  std::string name = "linearization";
  const auto is_taken = [&](const YamlEntry& section) {
    return section.value.find(name) != nullptr;
  };
  while (std::ranges::any_of(diagram.root.entries, is_taken)) name += '_';
  const Place place = whole_text("linearize", Linearization::kType);
  fields.push_back({"type", place, scalar_at(place)});
  Yaml measures = diagram["measures"];
  measures.set({name, place, {Yaml::Kind::Map, place, "", {}, std::move(fields)}});
  diagram.root.set({"measures", place, std::move(measures)});
  return name;
}

void Model::read_steady(Diagnostics& diagnostics) {
  const Yaml& section = diagram_["steady"];
  if (diagram_.root.find("steady") == nullptr) return;
  section.as_map("'steady'");
  check_keys(section, {"vary", "hold"}, "'steady'", diagnostics);
  bool is_whole = true;
  for (const Yaml& name : section.require("vary", "'steady'").one_or_many()) {
    const auto leaf = elaboration_.adjustable().find(name.as_text("a parameter to vary"));
    if (first_guesses_.contains(name.text)) continue;
    if (leaf != elaboration_.adjustable().end()) {
      trim_.parameters.push_back(leaf->second);
      first_guesses_[name.text] = leaf->second.value();
      continue;
    }
    require_parameter(diagram_, name);
    throw InputError(name.place,
                     fmt::format("'{}' must be written as a plain number to be varied", name.text),
                     "that number is the first guess");
  }
  for (const Yaml& written : section.require("hold", "'steady'").one_or_many()) {
    const std::optional<Signal> gap = signal_of(parse_equation(written));
    is_whole = is_whole && gap;
    for (const Expr& element : gap.value_or(Signal())) {
      trim_.gaps.push_back(element);
      trim_.conditions.push_back(written.text);
    }
  }
  if (!is_whole || trim_.gaps.size() == trim_.parameters.size()) return;
  throw InputError(
      section.place,
      fmt::format("'steady' holds {} but varies {}", counted(trim_.gaps.size(), "value"),
                  counted(first_guesses_.size(), "parameter")),
      "free one parameter for each value held");
}

RunSettings Model::steady_settings(const Bypasses& bypasses) {
  std::vector<std::size_t> wires;
  for (const auto& entry : bypasses) wires.push_back(entry.first);
  std::unique_ptr<Equilibrium>& equilibrium = equilibria_[wires];
  if (!equilibrium) {
    equilibrium = std::make_unique<Equilibrium>(linked(), trim_, bypasses, [this, bypasses] {
      return std::make_unique<LongRun>(diagram_, *environment_.library, stages_,
                                       environment_.backend, system_, elaboration_, bypasses);
    });
  }
  for (const auto& [name, guess] : first_guesses_)
    system_.graph.set_parameter(elaboration_.adjustable().at(name), guess);
  system_.graph.refresh_values();
  simulation().start(settings_, {});
  RunSettings settings = settings_;
  settings.start_values = equilibrium->solve(simulation().motion(), settings_);
  if (const std::optional<InputError> fault = broken_requirement()) {
    throw SimulationError(settings.start,
                          "in the steady state, " + fault->diagnostics()[0].message);
  }
  if (!keeps_assumptions()) {
    throw SimulationError(settings.start,
                          "the steady state needs parameters that change the diagram's structure; "
                          "start them nearer to their values, and off 0");
  }
  return settings;
}

RunSettings Model::run_settings() {
  return fields_.initial.says("steady") || !trim_.gaps.empty() ? steady_settings() : settings_;
}

NamedValues Model::steady_state() {
  RunSettings settings = steady_settings();
  settings.has_mean_noise = true;
  NamedValues values;
  recorder().record(settings, std::vector{settings.start},
                    [&](double, std::span<const double> row) {
                      for (const double value : row)
                        values.emplace_back(columns()[values.size()], Value{{value + 0.0}, 0, ""});
                    });
  simulation().start(settings, {&recorder()});
  simulation().finish();
  return values;
}

Linearized Model::linearize(const std::string& measure) {
  const Linearization& request = measures_.linearization(measure);
  return linearize(request, request.at.says("steady") ? settings_ : run_settings(),
                   RootList::GapFree);
}

Linearized Model::linearize(const Linearization& request, RunSettings settings, RootList list) {
  const bool is_steady = request.at.says("steady");
  if (is_steady && settings.start_values.empty())
    settings = steady_settings(request.bypasses(elaboration_, system_));
  settings.has_mean_noise = is_steady;
  const double time = request.at.given && !is_steady ? request.at[0].value() : settings.start;
  if (!(time >= settings.start && time <= settings.stop)) {
    request.at.refuse(fmt::format("must lie within the run, from {:.10g} to {:.10g}",
                                  settings.start, settings.stop));
  }
  simulation().start(settings, {});
  simulation().advance(time);
  if (simulation().motion().time() < time) {
    throw SimulationError(simulation().motion().time(),
                          "the run has stopped before the time to linearize at");
  }
  std::unique_ptr<Linearizer>& linearizer = linearizers_[&request];
  if (!linearizer) {
    linearizer = std::make_unique<Linearizer>(
        linked(), request.taps(system_.graph), request.bypasses(elaboration_, system_),
        variable_names(elaboration_, system_, Variables(linked())));
  }
  return linearizer->at(simulation().motion(), list);
}

}  // namespace loopwright
