#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/api/bridge.hpp"
#include "engine/experiment/experiment.hpp"

namespace loopwright {
namespace {

using ExternalSlots = std::map<std::string, std::vector<std::size_t>>;

// Such a block's memory is all that it has.
ExternalSlots external_slots(Model& model) {
  ExternalSlots slots;
  for (const Unit& unit : model.elaboration().outline().units()) {
    const bool is_built_block = unit.kind == Unit::Kind::Block && !unit.scope->is_trial;
    if (is_built_block && unit.value->at("type").text == "external") slots[unit.path];
  }
  const System& system = model.linked().system();
  for (std::size_t slot = 0; slot < system.memory.size(); ++slot) {
    if (system.memory[slot].keeper != System::Keeper::Sampled) continue;
    const auto owner = slots.find(system.blocks[system.memory[slot].block]);
    if (owner != slots.end()) owner->second.push_back(slot);
  }
  return slots;
}

Readout probe_of(Model& model, const std::string& expression) {
  Diagnostics diagnostics;
  Evaluator evaluator(
      model.linked().system(),
      [&](const Syntax& name) { return model.elaboration().look_up(name); }, diagnostics);
  const Signal signal = evaluator(parse_expression(scalar_at(whole_text("<get>", expression))));
  diagnostics.throw_if_any();
  return {model.linked(), signal.elements()};
}

}  // namespace

struct LiveRun::State {
  State(const Diagram& diagram, const Request& request, std::shared_ptr<const Library> types,
        Cancel first_cancel)
      : file(request.file),
        library(std::move(types)),
        cancel(std::move(first_cancel)),
        experiment(diagram, request, api::environment_of(*library, cancel), workbench),
        model(experiment.settled_model({}, findings)),
        externals(external_slots(model)) {
    if (diagram.root.find("simulation") == nullptr)
      throw InputError({}, "the diagram has nothing to step", "add 'simulation: {stop: ...}'");
    model.simulation().start(model.run_settings(), {});
    cancel = {};
  }

  double time() const { return model.simulation().motion().time(); }

  void require_no_failure() const {
    if (!has_failed) return;
    throw InputError({}, "the run has failed or was interrupted, and cannot go on",
                     "start another");
  }

  // If `action` throws, it leaves the simulation half-way through a step.
  template <class Action>
  void move(const Action& action) {
    has_failed = true;
    action();
    has_failed = false;
  }

  void step_to(double until) {
    require_no_failure();
    const double stop = model.settings().stop;
    const TimeScale scale = model.settings().scale();
    if (!(until >= scale.just_before(time()) && until <= scale.just_after(stop))) {
      throw InputError(
          {},
          fmt::format("cannot step to t = {}: the run is at {} and stops at {}", until, time(),
                      stop),
          until > stop ? "set a later 'simulation.stop' before the start" : "give a later time");
    }
    if (model.simulation().has_stopped() && until > scale.just_after(time()))
      throw InputError({}, fmt::format("'until' has ended the run at t = {}", time()));
    move([&] { model.simulation().advance(until >= scale.just_before(stop) ? stop : until); });
  }

  void add_writes(const std::string& name, const std::vector<double>& values,
                  std::vector<MemoryWrite>& writes) const {
    const auto found = externals.find(name);
    if (found == externals.end()) {
      Words names;
      for (const auto& entry : externals) names.push_back(entry.first);
      throw InputError(
          {}, fmt::format("there is no block of type 'external' named '{}'", name),
          names.empty() ? fmt::format("add '{}: {{type: external}}'", name) : suggest(name, names));
    }
    const std::vector<std::size_t>& slots = found->second;
    if (values.size() != 1 && values.size() != slots.size()) {
      throw InputError({},
                       fmt::format("'{}' has {}, but is given {}", name,
                                   counted(slots.size(), "value"), values.size()),
                       "its 'initial' sets its width");
    }
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
      throw InputError({}, fmt::format("'{}' must be given finite numbers", name));
    for (std::size_t k = 0; k < slots.size(); ++k)
      writes.push_back({slots[k], values[values.size() == 1 ? 0 : k]});
  }

  std::vector<double> read(const std::string& expression) {
    require_no_failure();
    auto known = probes.find(expression);
    if (known == probes.end())
      known = probes.emplace(expression, probe_of(model, expression)).first;
    std::vector<double> values(known->second.size());
    Motion& motion = model.simulation().motion();
    try {
      known->second.run(motion, motion.time(), motion.x.data(), values.data());
    } catch (const BlockFailure& failure) {
      throw SimulationError(motion.time(), failure.what());
    }
    return values;
  }

  std::filesystem::path file;
  std::shared_ptr<const Library> library;
  Cancel cancel;
  Workbench workbench;
  Experiment experiment;
  Findings findings;
  Model& model;
  ExternalSlots externals;
  std::map<std::string, Readout> probes;
  bool has_failed = false;
};

LiveRun BlockDiagram::start(const Cancel& cancel) const {
  return api::with_public_errors(state_->request.file, [&] {
    api::require_something_to_run(*state_->diagram);
    return LiveRun(std::make_unique<LiveRun::State>(*state_->diagram, state_->request,
                                                    state_->library, cancel));
  });
}

LiveRun::LiveRun(std::unique_ptr<State> state) : state_(std::move(state)) {}
LiveRun::LiveRun(LiveRun&& other) noexcept = default;
LiveRun& LiveRun::operator=(LiveRun&& other) noexcept = default;
LiveRun::~LiveRun() = default;

double LiveRun::time() const { return state_->time(); }

double LiveRun::stop_time() const { return state_->model.settings().stop; }

bool LiveRun::has_ended() const {
  Model& model = state_->model;
  return state_->has_failed || model.simulation().has_stopped() || time() >= model.settings().stop;
}

void LiveRun::step_to(double time, const Cancel& cancel) {
  state_->cancel = cancel;
  api::with_public_errors(state_->file, [&] { state_->step_to(time); });
  state_->cancel = {};
}

void LiveRun::set(const std::map<std::string, std::vector<double>>& inputs) {
  api::with_public_errors(state_->file, [&] {
    state_->require_no_failure();
    std::vector<MemoryWrite> writes;
    for (const auto& [name, values] : inputs) state_->add_writes(name, values, writes);
    state_->move([&] { state_->model.simulation().write(writes); });
  });
}

void LiveRun::set(const std::string& input, double value) { set({{input, {value}}}); }

std::vector<double> LiveRun::get_vector(const std::string& expression) {
  return api::with_public_errors(state_->file, [&] { return state_->read(expression); });
}

double LiveRun::get(const std::string& expression) {
  const std::vector<double> values = get_vector(expression);
  if (values.size() == 1) return values[0];
  const InputError error({},
                         fmt::format("'{}' has {}", expression, counted(values.size(), "value")),
                         "choose one, as in x[0], or use get_vector");
  throw Error(Error::Kind::Input, error.what());
}

std::vector<std::string> LiveRun::warnings() const {
  return api::warnings_of(state_->workbench, state_->findings.warnings);
}

}  // namespace loopwright
