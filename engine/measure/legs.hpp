#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <utility>

#include "engine/measure/measure.hpp"
#include "solvers/bracket.hpp"

namespace loopwright {

// A part of a signal that only rises or only falls. A jump is a leg that takes no time.
struct Leg {
  double begin, first;
  double end, last;
  const Piece* piece;

  // When it passes a level that lies between its ends.
  double time_at(double level) const {
    if (piece == nullptr || first == level) return begin;
    const double side = first < level ? -1 : 1;
    return first_non_positive([&](double t) { return side * (piece->value(t) - level); }, begin,
                              side * (first - level), end, side * (last - level));
  }
};

// Sees a signal as one leg after another.
class LegFollower : public Accumulator {
 public:
  // Rounding must not carry a signal past a limit that it only touches.
  void add_sampled(std::span<const Piece> pieces, std::span<const Samples> samples) final {
    const Piece& piece = pieces[0];
    go_to(piece.begin(), samples[0].front(), nullptr);
    for (const double t : piece.turning_points()) {
      const auto [low, high] = std::ranges::minmax(samples[0]);
      const double value = piece.value(t);
      const double within = std::clamp(value, low, high);
      // Where a signal rests but for one sample, the polynomial only ripples.
      const double ripple = piece.fit_error() > 0.1 * (high - low) ? 2 * piece.fit_error() : 0;
      const bool is_rounding =
          std::abs(value - within) <= std::max(ripple, 16 * kEpsilon * std::max(-low, high));
      go_to(t, is_rounding ? within : value, &piece);
    }
    go_to(piece.end(), samples[0].back(), &piece);
  }
  void add_point(double t, std::span<const double> values) final {
    go_to(t, values[0], nullptr);
    reach_end();
  }
  // The leeway has kept it clear of every level, so jumps to its extremes tell the same story.
  void add_summaries(std::span<const Summary> summaries) override {
    const Summary& summary = summaries[0];
    std::array stops{std::pair(summary.low_time, summary.range.low),
                     std::pair(summary.high_time, summary.range.high)};
    if (stops[1].first < stops[0].first) std::swap(stops[0], stops[1]);
    for (const auto& [t, value] : stops) go_to(t, value, nullptr);
    go_to(summary.end, summary.last, nullptr);
  }

 protected:
  double last_value() const { return value_; }
  // The first leg stands still.
  virtual void follow(const Leg& leg) = 0;
  virtual void reach_end() {}
  // Of the values so far.
  double span() const { return extent_.span(); }
  void start_again() { has_begun_ = false; }

 private:
  void go_to(double t, double value, const Piece* piece) {
    const bool jumps = piece == nullptr;
    extent_.take(value);
    follow({jumps ? t : time_, has_begun_ ? value_ : value, t, value, piece});
    has_begun_ = true;
    time_ = t;
    value_ = value;
  }

  Extent extent_;
  bool has_begun_ = false;
  double time_ = 0;
  double value_ = 0;
};

class LegMeasure : public WindowedMeasure {
 public:
  Gist gist() const final { return Gist::Legs; }
};

}  // namespace loopwright
