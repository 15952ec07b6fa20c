#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "engine/compile/linked.hpp"
#include "engine/simulate/probe.hpp"
#include "engine/simulate/switchboard.hpp"
#include "solvers/adaptive_method.hpp"

namespace loopwright {

// A switch that would chatter, and so moves along its surface instead.
struct Slide {
  std::size_t index;  // of the switch
  int direction;      // across the surface, from the first side to the slide's own
  double edge;        // the guard's value on the surface
};

// Where a simulation stands, and how it moves between instants.
//
// There is one memory, or "side", and one more for each slide, in which that switch is in its
// other mode. Every signal is then a blend of the sides, weighted so that the solution stays on
// each surface: Filippov, Differential Equations with Discontinuous Righthand Sides.
class Motion final : public OdeSystem {
 public:
  Motion(Linked& linked, const Switchboard& board);

  // With one side, which is all 0, and tolerances that know nothing of the states yet.
  void restart(const RunSettings& settings);

  double time() const { return time_; }
  void move_to(double t) {
    time_ = t;
    write(kTimeSlot, t);
  }
  // On every side.
  void write(std::size_t slot, double value) {
    for (Memory& side : sides) side[slot] = value;
  }

  void evaluate(Probe& probe, double t, const double* states, double* values) {
    if (!slides.empty()) return blend(probe, t, states, weights(t, states), values);
    sides[0][kTimeSlot] = t;
    probe.run(states, sides[0], values);
  }
  void blend(Probe& probe, double t, const double* states, std::span<const double> weights,
             double* values);
  // Of each slide's side. One outside [0, 1] means that the slide is over. It also writes the
  // equivalent values into the sides, and their slopes if it is asked to.
  const std::vector<double>& weights(double t, const double* states, bool with_slopes = false);
  // The same within an instant. False if no equivalent value is in use.
  bool renew_equivalents(Pulses pulses);
  // Whether a switch slides, or keeps its own input at rest.
  bool is_on_a_surface() const;
  // To be called whenever a slide has begun or ended.
  void note_slides();
  // How fast each guard moves.
  const std::vector<double>& guard_speeds() { return guard_speeds(time_, x.data()); }
  const std::vector<double>& guard_speeds(double t, const double* states);
  // The same for one guard, with the modes of one memory.
  double guard_speed(std::size_t k, const Memory& memory);
  // If a guard compares one state with a level, takes that excess off the state.
  void put_on_threshold(std::size_t k, double excess);
  // Takes out what the solver's error has let the states drift off the surfaces.
  void return_to_surfaces(Probe& guards);

  // Lets the rates see the inputs of these delays at once, corrected by how much they change within
  // the lag. The solution is the same, but an implicit step then sees the loop through them.
  void bridge(const std::vector<std::size_t>& delays);
  bool is_bridged() const { return equations_->bridged && slides.empty(); }

  std::size_t size() const override { return x.size(); }
  void rates(double t, const double* states, double* rates) override;
  const Sparsity& sparsity() override;
  void jacobian(double t, const double* states, std::span<double> slopes) override;

  std::vector<double> x;
  std::vector<Memory> sides;
  std::vector<Slide> slides;
  StateTolerances tolerances;

 private:
  // The guard of a switch is sense * (the state - a level).
  struct Pin {
    std::size_t state;
    double sense;
  };
  // For one choice of bridged delays.
  struct Rates {
    Exprs frozen;
    std::optional<Kernel> bridged, jacobian;
    Sparsity sparsity;
  };

  void solve_for_weights(double t, const double* states);
  void find_pulls(double t, const double* states);
  std::optional<Pin> pin_of(std::size_t k) const;

  // In linearised.cpp.
  void prepare_jacobian();
  void difference_jacobian(double t, const double* states, std::span<double> slopes);

  // In equivalent_values.cpp.
  Exprs equivalent_signals() const;
  Exprs equivalent_changes() const;
  bool guard_reads_slopes(std::size_t k) const;
  void settle_equivalents(double t, const double* states, bool with_slopes);
  bool write_equivalents(const double* states, Probe& signals);
  bool write_slopes(double t, const double* states);
  bool spread_over_sides(std::size_t k, std::size_t slot, std::span<const double> by_side,
                         std::span<const double> changes);

  Linked& linked_;
  const Switchboard& board_;
  double start_ = 0;
  double time_ = 0;
  Probe rates_;
  Kernel guard_speeds_;
  std::map<std::vector<std::size_t>, Rates> rates_by_bridges_;
  Rates* equations_;
  std::optional<std::vector<std::size_t>> populations_;
  Sparsity full_sparsity_;
  std::vector<double> weights_, speeds_, base_, other_;
  // How fast the first side moves towards each surface, and how much each other side takes off
  // that.
  std::vector<double> push_, pulls_;
  std::vector<std::size_t> pinned_;  // the states that slides keep still

  Probe equivalents_, equivalents_in_instant_;
  Kernel changes_;                   // of the equivalents' signals, then of the guards' speeds
  std::vector<std::size_t> active_;  // the equivalents in use
  bool speeds_read_slopes_ = false;
  std::vector<double> signals_by_side_;
};

}  // namespace loopwright
