// One file, since it is compiled apart from the other tests, with the public headers.
#include <atomic>
#include <future>
#include <loopwright/block.hpp>
#include <loopwright/loopwright.hpp>

#include "tests/support/checks.hpp"
#include "tests/support/program.hpp"

namespace loopwright::test {
namespace {

constexpr const char* kLag = R"(
parameters: {tau: 2, gain: 1}
blocks:
  u: 1
  y: {type: transfer_function, in: u, tf: gain / (tau*s + 1)}
simulation: {stop: 4, rtol: 1e-10, atol: 1e-12}
record: {every: 1}
measures:
  last: {type: value, of: y}
  never: {type: crossing, of: y, level: 100}
checks: [last < 1]
cases:
  strong: {set: {gain: 3, tau: 1}, sweep: {over: {tau: [7]}}}
)";

constexpr const char* kEndless = R"(
parameters: {k: 1}
blocks: {x: {type: integrator, in: sin(k * t) - x}}
simulation: {stop: 1000, solver: rk4, step: 1e-6}
)";

const std::vector<Spec> kSolvers{
    Spec{{"stop", 3}, {"rtol", 1e-10}, {"atol", 1e-12}},
    Spec{{"stop", 3}, {"rtol", 1e-10}, {"atol", 1e-12}, {"solver", "rosenbrock4"}},
    Spec{{"stop", 3}, {"rtol", 1e-11}, {"atol", 1e-13}, {"solver", "bdf"}},
    Spec{{"stop", 3}, {"solver", "rk4"}, {"step", 0.01}},
    // Its grid misses the times at which the inputs are set.
    Spec{{"stop", 3}, {"solver", "rk4"}, {"step", 0.007}}};

LiveRun started(const std::string& blocks, const Spec& simulation = kSolvers[0]) {
  return BlockDiagram::parse(Spec{{"simulation", simulation}}.yaml() + "\nblocks:\n" + blocks)
      .start();
}

template <class Action>
std::string error_of(Error::Kind kind, const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.kind() == kind ? error.what() : "of another kind";
  }
  return "no error";
}

template <class Action>
std::string refusal(const Action& action) {
  return error_of(Error::Kind::Input, action);
}

struct Cube : Block {
  static constexpr About kAbout{"Test", "Cubes.", "", ""};
  Input in{this, "in", "The signal"};
  void write(Equations& out) const override { out.output(in * in * in); }
};

}  // namespace

TEST_CASE("the interface gives a run's signals measures and checks") {
  const RunResults results = BlockDiagram::parse(kLag).run();
  CHECK(results.signals.names == Words{"t", "u", "y"});
  CHECK(results.signals["t"] == std::vector<double>{0, 1, 2, 3, 4});
  CHECK(results.signals["y"][2] == near(1 - std::exp(-1), 1e-9));
  CHECK(results.measures.at("last") == near(1 - std::exp(-2), 1e-9));
  CHECK(std::isnan(results.measures.at("never")));
  CHECK(results.missing.contains("never"));
  CHECK(results.parameters.at("tau") == 2);
  CHECK(results.checks.at(0).check == "last < 1");
  CHECK(results.passed);
  CHECK_THAT(refusal([&] { results.signals["z"]; }), Contains("no column named 'z'"));
  CHECK(results.parameters["tau"] == 2);
  CHECK_THAT(refusal([&] { results.measures["lats"]; }), Contains("did you mean 'last'?"));
}

TEST_CASE("what is set comes after the case and leaves copies of the diagram alone") {
  const BlockDiagram plain = BlockDiagram::parse(kLag);
  BlockDiagram changed = plain;
  changed.set("tau", 100);
  changed.set("tau", "gain + 1");
  changed.set_case("strong");
  changed.set("simulation.stop", 8);
  CHECK(changed.run().measures.at("last") == near(3 * (1 - std::exp(-2)), 1e-9));
  CHECK_FALSE(changed.run().passed);
  CHECK(plain.run().measures.at("last") == near(1 - std::exp(-2), 1e-9));
  CHECK_THAT(refusal([&] { changed.set("gian", 1); }), Contains("did you mean 'gain'?"));
  CHECK_THAT(refusal([&] { changed.set_case("strnog"); }), Contains("did you mean 'strong'?"));
}

TEST_CASE("a diagram built in code keeps every number and text as it is") {
  const std::string title = "a \"b\": [c] #\\ \n\té";
  Spec spec{{"title", title}};
  spec["parameters"] = {{"third", 1.0 / 3},
                        {"tiny", -5e-300},
                        {"row", std::vector{1.0, 2.0}},
                        {"null", true},
                        {"most", "max(row[0], -3)"}};
  spec["checks"] = Spec::list({"most == 1", {{"measure", "third"}, {"equals", 0}, {"within", 1}}});
  const RunResults results = BlockDiagram::build(spec).run();
  CHECK(results.parameters == std::map<std::string, double>{{"third", 1.0 / 3},
                                                            {"tiny", -5e-300},
                                                            {"row[0]", 1},
                                                            {"row[1]", 2},
                                                            {"null", 1},
                                                            {"most", 1}});
  CHECK(results.checks.size() == 2);
  CHECK_THAT(results.text, Contains("a \"b\": [c] #\\"));
  spec["parameters"]["most"] = "2 * thrid";
  CHECK_THAT(refusal([&] { BlockDiagram::build(spec).validate(); }),
             Contains("most: \"2 * thrid\"") && Contains("did you mean 'third'?"));
}

TEST_CASE("a part of a spec stays in place while others are added and copies stand apart") {
  Spec spec;
  Spec& first = spec["a"];
  for (const char* key : {"b", "c", "d"}) spec[key] = 1;
  first["x"] = 2;
  spec["e"] = first;
  spec["e"]["x"] = 3;
  CHECK(spec.yaml() == "a: \n  x: 2\nb: 1\nc: 1\nd: 1\ne: \n  x: 3");
  spec = spec["e"];
  CHECK(spec.yaml() == "x: 3");
}

TEST_CASE("the errors of the interface have the text that the program prints") {
  const Folder folder;
  const std::string wrong = folder.write("a.yaml", "blocks: {y: levl}\nsimulation: {stop: 1}");
  CHECK(refusal([&] { BlockDiagram::load(wrong).run(); }) + "\n" ==
        folder.loopwright("run " + wrong).err);
  const std::string failing = folder.write(
      "b.yaml", "blocks: {x: {type: integrator, in: x^2, initial: 1}}\nsimulation: {stop: 2}");
  CHECK(error_of(Error::Kind::Simulation, [&] { BlockDiagram::load(failing).run(); }) + "\n" ==
        folder.loopwright("run " + failing).err);
}

TEST_CASE("a block that a program registers serves its diagram alone") {
  const char* text = R"(
blocks: {y: {type: cube, in: t}}
simulation: {stop: 2}
measures: {area: {type: integral, of: y}})";
  const Extensions cube{.add_blocks = [](Library& library) { library.add<Cube>("cube"); }};
  CHECK(BlockDiagram::parse(text, cube).run().measures.at("area") == near(4, 1e-9));
  CHECK_THAT(refusal([&] { BlockDiagram::parse(text).run(); }), Contains("'cube'"));
  const Extensions clash{.add_blocks = [](Library& library) { library.add<Cube>("step"); }};
  CHECK_THAT(refusal([&] { BlockDiagram::parse(text, clash); }), Contains("already a type"));
}

TEST_CASE("a block that reads past the end of a vector gives an error with its place") {
  struct Third : Cube {
    void write(Equations& out) const override { out.output(in[2]); }
  };
  const Extensions third{.add_blocks = [](Library& library) { library.add<Third>("third"); }};
  const char* text = "blocks: {y: {type: third, in: [t, 1]}}\nsimulation: {stop: 1}";
  CHECK_THAT(refusal([&] { BlockDiagram::parse(text, third).run(); }),
             Contains("<diagram>:1:") && Contains("2 values has no element 2"));
}

TEST_CASE("arrays feed a data block and a fit finds the line through them") {
  BlockDiagram diagram = BlockDiagram::parse(R"(
parameters: {slope: 1}
blocks: {seen: {type: data, file: absent.csv, column: y}}
simulation: {stop: 3})");
  const std::vector<double> times{1, 2, 3};
  diagram.set_data("seen", times, std::vector<double>{2, 5, 5});
  CHECK_THAT(refusal([&] { diagram.fit(); }), Contains("no 'fit' section"));
  diagram.set("fit.vary", {{"slope", std::vector{0.0, 10.0}}});
  const RunResults fitted = diagram.fit({{"residual", "slope * t - seen"}});
  CHECK(fitted.parameters.at("slope") == near(27.0 / 14, 1e-8));

  const auto refused = [&](const char* block, const std::vector<double>& other_times) {
    return refusal([&] { diagram.set_data(block, other_times, times); });
  };
  CHECK_THAT(refused("sen", times), Contains("did you mean 'seen'?"));
  CHECK_THAT(refused("seen", {1, 2}), Contains("2 times and 3 values"));
  CHECK_THAT(refused("seen", {1, 3, 2}), Contains("back in time at index 2"));
  CHECK_THAT(refused("seen", {1, NAN, 2}), Contains("not finite at index 1"));
}

TEST_CASE("a sweep from code stands in for that of the case") {
  BlockDiagram diagram = BlockDiagram::parse(kLag);
  diagram.set_case("strong");
  CHECK(diagram.sweep().columns["tau"] == std::vector<double>{7});
  diagram.set("gain", 100);
  const SweepResults results = diagram.sweep({{"over", {{"gain", std::vector{1.0, 2.0, 6.0}}}}}, 2);
  CHECK(results.columns["last"].at(1) == near(2 * (1 - std::exp(-4)), 1e-9));
  CHECK(results.statistics.at("last.mean") == near(3 * (1 - std::exp(-4)), 1e-9));
  CHECK_THAT(results.notes.at(2), Contains("never is missing"));
}

TEST_CASE("the interface gives a linear model") {
  const BlockDiagram diagram = BlockDiagram::parse(kLag);
  const LinearResults linear = diagram.linearize({.input = "u", .output = "y", .at = 1});
  CHECK(linear.a.at(0).at(0) == near(-0.5, 1e-14));
  CHECK(linear.b.at(0).at(0) * linear.c.at(0).at(0) == near(0.5, 1e-14));
  CHECK(linear.figures.at("dc_gain") == near(1, 1e-12));
  CHECK_THAT(refusal([&] { diagram.linearize({.input = "u"}); }), Contains("between which"));
}

TEST_CASE("the interface passes through a quantizer and tells of an unstable loop") {
  const LinearResults linear = BlockDiagram::parse(R"(
blocks:
  u: {type: quantizer, in: -27 * y, step: 0.1}
  y: {type: transfer_function, in: u, tf: 1 / (s + 1)^3}
simulation: {stop: 1})")
                                   .linearize({.open = "u", .as_unity = {"u"}});
  CHECK(linear.figures["stable"] == 0);
  CHECK(linear.figures["closed_loop_growth_rate"] == near(0.5, 1e-12));
  CHECK(linear.gain_crossovers["frequency"].at(0) == near(std::sqrt(8), 1e-12));
  CHECK(linear.phase_crossovers["gain_margin"].at(0) == near(8.0 / 27, 1e-12));
  CHECK_THAT(linear.warnings.at(0), Contains("is unstable"));
}

TEST_CASE("an input that is set between steps drives a lag and leaves a delay on time") {
  const Spec simulation = GENERATE(from_range(kSolvers));
  INFO(simulation.yaml());
  LiveRun run = started(R"(
  u: {type: external, initial: 1}
  y: {type: integrator, in: u - y}
  late: {type: delay, in: u, time: 0.25}
  area: {type: integrator, in: late})",
                        simulation);
  const auto input = [](int k) { return k < 0 ? 0 : std::cos(k); };
  double y = 0;
  double area = 0;
  for (int k = 0; !run.has_ended(); ++k) {
    run.set("u", input(k));
    REQUIRE(run.get("u") == input(k));
    run.step_to(0.1 * (k + 1));
    y = input(k) + (y - input(k)) * std::exp(-0.1);
    area += 0.05 * (input(k - 3) + input(k - 2));
    REQUIRE(run.get("y") == near(y, 1e-8));
    REQUIRE(run.get("late") == near(input(k - 2), 1e-12));
    REQUIRE(run.get("area") == near(area, 1e-8));
  }
  CHECK(run.time() == 3);
}

TEST_CASE("a switch sees a set input at once and a sampler sees it at its next hit") {
  const Spec simulation = GENERATE(from_range(kSolvers));
  INFO(simulation.yaml());
  LiveRun run = started(R"(
  u: {type: external, initial: -1}
  side: {type: relay, in: u, hysteresis: 0.5}
  held: {type: sample, in: u, period: 0.1}
  hits: {type: unit_delay, in: hits + 1, period: 0.1}
  caught: {type: sample, in: t, trigger: u > 0})",
                        simulation);
  run.set("u", -2);
  CHECK(run.get_vector("[side, held, hits]") == std::vector<double>{-1, -1, 0});
  run.step_to(3 * 0.1);
  run.set("u", 2);
  CHECK(run.get_vector("[side, held, hits]") == std::vector<double>{1, -2, 3});
  CHECK(run.get("caught") == near(0.3, 1e-15));
  run.step_to(0.3);
  CHECK(run.get("held") == -2);
  run.step_to(0.4);
  CHECK(run.get_vector("[side, held, hits]") == std::vector<double>{1, 2, 4});
}

TEST_CASE("inputs that are set together show no value in between") {
  LiveRun run = started(R"(
  a: {type: external}
  b: {type: external, initial: [0, 0]}
  apart: {type: relay, in: "abs(a - b[1]) > 1", hysteresis: 0.5, initial: low})");
  run.set({{"a", {4}}, {"b", {3, 4}}});
  CHECK(run.get_vector("[b, apart]") == std::vector<double>{3, 4, -1});
  run.set("b", 7);
  CHECK(run.get_vector("[b, apart]") == std::vector<double>{7, 7, 1});
}

TEST_CASE("a set input ends a slide") {
  LiveRun run =
      started("  u: {type: external}\n  x: {type: integrator, in: u - sign(x), initial: 1}");
  run.step_to(1.5);
  run.set("u", 0.25);
  run.step_to(2);
  CHECK(run.get_vector("x")[0] == near(0, 1e-9));
  run.set("u", 3);
  run.step_to(3);
  CHECK(run.get("x") == near(2, 1e-8));
}

TEST_CASE("a live run starts steady and reaches an input inside a type and ends on its condition") {
  LiveRun run = BlockDiagram::parse(R"(
define:
  knob: {blocks: {turn: {type: external, initial: 2}}, outputs: {out: 3 * turn}}
blocks:
  u: {type: knob}
  y: {type: integrator, in: u - y}
simulation: {stop: 10, initial: steady, until: y < 3, rtol: 1e-10})")
                    .start();
  CHECK(run.get("y") == near(6, 1e-9));
  run.set("u.turn", 0);
  run.step_to(5);
  CHECK(run.has_ended());
  CHECK(run.time() == near(std::log(2), 1e-8));
  CHECK_THAT(refusal([&] { run.step_to(6); }), Contains("'until' has ended the run"));
}

TEST_CASE("a live run refuses wrong calls and goes on but not after a failure") {
  LiveRun run =
      started("  u: {type: external, initial: [0, 0]}\n  x: {type: integrator, in: 1 + u * x^2}");
  run.step_to(1);
  for (const double time : {0.5, 3.1, static_cast<double>(NAN)})
    CHECK_THAT(refusal([&] { run.step_to(time); }), Contains("is at 1 and stops at 3"));
  CHECK_THAT(refusal([&] { run.set("x", 1); }), Contains("no block of type 'external'"));
  CHECK_THAT(refusal([&] { run.set("u", NAN); }), Contains("finite"));
  CHECK_THAT(refusal([&] { run.set({{"u", {1, 2, 3}}}); }), Contains("2 values, but is given 3"));
  CHECK_THAT(refusal([&] { run.get("x"); }), Contains("get_vector"));
  CHECK_THAT(refusal([&] { run.get("nothing"); }), Contains("'nothing'"));
  CHECK(run.get("2 * x[1] + t") == near(3, 1e-12));
  run.set("u", 1);
  CHECK_THAT(error_of(Error::Kind::Simulation, [&] { run.step_to(3); }), Contains("t = 1.785"));
  CHECK(run.has_ended());
  CHECK_THAT(refusal([&] { run.get("t"); }), Contains("cannot go on"));
  CHECK_THAT(refusal([] { BlockDiagram::parse(kLag).start().get("last"); }), Contains("measure"));
}

TEST_CASE("threads run one diagram and its copies side by side") {
  const BlockDiagram shared = BlockDiagram::parse(kLag);
  std::vector<std::future<double>> errors;
  for (int tau = 1; tau <= 8; ++tau) {
    errors.push_back(std::async(std::launch::async, [&shared, tau] {
      BlockDiagram own = shared;
      own.set("tau", tau);
      LiveRun live = own.start();
      live.step_to(4);
      return std::abs(live.get("y") - 1 + std::exp(-4.0 / tau)) +
             std::abs(shared.run().measures.at("last") - 1 + std::exp(-2));
    }));
  }
  for (std::future<double>& error : errors) CHECK(error.get() < 1e-9);
}

TEST_CASE("the caller can cancel each kind of long work") {
  const Folder folder;
  const BlockDiagram diagram = BlockDiagram::load(folder.write("a.yaml", kEndless));
  std::atomic<int> asked = 0;
  const Cancel soon = [&] { return ++asked > 5; };
  const auto is_cancelled = [&](const auto& action) {
    asked = 0;
    return error_of(Error::Kind::Cancelled, action) == "interrupted";
  };
  CHECK(is_cancelled([&] { diagram.run(soon); }));
  CHECK(is_cancelled([&] { diagram.start().step_to(1000, soon); }));
  CHECK(is_cancelled([&] { diagram.sweep({{"over", {{"k", "range(20)"}}}}, 2, soon); }));
  CHECK(is_cancelled([&] { diagram.linearize({.open = "x", .at = 1000}, soon); }));
  CHECK(is_cancelled([&] { run_suite({folder.path()}, {}, soon); }));
  CHECK(run_suite({folder.path()}, {.time_limit = 0.01}).lines.at(0).status == "timed_out");
}

TEST_CASE("a diagram imports the parts that come with the program from anywhere") {
  const Folder folder;
  const std::string rest = R"(
blocks: {y: {type: unstable_plant, in: 1, dead_time: 0}}
simulation: {stop: 1, rtol: 1e-9}
measures: {last: {type: value, of: y}}
checks: [{measure: last, equals: 2 - 3 * exp(1/3) + exp(1), within: 1e-7}])";
  folder.write("a.yaml", "import: [loopwright:unstable-relay/parts.yaml]" + rest);
  CHECK(folder.loopwright("run a.yaml").status == 0);
  CHECK(BlockDiagram::load(folder.path() / "a.yaml").run().passed);
  folder.write("b.yaml", "import: loopwright:unstable-relay/part.yaml" + rest);
  CHECK_THAT(folder.loopwright("run b.yaml").err,
             Contains("did you mean 'unstable-relay/parts.yaml'?"));
  const Exit copied = folder.shell(
      "mkdir -p x/y && cp \"$(command -v loopwright)\" x/y && x/y/loopwright run a.yaml");
  CHECK_THAT(copied.err, Contains("a.yaml:1:10") && Contains("own diagrams are not near"));
}

TEST_CASE("the example program loads a plugin and holds the code that the manual shows") {
  const Folder folder;
  const Exit exit =
      folder.shell("cd '" + binary_dir().string() + "/tests' && ./embedding_example '" +
                   (source_dir() / "docs/plugin/tank.yaml").string() + "' example_plugin.so");
  INFO(exit.err);
  CHECK(exit.status == 0);
  CHECK_THAT(exit.out, Contains("needs a flow of 2\n"));

  const std::string page = read_file(source_dir() / "docs/cpp.md");
  for (const auto& [fence, file] : std::map<std::string, std::string>{
           {"```cpp\n", "main.cpp"}, {"```cmake\n", "CMakeLists.txt"}}) {
    std::string example = read_file(source_dir() / "docs/embedding" / file);
    std::erase(example, ' ');
    CHECK(count_of(fence, page) > 0);
    for (auto at = page.find(fence); at != std::string::npos; at = page.find(fence, at)) {
      at += fence.size();
      std::string shown = page.substr(at, page.find("```", at) - at);
      std::erase(shown, ' ');
      CHECK_THAT(example, Contains(shown));
    }
  }
}

TEST_CASE("the man page and the completion know every command and flag of the help") {
  const Folder folder;
  folder.write("check.sh", "build='" + binary_dir().string() + R"sh('
source "$build/cli/loopwright.bash"
offers() { COMP_WORDS=(loopwright "$@") COMP_CWORD=$#; _loopwright; printf '%s\n' "${COMPREPLY[@]}"; }
groff -man -Tascii -P-cbou -ww -rLL=200n "$build/cli/loopwright.1" > page
for command in $(loopwright --help | sed -n '/^Subcommands/,$s/^  \([a-z]\+\) .*/\1/p'); do
  offers '' | grep -qx "$command" || echo "not offered: $command"
  for flag in $(loopwright "$command" --help | grep -oP '^  \K-[-a-z,]+' | tr , ' '); do
    offers "$command" - | grep -qxe "$flag" || echo "not offered: $command $flag"
    sed -n "/^   loopwright $command/,/^   loopwright/p" page | grep -qe "$flag" || echo "not shown: $flag"
    echo "$command $flag" >> tried
  done
done
offers run a.yaml --backend n
)sh");
  const Exit exit = folder.shell("bash check.sh");
  CHECK(exit.out == "native\n");
  CHECK(exit.err.empty());
  CHECK_THAT(folder.read("tried"), Contains("sweep --resume") && Contains("draw -o"));
}

TEST_CASE("a run and a suite are verified from C++") {
  BlockDiagram diagram = BlockDiagram::parse(kLag);
  const RunResults good = diagram.verify();
  CHECK(good.passed);
  CHECK(good.verified["last"] >= 8);
  CHECK(good.signals["y"] == diagram.run().signals["y"]);
  diagram.set("simulation.solver", "euler");
  diagram.set("simulation.step", 0.5);
  const RunResults coarse = diagram.verify();
  CHECK(!coarse.passed);
  CHECK_THAT(coarse.doubts.at(0), Contains("but 0.86466472"));

  const Folder folder;
  folder.write("a.yaml", kLag);
  CHECK(run_suite({folder.path()}, {.verify = true}).lines.at(0).verified["last"] >= 8);
}

TEST_CASE("a run's warning reaches C++ once") {
  const BlockDiagram diagram = BlockDiagram::parse(R"(
parameters: {k: 1}
blocks:
  ball: {type: equations, states: {h: 1, v: 0}, derivatives: {h: v, v: -9.81}, events: [{when: h < 0, set: {v: 0}}]}
simulation: {stop: 3}
sweep: {over: {k: [1, 2, 3]}})");
  for (const auto& warnings : {diagram.run().warnings, diagram.sweep().warnings}) {
    REQUIRE(warnings.size() == 1);
    CHECK(count_of("warning:", warnings[0]) == 1);
    CHECK_THAT(warnings[0], Contains("ball"));
  }
}

}  // namespace loopwright::test
