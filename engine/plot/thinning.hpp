// Ways to keep the look of a curve with few of its points.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/plot/figure.hpp"

namespace loopwright::plot {

// A function of time, in flat memory. Each bin of time keeps its first, last, least and greatest
// point, and its largest jump. Bins are only as wide as their number demands.
class Envelope {
 public:
  Envelope(Range times, std::size_t most_bins);

  // In the order of time.
  void add(Vertex point);
  Vertices points() const;
  double bin_width() const { return width_; }

 private:
  struct Kept {
    std::int64_t order = -1;  // negative if there is none
    Vertex point{0, 0};
  };
  struct Bin {
    std::int64_t index;
    Kept first, last, least, greatest, gap, before_jump, after_jump;

    void absorb(const Bin& later);
  };

  void coarsen();

  double start_;
  double width_;
  std::size_t most_bins_;
  std::vector<Bin> bins_;
  Kept previous_;
};

// A curve in the plane, in flat memory. When it grows long, what it retraces is dropped.
class Locus {
 public:
  explicit Locus(std::size_t most_points) : most_points_(most_points) {}

  void add(Vertex point);
  const Vertices& points() const { return points_; }

 private:
  void drop_retraced();

  std::size_t most_points_;
  double cells_ = 2048;  // of a grid, each way
  Vertices points_;
};

// Without the points that lie within their tolerances of the line that is left, after Douglas and
// Peucker. All must be finite.
Vertices simplified(const Vertices& line, const std::vector<double>& tolerances);

// Whether it is finite, with room left to subtract.
bool is_drawable(const Vertex& point);
// An empty range has its low end above its high end.
Range empty_range();
void extend(Range& range, double value);

}  // namespace loopwright::plot
