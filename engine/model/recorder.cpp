#include "engine/model/recorder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace loopwright {
namespace {

constexpr double kMostPoints = 4e9;

}  // namespace

Words element_names(const std::string& name, std::size_t width) {
  if (width == 1) return {name};
  Words names;
  for (std::size_t k = 0; k < width; ++k) names.push_back(fmt::format("{}[{}]", name, k));
  return names;
}

RecordPlan::RecordPlan(const Diagram& diagram, Elaboration& elaboration, System& system,
                       Diagnostics& diagnostics) {
  const Yaml& record = diagram["record"];
  const Evaluator::Lookup lookup = [&](const Syntax& name) { return elaboration.look_up(name); };
  Evaluator evaluator(system, lookup, diagnostics);
  Binding(fields_, record, record.place, "'record'", {"signals"},
          elaboration.surroundings(elaboration.outline().top()))
      .fill(fields_, evaluator, diagnostics);
  if (record.find("signals") == nullptr) {
    for (const YamlEntry& block : diagram["blocks"].entries) add_block(block.key, elaboration);
  }
  for (const Yaml& signal : record.at("signals").one_or_many()) {
    const auto member = elaboration.outline().top().members.find(signal.text);
    const bool is_block =
        member != elaboration.outline().top().members.end() &&
        (member->second.inner != nullptr ||
         elaboration.outline().units()[member->second.unit].kind == Unit::Kind::Block);
    if (is_block) {
      add_block(signal.text, elaboration);
    } else if (signal.as_text("a recorded signal") != "t") {
      diagnostics.attempt([&] {
        add(signal.text, Evaluator(system, lookup, diagnostics)(parse_expression(signal)));
      });
    }
  }
}

void RecordPlan::add(const std::string& name, const Signal& signal) {
  const Words names = element_names(name, signal.width());
  columns_.insert(columns_.end(), names.begin(), names.end());
  signals_.insert(signals_.end(), signal.begin(), signal.end());
}

// Its bare output, or else all its named ones.
void RecordPlan::add_block(const std::string& name, const Elaboration& elaboration) {
  const auto found = elaboration.outline().top().members.find(name);
  if (found == elaboration.outline().top().members.end()) return;
  const Scope::Member& member = found->second;
  Elaboration::Ports ports;
  if (member.inner == nullptr) {
    ports = elaboration.ports(member.unit);
  } else {
    for (const auto& [port, output] : member.inner->outputs) {
      for (const auto& value : elaboration.ports(output.unit)) ports[port] = value.second;
    }
  }
  if (ports.contains("out")) return add(name, ports["out"]);
  for (const auto& [port, signal] : ports) add(fmt::format("{}.{}", name, port), signal);
}

Ticks RecordPlan::ticks(const RunSettings& settings) const {
  const double span = settings.stop - settings.start;
  if (!fields_.every.given) return {settings.start, span / 1000};
  const double every = fields_.every[0].value();
  if (!(every > 0) || std::isinf(every))
    fields_.every.refuse(fmt::format("must be above 0 and finite, but is {:.10g}", every));
  if (span / every * static_cast<double>(columns_.size() + 1) > kMostPoints) {
    fields_.every.refuse(
        fmt::format("gives {:.3g} rows of {}, which is more than the limit of {:g} points",
                    span / every, counted(columns_.size() + 1, "column"), kMostPoints),
        "record less often, or list fewer 'signals'");
  }
  return {settings.start, every};
}

Recorder::Recorder(Linked& linked, const Exprs& written)
    : readout_(linked, written), values_(written.size()) {}

void Recorder::record(const RunSettings& settings, const Ticks& ticks, RowSink sink) {
  record(settings, std::vector<double>(), std::move(sink));
  ticks_ = ticks;
}

void Recorder::record(const RunSettings& settings, std::vector<double> times, RowSink sink) {
  settings_ = &settings;
  ticks_.reset();
  times_ = std::move(times);
  next_ = 0;
  sink_ = std::move(sink);
}

double Recorder::next_interest() const {
  if (ticks_) return ticks_->at(next_);
  return next_ < std::ssize(times_) ? times_[static_cast<std::size_t>(next_)] : kInfinity;
}

void Recorder::emit(Curve& curve, double stamp, double t) {
  if (++next_ % 4096 == 0) settings_->poll();
  readout_.run(curve.motion(), t, curve.states(t).data(), values_.data());
  sink_(stamp, values_);
}

void Recorder::see(Curve& curve, double begin, double end) {
  const double last = settings_->scale().just_before(end);
  while (next_interest() < last) emit(curve, next_interest(), std::max(next_interest(), begin));
}

void Recorder::see_last(Curve& curve, double t) {
  if (ticks_) return emit(curve, t, t);
  while (next_interest() <= settings_->scale().just_after(t)) emit(curve, next_interest(), t);
}

}  // namespace loopwright
