#include "engine/simulate/scanner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace loopwright {
namespace {

constexpr Corridor kWeights{0, 1, 1e-12};
// Of its motion in a step, how far a guard may seem to go the wrong way as it leaves rest.
constexpr double kWobble = 0.5;

// A guard at rest goes the way of its first sample that means anything.
int way_off_rest(const Samples& samples, double edge, double significant) {
  const auto* const first = std::ranges::find_if(
      samples, [&](double sample) { return std::abs(sample - edge) > significant; });
  return (first != samples.end() ? *first : samples.back()) < edge ? -1 : 1;
}

}  // namespace

Scanner::Scanner(Switchboard& board, const std::vector<History>& histories)
    : board_(board), histories_(histories) {}

const Finding& Scanner::scan(const RunSettings& settings, std::span<const Memory> sides,
                             double begin, double end, const Sampler& sampler,
                             const std::function<void()>& measure_terms) {
  finding_.step_is_too_long = false;
  finding_.time = end;
  finding_.crossings.clear();
  const std::size_t channels = sides.size() * (board_.guards().size() + 1) - 1;
  if (channels == 0) return finding_;
  if (values_.size() != channels) {
    values_.resize(channels);
    subdivision_.emplace(channels);
  }
  settings_ = &settings;
  sides_ = sides;
  sampler_ = &sampler;
  measure_terms_ = &measure_terms;
  // What is narrower than this is as good as a jump.
  is_whole_step_ = end - begin > 8 * settings.scale().resolution(begin);
  parts_.reset();
  list_guards();
  const TimeScale scale = settings.scale();
  subdivision_->walk(*this, begin, end,
                     4 * std::max(scale.resolution(begin), scale.resolution(end)));
  return finding_;
}

void Scanner::list_guards() {
  guards_.clear();
  const std::size_t stride = board_.guards().size();
  for (std::size_t side = 0; side < sides_.size(); ++side) {
    for (std::size_t k = 0; k < board_.size(); ++k) {
      guards_.push_back({{side, k, 0}, side * stride + k, board_.corridor(k, sides_[side])});
    }
  }
  for (std::size_t slide = 0; slide + 1 < sides_.size(); ++slide) {
    guards_.push_back({{0, slide, 0, true}, sides_.size() * stride + slide, kWeights});
  }
}

bool Scanner::stays_inside(const Stretch& stretch, Guard& guard) {
  const Samples& samples = stretch.channels[guard.channel];
  const Range range = loose_range(samples);
  if (guard.corridor.holds(range)) return true;
  if (guard.crossing.ends_slide) return false;
  if (measure_terms_ != nullptr) (*std::exchange(measure_terms_, nullptr))();
  guard.corridor.slack = board_.slack(guard.crossing.index);
  return guard.corridor.holds(range);
}

Fit Scanner::judge(const Stretch& stretch) {
  const bool is_whole_step = std::exchange(is_whole_step_, false);
  Fit fit = Fit::Good;
  for (Watch watch : board_.guards().watches()) {
    for (std::size_t side = 0; side < sides_.size(); ++side) {
      if (!watch.is_resolved(stretch, histories_)) {
        finding_.step_is_too_long = is_whole_step && watch.limits_step;
        if (finding_.step_is_too_long) return Fit::Good;
        fit = Fit::Unresolved;
      }
      watch.channel += board_.guards().size();
    }
  }
  if (fit != Fit::Good) return fit;
  for (Guard& guard : guards_) {
    if (!stays_inside(stretch, guard) && !is_conclusive(stretch, guard.channel, guard.corridor)) {
      return Fit::Rough;
    }
  }
  return fit;
}

// From the polynomial alone, which costs nothing like a run of the whole kernel.
std::optional<Departure> Scanner::estimate(const Stretch& stretch, Guard& guard) {
  const Samples& samples = stretch.channels[guard.channel];
  const Corridor& corridor = guard.corridor;
  if (!guard.crossing.ends_slide) board_.note_swing(guard.crossing.index, samples.back());
  const bool stands_still = samples.front() == samples.back() && !guard.crossing.ends_slide &&
                            std::ranges::count(samples, samples[0]) == std::ssize(samples);
  if (stands_still &&
      board_.rests_elsewhere(guard.crossing.index, samples[0], sides_[guard.crossing.side])) {
    return Departure{stretch.begin, 0};
  }
  if (stays_inside(stretch, guard)) {
    if (!guard.crossing.ends_slide) board_.note_value(guard.crossing.index, samples.back());
    return std::nullopt;
  }
  const Piece piece = stretch.piece(guard.channel);
  std::optional<Departure> departure =
      first_departure(stretch, guard.channel, corridor, [&](double t) { return piece.value(t); });
  if (departure && corridor.low == corridor.high) {
    const auto [least, most] = std::ranges::minmax(samples);
    const Tolerance& tolerance = settings_->tolerance;
    const double wobble =
        std::min(tolerance.absolute, tolerance.follows_size ? kWobble * (most - least) : kInfinity);
    const double significant = std::max(corridor.slack, wobble);
    departure = {stretch.begin, way_off_rest(samples, corridor.low, significant)};
  }
  if (departure && !all_finite(samples)) departure->time = std::nextafter(stretch.begin, kInfinity);
  return departure;
}

// Finds the true times of those candidates that might be first.
void Scanner::locate(const Stretch& stretch) {
  const double doubt = 0.05 * (stretch.end - stretch.begin);
  std::ranges::stable_sort(candidates_, {}, [](const Candidate& c) { return c.departure.time; });
  double first = kInfinity;
  const Candidate* last_located = nullptr;
  for (Candidate& candidate : candidates_) {
    const Guard& guard = *candidate.guard;
    Departure& departure = candidate.departure;
    const auto is_like = [&](const Guard& other) {
      return stretch.channels[other.channel] == stretch.channels[guard.channel] &&
             other.corridor.low == guard.corridor.low && other.corridor.high == guard.corridor.high;
    };
    if (departure.time > first + doubt || (first == stretch.begin && departure.time > first)) {
      departure.time = kInfinity;
    } else if (last_located != nullptr && is_like(*last_located->guard)) {
      departure = last_located->departure;
    } else if (departure.time > stretch.begin) {
      departure = first_departure(stretch, guard.channel, guard.corridor, [&](double t) {
                    sample(t, values_);
                    return values_[guard.channel];
                  }).value_or(Departure{kInfinity, 0});
      last_located = &candidate;
    }
    first = std::min(first, departure.time);
  }
  if (first == kInfinity) return;

  // Of those that tie, the ones upstream go first: they may stop the others from crossing at all.
  const double latest = settings_->scale().just_after(first);
  // A guard that is lost in its own rounding must not get ahead of the surface that will stop it.
  const Guard& leader =
      *std::ranges::min(candidates_, {}, [](const Candidate& c) { return c.departure.time; }).guard;
  const double blur =
      std::min(leader.corridor.slack / std::abs(stretch.piece(leader.channel).slope(first)),
               1e-6 * (stretch.end - stretch.begin));
  const auto rank = [&](const Candidate& candidate) {
    const Crossing& crossing = candidate.guard->crossing;
    const bool may_stop =
        !crossing.ends_slide && board_[crossing.index].surface && first > stretch.begin && blur > 0;
    return std::pair(candidate.departure.time > latest + (may_stop ? blur : 0),
                     crossing.ends_slide ? 0 : board_.depth(crossing.index) + 1);
  };
  const auto best = rank(*std::ranges::min_element(candidates_, {}, rank));
  finding_.time = first;
  for (const Candidate& candidate : candidates_) {
    if (rank(candidate) != best) continue;
    finding_.time = std::max(finding_.time, candidate.departure.time);
    finding_.crossings.push_back(candidate.guard->crossing);
    finding_.crossings.back().direction = candidate.departure.direction;
  }
}

bool Scanner::visit(const Stretch& stretch, Fit /*fit*/) {
  if (finding_.step_is_too_long) return false;
  static const std::string subject = "the input of a switch";
  parts_.count(*settings_, stretch.begin, subject);
  candidates_.clear();
  for (Guard& guard : guards_) {
    if (const auto departure = estimate(stretch, guard))
      candidates_.push_back({&guard, *departure});
  }
  if (!candidates_.empty()) locate(stretch);
  return finding_.crossings.empty();
}

}  // namespace loopwright
