#include "engine/plot/marks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/plot/lettering.hpp"
#include "engine/plot/thinning.hpp"

namespace loopwright::plot {
namespace {

using Mark = Series::Mark;

constexpr double kFarthest = 1e5;  // pixels; the page's script knows it too
constexpr std::size_t kShades = 96;

// The page's script reads values back from the pixels, and takes anything within ten times this of
// the value 0 for 0.
constexpr double kFinestPixel = 1e-11;

// How closely one coordinate of a curve must be kept, in pixels.
class Fineness {
 public:
  Fineness(const Ruler& ruler, const Series& series, double Vertex::*coordinate,
           const Detail& detail)
      : ruler_(ruler), is_up_(coordinate == &Vertex::y), detail_(detail) {
    for (const Vertex& point : series.points) {
      if (is_drawable(point) && series.is_data())
        largest_ = std::max(largest_, std::abs(point.*coordinate));
    }
  }

  double tolerance(double pixel) const { return in_pixels(pixel, detail_, detail_.tolerance); }
  // Five digits of the value, down to where a run's own error takes over.
  int decimals(double pixel) const {
    const double unit =
        in_pixels(pixel, {0, 0, 1e-5, 1e-7}, detail_.tolerance < 0.02 ? 1e-3 : 1e-2);
    return static_cast<int>(std::ceil(-std::log10(unit) - 1e-9));
  }

 private:
  double in_pixels(double pixel, const Detail& detail, double most) const {
    if (largest_ < 0 || ruler_.scale == Axis::Scale::Log) return most;
    const double grain = (ruler_.range.high - ruler_.range.low) / ruler_.length;
    const double value = ruler_.range.low + grain * (is_up_ ? ruler_.length - pixel : pixel);
    return std::fmin(std::fmax(detail.allowed_at(value, largest_) / grain, kFinestPixel), most);
  }

  const Ruler& ruler_;
  bool is_up_;
  const Detail& detail_;
  double largest_ = -1;
};

// Writes each step from the last rounded point, which is short and never drifts.
class PathWriter {
 public:
  PathWriter(const Fineness& across, const Fineness& down) : across_(across), down_(down) {}

  void add(const Vertices& line) {
    for (const Vertex& point : line) {
      const bool is_first = &point == line.data();
      if (is_first) x_ = y_ = {};
      const std::string x = x_.step_to(point.x, across_.decimals(point.x));
      const std::string y = y_.step_to(point.y, down_.decimals(point.y));
      text_ += is_first ? fmt::format("M{} {}l", x, y) : fmt::format("{} {} ", x, y);
    }
    if (line.size() == 1) text_ += "0 0";
  }
  const std::string& text() const { return text_; }

 private:
  struct Position {
    double pixel = 0;

    std::string step_to(double next, int decimals) {
      const double units = std::pow(10, decimals);
      const double step = std::round((next - pixel) * units) / units + 0.0;
      pixel += step;
      return fmt::format("{}", step);
    }
  };

  const Fineness& across_;
  const Fineness& down_;
  Position x_, y_;
  std::string text_;
};

// The unbroken parts, in pixels. A curve that runs away ends once it has swung far outside, where
// it would only streak across the others.
std::vector<Vertices> parts_of(const Series& series, const Frame& frame) {
  std::vector<Vertices> parts(1);
  bool has_shown = false;
  for (const Vertex& point : series.points) {
    const Vertex pixel{
        std::clamp(frame.x.position(point.x), -kFarthest, kFarthest),
        std::clamp(frame.y.length - frame.y.position(point.y), -kFarthest, kFarthest)};
    if (is_drawable(point) && is_drawable(pixel)) {
      parts.back().push_back(pixel);
    } else if (!parts.back().empty()) {
      parts.emplace_back();
    }
    const double heights_from_middle = std::abs(pixel.y / frame.y.length - 0.5);
    has_shown = has_shown || heights_from_middle <= 0.5;
    if (series.runs_away && has_shown && heights_from_middle > 1.5) break;
  }
  return parts;
}

// It grows lighter evenly, so that it reads in grey too.
std::string shade(std::size_t level) {
  constexpr std::array<std::array<double, 3>, 5> kStops{
      {{40, 22, 92}, {44, 86, 150}, {32, 146, 142}, {112, 198, 100}, {250, 232, 96}}};
  const double place = (static_cast<double>(level) + 0.5) / kShades * (kStops.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  std::string colour = "#";
  for (std::size_t k = 0; k < 3; ++k) {
    colour += fmt::format("{:02x}", std::lround(std::lerp(kStops[below][k], kStops[below + 1][k],
                                                          place - std::floor(place))));
  }
  return colour;
}

}  // namespace

Stroke stroke_of(const Series& series, const Frame& frame, const Detail& detail) {
  const bool has_dots =
      series.mark == Mark::Dots || series.mark == Mark::DottedLine || series.mark == Mark::Landmark;
  const bool has_line = !has_dots || series.mark == Mark::DottedLine;
  const bool keeps_all = has_dots || series.mark == Mark::Bars || !series.frequencies.empty();
  const Fineness across(frame.x, series, &Vertex::x, detail);
  const Fineness down(frame.y, series, &Vertex::y, detail);
  PathWriter line(across, down);
  PathWriter dots(across, down);
  double length = 0;
  for (const Vertices& part : parts_of(series, frame)) {
    std::vector<double> tolerances;
    for (const Vertex& point : part) tolerances.push_back(down.tolerance(point.y));
    if (has_line && part.size() > 1) line.add(keeps_all ? part : simplified(part, tolerances));
    for (std::size_t k = 0; k < part.size(); ++k) {
      if (has_dots || part.size() == 1) dots.add({part[k]});
      if (k > 0) length += std::hypot(part[k].x - part[k - 1].x, part[k].y - part[k - 1].y);
    }
  }
  return {line.text(), dots.text(),
          has_line ? length > 8 * frame.x.length : series.points.size() > 400};
}

std::string draw_stroke(const Stroke& stroke, Mark mark, const Pen& pen,
                        const std::string& attributes) {
  const auto path = [&](const std::string& data, const std::string& look) {
    if (data.empty()) return std::string();
    return fmt::format(R"(<path {} stroke="{}" {} d="{}"/>)"
                       "\n",
                       attributes, pen.colour, look, data);
  };
  std::string look = fmt::format(R"(stroke-width="{}")",
                                 mark == Mark::Guide ? 0.8 : (stroke.is_dense ? 1.0 : 1.5));
  if (!pen.dashes.empty()) look += fmt::format(R"( stroke-dasharray="{}")", pen.dashes);
  if (mark == Mark::Bars)
    look = fmt::format(R"(stroke-width="0.8" fill="{}" fill-opacity="0.35")", pen.colour);
  double dot = mark == Mark::Line || stroke.is_dense ? 2.4 : 4;
  if (mark == Mark::DottedLine || mark == Mark::Landmark) dot = 5.5;
  return path(stroke.line, look) +
         path(stroke.dots, fmt::format(R"(stroke-width="{}" stroke-linecap="round")", dot));
}

std::string draw_sample(Mark mark, const Pen& pen) {
  return draw_stroke(
      {mark == Mark::Dots ? "" : fmt::format("M0 0h{}", kSampleWidth),
       mark == Mark::Dots || mark == Mark::DottedLine ? fmt::format("M{} 0h0", kSampleWidth / 2)
                                                      : ""},
      mark, pen);
}

Range range_of(const HeatMap& map) {
  Range range = empty_range();
  for (const double value : map.values) extend(range, value);
  return padded(range, Axis::Scale::Linear, 0);
}

// One path for each shade, in which neighbours in a row are joined.
std::string draw_cells(const HeatMap& map, const Frame& frame) {
  const Ruler shades{Axis::Scale::Linear, range_of(map), kShades};
  const std::size_t width = map.x.centres.size();
  const auto level_at = [&](std::size_t row, std::size_t column) {
    const double value = map.values[row * width + column];
    if (!is_drawable({value, 0})) return kShades;
    return static_cast<std::size_t>(std::clamp(shades.position(value), 0.0, kShades - 1.0));
  };
  std::vector<std::string> paths(kShades + 1);
  for (std::size_t row = 0; row < map.y.centres.size(); ++row) {
    for (std::size_t first = 0, end = 0; first < width; first = end) {
      while (end < width && level_at(row, end) == level_at(row, first)) ++end;
      paths[level_at(row, first)] += fmt::format(
          "M{0:.1f} {1:.1f}H{2:.1f}V{3:.1f}H{0:.1f}z", frame.x.position(map.x.edges[first]),
          frame.y.length - frame.y.position(map.y.edges[row]), frame.x.position(map.x.edges[end]),
          frame.y.length - frame.y.position(map.y.edges[row + 1]));
    }
  }
  std::string svg;
  for (std::size_t level = 0; level < kShades; ++level) {
    if (!paths[level].empty())
      svg += fmt::format(R"(<path fill="{}" d="{}"/>)", shade(level), paths[level]) + '\n';
  }
  return svg;
}

std::string draw_colour_bar(double width, double height) {
  std::string svg;
  for (std::size_t level = 0; level < kShades; ++level) {
    svg += fmt::format(R"(<rect width="{}" height="{:.1f}" fill="{}"/>)", width,
                       height * static_cast<double>(kShades - level) / kShades, shade(level));
  }
  return svg;
}

std::string number_list(const std::vector<double>& numbers, int digits) {
  std::string text;
  for (const double number : numbers)
    text += fmt::format("{}{:.{}g}", text.empty() ? "" : " ", number, digits);
  return text;
}

}  // namespace loopwright::plot
