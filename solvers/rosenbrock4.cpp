// RODAS, of Hairer and Wanner, Solving Ordinary Differential Equations II, section VI.4.
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "solvers/adaptive_method.hpp"
#include "solvers/jacobian.hpp"

namespace loopwright {
namespace {

using Vector = std::vector<double>;
constexpr std::size_t kStages = 6;
using Weights = std::array<double, kStages - 1>;

struct Stage {
  double time;        // as a fraction of the step
  double time_slope;  // the weight of df/dt
  Weights state;      // of the earlier increments, in the stage's state
  Weights coupling;   // of the earlier increments, in the stage's right side
};

constexpr double kGamma = 0.25;
constexpr std::array<Stage, kStages> kTableau{{
    {0, 0.25, {}, {}},
    {0.386, -0.1043, {1.544}, {-5.6688}},
    {0.21,
     0.1035,
     {0.9466785280815826, 0.2557011698983284},
     {-2.430093356833875, -0.2063599157091915}},
    {0.63,
     -0.0362,
     {3.314825187068521, 2.896124015972201, 0.9986419139977817},
     {-0.1073529058151375, -9.594562251023355, -20.47028614809616}},
    {1,
     0,
     {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
     {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160}},
    {1,
     0,
     {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1},
     {8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
      -6.058818238834054}},
}};
constexpr Weights kBow{10.12623508344586, -7.487995877610167, -34.80091861555747,
                       -7.992771707568823, 1.025137723295662};
constexpr Weights kSkew{-0.6762803392801253, 6.087714651680015, 16.43084320892478,
                        24.76722511418386, -6.594389125716872};

class Rosenbrock4 final : public AdaptiveMethod {
 public:
  Rosenbrock4(OdeSystem& system, const StateTolerances& tolerances)
      : system_(system), tolerances_(tolerances), size_(system.size()) {
    for (Vector* vector : {&x_, &defect_, &bow_, &skew_}) vector->resize(size_);
    for (Vector& increment : increments_) increment.resize(size_);
  }

  StepError attempt(Step& step) override {
    if (!linearise(step)) return {kInfinity, 0};
    for (std::size_t stage = 0; stage < kStages; ++stage) take_stage(step, stage);
    for (std::size_t k = 0; k < size_; ++k) {
      step.x_end[k] = x_[k] + increments_.back()[k];
      bow_[k] = combine(kBow, kBow.size(), k);
      skew_[k] = combine(kSkew, kSkew.size(), k);
    }
    system_.rates(step.end, step.x_end.data(), step.rates_end.data());
    StepError worst = weigh(increments_.back(), step, tolerances_);
    // The curve's error may be odd about the middle, and so 0 there.
    for (const double fraction : {0.25, 0.75}) {
      if (worst.ratio > 1) break;
      const StepError inside = error_inside(step, fraction);
      if (inside.ratio > worst.ratio) worst = inside;
    }
    return worst;
  }

  void interpolate(const Step& step, double t, Vector& x) const override {
    const double part = (t - step.begin) / step.length();
    for (std::size_t k = 0; k < size_; ++k) {
      x[k] = step.x_begin[k] +
             part * (step.x_end[k] - step.x_begin[k] + (1 - part) * (bow_[k] + part * skew_[k]));
    }
  }

  int error_order() const override { return 4; }

  double stiffness(const Step& step) const override {
    const double at_least = step.length() * jacobian_.largest_diagonal();
    return at_least > 1 ? at_least : step.length() * jacobian_.fastest_rate();
  }

  bool is_implicit() const override { return true; }
  // Its own damping of a swing goes with the fifth power of the step, and stays far below the
  // growth.
  double longest_step_for(std::complex<double> eigenvalue) const override {
    const double speed = std::abs(eigenvalue);
    return std::pow(eigenvalue.real() / speed, 0.2) / speed;
  }

 private:
  bool linearise(const Step& step) {
    const std::size_t pattern = jacobian_.pattern();
    jacobian_.evaluate(system_, step.begin, step.x_begin.data());
    if (!linear_ || pattern != jacobian_.pattern()) linear_.emplace(size_, jacobian_.sparsity());
    return linear_->factor(1 / (kGamma * step.length()), jacobian_.entries());
  }

  double combine(const Weights& weights, std::size_t count, std::size_t state) const {
    double sum = 0;
    for (std::size_t j = 0; j < count; ++j) sum += weights[j] * increments_[j][state];
    return sum;
  }

  void take_stage(const Step& step, std::size_t index) {
    const Stage& stage = kTableau[index];
    const double h = step.length();
    Vector& increment = increments_[index];
    if (index == 0) {
      increment = step.rates_begin;
    } else {
      for (std::size_t k = 0; k < size_; ++k) {
        x_[k] = step.x_begin[k] + combine(stage.state, index, k);
      }
      system_.rates(stage.time == 1 ? step.end : step.begin + stage.time * h, x_.data(),
                    increment.data());
    }
    for (std::size_t k = 0; k < size_; ++k) {
      increment[k] +=
          h * stage.time_slope * jacobian_.time_slopes()[k] + combine(stage.coupling, index, k) / h;
    }
    linear_->solve_in_place(increment);
  }

  // On a stiff problem the ends of a long step can be right while the curve between them is not.
  // Measures, delays and switches all read that curve, so its defect is held to the tolerance too.
  StepError error_inside(const Step& step, double fraction) {
    const double t = step.begin + step.length() * fraction;
    interpolate(step, t, x_);
    system_.rates(t, x_.data(), defect_.data());
    const double part = (t - step.begin) / step.length();
    for (std::size_t k = 0; k < size_; ++k) {
      defect_[k] -= (step.x_end[k] - step.x_begin[k] + (1 - 2 * part) * bow_[k] +
                     part * (2 - 3 * part) * skew_[k]) /
                    step.length();
    }
    linear_->solve_in_place(defect_);
    return weigh(defect_, step, tolerances_);
  }

  OdeSystem& system_;
  const StateTolerances& tolerances_;
  std::size_t size_;
  Jacobian jacobian_;
  std::optional<LinearSolver> linear_;
  std::array<Vector, kStages> increments_;
  Vector x_, defect_, bow_, skew_;
};

}  // namespace

std::unique_ptr<AdaptiveMethod> make_rosenbrock4(OdeSystem& system,
                                                 const StateTolerances& tolerances) {
  return std::make_unique<Rosenbrock4>(system, tolerances);
}

}  // namespace loopwright
