#include "engine/measure/meter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace loopwright {
namespace {

Exprs channels_of(const Measure& measure, Graph& graph) {
  Exprs all;
  for (const Expr& element : measure.of) {
    const Exprs own = measure.channels(element, graph.leaf(Op::Time));
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

std::string not_finite_at(double t) {
  return fmt::format("its expression is not a finite number at t = {:.10g}", t);
}

}  // namespace

Meter::Meter(Simulation& simulation, const Measure& measure, const std::string& name)
    : measure(measure),
      channels(channels_of(measure, simulation.linked().system().graph)),
      gauge(simulation.linked(), simulation.motion(), channels, name),
      adapts(simulation.adapts()),
      tally(adapts || channels.empty()
                ? nullptr
                : MeasureTally::make(simulation.linked(), measure.gist(), channels,
                                     is_fixed_step(simulation.solver()))),
      noise(simulation.linked(), simulation.motion(),
            simulation.linked().flat(measure.of.elements()), adapts) {}

Reading::Reading(Meter& meter, const RunSettings& settings)
    : meter_(meter),
      settings_(settings),
      window_{.from = settings.start, .tolerance = settings.tolerance},
      poles_(meter.channels.size()) {
  try {
    meter_.measure.narrow(window_, settings.stop);
  } catch (const InputError& error) {
    missing_ = error.diagnostics()[0].message;
    return;
  }
  if (window_.is_continuous) window_.points = {window_.to};
  if (std::isnan(window_.from) || std::isnan(window_.to)) {
    missing_ = "one of its times is not a number";
  } else if (window_.from < settings.scale().just_before(settings.start)) {
    missing_ = fmt::format("t = {:.10g} is before the start of the run", window_.from);
  } else if (!(window_.from <= window_.to)) {
    missing_ = fmt::format("its window ends at {:.10g}, before it begins", window_.to);
  }
  sight_->noises.resize(meter_.measure.of.width());
  for (std::size_t k = 0; k < meter_.measure.of.width(); ++k) {
    window_.noise = [&meter, &sight = *sight_, k] {
      if (sight.curve != nullptr && std::exchange(sight.noises_at, sight.time) != sight.time)
        sight.noises = meter.noise.run(sight.time, sight.curve->states(sight.time));
      return sight.noises[k];
    };
    accumulators_.push_back(meter_.measure.start(window_));
  }
}

bool Reading::rewind() {
  if (is_done_) return false;
  bool is_wanted = runs_++ == 0;
  for (std::size_t k = 0; k < accumulators_.size() && runs_ > 1; ++k) {
    is_wanted = accumulators_[k]->wants_another_run() || is_wanted;
  }
  is_done_ = !is_wanted || !missing_.empty() || accumulators_.empty();
  if (is_done_) return false;
  point_ =
      window_.ticks ? window_.ticks->first_after(settings_.scale().just_before(window_.from)) : 0;
  meter_.gauge.restart(settings_);
  last_values_.clear();
  tally_since_.reset();
  sight_->noises_at = kNotANumber;
  return true;
}

double Reading::next_point() const {
  if (window_.ticks) {
    const double t = window_.ticks->at(point_);
    return t <= settings_.scale().just_after(window_.to) ? t : kNotANumber;
  }
  return point_ < std::ssize(window_.points) ? window_.points[static_cast<std::size_t>(point_)]
                                             : kNotANumber;
}

double Reading::next_interest() const {
  if (tally_since_) return window_.to;
  const double point = next_point();
  if (std::isnan(point) || !missing_.empty()) return kInfinity;
  if (window_.looks_before) return window_.from - 2 * settings_.scale().resolution(window_.from);
  return window_.is_continuous ? window_.from : point;
}

// Far enough before the window that no comparison of the time takes it for the same instant.
void Reading::look_before(Curve& curve, double begin, double end) {
  const TimeScale scale = settings_.scale();
  const double before = window_.from - 2 * scale.resolution(window_.from);
  if (!(before >= begin && before < end)) return;
  const std::span<const double> values = meter_.gauge.values_at(curve, before);
  for (std::size_t k = 0; k < accumulators_.size(); ++k)
    accumulators_[k]->add_before(values.subspan(k * channels_each(), channels_each()));
}

void Reading::see(Curve& curve, double begin, double end) {
  const TimeScale scale = settings_.scale();
  // The gauge may have served another run since it last served this one.
  if (!meter_.adapts) meter_.gauge.restart(settings_);
  if (window_.looks_before) look_before(curve, begin, end);
  sight_->curve = &curve;
  // A window that ends on an event, to within rounding, takes in no sliver beyond it.
  const double first = window_.from <= scale.just_after(begin) ? begin : window_.from;
  const double last = window_.to >= scale.just_before(end) ? end : window_.to;
  const bool is_sliver = (first > begin && first >= scale.just_before(end)) ||
                         (last < end && last <= scale.just_after(begin));
  if (window_.is_continuous && first < last && !is_sliver) {
    meter_.gauge.trace(curve, first, last, [this](const Stretch& stretch) { take(stretch); });
  }
  while (next_point() < scale.just_before(end)) take_point(curve, std::max(next_point(), begin));
  sight_->curve = nullptr;
}

void Reading::open_tally(double t, Column values) {
  const double point = next_point();
  const bool is_wanted = missing_.empty() && !last_values_.empty() && !std::isnan(point) &&
                         settings_.scale().just_after(t) < window_.to;
  values[0] = is_wanted ? 1 : 0;
  if (!is_wanted) return;
  tally_since_ = t;
  const double period = window_.ticks ? window_.ticks->period() : 0;
  for (std::size_t k = 0; k < last_values_.size(); ++k) {
    const Leeway leeway = accumulators_[k / channels_each()]->leeway();
    meter_.tally->open(k, {t, last_values_[k], leeway, point, period}, values.from(1));
  }
}

void Reading::close_tally(double t, Column values) {
  const std::optional<double> since = std::exchange(tally_since_, std::nullopt);
  values[0] = 0;
  if (!since) return;
  std::vector<Summary> summaries;
  for (std::size_t k = 0; k < poles_.size(); ++k)
    summaries.push_back(meter_.tally->close(k, *since, t, values.from(1)));
  if (summaries[0].weight == 0) return;
  if (window_.ticks) point_ += static_cast<std::int64_t>(summaries[0].weight);
  for (std::size_t k = 0; k < poles_.size(); ++k) poles_[k].add_smooth(summaries[k].largest);
  for (std::size_t k = 0; k < accumulators_.size(); ++k)
    accumulators_[k]->add_summaries(
        std::span(summaries).subspan(k * channels_each(), channels_each()));
}

void Reading::see_last(Curve& curve, double t) {
  if (!meter_.adapts) meter_.gauge.restart(settings_);
  const double latest = settings_.scale().just_after(t);
  const double needed = std::isinf(window_.to) ? window_.from : window_.to;
  if (needed > latest && missing_.empty()) {
    missing_ = fmt::format("the run ends at t = {:.10g}, before {:.10g}", t, needed);
  }
  for (const PoleWatch& pole : poles_) {
    if (const auto time = pole.time(); time && missing_.empty()) {
      missing_ =
          fmt::format("its expression is unbounded or too rough to follow near t = {:.6g}", *time);
    }
  }
  sight_->curve = &curve;
  while (missing_.empty() && (next_point() <= latest || next_point() == kInfinity)) {
    take_point(curve, t);
  }
  sight_->curve = nullptr;
}

void Reading::take_point(Curve& curve, double t) {
  ++point_;
  sight_->time = t;
  const std::span<const double> values = meter_.gauge.values_at(curve, t);
  if (missing_.empty() && !std::ranges::all_of(values, [](double v) { return std::isfinite(v); })) {
    missing_ = not_finite_at(t);
  }
  last_values_.assign(values.begin(), values.end());
  const std::size_t each = channels_each();
  for (std::size_t k = 0; k < accumulators_.size(); ++k) {
    accumulators_[k]->add_point(t, values.subspan(k * each, each));
  }
}

void Reading::take(const Stretch& stretch) {
  sight_->time = stretch.end;
  pieces_.clear();
  last_values_.clear();
  for (std::size_t k = 0; k < meter_.channels.size(); ++k) {
    if (missing_.empty() && !all_finite(stretch.channels[k]))
      missing_ = not_finite_at(stretch.begin);
    pieces_.push_back(stretch.piece(k));
    last_values_.push_back(stretch.channels[k].back());
    poles_[k].add(pieces_.back(), stretch.channels[k], settings_.tolerance);
  }
  const std::size_t each = channels_each();
  for (std::size_t k = 0; k < accumulators_.size() && missing_.empty(); ++k) {
    accumulators_[k]->add_sampled(std::span(pieces_).subspan(k * each, each),
                                  std::span(stretch.channels).subspan(k * each, each));
  }
}

std::vector<Outcomes> Reading::outcomes() const {
  std::vector<Outcomes> results(meter_.measure.result_names().size());
  for (std::size_t element = 0; element < meter_.measure.of.width(); ++element) {
    const Outcomes own =
        missing_.empty() ? accumulators_[element]->outcomes() : Outcomes{Outcome::absent(missing_)};
    // One outcome alone, if it is missing, stands for all.
    for (std::size_t k = 0; k < results.size(); ++k)
      results[k].push_back(own[own.size() == 1 ? 0 : k]);
  }
  return results;
}

}  // namespace loopwright
