#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "engine/simulate/stepper.hpp"

namespace loopwright {

// Dormand-Prince as one kernel, which also bounds the guards and audits the end of the step.
// Odeint's own stepper serves while a switch slides, where a formula fails beyond its switch, in
// a large diagram, and at first, so that a short run need not compile all this.
class FusedDopri5 final : public AdaptiveMethod {
 public:
  explicit FusedDopri5(Parts& parts);

  void restart();
  // Whether the last attempt is known to need neither a scan nor an audit. Answers once.
  bool take_clearance();

  StepError attempt(Step& step) override;
  void interpolate(const Step& step, double t, std::vector<double>& x) const override;
  int error_order() const override { return plain_->error_order(); }
  double stiffness(const Step& step) const override;

 private:
  // Where things lie in the buffer, in front of which the kernel's inputs stand.
  struct Layout {
    explicit Layout(std::size_t n);
    // After x and its rates.
    std::size_t absolutes, spans, sizes, end, relative, offset_share, part;
    std::size_t x_end, stages, ratios, worst, audit, rate_gap, state_gap, is_far, samples;
  };

  bool compile();
  Exprs trace_step(const Exprs& rates, const Exprs& guards) const;
  Expr are_far(const Exprs& guards, const std::vector<Exprs>& slopes) const;
  Exprs trace_samples(const Exprs& channels) const;
  Exprs trace_dense_output(const Expr& part) const;
  bool are_samples_clear();
  Exprs leaves(std::size_t first) const;

  Parts& parts_;
  std::size_t size_;
  Layout at_;
  std::unique_ptr<AdaptiveMethod> plain_;
  std::optional<bool> is_compiled_;
  std::optional<Kernel> step_kernel_, samples_kernel_;
  mutable std::optional<Kernel> dense_kernel_;
  mutable std::vector<double> buffer_;
  std::vector<Watch> watches_;
  Stretch stretch_;

  std::int64_t attempts_ = 0;
  bool has_sizes_ = false;
  bool was_fused_ = false;
  bool may_be_clear_ = false;
};

}  // namespace loopwright
