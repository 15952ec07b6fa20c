// What is plotted, apart from where it came from and how it is drawn.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "solvers/piece.hpp"

namespace loopwright::plot {

// One that is not finite breaks the line.
struct Vertex {
  double x;
  double y;

  bool operator==(const Vertex&) const = default;
};
using Vertices = std::vector<Vertex>;

struct Axis {
  enum class Scale { Linear, Log, Degrees, Whole };

  std::string label = {};
  Scale scale = Scale::Linear;
  std::optional<Range> limits = {};  // otherwise those of the data
};

struct Series {
  // A guide and a landmark are not data: they have no name, and do not widen the axes.
  enum class Mark { Line, Dots, DottedLine, Bars, Guide, Landmark };

  std::string name;
  Vertices points;
  Mark mark = Mark::Line;
  std::string case_name = {};            // where cases are overlaid, unless all of them share it
  bool runs_away = false;                // so it may leave a plot that it shares with others
  std::vector<double> frequencies = {};  // of the points of a Nyquist curve

  bool is_data() const { return mark < Mark::Guide; }
};

struct HeatMap {
  struct Cells {
    std::vector<double> centres;
    std::vector<double> edges;  // one more
  };

  std::string label;
  Cells x, y;
  std::vector<double> values;  // row by row, from the bottom
};

struct Panel {
  std::string title;
  Axis y;
  std::vector<Series> series = {};
  std::optional<HeatMap> map = {};
};

// Panels that are stacked on one horizontal axis.
struct Figure {
  enum class Shape {
    Strip,  // y is a function of x
    Box,
    Square,  // with the same scale on both axes
  };

  std::string key;  // the same for the same plot of another case
  Shape shape = Shape::Strip;
  Axis x = {};
  std::vector<Panel> panels = {};
  std::string case_name = {};
  bool stands_alone = false;  // it has too many lines to share with other cases

  // No other strip has its limits before it is drawn.
  bool is_of_time() const { return shape == Shape::Strip && x.limits; }
};
using Figures = std::vector<Figure>;

// How much of a curve is kept for zooming into.
struct Detail {
  std::size_t bins;  // of time, at most
  double tolerance;  // in pixels
  // So that a value can be read, whatever the axis: a chord is off by at most `precision` of the
  // value, or of `least_part` of the curve's largest if that is more.
  double precision;
  double least_part;

  double allowed_at(double value, double largest) const {
    return precision * std::max(std::abs(value), least_part * largest);
  }
};
inline constexpr Detail kFineDetail{4096, 0.004, 5e-5, 1e-4};
inline constexpr Detail kCoarseDetail{1280, 0.05, 1e-4, 1e-4};

// Puts the same plots of several cases on the same axes, as far as that stays legible.
Figures overlay(Figures of_all_cases);

inline std::string or_else(const std::string& label, const std::string& otherwise) {
  return label.empty() ? otherwise : label;
}

}  // namespace loopwright::plot
