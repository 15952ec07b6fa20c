#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "solvers/linear_solver.hpp"
#include "solvers/state_tolerances.hpp"

namespace loopwright {

// x' = f(t, x), smooth for the length of a step.
class OdeSystem {
 public:
  virtual ~OdeSystem() = default;
  virtual std::size_t size() const = 0;
  virtual void rates(double t, const double* x, double* rates) = 0;
  virtual const Sparsity& sparsity() = 0;
  // Fills `slopes` with df/dt, followed by the entries of df/dx in the order of the sparsity.
  virtual void jacobian(double t, const double* x, std::span<double> slopes) = 0;
};

// One step. The caller gives its times and its beginning; a method fills in its end.
struct Step {
  double begin = 0;
  double end = 0;
  std::vector<double> x_begin, rates_begin;
  std::vector<double> x_end, rates_end;

  explicit Step(std::size_t size)
      : x_begin(size), rates_begin(size), x_end(size), rates_end(size) {}
  double length() const { return end - begin; }
  double speed(std::size_t k) const {
    return std::max(std::abs(rates_begin[k]), std::abs(rates_end[k]));
  }
  // How far the trapezoidal rule is off in a state, which serves as a cap on the method's error.
  double trapezoid_miss(std::size_t k) const {
    return std::abs(x_end[k] - x_begin[k] - length() * (rates_begin[k] + rates_end[k]) / 2);
  }
};

struct StepError {
  double ratio = 0;  // to the tolerance; infinite if the step went beyond the numbers
  std::size_t worst_state = 0;
};

class AdaptiveMethod {
 public:
  virtual ~AdaptiveMethod() = default;

  virtual StepError attempt(Step& step) = 0;
  // The solution inside the step last attempted.
  virtual void interpolate(const Step& step, double t, std::vector<double>& x) const = 0;
  // The error estimate shrinks with this power of the step.
  virtual int error_order() const = 0;
  // An estimate of the last step's length times the fastest eigenvalue.
  virtual double stiffness(const Step& step) const = 0;
  // Called before the next attempt if the last one was accepted.
  virtual void move_on(const Step& /*accepted*/) {}
  // Whether it damps every mode that is fast beside the step.
  virtual bool is_implicit() const { return false; }
  // The longest step in which a mode that should grow does so.
  virtual double longest_step_for(std::complex<double> /*eigenvalue*/) const { return kInfinity; }
  // Takes to an implicit method, if it has one and is not using it. True if it has changed.
  virtual bool stiffen() { return false; }
};

// The tolerances must outlive a method.
std::unique_ptr<AdaptiveMethod> make_dopri5(OdeSystem& system, const StateTolerances& tolerances);
std::unique_ptr<AdaptiveMethod> make_rosenbrock4(OdeSystem& system,
                                                 const StateTolerances& tolerances);
// It may end a step sooner than it is asked to.
std::unique_ptr<AdaptiveMethod> make_bdf(OdeSystem& system, const StateTolerances& tolerances);
bool has_bdf();
// The first method, and the second for as long as stability rather than accuracy limits the step.
std::unique_ptr<AdaptiveMethod> make_automatic(AdaptiveMethod& mild, AdaptiveMethod& stiff);

// The largest error of any state, against what the tolerance allows it.
StepError weigh(std::span<const double> errors, const Step& step,
                const StateTolerances& tolerances);

// The factor by which to change the step, given the error of the last one.
double step_factor(double error_ratio, int error_order);

}  // namespace loopwright
