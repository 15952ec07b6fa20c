#include "engine/linear/long_run.hpp"

#include <algorithm>
#include <cmath>

#include "engine/linear/held_inputs.hpp"
#include "engine/linear/names.hpp"

namespace loopwright {

LongRun::LongRun(const Diagram& diagram, const Library& library, const Stages& stages,
                 Backend backend, const System& original, const Elaboration& of_original,
                 const Bypasses& bypasses)
    : original_(original),
      of_original_(of_original),
      elaboration_(diagram, library, stages, prepared(), ignored_),
      schedule_counts_(hold_inputs(bypassed(bypasses))),
      block_slots_(system_.memory.size()),
      linked_(system_, backend, true),
      simulation_(linked_, Solver::Automatic, std::nullopt),
      variables_(linked_) {}

System& LongRun::prepared() {
  system_.start = system_.graph.add_parameter(original_.start.value());
  system_.seed = system_.graph.add_parameter(0);
  return system_;
}

// The wires have the same numbers here, but their expressions must be of this graph.
System& LongRun::bypassed(const Bypasses& bypasses) {
  for (const auto& entry : bypasses)
    system_.wires[entry.first].value = as_unity(elaboration_, system_, entry.first).value();
  return system_;
}

void LongRun::take_parameters(const Memory& memory) {
  Graph& graph = system_.graph;
  graph.set_parameter(system_.start, original_.start.value());
  graph.set_parameter(system_.seed, original_.seed.value());
  for (const auto& [name, leaf] : elaboration_.adjustable())
    graph.set_parameter(leaf, of_original_.adjustable().at(name).value());
  for (const auto& [slot, count] : schedule_counts_) graph.set_parameter(count, memory[slot]);
  graph.refresh_values();
}

// A few tenths of a second.
double LongRun::most_steps() const {
  return std::clamp(5e6 / static_cast<double>(variables_.size()), 5e3, 1e5);
}

double LongRun::longest_span() const {
  double hits_in_unit_time = 0;
  for (const System::Clock& clock : original_.clocks) {
    if (!clock.times) hits_in_unit_time += 1 / clock.period.value();
  }
  return 0.8 * most_steps() / hits_in_unit_time;
}

std::vector<double> LongRun::present(std::vector<double> values) {
  const std::vector<double> own = variables_.values(simulation_.motion());
  for (std::size_t k = 0; k < variables_.of_memory(block_slots_); ++k) {
    const System::Memory* memory = variables_.memory(k);
    if (memory == nullptr || memory->keeper != System::Keeper::Engine) values[k] = own[k];
  }
  std::copy(own.end() - std::ssize(system_.delays), own.end(),
            values.end() - std::ssize(system_.delays));
  return values;
}

std::optional<LongRun::Ending> LongRun::run(const RunSettings& settings, const Memory& memory,
                                            const std::vector<double>& values, double span) {
  constexpr int kParts = 8;
  struct TooManySteps {};
  const auto watch_steps = [&] {
    if (static_cast<double>(simulation_.stats().steps + simulation_.stats().events) > most_steps())
      throw TooManySteps();
  };
  take_parameters(memory);
  RunSettings own{.start = settings.start,
                  .stop = settings.start + span,
                  .max_step = span / kParts,
                  .tolerance = {1e-8, 1e-12, true, true, 1e-3}};
  own.poll = [&] {
    settings.poll();
    watch_steps();
  };
  Ending ending{values, {}, std::vector<double>(values.size()), {}};
  try {
    simulation_.start(own, {});
    for (int part = 1; part <= kParts; ++part) {
      simulation_.advance(part == kParts ? own.stop : own.start + span * part / kParts);
      watch_steps();
      ending.values = present(values);
      if (4 * part == 3 * kParts) ending.earlier = ending.values;
      for (std::size_t k = 0; k < values.size(); ++k)
        ending.peaks[k] = std::max(ending.peaks[k], std::abs(ending.values[k]));
    }
  } catch (const SimulationError&) {
    return std::nullopt;
  } catch (const TooManySteps&) {
    return std::nullopt;
  }
  Motion& motion = simulation_.motion();
  if (motion.is_on_a_surface()) {
    ending.rates.resize(motion.x.size());
    motion.rates(motion.time(), motion.x.data(), ending.rates.data());
  }
  return ending;
}

}  // namespace loopwright
