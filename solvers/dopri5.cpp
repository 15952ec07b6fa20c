#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>

#include "solvers/adaptive_method.hpp"

namespace loopwright {
namespace {

using Vector = std::vector<double>;

class Dopri5 final : public AdaptiveMethod {
 public:
  Dopri5(OdeSystem& system, const StateTolerances& tolerances)
      : system_(system), tolerances_(tolerances), errors_(system.size()) {}

  StepError attempt(Step& step) override {
    int stage = 1;
    const auto rates = [&](const Vector& x, Vector& result, double t) {
      // The last two stages are at the end, where t + h might round past a break.
      system_.rates(++stage >= 6 ? step.end : t, x.data(), result.data());
      if (stage == 6) {
        sixth_x_ = x;
        sixth_rates_ = result;
      }
    };
    stepper_.do_step(rates, step.x_begin, step.rates_begin, step.begin, step.x_end, step.rates_end,
                     step.length(), errors_);
    return weigh(errors_, step, tolerances_);
  }

  void interpolate(const Step& step, double t, Vector& x) const override {
    stepper_.calc_state(t, x, step.x_begin, step.rates_begin, step.begin, step.x_end,
                        step.rates_end, step.end);
  }

  int error_order() const override { return 5; }

  // Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.2.
  double stiffness(const Step& step) const override {
    double rate_gap = 0;
    double state_gap = 0;
    for (std::size_t k = 0; k < errors_.size(); ++k) {
      const double unit = tolerances_.allowed(k, step.x_begin[k], step.x_end[k]);
      rate_gap += std::pow((step.rates_end[k] - sixth_rates_[k]) / unit, 2);
      state_gap += std::pow((step.x_end[k] - sixth_x_[k]) / unit, 2);
    }
    return state_gap > 0 ? step.length() * std::sqrt(rate_gap / state_gap) : 0;
  }

 private:
  OdeSystem& system_;
  const StateTolerances& tolerances_;
  boost::numeric::odeint::runge_kutta_dopri5<Vector> stepper_;
  Vector errors_;
  Vector sixth_x_;
  Vector sixth_rates_;
};

}  // namespace

std::unique_ptr<AdaptiveMethod> make_dopri5(OdeSystem& system, const StateTolerances& tolerances) {
  return std::make_unique<Dopri5>(system, tolerances);
}

}  // namespace loopwright
