#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/compile/elaboration.hpp"
#include "engine/compile/linked.hpp"
#include "engine/linear/equilibrium.hpp"
#include "engine/linear/linearizer.hpp"
#include "engine/measure/measure_set.hpp"
#include "engine/model/check.hpp"
#include "engine/model/recorder.hpp"
#include "engine/model/simulation_fields.hpp"
#include "engine/simulate/simulation.hpp"

namespace loopwright {

// What every model of one command is built and run with.
struct Environment {
  const Library* library = nullptr;
  Backend backend = default_backend();
  std::function<void()> poll = [] {};  // may throw, to end the work
  double tightening = 1;               // multiplies every tolerance, to verify a run
};

struct RunResult {
  NamedValues measures;
  RunStats stats;
  double end_time = 0;
  Words warnings = {};       // that only the run could find, each as "place: warning: text"
  Words instabilities = {};  // the texts of those that tell of an unstable loop
};

using Numbers = std::map<std::string, double>;

// A diagram, compiled. It can run again with other values of its parameters, on one thread at a
// time.
class Model {
 public:
  // Faults are added to `diagnostics`, and a model that has any can only be asked for its names.
  Model(Diagram diagram, Environment environment, Stages stages, Diagnostics& diagnostics);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  ~Model();

  // False if these values change the structure, are refused, or are not plain numbers in the
  // diagram: then only a new model can say what they give.
  bool adjust(const Numbers& parameters);

  // The rows of `record` go to `sink`, if there is one. Throws SimulationError.
  RunResult run(const RowSink& sink = {}, const HeadStart* head_start = nullptr);
  // How many runs can go at once, in the lanes of the processor's vectors.
  std::size_t lanes();
  // Runs in lanes those that can go together. The parameters must be adjusted again afterwards.
  std::vector<std::optional<HeadStart>> head_starts(std::span<const Numbers> runs);
  // Every recorded signal.
  NamedValues steady_state();
  // As the `linearize` measure of that name asks.
  Linearized linearize(const std::string& measure);

  // These give nothing if the expression rests on an error or on a pending stage.
  // Over parameters. From then on, the model serves only while the value stays.
  std::optional<Value> fixed_value(const Syntax& syntax);
  // Over parameters, measures and signals. The syntax must outlive the model.
  const std::optional<Signal>& result_of(const Syntax& syntax);

  // Those of the data in a signal that fall within the run.
  std::vector<double> time_stamps(const Signal& signal);
  // Runs, and gives the elements of a signal from result_of() at each of the rising times.
  std::vector<double> sample(const Signal& signal, const std::vector<double>& times);

  const Diagram& diagram() const { return diagram_; }
  const RunSettings& settings() const { return settings_; }
  const Words& columns() const { return record_.columns(); }
  NamedValues parameters() const;
  NamedValues measures() const { return measures_.values(); }
  // Under which the parameters and measures appear among the results.
  Words result_names() const;
  // Parameters, and the measures of the last run.
  Readings readings();
  std::vector<std::filesystem::path> files() const;
  const Words& warnings() const { return system_.warnings; }

  Linked& linked();
  Simulation& simulation();
  Elaboration& elaboration() { return elaboration_; }
  // With the steady state to start from, if the diagram asks for that.
  RunSettings run_settings();

 private:
  System& prepare(System& system) const;
  void read_simulation(Diagnostics& diagnostics);
  void read_steady(Diagnostics& diagnostics);
  void take_settings();
  bool keeps_assumptions() const;
  std::optional<InputError> broken_requirement() const;
  RunSettings steady_settings(const Bypasses& bypasses = {});
  void run_in_lanes(std::span<const Numbers> runs, std::vector<std::size_t> chosen,
                    std::span<std::optional<HeadStart>> heads);
  Recorder& recorder();
  void run_once(const RunSettings& settings, std::vector<Observer*> observers);
  Linearized linearize(const Linearization& request, RunSettings settings, RootList list);
  std::optional<Signal> evaluate(const Syntax& syntax, const Evaluator::Lookup& lookup);
  std::optional<Signal> signal_of(const Syntax& syntax);

  Diagram diagram_;
  Environment environment_;
  Stages stages_;
  System system_;
  Elaboration elaboration_;
  MeasureSet measures_;
  RecordPlan record_;
  SimulationFields fields_;
  RunSettings settings_;
  std::optional<std::size_t> stop_slot_;
  std::optional<double> seed_;  // in place of the diagram's
  Trim trim_;
  Numbers first_guesses_;  // of the parameters that the steady state sets

  // Each is made when it is first needed.
  std::unique_ptr<Linked> linked_;
  std::unique_ptr<Simulation> simulation_;
  std::unique_ptr<Recorder> recorder_;
  // By the wires that are bypassed.
  std::map<std::vector<std::size_t>, std::unique_ptr<Equilibrium>> equilibria_;
  std::map<const Linearization*, std::unique_ptr<Linearizer>> linearizers_;
  std::map<const Syntax*, std::optional<Signal>> expressions_;
  std::map<const Signal*, std::unique_ptr<Recorder>> samplers_;
};

// Adds a `linearize` measure with these fields, and returns the name that it has given it.
std::string add_linearization(Diagram& diagram, std::vector<YamlEntry> fields);
// Throws unless the name is that of a numeric parameter.
void require_parameter(const Diagram& diagram, const Yaml& name);
// Reads `a == b` as a - b.
Syntax parse_equation(const Yaml& written);

}  // namespace loopwright
