#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "tests/support/json.hpp"

namespace loopwright::test {
namespace {

constexpr const char* kLag = R"(
title: A lag
parameters: {gain: 2, lag: 1}
blocks:
  u: {type: step, at: 2}
  y: {type: transfer_function, in: u, tf: gain / (lag*s + 1)}
simulation: {stop: 10, rtol: 1e-9}
measures:
  last: {type: value, of: y}
  g: {type: linearize, input: u, output: y}
)";

struct Vertex {
  double x, y;
};
using Curve = std::vector<Vertex>;

std::string attribute(const std::string& text, const std::string& name, std::size_t from) {
  const std::size_t first = text.find(" " + name + "=\"", from) + name.size() + 3;
  return text.substr(first, text.find('"', first) - first);
}

// The series of that name in a page or an SVG file, in the units of its axes.
Curve curve_in(const std::string& text, const std::string& name) {
  const std::size_t path = text.find(R"(" data-name=")" + name + '"', text.find("class=\"series"));
  REQUIRE(path != std::string::npos);
  const auto value_on = [&](const std::string& axis) {
    std::istringstream words(attribute(text, axis, text.rfind(" " + axis + "=", path)));
    std::string scale;
    double low = 0;
    double high = 0;
    double length = 0;
    words >> scale >> low >> high >> length;
    return [=](double pixel) {
      const double part = axis == "data-x" ? pixel / length : 1 - pixel / length;
      return scale == "log" ? low * std::pow(high / low, part) : low + (high - low) * part;
    };
  };
  const auto across = value_on("data-x");
  const auto up = value_on("data-y");
  Curve curve;
  std::istringstream parts(attribute(text, "d", path).substr(1));
  for (std::string part; std::getline(parts, part, 'M');) {
    std::ranges::replace(part, 'l', ' ');
    std::istringstream steps(part);
    Vertex at{0, 0};
    for (Vertex step{}; steps >> step.x >> step.y;) {
      at = {at.x + step.x, at.y + step.y};
      curve.push_back({across(at.x), up(at.y)});
    }
  }
  return curve;
}

std::string page_of(const std::string& diagram, const std::string& command = "run",
                    int status = 0) {
  const Folder folder;
  folder.write("a.yaml", diagram);
  const Exit exit = folder.shell("SOURCE_DATE_EPOCH=0 loopwright " + command + " a.yaml --html -");
  INFO(exit.err);
  REQUIRE(exit.status == status);
  return exit.out;
}

Json visit(const Folder& folder, const std::string& page_and_steps) {
  const Exit exit = folder.shell(fmt::format(
      "python3 '{}' {}", (source_dir() / "tests/cli/browser.py").string(), page_and_steps));
  INFO(exit.err);
  REQUIRE(exit.status == 0);
  return Json::parse(exit.out);
}

// What the browser sees before and after each step, if nothing is amiss.
Json views_of(const Folder& folder, const std::string& page_and_steps) {
  const Json seen = visit(folder, page_and_steps);
  CHECK(seen["errors"] == Json::array());
  CHECK(seen["requests"] == Json::array());
  for (const Json& view : seen["views"]) CHECK(view["overlaps"] == Json::array());
  return seen["views"];
}

double number_in(const Json& line) {
  std::string text = line.get<std::string>();
  text.erase(0, text.rfind("= ") + 2);
  return text.starts_with("−") ? -std::stod(text.substr(3)) : std::stod(text);
}

bool has(const Json& list, const std::string& item) {
  return std::find(list.begin(), list.end(), item) != list.end();
}

}  // namespace

TEST_CASE("a report zooms and reads values in a browser with no error and no request",
          "[browser]") {
  const Folder folder;
  folder.write("a.yaml", std::string(kLag) + "plots: [{y: [y, u]}, {y: 2 - y}]");
  REQUIRE(folder.loopwright("run a.yaml --html a.html").status == 0);
  const Json views = views_of(folder,
                              "a.html drag:0:0.195:0.5:0.405:0.5 hover:0:0.5:0.5 click:.reset "
                              "drag:1:0.2:0.2:0.6:0.6 double:1:0.5:0.5 click:.key");
  const Json& whole = views[0]["panels"];
  CHECK(whole[1]["x"].front() == 0);
  CHECK(whole[1]["x"].back() == 10);

  const Json& zoomed = views[1]["panels"];
  CHECK(zoomed[1]["x"] == Json{2, 2.5, 3, 3.5, 4});
  for (const std::size_t panel : {0U, 1U}) {
    CHECK(zoomed[panel]["widths"][0].get<double>() / whole[panel]["widths"][0].get<double>() ==
          near(1 / 0.21, 0.05));
  }
  const Json& readout = views[2]["readout"];
  REQUIRE(readout.size() == 4);
  CHECK(number_in(readout[0]) == near(3, 0.02));
  CHECK(number_in(readout[1]) == near(2 * (1 - std::exp(2 - number_in(readout[0]))), 0.002));
  CHECK(number_in(readout[2]) == 1);

  CHECK(views[3]["panels"][1]["x"] == whole[1]["x"]);
  CHECK(views[4]["panels"][1]["y"] != whole[1]["y"]);
  CHECK(views[4]["panels"][0]["y"] == whole[0]["y"]);
  CHECK(views[5]["panels"][1]["y"] == whole[1]["y"]);
  CHECK(views[6]["panels"][0]["widths"].size() == 1);
}

TEST_CASE("a value is read to four digits whatever else is on its axis", "[browser]") {
  const Folder folder;
  folder.write("a.yaml", R"(
blocks: {large: 1e6 * t, small: 0.5 + t / 100, kick: 0.405 + 2000 * exp(-20*t), none: 0 * t}
simulation: {stop: 10}
plots: [{y: [large, small, kick, none]}])");
  REQUIRE(
      folder.loopwright(GENERATE("run", "suite") + std::string(" a.yaml --html a.html")).status ==
      0);
  const Json readout = views_of(folder, "a.html hover:0:0.7:0.5")[1]["readout"];
  REQUIRE(readout.size() == 5);
  CHECK(number_in(readout[2]) == near(0.5 + number_in(readout[0]) / 100, 6e-5));
  CHECK(readout[3] == "kick = 0.4050");
  CHECK(readout[4] == "none = 0");
}

TEST_CASE("a page says when it was made") {
  const Folder folder;
  folder.write("a.yaml", kLag);
  const std::string command = GENERATE("run", "suite");
  const auto made_at = [&](const std::string& time) {
    return folder.shell("SOURCE_DATE_EPOCH=" + time + " loopwright " + command +
                        " a.yaml --html -");
  };
  CHECK_THAT(made_at("1000000000").out, Contains("made 2001-09-09 01:46:40 UTC"));
  CHECK_THAT(made_at("").out, Contains("made " + folder.shell("date -u +%Y-").out.substr(0, 5)));
  CHECK_THAT(made_at("today").err, Contains("SOURCE_DATE_EPOCH is 'today'"));
}

TEST_CASE("a good run removes what a failed one has left but not the rows of a sweep") {
  const Folder folder;
  folder.write("a.yaml",
               "parameters: {end: 1}\nblocks: {x: {type: integrator, in: sqrt(end - "
               "t)}}\nsimulation: {stop: 2}");
  const std::string command = "run a.yaml --csv a.csv --html a.html --svg plots";
  const auto partial_files = [&] { return count_of("partial", folder.shell("find .").out); };
  REQUIRE(folder.loopwright(command).status == 3);
  CHECK(partial_files() == 3);
  REQUIRE(folder.loopwright(command + " --set end=3").status == 0);
  CHECK(partial_files() == 0);
  folder.write("a.csv.partial", "rows");
  folder.write("a.csv.resume", "marker");
  REQUIRE(folder.loopwright(command + " --set end=3").status == 0);
  CHECK(folder.read("a.csv.partial") == "rows");
}

TEST_CASE("the browser driver notices an error and a request", "[browser]") {
  const Folder folder;
  folder.write("bad.html", R"(<img src="absent.png"><script>absent()</script>)");
  const Json seen = visit(folder, "bad.html");
  CHECK_THAT(seen["errors"].dump(), Contains("absent is not defined"));
  CHECK_THAT(seen["requests"].dump(), Contains("absent.png"));
}

TEST_CASE("every kind of plot gives its value under the cursor", "[browser]") {
  const Folder folder;
  folder.write("a.yaml", std::string(kLag) + R"(
sweep: {over: {gain: [1, 2, 3], lag: [0.1, 0.2]}}
plots:
  - {profile: "t * [1, 2, 3]"}
  - {x: cos(t), y: sin(t)}
  - {bode: g}
  - {nyquist: g}
  - {measure: last, against: gain}
  - {measure: last, against: [gain, lag]}
  - {histogram: gain}
)");
  REQUIRE(folder.loopwright("suite a.yaml --html a.html").status == 0);
  const Json views = views_of(folder,
                              "a.html hover:0:0.503:0.1 hover:2:0.8:0.3 hover:3:0.5:0.5 "
                              "hover:5:0.7:0.8 hover:6:0.5:0.5 hover:7:0.9:0.9 hover:8:0.06:0.5 "
                              "drag:3:0.3:0.5:0.6:0.5 drag:7:0.1:0.1:0.6:0.6");
  const auto read = [&](std::size_t view, std::size_t line) {
    return number_in(views[view]["readout"].at(line));
  };
  CHECK(read(1, 2) == near(3 * read(1, 0), 1e-3));
  CHECK(std::hypot(read(2, 0), read(2, 1)) == near(1, 2e-3));
  CHECK(read(3, 1) == near(20 * std::log10(2 / std::hypot(1, read(3, 0))), 0.05));
  CHECK(read(3, 2) == near(-std::atan(read(3, 0)) * 180 / kPi, 0.2));
  CHECK(read(4, 0) == near(2 / (1 + std::pow(read(4, 2), 2)), 3e-3));
  CHECK(read(5, 1) == near(2, 1e-3));
  CHECK(read(6, 2) == near(3, 1e-3));
  CHECK(read(7, 1) == 2);
}

TEST_CASE("a suite's page puts failures first and keeps every text as text", "[browser]") {
  const std::string text = "</title></script><script>alert(1)</script><img src=x> \"&amp; ]]>";
  const Folder folder;
  folder.write("1 good.yaml", kLag);
  folder.write("2 <b>.yaml", fmt::format(R"(
title: &text '{0}'
description: *text
blocks: {{y: t}}
simulation: {{stop: 1}}
checks: [{{that: 1 > 2, printed: *text, reason: *text}}]
plots: [{{title: *text, y: [y, y < 0.5], x_label: *text, y_label: <i>}}]
)",
                                         text));
  REQUIRE(folder.loopwright("suite . --html all.html --svg plots").status == 1);
  const Json views = views_of(folder, "all.html hover:0:0.5:0.5 'click:a[href$=\"-2\"]'");
  CHECK(views[0]["title"] == "1 passed, 1 failed");
  CHECK(views[0]["headings"][1] == "Failures");
  CHECK(views[0]["open"] == Json{true, false});
  CHECK(views[2]["open"] == Json{true, true});
  CHECK(views[1]["scripts"] == 1);
  for (const char* tag : {"img", "b", "i"}) CHECK(!has(views[1]["tags"], tag));
  CHECK(has(views[0]["labels"], text));
  CHECK_THAT(views[1]["readout"][0].get<std::string>(), Contains(text));
  const Exit parsed = folder.shell(
      "python3 -c 'import sys, xml.etree.ElementTree as tree; "
      "print(*tree.parse(sys.argv[1]).getroot().itertext())' plots/2__b_-1.svg");
  CHECK_THAT(parsed.out, Contains(text));
}

TEST_CASE("a plot follows the solution and not the record") {
  const std::string page = page_of(std::string(kLag) + "record: {every: 5}");
  const Curve y = curve_in(page, "y");
  for (std::size_t k = 1; k < y.size(); ++k) {
    const double t = (y[k - 1].x + y[k].x) / 2;
    CHECK((y[k - 1].y + y[k].y) / 2 == near(t < 2 ? 0 : 2 * (1 - std::exp(2 - t)), 2e-4));
  }
  CHECK(y.back().x == near(10, 1e-4));
  CHECK_THAT(page, Contains("loopwright run a.yaml") && Contains("record: {every: 5}"));
}

TEST_CASE("jumps are vertical and samples are stairs") {
  const std::string solver = GENERATE("", ", solver: rk4, step: 0.125");
  const Curve stairs = curve_in(page_of("blocks: {held: {type: sample, in: t, period: 1}}\n"
                                        "simulation: {stop: 3.5" +
                                        solver + "}"),
                                "held");
  const Curve corners{{0, 0}, {1, 0}, {1, 1}, {2, 1}, {2, 2}, {3, 2}, {3, 3}, {3.5, 3}};
  REQUIRE(stairs.size() == corners.size());
  for (std::size_t k = 0; k < corners.size(); ++k) {
    CHECK(stairs[k].x == near(corners[k].x, 1e-4));
    CHECK(stairs[k].y == near(corners[k].y, 1e-4));
  }
}

TEST_CASE("samples against samples are dots with no lines between them") {
  const std::string page = page_of(R"(
blocks: {u: {type: sample, in: sin(t), period: 1}}
simulation: {stop: 30000}
plots: [{x: u, y: u^2}]
)");
  CHECK_THAT(page.substr(page.find("class=\"series"), 120), Contains("stroke-linecap"));
  const Curve dots = curve_in(page, "u^2");
  CHECK(dots.size() > 500);
  double worst = 0;
  for (const Vertex& dot : dots) worst = std::max(worst, std::abs(dot.y - dot.x * dot.x));
  CHECK(worst < 1e-4);
}

TEST_CASE("a long run is thinned without losing a spike") {
  const std::string page = page_of(R"(
blocks:
  y: sin(t) + 5 * (t >= 1234.6 and t < 1234.7) - 3 * (t >= 2345.7 and t < 2345.8)
simulation: {stop: 3000, solver: euler, step: 0.1}
plots: [{y: y}, {x: cos(t), y: sin(t)}]
)");
  const auto [least, most] = std::ranges::minmax(curve_in(page, "y"), {}, &Vertex::y);
  CHECK(most.x == near(1234.7, 0.2));
  CHECK(most.y == near(5 + std::max(std::sin(1234.6), std::sin(1234.7)), 1e-3));
  CHECK(least.x == near(2345.8, 0.2));
  CHECK(least.y == near(std::min(std::sin(2345.7), std::sin(2345.8)) - 3, 1e-3));
  std::set<long> degrees;
  double worst = 0;
  for (const Vertex& point : curve_in(page, "sin(t)")) {
    worst = std::max(worst, std::abs(std::hypot(point.x, point.y) - 1));
    degrees.insert(std::lround(std::atan2(point.y, point.x) * 180 / kPi));
  }
  CHECK(worst < 1e-4);
  CHECK(degrees.size() >= 360);
  CHECK(page.size() < 1'000'000);
}

TEST_CASE("what a run that fails has given is kept and marked as partial") {
  const Folder folder;
  folder.write("a.yaml", "blocks: {y: sqrt(2 - t)}\nsimulation: {stop: 5, solver: rk4, step: 0.1}");
  CHECK(folder.loopwright("run a.yaml --html a.html --csv a.csv --svg plots").status == 3);
  CHECK_FALSE((folder.has("a.csv") || folder.has("a.html") || folder.has("plots/a-1.svg")));
  CHECK_THAT(folder.read("a.csv.partial"), Contains("\n1,1\n"));
  CHECK_THAT(folder.read("a.partial.html"), Contains("run failed"));
  const Curve y = curve_in(folder.read("plots/a-partial-1.svg"), "y");
  CHECK(y.front().y == near(std::sqrt(2), 1e-4));
  CHECK(y.back().x == near(2, 0.11));
}

TEST_CASE("a plot can show a part of the run") {
  const Curve y = curve_in(
      page_of("blocks: {y: 2*t}\nsimulation: {stop: 10}\nplots: [{y: y, from: 1.25, to: 3}]"), "y");
  CHECK(y.front().x == near(1.25, 1e-3));
  CHECK(y.front().y == near(2.5, 1e-3));
  CHECK(y.back().y == near(6, 1e-3));
}

TEST_CASE("a fit shows its data and its residuals") {
  const Folder folder;
  folder.write("data.csv", "t,v\n0,1\n1,3\n2,2\n");
  folder.write("a.yaml", R"(
parameters: {level: 0}
blocks:
  measured: {type: data, file: data.csv, column: v}
  model: level + 0 * t
simulation: {stop: 2}
)");
  const std::string page =
      folder.loopwright("fit a.yaml --vary level --residual 'measured - model' --html -").out;
  CHECK(curve_in(page, "model")[0].y == near(2, 1e-4));
  CHECK(curve_in(page, "measured").back().y == near(2, 1e-4));
  CHECK(curve_in(page, "residual").front().y == near(-1, 1e-4));
  CHECK_THAT(page, Contains("--vary level") && Contains("data.csv"));
}

TEST_CASE("linearize shows Bode and Nyquist plots") {
  const std::string page = page_of(kLag, "linearize --input u --output y");
  for (const Vertex& point : curve_in(page, "phase (degrees)"))
    CHECK(point.y == near(-std::atan(point.x) * 180 / kPi, 0.01));
  for (const Vertex& point : curve_in(page, "response"))
    CHECK(std::hypot(point.x - 1, point.y) == near(1, 1e-4));
}

TEST_CASE("a sweep plots its measures and gives the same page for any jobs") {
  const std::string grid = std::string(kLag) + "sweep: {over: {lag: {from: 1, to: 8}}}";
  const std::string page = page_of(grid, "sweep --jobs 1");
  CHECK((page == page_of(grid, "sweep --jobs 3")));
  const Curve last = curve_in(page, "last");
  CHECK(last.size() == 8);
  for (const Vertex& point : last) CHECK(point.y == near(2 * (1 - std::exp(-8 / point.x)), 1e-4));

  const Curve bars = curve_in(
      page_of(std::string(kLag) + "sweep: {over: {gain: {normal: [2, 1]}}, draws: 50}", "sweep"),
      "runs");
  double runs = 0;
  for (const Vertex& corner : bars) runs += corner.y / 2;
  CHECK(runs == near(50, 0.01));
}

TEST_CASE("a suite overlays cases and sets printed values beside ours") {
  const std::string page = page_of(std::string(kLag) + R"(
plots: [{y: [y, u]}]
cases:
  low: {set: {gain: 1}}
  high:
    checks: [{measure: last, equals: 2, within: 0.01, printed: 2.5, reason: a misprint}]
)",
                                   "suite");
  CHECK(page.find("<figure>") == page.rfind("<figure>"));
  CHECK_THAT(page, Contains(R"(data-name="y" data-case="low")") &&
                       Contains(R"(data-name="y" data-case="high")") &&
                       !Contains(R"(data-name="u" data-case)"));
  CHECK_THAT(page, Contains("<td>2.5 ") && Contains("a misprint"));
}

TEST_CASE("faults in plots are input errors with their places") {
  const auto [plot, message] = GENERATE(table<std::string, std::string>({
      {"{y: [yy]}", "11:14: error: there is no signal or parameter named 'yy'"},
      {"{y: []}", "'y' is empty"},
      {"y", "a plot must be a map"},
      {"{title: a}", "does not say what to show"},
      {"{bod: g}", "did you mean 'bode'?"},
      {"{y: y, bode: g}", "has no key 'bode'"},
      {"{x: y}", "'y'"},
      {"{x: '[y, u]', y: y}", "'x' takes one"},
      {"{y: y * ones(30)}", "use a slice"},
      {"{profile: y}", "a profile needs a vector"},
      {"{nyquist: last}", "no 'linearize' measure named 'last'"},
      {"{histogram: lst}", "did you mean 'last'?"},
      {"{measure: last, against: gain}", "no swept parameter named 'gain'"},
      {"{measure: last, against: [lag, lag]}", "two different ones"},
  }));
  const Folder folder;
  folder.write("a.yaml", kLag + ("plots: [" + plot + "]\nsweep: {over: {lag: [1, 2]}}"));
  for (const std::string command : {"validate", "run", "sweep", "suite"}) {
    const Exit exit = folder.loopwright(command + " a.yaml");
    CHECK(exit.status == 2);
    CHECK_THAT(exit.out + exit.err, Contains("a.yaml:11:") && Contains(message));
  }
}

TEST_CASE("pictures never take the place of an input") {
  const Folder folder;
  folder.write("a.yaml", kLag);
  CHECK_THAT(folder.loopwright("run a.yaml --html a.yaml").err, Contains("is also an input"));
  CHECK_THAT(folder.loopwright("run a.yaml --svg a.yaml").err, Contains("cannot make the folder"));
  CHECK(folder.read("a.yaml") == kLag);
}

}  // namespace loopwright::test
