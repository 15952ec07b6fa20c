#include "engine/model/model.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

namespace loopwright {
namespace {

// Parameters, and what follows from them, need no run.
bool is_timeless(const Diagram& diagram) {
  const auto follows_a_signal = [](const YamlEntry& measure) { return measure.value.is_map(); };
  return diagram.root.find("simulation") == nullptr && diagram.root.find("blocks") == nullptr &&
         !(diagram["parameters"].is_empty() && diagram["measures"].is_empty() &&
           diagram["checks"].is_empty() && diagram["needs"].is_empty()) &&
         std::ranges::none_of(diagram["measures"].entries, follows_a_signal);
}

Diagram with_taps(Diagram diagram) {
  for (const YamlEntry& measure : diagram["measures"].entries) {
    if (measure.value.at("type").text != Linearization::kType) continue;
    for (const char* field : {"input", "output", "open"})
      diagram.tapped.push_back(measure.value.at(field));
  }
  return diagram;
}

}  // namespace

void require_parameter(const Diagram& diagram, const Yaml& name) {
  Words known;
  for (const YamlEntry& entry : diagram["parameters"].entries) {
    if (!entry.value.is_map()) known.push_back(entry.key);
  }
  if (contains(known, name.text)) return;
  throw InputError(name.place, "there is no numeric parameter named '" + name.text + "'",
                   known.empty() ? "list it under 'parameters'" : suggest(name.text, known));
}

Syntax parse_equation(const Yaml& written) {
  Syntax equation = parse_expression(written);
  if (equation.kind != Syntax::Kind::Chain || equation.operators[0] != "==") {
    throw InputError(equation.place, "this is not an equation", "write 'left == right'");
  }
  equation.operators[0] = "-";
  return equation;
}

Model::Model(Diagram diagram, Environment environment, Stages stages, Diagnostics& diagnostics)
    : diagram_(with_taps(std::move(diagram))),
      environment_(std::move(environment)),
      stages_(std::move(stages)),
      elaboration_(diagram_, *environment_.library, stages_, prepare(system_), diagnostics),
      measures_(diagram_["measures"], elaboration_, system_, diagnostics),
      record_(diagram_, elaboration_, system_, diagnostics) {
  if (!diagram_.only_defines_types()) diagnostics.attempt([&] { read_simulation(diagnostics); });
  diagnostics.attempt([&] { read_steady(diagnostics); });
}

Model::~Model() = default;

System& Model::prepare(System& system) const {
  // Blocks may warn by the start, so a plain number is there for them at once.
  const std::string& written = diagram_["simulation"].at("start").text;
  double start = 0;
  std::from_chars(written.data(), written.data() + written.size(), start);
  system.start = system.graph.add_parameter(start);
  system.seed = system.graph.add_parameter(0);
  return system;
}

void Model::read_simulation(Diagnostics& diagnostics) {
  const Yaml* section = diagram_.root.find("simulation");
  if (section == nullptr) {
    if (is_timeless(diagram_)) return;
    const auto is_misspelt = [](const YamlEntry& entry) {
      return nearest_spelling(entry.key, {"simulation"}).has_value();
    };
    if (std::ranges::any_of(diagram_.root.entries, is_misspelt)) return;
    throw InputError({diagram_.root.place.source, 0, 0}, "the diagram does not say when to stop",
                     "add 'simulation: {stop: ...}'");
  }
  Evaluator evaluator(
      system_, [&](const Syntax& name) { return elaboration_.look_up(name); }, diagnostics);
  const Binding binding(fields_, *section, section->place, "'simulation'", {},
                        elaboration_.surroundings(elaboration_.outline().top()));
  if (!binding.fill(fields_, evaluator, diagnostics) || evaluator.is_doubtful()) return;
  if (fields_.until.given) {
    if (fields_.until.width() != 1) fields_.until.refuse("must be one condition");
    stop_slot_ = system_.memory.size();
    system_.blocks.emplace_back("simulation.until");
    system_.places.push_back(fields_.until.place);
    system_.memory.push_back(
        {system_.blocks.size() - 1, System::Keeper::Sampled, 0, unequal(fields_.until[0], 0)});
  }
  take_settings();
  // Only now is the start known for certain.
  if (auto fault = diagnostics.count() == 0 ? broken_requirement() : std::nullopt) throw *fault;
}

void Model::take_settings() {
  if (is_timeless(diagram_)) return;
  settings_ = fields_.settings();
  settings_.poll = environment_.poll;
  settings_.tolerance = settings_.tolerance.times(environment_.tightening);
  record_.ticks(settings_);
  const double seed = seed_.value_or(fields_.seed[0].value());
  if (system_.start.value() == settings_.start && system_.seed.value() == seed) return;
  system_.graph.set_parameter(system_.start, settings_.start);
  system_.graph.set_parameter(system_.seed, seed);
  system_.graph.refresh_values();
}

bool Model::keeps_assumptions() const {
  return std::ranges::all_of(system_.assumptions, [](const System::Assumption& assumption) {
    return assumption.expression.value() == assumption.value;
  });
}

std::optional<InputError> Model::broken_requirement() const {
  for (const System::Requirement& requirement : system_.requirements) {
    if (!requirement.holds.is_fixed() || requirement.holds.value() != 0) continue;
    return InputError(requirement.place, requirement.message(requirement.shown.value()));
  }
  return std::nullopt;
}

bool Model::adjust(const Numbers& parameters) {
  for (const auto& [name, guess] : first_guesses_)
    system_.graph.set_parameter(elaboration_.adjustable().at(name), guess);
  for (const auto& [name, value] : parameters) {
    if (name == "simulation.seed" && value == std::floor(value) &&
        std::abs(value) <= kLargestSeed) {
      seed_ = value;
      continue;
    }
    const auto leaf = elaboration_.adjustable().find(name);
    if (leaf == elaboration_.adjustable().end() || !std::isfinite(value)) return false;
    system_.graph.set_parameter(leaf->second, value);
    if (first_guesses_.contains(name)) first_guesses_[name] = value;
  }
  system_.graph.refresh_values();
  return keeps_assumptions() && !broken_requirement() &&
         Diagnostics().attempt([&] { take_settings(); });
}

Linked& Model::linked() {
  if (!linked_) {
    linked_ =
        std::make_unique<Linked>(system_, environment_.backend, !is_fixed_step(settings_.solver));
  }
  return *linked_;
}

Simulation& Model::simulation() {
  if (!simulation_) {
    simulation_ = std::make_unique<Simulation>(linked(), settings_.solver, stop_slot_);
    measures_.attach(*simulation_);
  }
  return *simulation_;
}

Recorder& Model::recorder() {
  if (!recorder_) recorder_ = std::make_unique<Recorder>(linked(), record_.signals());
  return *recorder_;
}

void Model::run_once(const RunSettings& settings, std::vector<Observer*> observers) {
  simulation().start(settings, std::move(observers));
  simulation().advance(settings.stop);
  simulation().finish();
}

RunResult Model::run(const RowSink& sink, const HeadStart* head_start) {
  const RunSettings settings = run_settings();
  Simulation& simulation = this->simulation();
  RunResult result;
  bool is_first = true;
  const auto run_for = [&](std::vector<Observer*> observers) {
    if (std::exchange(is_first, false) && sink) {
      recorder().record(settings, record_.ticks(settings), sink);
      observers.push_back(&recorder());
    }
    if (is_timeless(diagram_)) return;
    run_once(settings, std::move(observers));
    result = {{}, simulation.stats(), simulation.motion().time(), simulation.warnings()};
  };
  measures_.take(
      settings, run_for,
      [&](const Linearization& request) { return linearize(request, settings, RootList::AsFound); },
      head_start);
  result.measures = measures_.values();
  std::ranges::copy(measures_.warnings(), std::back_inserter(result.warnings));
  result.instabilities = measures_.instabilities();
  return result;
}

NamedValues Model::parameters() const {
  NamedValues values;
  for (const YamlEntry& entry : diagram_["parameters"].entries) {
    const auto reference = elaboration_.outline().resolve(elaboration_.outline().top(), entry.key);
    if (!reference) continue;
    for (const auto& [port, signal] : elaboration_.ports(reference->unit)) {
      Value value{{}, signal.is_matrix() ? signal.rows() : 0, ""};
      for (const Expr& element : signal) value.numbers.push_back(element.value() + 0.0);
      values.emplace_back(entry.key, std::move(value));
    }
  }
  return values;
}

Words Model::result_names() const {
  Words names;
  for (const YamlEntry& entry : diagram_["parameters"].entries) {
    if (!entry.value.is_map()) names.push_back(entry.key);
  }
  for (const YamlEntry& entry : diagram_["measures"].entries)
    std::ranges::move(measures_.result_names(entry.key), std::back_inserter(names));
  return names;
}

Readings Model::readings() {
  return {[this](const Syntax& name) { return measures_.look_up(name); },
          [this](const std::string& name) { return measures_.why_missing(name); }};
}

std::vector<std::filesystem::path> Model::files() const {
  std::vector<std::filesystem::path> files = diagram_.files;
  files.insert(files.end(), system_.files.begin(), system_.files.end());
  return files;
}

}  // namespace loopwright
