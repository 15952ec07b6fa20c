// The data of a panel as SVG, in pixels from its top left corner.
#pragma once

#include <string>

#include "engine/plot/axis.hpp"

namespace loopwright::plot {

struct Frame {
  Ruler x, y;
};

struct Pen {
  std::string colour;
  std::string dashes = {};
};

// The path of a series. Dots are a path of their own.
struct Stroke {
  std::string line, dots;
  bool is_dense = false;  // so that dashes would only blur it
};
Stroke stroke_of(const Series& series, const Frame& frame, const Detail& detail);
// `attributes` go on each element.
std::string draw_stroke(const Stroke& stroke, Series::Mark mark, const Pen& pen,
                        const std::string& attributes = "");
// For a legend.
std::string draw_sample(Series::Mark mark, const Pen& pen);

Range range_of(const HeatMap& map);
std::string draw_cells(const HeatMap& map, const Frame& frame);
std::string draw_colour_bar(double width, double height);

// With spaces between them, for the page's script.
std::string number_list(const std::vector<double>& numbers, int digits);

}  // namespace loopwright::plot
