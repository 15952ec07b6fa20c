#include "engine/simulate/magnification.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solvers/eigenvalues.hpp"

namespace loopwright {
namespace {

constexpr double kLooksInARun = 25;

}  // namespace

bool jacobian_shows_all_feedback(Linked& linked) {
  System& system = linked.system();
  return !system.graph.has_node(linked.rates(), [&](const Node& node) {
    if (node.op != Op::Memory) return node.op == Op::Recall;
    if (system.memory[node.index].keeper == System::Keeper::Engine) return false;
    const Expr next = linked.flat(system.memory[node.index].next);
    return system.graph.has_node({&next, 1}, [&](const Node& read) {
      return read.op == Op::State || read.op == Op::Recall ||
             (read.op == Op::Memory && read.index != node.index &&
              system.memory[read.index].keeper != System::Keeper::Engine);
    });
  });
}

void MagnificationWatch::restart() {
  constexpr std::size_t kMostStates = 20;
  if (!applies_) {
    applies_ = motion_.size() > 0 && motion_.size() <= kMostStates &&
               jacobian_shows_all_feedback(parts_.linked);
  }
  last_look_ = parts_.settings.start;
  rest();
  if (!*applies_) next_look_ = kInfinity;
}

void MagnificationWatch::rest() {
  errors_.clear();
  next_look_ = last_look_ + (parts_.settings.stop - parts_.settings.start) / kLooksInARun;
}

void MagnificationWatch::note_crossing() {
  if (next_look_ == kInfinity) return;
  errors_.clear();
  next_look_ = last_look_ + (parts_.settings.stop - parts_.settings.start) / (4 * kLooksInARun);
}

void MagnificationWatch::find_growth_rate() {
  jacobian_.evaluate(motion_, motion_.time(), motion_.x.data());
  if (std::ranges::equal(jacobian_.entries(), examined_)) return;
  examined_.assign(jacobian_.entries().begin(), jacobian_.entries().end());
  growth_rate_ = 0;
  for (const auto& mode : all_eigenvalues(jacobian_.size(), jacobian_.sparsity(), examined_))
    growth_rate_ = std::max(growth_rate_, mode.real());
}

void MagnificationWatch::look(const Step& step, double error_ratio) {
  last_look_ = motion_.time();
  if (motion_.is_on_a_surface()) return rest();
  std::vector<double> mean = examined_;
  find_growth_rate();
  if (growth_rate_ * (parts_.settings.stop - parts_.settings.start) < 1) return rest();
  next_look_ = -kInfinity;
  if (errors_.empty()) {
    seed_errors();
    since_ = step.begin;
    expected_growth_ = earlier_error_ = largest_injected_ = top_speed_ = 0;
  } else {
    mean.resize(examined_.size());
    for (std::size_t n = 0; n < mean.size(); ++n) mean[n] = std::midpoint(mean[n], examined_[n]);
    if (!carry_errors(motion_.time() - step.begin, mean)) return rest();
  }
  for (std::size_t k = 0; k < errors_.size(); ++k) {
    const double span = motion_.tolerances.spans()[k];
    if (span == 0) continue;
    const double error =
        std::min(error_ratio * motion_.tolerances.allowed(k, step.x_begin[k], step.x_end[k]),
                 step.trapezoid_miss(k)) +
        kEpsilon * std::abs(motion_.x[k]);
    // A state that is only leaving rest has no span to judge its error by.
    const double counted = std::min(error, 2 * motion_.tolerances.common().relative * span);
    errors_[k] += std::copysign(counted, errors_[k]);
    largest_injected_ = std::max(largest_injected_, counted / span);
  }
  judge(step);
}

// What earlier steps have left. One state with a tolerance of its own may have kept all far better.
void MagnificationWatch::seed_errors() {
  // Of the tolerance. BDF's higher orders keep a lightly damped mode ringing at about that size.
  const double left_over = parts_.settings.solver == Solver::Bdf ? 3 : 0.01;
  const StateTolerances& tolerances = motion_.tolerances;
  errors_.assign(motion_.size(), 0);
  for (std::size_t k = 0; k < errors_.size(); ++k) {
    if (!tolerances.follows(k)) return;
  }
  for (std::size_t k = 0; k < errors_.size(); ++k) {
    errors_[k] = left_over * std::min(tolerances.allowed(k, motion_.x[k], motion_.x[k]),
                                      tolerances.common().relative * tolerances.spans()[k]);
  }
}

// The theta method, just on the implicit side of the midpoint rule, so that stiff modes die out.
bool MagnificationWatch::carry_errors(double length, std::span<const double> entries) {
  constexpr double kTheta = 0.52;
  constexpr double kGrowthPerPart = 0.25;
  constexpr double kMostParts = 40;
  const double count = std::max(std::ceil(length * growth_rate_ / kGrowthPerPart), 1.0);
  const double shift = count / (kTheta * length);
  LinearSolver solver(errors_.size(), jacobian_.sparsity());
  if (count > kMostParts || !solver.factor(shift, entries)) return false;
  for (int part = 0; part < static_cast<int>(count); ++part) {
    std::vector<double> ahead = errors_;
    solver.solve_in_place(ahead);
    for (std::size_t k = 0; k < ahead.size(); ++k)
      errors_[k] += (shift * ahead[k] - errors_[k]) / kTheta;
  }
  expected_growth_ += length * growth_rate_;
  return true;
}

void MagnificationWatch::judge(const Step& step) {
  constexpr double kNoticeable = 0.1;      // of the span; the solver's estimates are cautious
  constexpr double kLeastGrowth = 1e3;     // below which the tolerance itself is to blame
  constexpr double kHarmlessShift = 1e-3;  // of the run, by which a sharp edge may come late
  constexpr double kLongGrowth = 20;       // time constants
  double error = 0;
  std::size_t worst = 0;
  for (std::size_t k = 0; k < errors_.size(); ++k) {
    const double span = motion_.tolerances.spans()[k];
    if (span == 0) continue;
    if (std::abs(errors_[k]) / span > error) worst = k;
    error = std::max(error, std::abs(errors_[k]) / span);
    top_speed_ = std::max(top_speed_, step.speed(k) / span);
  }
  const double shift = kHarmlessShift * (parts_.settings.stop - parts_.settings.start);
  if (error > std::max({kNoticeable, kLeastGrowth * largest_injected_, shift * top_speed_})) {
    parts_.instant.suspicions().warn_of_block(
        parts_.linked.system().states[worst].block,
        fmt::format("follows an unstable path from about t = {:.4g}, and by t = {:.4g} the "
                    "solver's errors may have grown into the answer; add the small disturbance "
                    "that would set it off, or try a much smaller 'rtol' with --verify",
                    since_, motion_.time()));
    next_look_ = kInfinity;
  } else if (expected_growth_ > kLongGrowth) {
    // An orbit can have a growing mode at every point, and yet be stable.
    if (error < kLeastGrowth * std::exchange(earlier_error_, error)) rest();
    expected_growth_ = 0;
  }
}

}  // namespace loopwright
