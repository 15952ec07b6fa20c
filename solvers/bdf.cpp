// SUNDIALS CVODE. Its Newton steps are solved by GMRES with the exact sparse LU as preconditioner,
// which takes one or two iterations and needs no sparse library beyond Eigen.
#include <cvode/cvode.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <optional>
#include <stdexcept>
#include <utility>

#include "solvers/adaptive_method.hpp"
#include "solvers/jacobian.hpp"
#include "solvers/sundials_vector.hpp"
#include "solvers/time_scale.hpp"

namespace loopwright {
namespace {

static_assert(std::is_same_v<sunrealtype, double>, "SUNDIALS must be built for double precision");

using Vector = std::vector<double>;
// CVODE holds a mean square to its tolerance, and takes many steps of a low order.
constexpr double kTighter = 0.05;
constexpr int kRecoverable = 1;
constexpr int kFatal = -1;

template <class Pointer>
using Handle = std::unique_ptr<std::remove_pointer_t<Pointer>, void (*)(Pointer)>;

void require_success(int flag) {
  if (flag < 0) throw std::runtime_error("SUNDIALS could not be set up");
}

template <class Pointer>
Pointer existing(Pointer pointer) {
  if (pointer == nullptr) throw std::bad_alloc();
  return pointer;
}

SUNContext new_context() {
  SUNContext context = nullptr;
  require_success(SUNContext_Create(nullptr, &context));
  return context;
}

class Bdf final : public AdaptiveMethod {
 public:
  Bdf(OdeSystem& system, const StateTolerances& tolerances)
      : system_(system),
        tolerances_(tolerances),
        size_(system.size()),
        context_(new_context(), [](SUNContext context) { SUNContext_Free(&context); }),
        x_(existing(new_sundials_vector(size_, context_.get())), N_VDestroy),
        gmres_(existing(SUNLinSol_SPGMR(x_.get(), SUN_PREC_LEFT, 0, context_.get())),
               [](SUNLinearSolver solver) { SUNLinSolFree(solver); }),
        memory_(existing(CVodeCreate(CV_BDF, context_.get())),
                [](void* memory) { CVodeFree(&memory); }),
        last_(size_) {
    N_VConst(0, x_.get());
    require_success(CVodeSetErrFile(memory_.get(), nullptr));
    require_success(CVodeInit(memory_.get(), rates, 0, x_.get()));
    require_success(CVodeSetUserData(memory_.get(), this));
    require_success(CVodeWFtolerances(memory_.get(), weights));
    require_success(CVodeSetLinearSolver(memory_.get(), gmres_.get(), nullptr));
    require_success(CVodeSetPreconditioner(memory_.get(), factor, solve));
    require_success(CVodeSetJacTimes(memory_.get(), nullptr, multiply));
    // A short delay reads the last step's polynomial, which holds for two of its lengths.
    require_success(CVodeSetEtaMax(memory_.get(), 2));
    require_success(CVodeSetEtaMaxEarlyStep(memory_.get(), 2));
    require_success(CVodeSetEtaMaxFirstStep(memory_.get(), 2));
    last_.end = kNotANumber;
  }

  // The step may end sooner than it was asked to.
  StepError attempt(Step& step) override {
    if (step.begin == last_.begin && step.end == last_.end && step.x_begin == last_.x_begin)
      return confirm(step);
    // After an event, what came before says nothing of what is to come.
    if (step.begin != last_.end || step.x_begin != last_.x_end ||
        step.rates_begin != last_.rates_end) {
      std::ranges::copy(step.x_begin, data(x_.get()).begin());
      origin_ = step.begin;
      reached_ = 0;
      require_success(CVodeReInit(memory_.get(), 0, x_.get()));
    }
    last_.end = kNotANumber;
    end_ = step.end;
    // Its first steps may be too short to show in a late time.
    do {
      if (!advance()) return {kInfinity, fastest(step)};
    } while (!(outer_time(reached_) > step.begin));
    step.end = outer_time(reached_);
    std::ranges::copy(data(x_.get()), step.x_end.begin());
    system_.rates(step.end, step.x_end.data(), step.rates_end.data());
    if (const std::optional<std::size_t> state = state_astray(step)) return {kInfinity, *state};
    last_ = step;
    return {weigh(Vector(size_), step, tolerances_).ratio, fastest(step)};
  }

  void interpolate(const Step& /*step*/, double t, Vector& x) const override {
    const double inner = std::clamp(t - origin_, left_, reached_);
    if (CVodeGetDky(memory_.get(), inner, 0, x_.get()) < 0) N_VConst(kNotANumber, x_.get());
    std::ranges::copy(data(x_.get()), x.begin());
  }

  int error_order() const override { return 2; }
  // Its short steps after each event are no sign that the stiffness has gone.
  double stiffness(const Step& /*step*/) const override { return kInfinity; }

  bool is_implicit() const override { return true; }
  // On a calm solution it may drop to the first order, whose damping goes with the step itself.
  double longest_step_for(std::complex<double> eigenvalue) const override {
    const double speed = std::abs(eigenvalue);
    return std::clamp(0.2 * eigenvalue.real() / speed, 0.01, 0.1) / speed;
  }

 private:
  std::span<double> data(N_Vector vector) const { return {N_VGetArrayPointer(vector), size_}; }

  // CVODE counts from its last start, since it takes times within 100 roundings to be the same.
  double outer_time(double inner) const {
    return inner >= end_ - origin_ ? end_ : std::min(origin_ + inner, end_);
  }

  // One step of CVODE's own. False if it fails.
  bool advance() {
    const double stop = end_ - origin_;
    left_ = reached_;
    if (!(stop > left_)) return false;
    require_success(CVodeSetStopTime(memory_.get(), stop));
    const int flag = CVode(memory_.get(), stop, x_.get(), &reached_, CV_ONE_STEP);
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    if (flag == CV_MEM_FAIL) throw std::bad_alloc();
    return flag >= 0 && reached_ > left_;
  }

  // An old Jacobian that is far too large makes any step seem to have converged. The state then
  // moves against its rate by more than its stiffness can explain.
  std::optional<std::size_t> state_astray(const Step& step) {
    constexpr double kFarBeyond = 1e3;
    const auto allowed = [&](std::size_t k) {
      return tolerances_.allowed(k, step.x_begin[k], step.x_end[k]);
    };
    Vector room;
    for (std::size_t k = 0; k < size_; ++k) {
      const double rise = step.x_end[k] - step.x_begin[k];
      if (!(std::abs(rise) > kFarBeyond * allowed(k) && rise * step.rates_begin[k] < 0 &&
            rise * step.rates_end[k] < 0))
        continue;
      if (room.empty()) {
        present_.evaluate(system_, step.end, step.x_end.data());
        room.resize(size_);
        for (std::size_t n = 0; n < present_.sparsity().size(); ++n) {
          const auto [row, column] = present_.sparsity()[n];
          room[row] += std::abs(present_.entries()[n]) * allowed(column);
        }
      }
      if (std::abs(step.rates_end[k]) > kFarBeyond * room[k] && tolerances_.has_size(k)) return k;
    }
    return std::nullopt;
  }

  std::size_t fastest(const Step& step) const {
    return weigh(step.rates_begin, last_, tolerances_).worst_state;
  }

  // The same step again, now that short delays read the step itself. It cannot be taken back, so it
  // stands if that changes little.
  StepError confirm(Step& step) {
    system_.rates(step.end, step.x_end.data(), step.rates_end.data());
    Vector errors(size_);
    for (std::size_t k = 0; k < size_; ++k)
      errors[k] = step.length() * (step.rates_end[k] - last_.rates_end[k]);
    last_.rates_end = step.rates_end;
    return weigh(errors, step, tolerances_);
  }

  // An exception must not pass through C.
  template <class Action>
  static int guarded(void* user, Action action) {
    Bdf& self = *static_cast<Bdf*>(user);
    try {
      return action(self) ? 0 : kRecoverable;
    } catch (...) {
      self.failure_ = std::current_exception();
      return kFatal;
    }
  }

  static int weights(N_Vector x, N_Vector result, void* user) {
    // CVODE squares the weighted errors, which must not overflow.
    constexpr double kLeastError = 1e-100;
    const Bdf& self = *static_cast<Bdf*>(user);
    const StateTolerances& tolerances = self.tolerances_;
    const std::span<const double> values = self.data(x);
    for (std::size_t k = 0; k < self.size_; ++k) {
      // It starts at the first order, at which nothing can be followed off rest without a size.
      const double allowed = tolerances.has_size(k) || !tolerances.follows(k)
                                 ? tolerances.allowed(k, values[k], values[k])
                                 : tolerances.common().allowed(std::abs(values[k]));
      self.data(result)[k] =
          1 / std::max({kTighter * allowed, kTightestTolerance * std::abs(values[k]), kLeastError});
    }
    return 0;
  }

  static int rates(double t, N_Vector x, N_Vector result, void* user) {
    return guarded(user, [&](Bdf& self) {
      self.system_.rates(self.outer_time(t), self.data(x).data(), self.data(result).data());
      return std::ranges::all_of(self.data(result),
                                 [](double rate) { return std::isfinite(rate); });
    });
  }

  static int factor(double t, N_Vector x, N_Vector /*rates*/, sunbooleantype may_reuse,
                    sunbooleantype* is_fresh, double gamma, void* user) {
    return guarded(user, [&](Bdf& self) {
      *is_fresh = may_reuse == SUNFALSE ? SUNTRUE : SUNFALSE;
      if (may_reuse == SUNFALSE || !self.linear_) {
        const std::size_t pattern = self.jacobian_.pattern();
        self.jacobian_.evaluate(self.system_, self.outer_time(t), self.data(x).data());
        if (pattern != self.jacobian_.pattern())
          self.linear_.emplace(self.size_, self.jacobian_.sparsity());
      }
      self.shift_ = 1 / gamma;
      return self.linear_ && self.linear_->factor(self.shift_, self.jacobian_.entries());
    });
  }

  static int solve(double /*t*/, N_Vector /*x*/, N_Vector /*rates*/, N_Vector right,
                   N_Vector result, double /*gamma*/, double /*delta*/, int /*side*/, void* user) {
    return guarded(user, [&](Bdf& self) {
      N_VScale(self.shift_, right, result);
      self.linear_->solve_in_place(self.data(result));
      return true;
    });
  }

  static int multiply(N_Vector direction, N_Vector result, double /*t*/, N_Vector /*x*/,
                      N_Vector /*rates*/, void* user, N_Vector /*spare*/) {
    const Bdf& self = *static_cast<Bdf*>(user);
    const std::span<const double> in = self.data(direction);
    const std::span<double> out = self.data(result);
    std::ranges::fill(out, 0.0);
    const Sparsity& sparsity = self.jacobian_.sparsity();
    for (std::size_t k = 0; k < sparsity.size(); ++k)
      out[sparsity[k].row] += self.jacobian_.entries()[k] * in[sparsity[k].column];
    return 0;
  }

  OdeSystem& system_;
  const StateTolerances& tolerances_;
  std::size_t size_;
  Handle<SUNContext> context_;
  Handle<N_Vector> x_;
  Handle<SUNLinearSolver> gmres_;
  Handle<void*> memory_;
  Step last_;
  double origin_ = 0;
  double end_ = 0;                 // that the step in hand may not pass
  double left_ = 0, reached_ = 0;  // the ends of CVODE's last step, from the origin
  Jacobian jacobian_, present_;
  std::optional<LinearSolver> linear_;
  double shift_ = 1;
  std::exception_ptr failure_;
};

}  // namespace

bool has_bdf() { return true; }

std::unique_ptr<AdaptiveMethod> make_bdf(OdeSystem& system, const StateTolerances& tolerances) {
  return std::make_unique<Bdf>(system, tolerances);
}

}  // namespace loopwright
