#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/simulate/curve.hpp"
#include "engine/simulate/settings.hpp"

namespace loopwright {

class Lockstep;
struct Parts;
class Stepper;

// Runs a linked system, any number of times. Its kernels are compiled once.
class Simulation {
 public:
  // A memory in `stop_slot` ends the run when it is no longer 0.
  Simulation(Linked& linked, Solver solver, std::optional<std::size_t> stop_slot);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  // These throw SimulationError.
  void start(const RunSettings& settings, std::vector<Observer*> observers);
  void advance(double until);
  // A further instant where the run stands, in which these memories jump.
  void write(std::span<const MemoryWrite> writes);
  // Shows the observers the last point.
  void finish();

  const RunStats& stats() const;
  // Each as "place: warning: text".
  std::vector<std::string> warnings() const;
  // Whether the stopping condition has ended the run.
  bool has_stopped() const;
  Motion& motion();
  Linked& linked();
  Solver solver() const { return solver_; }
  // False under a fixed step, and if the diagram only samples.
  bool adapts() const { return adapts_; }
  // Null if runs of this system cannot share their steps.
  Lockstep* lanes();

 private:
  std::unique_ptr<Parts> parts_;
  Solver solver_;
  bool adapts_;
  std::unique_ptr<Stepper> stepper_;
  std::optional<std::unique_ptr<Lockstep>> lanes_;
};

}  // namespace loopwright
