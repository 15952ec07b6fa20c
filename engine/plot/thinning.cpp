#include "engine/plot/thinning.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "solvers/time_scale.hpp"

namespace loopwright::plot {
namespace {

double distance_to_segment(const Vertex& point, const Vertex& from, const Vertex& to) {
  const Vertex along{to.x - from.x, to.y - from.y};
  const Vertex off{point.x - from.x, point.y - from.y};
  const double square = along.x * along.x + along.y * along.y;
  const double part =
      square > 0 ? std::clamp((off.x * along.x + off.y * along.y) / square, 0.0, 1.0) : 0;
  return std::hypot(off.x - part * along.x, off.y - part * along.y);
}

// Adds what is needed after `first`, up to and with `last`.
void simplify(const Vertex* first, const Vertex* last, const double* tolerances, Vertices& kept) {
  const Vertex* farthest = nullptr;
  double most = 1;
  for (const Vertex* point = first + 1; point < last; ++point) {
    const double distance = distance_to_segment(*point, *first, *last) / tolerances[point - first];
    if (distance <= most) continue;
    most = distance;
    farthest = point;
  }
  if (farthest == nullptr) return kept.push_back(*last);
  simplify(first, farthest, tolerances, kept);
  simplify(farthest, last, tolerances + (farthest - first), kept);
}

}  // namespace

bool is_drawable(const Vertex& point) {
  constexpr double kLargest = 1e300;
  return std::abs(point.x) < kLargest && std::abs(point.y) < kLargest;
}

Range empty_range() { return {kInfinity, -kInfinity}; }

void extend(Range& range, double value) {
  if (is_drawable({value, 0})) range = {std::min(range.low, value), std::max(range.high, value)};
}

Envelope::Envelope(Range times, std::size_t most_bins)
    : start_(times.low),
      width_(std::max(std::ldexp(times.high - times.low, -50), 1e-300)),
      most_bins_(most_bins) {}

void Envelope::Bin::absorb(const Bin& later) {
  const auto jump = [](const Bin& bin) {
    return std::abs(bin.after_jump.point.y - bin.before_jump.point.y);
  };
  last = later.last;
  if (later.least.order >= 0) {
    if (least.order < 0 || later.least.point.y < least.point.y) least = later.least;
    if (greatest.order < 0 || later.greatest.point.y > greatest.point.y) greatest = later.greatest;
  }
  if (gap.order < 0) gap = later.gap;
  if (jump(later) > jump(*this)) {
    before_jump = later.before_jump;
    after_jump = later.after_jump;
  }
}

void Envelope::add(Vertex point) {
  if (previous_.order >= 0 && point == previous_.point) return;
  const Kept kept{previous_.order + 1, point};
  Bin bin{static_cast<std::int64_t>((point.x - start_) / width_), kept, kept, {}, {}, {}, {}, {}};
  if (is_drawable(point)) {
    bin.least = bin.greatest = kept;
    if (previous_.order >= 0 && point.x == previous_.point.x) {
      bin.before_jump = previous_;
      bin.after_jump = kept;
    }
  } else {
    bin.gap = kept;
  }
  previous_ = kept;
  if (!bins_.empty() && bin.index <= bins_.back().index) return bins_.back().absorb(bin);
  bins_.push_back(bin);
  while (bins_.size() > most_bins_) coarsen();
}

void Envelope::coarsen() {
  width_ *= 2;
  std::size_t count = 0;
  for (Bin& bin : bins_) {
    bin.index /= 2;
    if (count > 0 && bins_[count - 1].index == bin.index) {
      bins_[count - 1].absorb(bin);
    } else {
      bins_[count++] = bin;
    }
  }
  bins_.resize(count);
}

Vertices Envelope::points() const {
  Vertices points;
  std::int64_t reached = -1;
  for (const Bin& bin : bins_) {
    std::array all{bin.first, bin.last,        bin.least,     bin.greatest,
                   bin.gap,   bin.before_jump, bin.after_jump};
    std::ranges::sort(all, {}, &Kept::order);
    for (const Kept& kept : all) {
      if (kept.order <= reached) continue;
      // A level stretch is its two ends, so that equal signals match whatever the steps were.
      if (points.size() > 1 && points.back().y == kept.point.y &&
          points.end()[-2].y == kept.point.y)
        points.pop_back();
      points.push_back(kept.point);
      reached = kept.order;
    }
  }
  return points;
}

void Locus::add(Vertex point) {
  if (!points_.empty() && point == points_.back()) return;
  points_.push_back(point);
  if (points_.size() <= most_points_) return;
  for (drop_retraced(); 2 * points_.size() > most_points_; drop_retraced()) cells_ /= 2;
}

// On the grid, each move from one cell to another is drawn only once.
void Locus::drop_retraced() {
  // Noise makes every move, so on a coarse grid a cell is also entered only once.
  const bool is_coarse = cells_ < 256;
  Range across = empty_range();
  Range up = empty_range();
  for (const Vertex& point : points_) {
    extend(across, point.x);
    extend(up, point.y);
  }
  const auto cell_of = [&](const Vertex& point) {
    const auto place = [&](double value, Range range) {
      return value > range.low ? std::floor((value - range.low) / (range.high - range.low) * cells_)
                               : 0;
    };
    return place(point.x, across) * 2 * cells_ + place(point.y, up);
  };
  std::set<std::pair<double, double>> moves;
  Vertices kept;
  const auto draw = [&](const Vertex& from, const Vertex& to) {
    if (kept.empty() || kept.back() != from) kept.insert(kept.end(), {{kNotANumber, 0}, from});
    kept.push_back(to);
  };
  Vertex from{kNotANumber, 0};
  for (const Vertex& to : points_) {
    const bool is_alone =
        !is_drawable(from) && is_drawable(to) && &to != &points_.back() && !is_drawable((&to)[1]);
    if (is_alone && moves.emplace(kInfinity, cell_of(to)).second)
      kept.insert(kept.end(), {{kNotANumber, 0}, to});
    if (is_drawable(from) && is_drawable(to)) {
      const bool is_extreme =
          to.x == across.low || to.x == across.high || to.y == up.low || to.y == up.high;
      if (cell_of(from) == cell_of(to) && !is_extreme && &to != &points_.back()) continue;
      const double origin = is_extreme ? -1 - cell_of(from) : cell_of(from);
      if (moves.emplace(is_coarse ? std::copysign(1, origin) : origin, cell_of(to)).second)
        draw(from, to);
    }
    from = to;
  }
  if (kept.empty() || kept.back() != points_.back())
    kept.insert(kept.end(), {{kNotANumber, 0}, points_.back()});
  points_ = std::move(kept);
}

Vertices simplified(const Vertices& line, const std::vector<double>& tolerances) {
  // The method is quadratic on a zigzag, so it is given short stretches.
  constexpr std::size_t kStretch = 256;
  if (line.empty()) return {};
  Vertices kept{line[0]};
  for (std::size_t first = 0; first + 1 < line.size(); first += kStretch)
    simplify(&line[first], &line[std::min(first + kStretch, line.size() - 1)], &tolerances[first],
             kept);
  return kept;
}

}  // namespace loopwright::plot
