#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "solvers/tolerance.hpp"

namespace loopwright {

// The error that one step may make in each state, as the run shows how far each of them moves.
class StateTolerances {
 public:
  explicit StateTolerances(std::size_t size = 0, const Tolerance& tolerance = {});

  // In place of the common one.
  void set_absolute(std::size_t k, double absolute);
  // Keeps the error small beside `size`, however far the state moves.
  void limit_size(std::size_t k, double size);

  // Where the solution has come to, by a step or by a jump.
  void take(std::span<const double> x) {
    for (std::size_t k = 0; k < x.size(); ++k) {
      if (scales_[k].extent.take(x[k]) || scales_[k].expected > 0) follow(k);
    }
  }
  // A state that is only beginning to move has no size of its own yet. This one serves for as long
  // as it keeps going further.
  void expect(std::size_t k, double span);
  // For a state whose rate is lost in the rounding of its terms.
  void allow_noise(std::size_t k, double noise);

  double allowed(std::size_t k, double begin, double end) const {
    const double magnitude = std::max(std::abs(begin), std::abs(end));
    const double moved = spans_[k] + std::abs(end - begin) + offset_share_ * magnitude;
    return absolutes_[k] + tolerance_.relative * std::min({magnitude, moved, sizes_[k]});
  }

  const Tolerance& common() const { return tolerance_; }
  bool follows(std::size_t k) const { return !scales_[k].stated && tolerance_.follows_size; }
  bool has_size(std::size_t k) const { return spans_[k] > 0 || scales_[k].expected > 0; }
  // The terms of allowed(), for code that computes it itself.
  const std::vector<double>& absolutes() const { return absolutes_; }
  const std::vector<double>& spans() const { return spans_; }
  const std::vector<double>& sizes() const { return sizes_; }

 private:
  struct Scale {
    Extent extent;
    std::optional<double> stated;
    double expected = 0;
    double noise = 0;
  };

  void follow(std::size_t k);
  void refresh(std::size_t k);

  Tolerance tolerance_;
  double offset_share_;
  std::vector<Scale> scales_;
  std::vector<double> absolutes_, spans_, sizes_;
};

}  // namespace loopwright
