#include <utility>

#include "solvers/adaptive_method.hpp"

namespace loopwright {
namespace {

// Dormand-Prince is stable up to a stiffness of 3.3, and under a tight tolerance the fast mode
// holds it well below that.
constexpr double kStiffFrom = 1.5;
constexpr double kMildBelow = 0.75;
constexpr int kStepsOfEvidence = 15;
constexpr int kStepsToDoubt = 6;

class Automatic final : public AdaptiveMethod {
 public:
  Automatic(AdaptiveMethod& mild, AdaptiveMethod& stiff)
      : explicit_(&mild), implicit_(&stiff), current_(explicit_) {}

  StepError attempt(Step& step) override { return current_->attempt(step); }
  void interpolate(const Step& step, double t, std::vector<double>& x) const override {
    current_->interpolate(step, t, x);
  }
  int error_order() const override { return current_->error_order(); }
  double stiffness(const Step& step) const override { return current_->stiffness(step); }
  bool is_implicit() const override { return current_ == implicit_; }
  double longest_step_for(std::complex<double> eigenvalue) const override {
    return current_->longest_step_for(eigenvalue);
  }
  bool stiffen() override {
    for_change_ = 0;
    return std::exchange(current_, implicit_) != implicit_;
  }

  void move_on(const Step& accepted) override {
    const bool is_explicit = current_ == explicit_;
    const double stiffness = current_->stiffness(accepted);
    if (is_explicit ? stiffness > kStiffFrom : stiffness < kMildBelow) {
      ++for_change_;
      against_change_ = 0;
    } else if (++against_change_ >= (is_explicit ? kStepsToDoubt : 1)) {
      for_change_ = 0;
    }
    if (for_change_ >= kStepsOfEvidence) {
      current_ = is_explicit ? implicit_ : explicit_;
      for_change_ = 0;
    }
  }

 private:
  AdaptiveMethod* explicit_;
  AdaptiveMethod* implicit_;
  AdaptiveMethod* current_;
  int for_change_ = 0;
  int against_change_ = 0;
};

}  // namespace

std::unique_ptr<AdaptiveMethod> make_automatic(AdaptiveMethod& mild, AdaptiveMethod& stiff) {
  return std::make_unique<Automatic>(mild, stiff);
}

}  // namespace loopwright
