#include "engine/simulate/simulation.hpp"

#include <fmt/core.h>

#include <utility>

#include "engine/simulate/lockstep.hpp"

namespace loopwright {
namespace {

template <class Action>
void with_time_of_failure(const Motion& motion, Action action) {
  try {
    action();
  } catch (const BlockFailure& failure) {
    throw SimulationError(motion.time(), failure.what());
  }
}

}  // namespace

Simulation::Simulation(Linked& linked, Solver solver, std::optional<std::size_t> stop_slot)
    : parts_(std::make_unique<Parts>(linked, !is_fixed_step(solver), stop_slot)),
      solver_(solver),
      adapts_(!is_fixed_step(solver) && !parts_->only_samples()),
      stepper_(adapts_ ? make_adaptive_stepper(*parts_) : make_fixed_stepper(*parts_)) {}

Simulation::~Simulation() = default;

void Simulation::start(const RunSettings& settings, std::vector<Observer*> observers) {
  parts_->settings = settings;
  parts_->observers = std::move(observers);
  parts_->stats = {};
  stepper_->restart();
  with_time_of_failure(motion(), [&] { parts_->instant.start(parts_->settings); });
}

void Simulation::advance(double until) {
  constexpr double kCoarse = 1e-9;  // of the run
  const RunSettings& settings = parts_->settings;
  const double resolution = settings.scale().resolution(settings.start);
  try {
    with_time_of_failure(motion(), [&] { stepper_->advance(until); });
  } catch (const SimulationError& error) {
    if (error.diverged() || resolution < kCoarse * (settings.stop - settings.start)) throw;
    throw error.within(fmt::format(
        "with so late a start that an instant is {:.2g} long (counting from 0 may help)",
        resolution));
  }
}

void Simulation::write(std::span<const MemoryWrite> writes) {
  with_time_of_failure(motion(), [&] { parts_->instant.run({motion().time()}, {}, writes); });
}

void Simulation::finish() {
  parts_->curve.stand_still();
  with_time_of_failure(motion(), [&] {
    for (Observer* observer : parts_->observers) observer->see_last(parts_->curve, motion().time());
  });
}

const RunStats& Simulation::stats() const { return parts_->stats; }

std::vector<std::string> Simulation::warnings() const {
  return parts_->instant.suspicions().warnings();
}

bool Simulation::has_stopped() const { return parts_->has_stopped(); }

Lockstep* Simulation::lanes() {
  if (!lanes_) lanes_ = adapts_ ? nullptr : Lockstep::make(*parts_);
  return lanes_->get();
}

Linked& Simulation::linked() { return parts_->linked; }

Motion& Simulation::motion() { return parts_->motion; }

}  // namespace loopwright
