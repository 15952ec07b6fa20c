#include "engine/simulate/delays.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/expr/bounds.hpp"

namespace loopwright {

Delays::Delays(Linked& linked, Motion& motion, bool locates)
    : linked_(linked),
      motion_(motion),
      histories_(linked.machine().histories()),
      expressions_(channel_expressions()),
      inputs_(Probe::watched(linked.views(), Form::Frozen, expressions_)),
      tracer_(expressions_.size(), inputs_.size(), inputs_.watches(), histories_,
              "the input of a delay"),
      locates_(locates),
      values_(inputs_.size()),
      exits_(lines_.size()) {
  if (empty()) return;
  const Exprs frozen = linked.views()(Form::Frozen, Pulses::None, expressions_);
  const Exprs rates = linked.views()(Form::Frozen, Pulses::None, linked.rates());
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    Line& line = lines_[k];
    const Exprs signals{frozen[k], frozen[line.coordinate.value_or(k)]};
    line.influences = influences_on(linked.system().graph, signals, rates);
    if (!locates)
      std::erase_if(line.influences, [](const Influence& influence) {
        return influence.is_state || influence.integrations > 0;
      });
    if (line.delay->cursor_slot) line_read_through_[*line.delay->cursor_slot] = k;
  }
  for (const Switch& each : linked.switches()) {
    if (each.kind == Switch::Kind::Segment) line_read_through_[each.slot] = each.history;
  }
  inputs_are_stairs_ = std::ranges::none_of(
      frozen, [](const Expr& input) { return input.variability() == Variability::Continuous; });
}

Exprs Delays::channel_expressions() {
  Exprs channels;
  for (const System::Delay& delay : linked_.system().delays) {
    lines_.push_back({&delay, {}, {}, 0, 0, {}, {}});
    channels.push_back(linked_.flat(delay.input));
  }
  for (Line& line : lines_) {
    if (!line.delay->coordinate) continue;
    line.coordinate = channels.size();
    channels.push_back(linked_.flat(*line.delay->coordinate));
  }
  return channels;
}

void Delays::restart(const RunSettings& settings, std::span<const double> initial_values) {
  settings_ = &settings;
  histories_.resize(lines_.size());
  tracer_.restart();
  offered_.clear();
  values_before_.assign(initial_values.begin(), initial_values.end());
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    Line& line = lines_[k];
    histories_[k].restart(initial_values[k]);
    line.peak = 0;
    line.extent = {};
    line.longest_lag = std::min(upper_bound(linked_.system().graph, linked_.flat(line.delay->lag)),
                                line.delay->longest_lag.value());
  }
}

ExactTime Delays::exit_of(std::size_t k) const {
  const System::Delay& delay = *lines_[k].delay;
  if (!delay.cursor_slot) return {kInfinity};
  const auto segment = static_cast<std::int64_t>(motion_.sides[0][*delay.cursor_slot]);
  if (segment >= histories_[k].last_segment() || std::isinf(delay.lag.value())) return {kInfinity};
  return histories_[k].break_before(segment + 1).when.plus(delay.lag.value());
}

ExactTime Delays::next_exit() const {
  ExactTime first{kInfinity};
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    const ExactTime exit = exit_of(k);
    if (exit.time < first.time) first = exit;
  }
  return first;
}

void Delays::read_inputs(std::vector<double>& values) {
  values.resize(inputs_.size());
  motion_.evaluate(inputs_, motion_.time(), motion_.x.data(), values.data());
}

void Delays::before_instant() {
  if (empty()) return;
  read_inputs(values_before_);
  if (!locates_) return;
  x_before_ = motion_.x;
  memory_before_ = motion_.sides[0];
  was_sliding_ = !motion_.slides.empty();
}

void Delays::pass_exits(double latest) {
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    const std::size_t slot = lines_[k].delay->cursor_slot.value_or(0);
    exits_[k] = kNoBreak;
    while (exit_of(k).time <= latest) {
      const double segment = motion_.sides[0][slot] + 1;
      motion_.write(slot, segment);
      exits_[k] =
          std::min(exits_[k], histories_[k].break_before(static_cast<std::int64_t>(segment)).order);
    }
  }
}

// Breaks that circle a loop die away, and must not multiply for ever.
double Delays::negligible(std::size_t k) const {
  const Line& line = lines_[k];
  const double size = settings_->tolerance.size_of(line.peak, line.extent.span());
  return std::max(1e-3 * settings_->tolerance.relative * size, 16 * kEpsilon * line.peak);
}

int Delays::order_of_change(const Influence& influence) const {
  const std::size_t index = influence.index;
  if (influence.is_state) return motion_.x[index] != x_before_[index] ? 0 : kNoBreak;
  // A tracker changes at every instant, but a signal that reads it breaks only where a mode does.
  if (linked_.system().memory[index].keeper == System::Keeper::Tracking) return kNoBreak;
  const auto [low, high] = std::minmax(memory_before_[index], motion_.sides[0][index]);
  const auto read = line_read_through_.find(index);
  if (read == line_read_through_.end()) {
    return low != high || was_sliding_ || !motion_.slides.empty() ? 0 : kNoBreak;
  }
  const History& history = histories_[read->second];
  int order = kNoBreak;
  for (auto segment = static_cast<std::int64_t>(low) + 1;
       segment <= static_cast<std::int64_t>(high); ++segment) {
    // A break in the coordinate does not show in the size.
    if (lines_[read->second].coordinate ||
        history.size_of_break_before(segment) > negligible(read->second)) {
      order = std::min(order, history.break_before(segment).order);
    }
  }
  return order;
}

int Delays::located_order(std::size_t k) {
  Line& line = lines_[k];
  line.peak = std::max({line.peak, std::abs(values_[k]), std::abs(values_before_[k])});
  line.extent.take(values_[k]);
  if (std::abs(values_[k] - values_before_[k]) > negligible(k)) return 0;
  int order = kNoBreak;
  for (std::size_t j = 0; j < line.influences.size() && order > 1; ++j) {
    const Influence& influence = line.influences[j];
    order = std::min(order, std::max(order_of_change(influence) + influence.integrations, 1));
  }
  return order;
}

// Each delay that such a break passes raises its order, so that it cannot circle for ever.
int Delays::foreseen_order(std::size_t k, bool has_hit, std::span<const int> exits) const {
  int order = kNoBreak;
  for (const Influence& influence : lines_[k].influences) {
    const auto read = line_read_through_.find(influence.index);
    if (read != line_read_through_.end()) {
      order = std::min(order, exits[read->second] + 1);
    } else if (has_hit) {
      return 0;
    }
  }
  return order;
}

bool Delays::has_jumped(double before, double after, double& peak) const {
  if (before == after) return false;
  peak = std::max({peak, std::abs(before), std::abs(after)});
  return std::abs(after - before) >
         std::max(1e-3 * settings_->tolerance.allowed(peak, peak), 16 * kEpsilon * peak);
}

int Delays::order_under_fixed_step(std::size_t k, bool has_hit) {
  const bool jumps = has_jumped(values_before_[k], values_[k], lines_[k].peak);
  const int foreseen = lines_[k].delay->cursor_slot ? foreseen_order(k, has_hit, exits_) : kNoBreak;
  return std::min(foreseen, jumps ? kHighestBreakOrder : kNoBreak);
}

void Delays::add_break(std::size_t k, const ExactTime& when, int order) {
  const std::optional<std::size_t>& coordinate = lines_[k].coordinate;
  histories_[k].add_break({when, coordinate ? values_[*coordinate] : when.time, values_[k], order});
}

void Delays::after_start() {
  if (empty()) return;
  read_inputs(values_);
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    lines_[k].peak = std::max(std::abs(values_[k]), std::abs(values_before_[k]));
    const bool jumps = !locates_ || std::abs(values_[k] - values_before_[k]) > negligible(k);
    add_break(k, {settings_->start}, jumps ? 0 : 1);
  }
}

void Delays::after_instant(const ExactTime& when, bool has_hit) {
  if (empty()) return;
  read_inputs(values_);
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    const int order = locates_ ? located_order(k) : order_under_fixed_step(k, has_hit);
    if (order != kNoBreak) add_break(k, when, order);
  }
}

void Delays::add_entries(const Stretch& stretch) {
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    Line& line = lines_[k];
    if (locates_) {
      line.peak = std::max(line.peak, std::abs(stretch.channels[k][0]));
      line.extent.take(stretch.channels[k][0]);
    }
    line.entries.push_back({stretch.piece(k), std::nullopt, stretch.begin});
    if (!line.coordinate) continue;
    line.entries.back().coordinate = stretch.piece(*line.coordinate);
    line.entries.back().position = stretch.channels[*line.coordinate][0];
  }
}

void Delays::trace(Curve& curve, double begin, double end) {
  for (Line& line : lines_) line.entries.clear();
  tracer_.trace(
      *settings_, begin, end,
      [&](double t, std::span<double> values) { curve.evaluate(inputs_, t, values.data()); },
      [&](const Stretch& stretch) { add_entries(stretch); });
}

History::Entry Delays::entry_of(std::size_t k, double begin, double end,
                                const double* polynomials) const {
  History::Entry entry{quartic(begin, end, polynomials + k * kQuarticTerms), std::nullopt, begin};
  if (const std::optional<std::size_t> channel = lines_[k].coordinate) {
    entry.coordinate = quartic(begin, end, polynomials + *channel * kQuarticTerms);
    entry.position = polynomials[expressions_.size() * kQuarticTerms + *channel - lines_.size()];
  }
  return entry;
}

void Delays::append(double begin, double end, const double* polynomials) {
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    histories_[k].forget_before(histories_[k].end_position() - lines_[k].longest_lag);
    histories_[k].append(entry_of(k, begin, end, polynomials), end);
  }
}

double Delays::propose(double begin, double end, const double* polynomials) {
  for (std::size_t k = 0; k < lines_.size(); ++k)
    lines_[k].entries.assign(1, entry_of(k, begin, end, polynomials));
  return offer();
}

double Delays::propose(Curve& curve, double begin, double end) {
  if (locates_ && inputs_are_stairs_ && motion_.slides.empty()) {
    for (std::size_t k = 0; k < lines_.size(); ++k)
      lines_[k].entries.assign(1, {Piece::constant(begin, end, values_[k]), std::nullopt, begin});
  } else {
    trace(curve, begin, end);
  }
  return offer();
}

double Delays::offer() {
  const double begin = lines_[0].entries.front().value.begin();
  const double end = lines_[0].entries.back().value.end();
  double change = 0;
  offered_.resize(2 * lines_.size());
  for (std::size_t k = 0; k < offered_.size(); ++k) {
    const std::vector<History::Entry>& entries = lines_[k / 2].entries;
    const double t = k % 2 == 0 ? end : (begin + end) / 2;
    const auto holder =
        std::ranges::find_if(entries, [&](const auto& entry) { return entry.value.end() >= t; });
    const double value = holder->value.value(t);
    Extent extent = lines_[k / 2].extent;
    extent.take(entries.front().value.value(begin));
    extent.take(value);
    change = std::max(change, std::abs(value - std::exchange(offered_[k], value)) /
                                  settings_->tolerance.allowed(std::abs(value), extent.span()));
  }
  for (std::size_t k = 0; k < lines_.size(); ++k) histories_[k].propose(lines_[k].entries);
  return change;
}

bool Delays::take_read_ahead() {
  bool any = false;
  for (std::size_t k = 0; k < histories_.size(); ++k) {
    if (!histories_[k].take_read_ahead()) continue;
    any = true;
    short_line_ = k;
  }
  return any;
}

const std::string& Delays::short_delay() const {
  return linked_.system().blocks[lines_[short_line_].delay->block];
}

void Delays::withdraw() {
  for (History& history : histories_) history.withdraw_proposal();
}

void Delays::accept_until(double t) {
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    histories_[k].accept_until(t);
    if (!locates_ && 2 * k < offered_.size()) lines_[k].extent.take(offered_[2 * k]);
    histories_[k].forget_before(histories_[k].end_position() - lines_[k].longest_lag);
  }
}

}  // namespace loopwright
