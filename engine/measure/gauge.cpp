#include "engine/measure/gauge.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace loopwright {

Gauge::Gauge(Linked& linked, Motion& motion, const Exprs& written, const std::string& name)
    : name_("the measure '" + name + "'"),
      tapped_(linked, written),
      taps_(Probe::watched(linked.views(), Form::Limited, tapped_.taps)),
      tap_tracer_(0, taps_.size(), taps_.watches(), linked.machine().histories(), name_),
      views_(linked.machine(), tapped_.expressions, {},
             [this] {
               memory_.push_back(0);
               return memory_.size() - 1;
             }),
      board_(views_, {}, [name](const Switch&) { return name; }),
      rounding_(linked, motion, flat_guards(linked.system().graph), false),
      drift_(linked, motion, flat_guards(linked.system().graph), true),
      scanner_(board_, linked.machine().histories()),
      values_(Probe::watched(views_, Form::Limited, tapped_.expressions)),
      tracer_(tapped_.expressions.size(), values_.size(), values_.watches(),
              linked.machine().histories(), name_),
      tap_values_(taps_.size()),
      results_(values_.size()) {}

Exprs Gauge::flat_guards(Graph& graph) const {
  return substitution(graph, [&](const Node& leaf) {
    return leaf.op == Op::State ? std::optional(tapped_.taps[leaf.index]) : std::nullopt;
  })(board_.guard_expressions());
}

void Gauge::restart(const RunSettings& settings) {
  settings_ = &settings;
  board_.restart(settings);
  tracer_.restart();
  has_bands_ = false;
}

const double* Gauge::tap(Curve& curve, double t) {
  curve.evaluate(taps_, t, tap_values_.data());
  memory_[kTimeSlot] = t;
  return tap_values_.data();
}

// For the time `begin`. On a surface, a guard that stays within the drift of 0 is on it.
void Gauge::settle(Curve& curve, double begin, double end) {
  constexpr double kRoundings = 100;
  guards_.clear();
  board_.settle(tap(curve, begin), memory_, Pulses::None, guards_);
  if (board_.size() == 0) return;
  if (!std::exchange(has_bands_, curve.motion().is_on_a_surface()) && !has_bands_) return;
  // At rest there is only rounding, which gathers from step to step.
  const bool slides = !curve.motion().slides.empty();
  std::vector<double> drifts = (slides ? drift_ : rounding_).run(begin, curve.states(begin));
  for (double& drift : drifts) drift *= slides ? 1 : kRoundings;
  std::vector<double> later(board_.guards().size());
  board_.guards().run(tap(curve, end), memory_, later.data());
  for (std::size_t k = 0; k < board_.size(); ++k) {
    const bool rests = has_bands_ && board_[k].kind == Switch::Kind::Sign &&
                       std::max(std::abs(guards_[k]), std::abs(later[k])) <= drifts[k];
    if (rests) memory_[board_[k].slot] = 0;
    board_.set_band(k, rests ? 4 * drifts[k] : 0, false);
  }
  tap(curve, begin);
}

std::span<const double> Gauge::values_at(Curve& curve, double t) {
  settle(curve, t, t);
  values_.run(tap_values_.data(), memory_, results_.data());
  return std::span(results_).first(tapped_.expressions.size());
}

void Gauge::trace(Curve& curve, double begin, double end, const Tracer::Visitor& visitor) {
  if (taps_.watches().empty()) return trace_between_switches(curve, begin, end, visitor);
  tap_tracer_.trace(
      *settings_, begin, end,
      [&](double t, std::span<double> values) { curve.evaluate(taps_, t, values.data()); },
      [&](const Stretch& part) { trace_between_switches(curve, part.begin, part.end, visitor); });
}

void Gauge::trace_between_switches(Curve& curve, double begin, double end,
                                   const Tracer::Visitor& visitor) {
  const Sampler sample_values = [this, &curve](double t, std::span<double> values) {
    values_.run(tap(curve, t), memory_, values.data());
  };
  if (board_.size() == 0) return tracer_.trace(*settings_, begin, end, sample_values, visitor);

  const Sampler sample_guards = [this, &curve](double t, std::span<double> values) {
    board_.guards().run(tap(curve, t), memory_, values.data());
  };
  const std::function<void()> measure_terms = [&] {
    board_.measure_terms(tap(curve, begin), memory_);
    board_.allow_for_rounding(rounding_.run(end, curve.states(end)));
  };
  settle(curve, begin, end);
  constexpr int kManyCrossings = 16;
  int crossings = 0;
  for (PartCounter parts; true; parts.count(*settings_, begin, name_)) {
    const Finding& finding =
        scanner_.scan(*settings_, {&memory_, 1}, begin, end, sample_guards, measure_terms);
    if (finding.time > begin)
      tracer_.trace(*settings_, begin, finding.time, sample_values, visitor);
    begin = finding.time;
    if (begin >= end) return;
    guards_.resize(board_.guards().size());
    sample_guards(begin, guards_);
    for (const Crossing& crossing : finding.crossings) {
      const double guard = guards_[crossing.index];
      board_.note_crossing(crossing.index, board_.corridor(crossing.index, memory_),
                           crossing.direction, guard);
      board_.cross(crossing.index, crossing.direction, guard, memory_);
      // The difference of two signals that are equal on paper may be all noise.
      if (++crossings < kManyCrossings) continue;
      board_.set_band(crossing.index, 4 * drift_.run(end, curve.states(end))[crossing.index], true);
      has_bands_ = true;
    }
    board_.settle(tap_values_.data(), memory_, Pulses::None, guards_);
  }
}

}  // namespace loopwright
