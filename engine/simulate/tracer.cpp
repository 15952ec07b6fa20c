#include "engine/simulate/tracer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/support/errors.hpp"

namespace loopwright {

void PartCounter::count(const RunSettings& settings, double t, const std::string& subject) {
  constexpr std::int64_t kMostParts = 1 << 22;
  if (++parts_ % 1024 == 0) settings.poll();
  if (parts_ <= kMostParts) return;
  throw SimulationError(t, subject + " varies too fast to follow; set a smaller 'max_step'");
}

Tracer::Tracer(std::size_t fitted, std::size_t channels, std::vector<Watch> watches,
               const std::vector<History>& histories, std::string subject)
    : fitted_(fitted),
      scales_(fitted),
      watches_(std::move(watches)),
      histories_(&histories),
      subject_(std::move(subject)),
      subdivision_(channels) {}

void Tracer::trace(const RunSettings& settings, double begin, double end, const Sampler& sampler,
                   const Visitor& visitor) {
  settings_ = &settings;
  sampler_ = &sampler;
  visitor_ = &visitor;
  const TimeScale scale = settings.scale();
  shortest_ =
      std::max(4 * std::max(scale.resolution(begin), scale.resolution(end)), 1e-13 * (end - begin));
  parts_.reset();
  subdivision_.walk(*this, begin, end, shortest_);
}

Fit Tracer::judge(const Stretch& stretch) {
  for (const Watch& watch : watches_) {
    if (!watch.is_resolved(stretch, *histories_)) return Fit::Unresolved;
  }
  const Tolerance& tolerance = settings_->tolerance;
  Fit fit = Fit::Good;
  for (std::size_t k = 0; k < fitted_; ++k) {
    const auto [least, most] = std::ranges::minmax(stretch.channels[k]);
    Scale& scale = scales_[k];
    scale.extent.take(least);
    scale.extent.take(most);
    // A fixed step makes larger errors of its own, and its lanes share one tracer.
    const double span = is_fixed_step(settings_->solver) ? kInfinity : scale.extent.span();
    const double size = std::max(-least, most);
    const double allowed =
        std::max(tolerance.allowed(size, span), std::min(scale.noise, tolerance.allowed(size)));
    if (stretch.piece(k).fit_error() > allowed) fit = Fit::Rough;
  }
  return fit;
}

bool Tracer::visit(const Stretch& stretch, Fit fit) {
  parts_.count(*settings_, stretch.begin, subject_);
  for (std::size_t k = 0;
       k < fitted_ && fit == Fit::Rough && stretch.end - stretch.begin > shortest_; ++k)
    scales_[k].noise = std::max(scales_[k].noise, 4 * stretch.piece(k).fit_error());
  if (fit == Fit::Good || stretch.end - stretch.begin > shortest_) {
    (*visitor_)(stretch);
    return true;
  }
  // A jump that nothing has located, as under a fixed step. A polynomial would overshoot it.
  Stretch after_jump = stretch;
  for (Samples& samples : after_jump.channels) samples.fill(double{samples.back()});
  (*visitor_)(after_jump);
  return true;
}

}  // namespace loopwright
