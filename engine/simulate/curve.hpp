#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "engine/simulate/motion.hpp"
#include "solvers/piece.hpp"

namespace loopwright {

// The continuous solution within the present step.
class Curve {
 public:
  using Interpolant = std::function<void(double t, std::vector<double>& x)>;

  explicit Curve(Motion& motion) : motion_(motion) {}

  // The step must outlive its use here.
  void follow(const Step& step, const Interpolant& interpolant) {
    step_ = &step;
    interpolant_ = &interpolant;
    filled_ = 0;
  }
  // At an instant, the curve is the one point where the motion stands.
  void stand_still() { step_ = nullptr; }

  const std::vector<double>& states(double t) {
    if (step_ == nullptr) return motion_.x;
    if (t <= step_->begin) return step_->x_begin;
    if (t >= step_->end) return step_->x_end;
    for (std::size_t k = 0; k < std::min(filled_, kKept); ++k) {
      if (times_[k] == t) return kept_[k];
    }
    const std::size_t k = filled_++ % kKept;
    times_[k] = t;
    kept_[k].resize(motion_.size());
    (*interpolant_)(t, kept_[k]);
    return kept_[k];
  }

  Motion& motion() const { return motion_; }
  void evaluate(Probe& probe, double t, double* values) {
    motion_.evaluate(probe, t, states(t).data(), values);
  }

 private:
  // Switches, delays and measures all sample a step at the same nodes.
  static constexpr std::size_t kKept = kPieceNodes + 1;

  Motion& motion_;
  const Step* step_ = nullptr;
  const Interpolant* interpolant_ = nullptr;
  std::array<double, kKept> times_{};
  std::array<std::vector<double>, kKept> kept_;
  std::size_t filled_ = 0;
};

// One run's values in an array that may hold those of several, side by side.
struct Column {
  double* first;
  std::size_t stride = 1;

  double& operator[](std::size_t k) const { return first[k * stride]; }
  Column from(std::size_t k) const { return {&(*this)[k], stride}; }
};

class StepTally;

// Sees the solution, and cannot change it.
class Observer {
 public:
  virtual ~Observer() = default;

  // The earliest time that it still needs to see.
  virtual double next_interest() const = 0;
  // From `begin` up to but without `end`, where an event may yet change the signals.
  virtual void see(Curve& curve, double begin, double end) = 0;
  // The last point of the run, after its events.
  virtual void see_last(Curve& curve, double t) = 0;

  // What a fixed step can do in its place, as long as nothing remarkable happens. While the tally
  // is open, next_interest() says for how long that holds.
  virtual const StepTally* tally() const { return nullptr; }
  virtual void open_tally(double /*t*/, Column /*values*/) {}
  virtual void close_tally(double /*t*/, Column /*values*/) {}
};

}  // namespace loopwright
