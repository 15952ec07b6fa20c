#include "engine/plot/svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/plot/lettering.hpp"
#include "engine/plot/marks.hpp"
#include "engine/plot/thinning.hpp"
#include "engine/support/wording.hpp"
#include "engine/support/xml_text.hpp"

namespace loopwright::plot {
namespace {

using Mark = Series::Mark;
using Shape = Figure::Shape;

constexpr double kFigureWidth = 720;
constexpr double kSquareWidth = 420;
constexpr double kRightMargin = 24;
constexpr double kColourBarRoom = 96;
// The page's script knows these too.
constexpr double kTickSpacingX = 62;
constexpr double kTickSpacingY = 26;

// They differ in lightness, and stay apart for the colour-blind.
constexpr std::array kColours{"#0b5fa5", "#d9590b", "#0a8a62", "#a83f94",
                              "#c2960a", "#4aa8dc", "#7a4a1e", "#6b6b6b"};
constexpr std::array kDashes{"", "6 3", "1.5 2.5", "8 3 1.5 3", "12 4", "3 2"};
constexpr const char* kInk = "#222";

std::size_t index_in(const Words& names, const std::string& name) {
  return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
}

void add_once(Words& names, const std::string& name) {
  if (!name.empty() && !contains(names, name)) names.push_back(name);
}

std::string attribute(const std::string& name, const std::string& value) {
  return value.empty() ? "" : fmt::format(R"( data-{}="{}")", name, xml_text(value));
}

std::string moved(double x, double y, const std::string& svg, const std::string& attributes = "") {
  return fmt::format("<g{} transform=\"translate({:.1f} {:.1f})\">{}</g>\n", attributes, x, y, svg);
}

std::string upright_label(double x, double length, const std::string& label) {
  return text_element(-length / 2, x, fitted(label, length + kLineHeight),
                      R"svg(transform="rotate(-90)" text-anchor="middle")svg");
}

void extend_over(Range& range, const Panel& panel, double Vertex::*coordinate) {
  const auto is_calm = [](const Series& series) { return series.is_data() && !series.runs_away; };
  const bool has_calm = std::ranges::any_of(panel.series, [&](const Series& series) {
    return is_calm(series) && !series.case_name.empty();
  });
  for (const Series& series : panel.series) {
    if (!series.is_data() || (has_calm && series.runs_away)) continue;
    for (const Vertex& point : series.points) {
      if (is_drawable(point)) extend(range, point.*coordinate);
    }
  }
  if (!panel.map) return;
  for (const double edge : (coordinate == &Vertex::x ? panel.map->x : panel.map->y).edges)
    extend(range, edge);
}

Ruler x_ruler(const Figure& figure) {
  Range range = figure.x.limits.value_or(empty_range());
  bool is_tight = figure.shape == Shape::Strip;
  for (const Panel& panel : figure.panels) {
    if (!figure.x.limits) extend_over(range, panel, &Vertex::x);
    is_tight = is_tight || panel.map;
  }
  const double margin = figure.shape == Shape::Square ? 0.1 : 0.04;
  return {figure.x.scale, padded(range, figure.x.scale, is_tight ? 0 : margin), kSquareWidth};
}

Ruler y_ruler(const Figure& figure, const Panel& panel) {
  constexpr std::array kStripHeights{260.0, 180.0, 150.0, 125.0};
  const double height =
      figure.shape == Shape::Strip
          ? kStripHeights[std::min(figure.panels.size(), kStripHeights.size()) - 1]
          : (figure.shape == Shape::Box ? 280 : 360);
  Range range = panel.y.limits.value_or(empty_range());
  if (!panel.y.limits) extend_over(range, panel, &Vertex::y);
  const bool is_tight = panel.map || (panel.y.limits && figure.shape != Shape::Square);
  return {panel.y.scale, padded(range, panel.y.scale, is_tight ? 0 : 0.06), height};
}

void give_same_scale(Ruler& x, Ruler& y) {
  const auto grain = [](const Ruler& ruler) {
    return (ruler.range.high - ruler.range.low) / ruler.length;
  };
  const double coarser = std::max(grain(x), grain(y));
  for (Ruler* ruler : {&x, &y}) {
    const double more = (coarser - grain(*ruler)) * ruler->length / 2;
    ruler->range = {ruler->range.low - more, ruler->range.high + more};
  }
}

std::string draw_ticks(const Frame& frame, bool names_x) {
  std::string grid;
  std::string marks;
  std::string labels;
  for (const Tick& tick : frame.x.ticks(kTickSpacingX)) {
    const double x = frame.x.position(tick.value);
    grid += fmt::format("M{:.1f} 0V{}", x, frame.y.length);
    marks += fmt::format("M{:.1f} {}v{}", x, frame.y.length, tick.label.empty() ? 2 : 4);
    if (names_x)
      labels += text_element(x, frame.y.length + 17, tick.label, R"(text-anchor="middle")");
  }
  for (const Tick& tick : frame.y.ticks(kTickSpacingY)) {
    const double y = frame.y.length - frame.y.position(tick.value);
    grid += fmt::format("M0 {:.1f}H{}", y, frame.x.length);
    marks += fmt::format("M0 {:.1f}h-{}", y, tick.label.empty() ? 2 : 4);
    labels += text_element(-7, y + 4, tick.label, R"(text-anchor="end")");
  }
  return fmt::format(R"(<g class="ticks" stroke-width="0.8"><path stroke="#e4e4e4" d="{}"/>)"
                     R"(<path stroke="{}" d="{}"/>{}</g>)",
                     grid, kInk, marks, labels);
}

std::string draw_colour_scale(const HeatMap& map, double height) {
  constexpr double kWidth = 12;
  const Ruler ruler{Axis::Scale::Linear, range_of(map), height};
  std::string svg = draw_colour_bar(kWidth, height);
  double widest = 0;
  for (const Tick& tick : ruler.ticks(1.5 * kTickSpacingY)) {
    const double y = height - ruler.position(tick.value);
    svg +=
        fmt::format(R"(<path stroke="{}" stroke-width="0.8" d="M{} {:.1f}h4"/>)", kInk, kWidth, y);
    svg += text_element(kWidth + 7, y + 4, tick.label);
    widest = std::max(widest, text_width(tick.label));
  }
  return svg + upright_label(kWidth + widest + 24, height, map.label);
}

std::string describe(const Ruler& ruler) {
  constexpr std::array kNames{"linear", "log", "degrees", "whole"};
  return fmt::format("{} {} {} {}", kNames[static_cast<std::size_t>(ruler.scale)], ruler.range.low,
                     ruler.range.high, ruler.length);
}

class Painter {
 public:
  Painter(const Figure& figure, Detail detail)
      : figure_(figure), detail_(detail), x_(x_ruler(figure)) {
    double right = kRightMargin;
    for (const Panel& panel : figure.panels) {
      Ruler& y = ys_.emplace_back(y_ruler(figure, panel));
      if (figure.shape == Shape::Square) give_same_scale(x_, y);
      for (const Tick& tick : y.ticks(kTickSpacingY))
        left_ = std::max(left_, std::ceil(text_width(tick.label)) + 32);
      for (const Series& series : panel.series) add_once(cases_, series.case_name);
      const auto is_another = [&](const Series& series) {
        return series.is_data() && series.name != panel.series.back().name;
      };
      dashes_cases_ = dashes_cases_ && std::ranges::none_of(panel.series, is_another);
      if (panel.map) right += kColourBarRoom;
    }
    if (figure.shape != Shape::Square) x_.length = kFigureWidth - left_ - right;
    width_ = left_ + x_.length + right;
  }

  std::string svg() {
    std::vector<LegendItem> legend;
    for (const std::string& name : cases_)
      legend.push_back({name, draw_sample(Mark::Line, pen_of_case(name)), attribute("case", name)});
    add_heading(heading("", legend, x_.length));
    for (std::size_t k = 0; k < figure_.panels.size(); ++k) add_panel(k);
    body_ += text_element(left_ + x_.length / 2, top_ + 24, fitted(figure_.x.label, x_.length),
                          R"(text-anchor="middle")");
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" class="plot" width="{0}" height="{1}" )"
        R"(viewBox="0 0 {0} {1}" font-family="Helvetica, Arial, sans-serif" font-size="{2}" )"
        R"(fill="{3}"{4}{5}{6}><rect width="{0}" height="{1}" fill="#fff"/>{7}</svg>)"
        "\n",
        width_, top_ + 32, kFontSize, kInk, attribute("x", describe(x_)),
        attribute("label", figure_.x.label),
        attribute("shape", figure_.shape == Shape::Strip ? "strip" : "box"), body_);
  }

 private:
  static std::string colour_of(const Words& names, const std::string& name) {
    return kColours[index_in(names, name) % kColours.size()];
  }

  Pen pen_of_case(const std::string& name) const {
    return {colour_of(cases_, name),
            dashes_cases_ ? kDashes[index_in(cases_, name) % kDashes.size()] : ""};
  }

  void add_heading(const Heading& heading) {
    if (heading.svg.empty()) return;
    body_ += moved(left_, top_, heading.svg);
    top_ += heading.height + 2;
  }

  // Colour tells cases apart if there are several, and otherwise signals. Dashes tell signals,
  // or else cases too, for print in grey.
  std::string draw_series(const Panel& panel, const Frame& frame, std::vector<LegendItem>& legend) {
    Words names;
    Words lines;
    std::string svg;
    for (const Series& series : panel.series) {
      const Stroke stroke = stroke_of(series, frame, detail_);
      if (!series.is_data()) {
        svg += draw_stroke(stroke, series.mark, {series.mark == Mark::Guide ? "#8a8a8a" : kInk},
                           R"(class="guide")");
        continue;
      }
      const bool is_new = !contains(names, series.name);
      add_once(names, series.name);
      if (series.mark != Mark::Dots) add_once(lines, series.name);
      Pen pen{cases_.empty() ? colour_of(names, series.name) : kInk,
              kDashes[index_in(lines, series.name) % kDashes.size()]};
      if (cases_.empty() && stroke.is_dense) pen.dashes = "";
      if (is_new)
        legend.push_back(
            {series.name, draw_sample(series.mark, pen), attribute("name", series.name)});
      if (!series.case_name.empty()) {
        const Pen own = pen_of_case(series.case_name);
        pen = {own.colour, dashes_cases_ && !stroke.is_dense ? own.dashes : pen.dashes};
      }
      svg +=
          draw_stroke(stroke, series.mark, pen,
                      (series.mark == Mark::Bars ? R"(class="series bars")" : R"(class="series")") +
                          attribute("name", series.name) + attribute("case", series.case_name) +
                          attribute("frequencies", number_list(series.frequencies, 4)));
    }
    return svg;
  }

  static std::string draw_map(const HeatMap& map, const Frame& frame) {
    return fmt::format(R"(<g class="map" shape-rendering="crispEdges"{}{}{}{}>{}</g>)",
                       attribute("name", map.label), attribute("xs", number_list(map.x.centres, 6)),
                       attribute("ys", number_list(map.y.centres, 6)),
                       attribute("values", number_list(map.values, 5)), draw_cells(map, frame));
  }

  void add_panel(std::size_t index) {
    const Panel& panel = figure_.panels[index];
    const Frame frame{x_, ys_[index]};
    const double height = frame.y.length;
    std::vector<LegendItem> legend;
    const std::string data =
        panel.map ? draw_map(*panel.map, frame) : draw_series(panel, frame, legend);
    if (legend.size() == 1) legend.clear();
    std::string title = panel.title;
    if (index == 0 && !figure_.case_name.empty())
      title = title.empty() ? figure_.case_name : fmt::format("{} ({})", title, figure_.case_name);
    add_heading(heading(title, legend, x_.length));

    std::string svg = draw_ticks(frame, index + 1 == figure_.panels.size());
    svg += fmt::format(
        R"(<svg width="{0}" height="{1}" fill="none" stroke-linejoin="round">{2}</svg>)"
        R"(<rect class="frame" width="{0}" height="{1}" fill="none" stroke="{3}" stroke-width="0.8"/>)",
        x_.length, height, data, kInk);
    svg += upright_label(16 - left_, height, panel.y.label);
    if (panel.map) svg += moved(x_.length + 14, 0, draw_colour_scale(*panel.map, height));
    body_ += moved(left_, top_, svg,
                   R"( class="panel")" + attribute("y", describe(frame.y)) +
                       attribute("label", panel.y.label));
    top_ += height + 14;
  }

  const Figure& figure_;
  Detail detail_;
  Ruler x_;
  std::vector<Ruler> ys_;
  Words cases_;
  bool dashes_cases_ = true;  // since no panel needs dashes for its signals
  double left_ = 68;
  double width_ = 0;
  double top_ = 8;
  std::string body_;
};

}  // namespace

std::string to_svg(const Figure& figure, Detail detail) { return Painter(figure, detail).svg(); }

}  // namespace loopwright::plot
