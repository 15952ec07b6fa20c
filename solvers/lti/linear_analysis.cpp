#include "solvers/lti/linear_analysis.hpp"

#include <algorithm>

#include "solvers/lti/delay_lines.hpp"
#include "solvers/lti/gain_range.hpp"

namespace loopwright {
namespace {

// What the response keeps doing at infinite frequency. With delays it goes round for ever.
struct HighFrequencyLimit {
  double gain = 0;  // the largest
  double distance_from_minus_one = 1;
  std::optional<double> gain_margin;
};

HighFrequencyLimit high_frequency_limit(const LinearModel& model) {
  const LinearModel direct = model.feedthrough();
  const FrequencyResponse response(direct);
  if (direct.delays.empty()) {
    const double d = response.at(0).real();
    return {std::abs(d), std::abs(1 + d), d < 0 ? std::optional(-1 / d) : std::nullopt};
  }
  const std::vector<ResponsePoint> points = sample_response(direct, response, {});
  HighFrequencyLimit limit{0, least_distance_from_minus_one(response, points), std::nullopt};
  for (const ResponsePoint& point : points)
    limit.gain = std::max(limit.gain, std::abs(point.value));
  for (const PhaseCrossover& crossover : phase_crossovers(direct, response, points))
    limit.gain_margin = std::min(limit.gain_margin.value_or(kInfinity), crossover.gain_margin);
  return limit;
}

double slowest_rate(const LinearAnalysis& analysis, const LinearModel& model) {
  double slowest = 1 / (total_delay(model) + model.period);
  for (const Root& root : analysis.open_loop.roots) {
    const double rate = std::abs(root.s(model.period));
    if (rate > 0) slowest = std::min(slowest, rate);
  }
  if (!analysis.open_loop.is_known() && !analysis.response.empty())
    slowest = std::min(slowest, analysis.response[0].frequency);
  return std::isinf(slowest) ? 1 : slowest;
}

void read_gain_margins(LinearAnalysis& analysis, const HighFrequencyLimit& limit) {
  std::vector<PhaseCrossover>& crossovers = analysis.phase_crossovers;
  if (!crossovers.empty()) {
    analysis.ultimate_frequency = crossovers[0].frequency;
    analysis.ultimate_gain = crossovers[0].gain_margin;
  }
  const std::vector<ResponsePoint>& points = analysis.response;
  if (analysis.dc_gain < 0 && std::isfinite(analysis.dc_gain)) {
    const int roots = !points.empty() && points[0].value.imag() < 0 ? -1 : 1;
    crossovers.insert(crossovers.begin(), {0, -1 / analysis.dc_gain, roots});
  }
  if (limit.gain_margin) {
    constexpr int kEndless = 1000;
    const bool turns = !analysis.model.feedthrough().delays.empty();
    const int roots = !points.empty() && points.back().value.imag() > 0 ? -1 : 1;
    crossovers.push_back({kInfinity, *limit.gain_margin, turns ? kEndless : roots});
  }
  const std::optional<Range> range =
      stable_gain_range(analysis.model, crossovers, !analysis.closed_loop.is_unstable());
  // If the model alone is stable with its own gain, the loop is unstable for another reason.
  if (!range ||
      (analysis.closed_loop.is_unstable() && range->low < 1 - 1e-6 && range->high > 1 + 1e-6))
    return;
  analysis.gain_margin_down = range->low;
  analysis.gain_margin_up = range->high;
  const bool is_down_nearer =
      std::abs(std::log(range->low)) < std::abs(std::log(range->high)) - 1e-12;
  analysis.gain_margin = is_down_nearer ? range->low : range->high;
}

void read_phase_margins(LinearAnalysis& analysis, const HighFrequencyLimit& limit) {
  const bool is_unstable = analysis.closed_loop.is_unstable();
  double nearest = kInfinity;
  analysis.delay_margin = kInfinity;
  for (const GainCrossover& crossover : analysis.gain_crossovers) {
    // An unstable loop has no phase to spare, so a margin above 0 has gone a whole turn round.
    const double margin = crossover.phase_margin > 1e-9 && is_unstable
                              ? crossover.phase_margin - 360
                              : crossover.phase_margin;
    if (std::abs(margin) < std::abs(nearest)) {
      nearest = margin;
      analysis.crossover_frequency = crossover.frequency;
    }
    analysis.delay_margin = std::min(analysis.delay_margin, crossover.delay_margin);
  }
  if (!is_unstable || std::isfinite(nearest))
    analysis.phase_margin = is_unstable ? std::min(nearest, 0.0) : nearest;
  // With a gain of 1 or more at infinite frequency, any delay at all is too much.
  if (is_unstable || limit.gain >= 1 - 4 * kEpsilon) analysis.delay_margin = 0;
}

}  // namespace

LinearAnalysis::LinearAnalysis(LinearModel linear, std::optional<Spectrum> closed, RootList list)
    : model(std::move(linear)),
      open_loop(spectrum_of(model, list)),
      closed_loop(closed ? std::move(*closed) : closed_loop_spectrum(model, 1)) {
  // A long shift register is quicker as one delay.
  const LinearModel compact =
      model.period > 0 && model.order() > kSmallOrder ? with_long_delays_apart(model) : model;
  const FrequencyResponse transfer(compact);
  std::vector<Root> roots = open_loop.roots;
  roots.insert(roots.end(), closed_loop.roots.begin(), closed_loop.roots.end());
  response = sample_response(compact, transfer, roots);
  dc_gain = transfer.dc_gain(slowest_rate(*this, compact));
  gain_crossovers = loopwright::gain_crossovers(transfer, response);
  phase_crossovers = loopwright::phase_crossovers(compact, transfer, response);

  const HighFrequencyLimit limit =
      model.period > 0 ? HighFrequencyLimit{0, kInfinity, {}} : high_frequency_limit(model);
  read_gain_margins(*this, limit);
  read_phase_margins(*this, limit);
  peak_sensitivity = closed_loop.is_unstable()
                         ? kInfinity
                         : 1 / std::min({least_distance_from_minus_one(transfer, response),
                                         limit.distance_from_minus_one, std::abs(1 + dc_gain)});
}

std::optional<std::vector<Complex>> LinearAnalysis::poles() const {
  if (!open_loop.is_known()) return std::nullopt;
  std::vector<Complex> values;
  for (const Root& root : open_loop.roots) values.push_back(root.value);
  return values;
}

}  // namespace loopwright
