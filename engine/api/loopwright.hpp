// Loopwright's C++ interface. For writing blocks, see <loopwright/block.hpp>.
#pragma once

#include <complex>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace loopwright {

class Block;
template <class Base>
class Catalogue;
using Library = Catalogue<Block>;

// As in "0.1.0".
std::string version();

// What this interface throws. what() is the text that the program prints.
class Error : public std::runtime_error {
 public:
  enum class Kind { Input, Simulation, Cancelled };

  Error(Kind kind, const std::string& text) : std::runtime_error(text), kind_(kind) {}

  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

// Asked now and then, by each thread that is at work. True ends the work with Kind::Cancelled.
using Cancel = std::function<bool()>;

// A diagram or a part of one, written in code: a number, an expression, a list or a map.
class Spec {
 public:
  Spec();
  Spec(const Spec& other);
  Spec(Spec&& other) noexcept;
  Spec& operator=(Spec other) noexcept;
  ~Spec();

  // NOLINTBEGIN(google-explicit-constructor): a diagram is written as nested braces
  template <class Number>
    requires(std::is_arithmetic_v<Number> && !std::same_as<Number, bool>)
  Spec(Number number) : Spec(spelling(static_cast<double>(number))) {}
  template <std::same_as<bool> Truth>
  Spec(Truth truth) : Spec(truth ? "true" : "false") {}
  Spec(const char* text) : Spec(std::string(text)) {}
  Spec(std::string text);
  Spec(const std::vector<double>& numbers);
  Spec(std::initializer_list<std::pair<std::string, Spec>> entries);
  // NOLINTEND(google-explicit-constructor)
  static Spec list(std::vector<Spec> items);

  // The entry of a map, which is added if it is new. References to the others stay good.
  Spec& operator[](const std::string& key);
  std::string yaml() const;

 private:
  struct State;

  static std::string spelling(double number);
  void write(std::string& text, std::size_t depth) const;

  std::unique_ptr<State> state_;
};

// A map whose [] throws for a name that it lacks, where that of std::map would give 0.
struct NamedNumbers : std::map<std::string, double> {
  double operator[](const std::string& name) const;
};

// A table with the columns of the program's CSV files.
struct Columns {
  std::vector<std::string> names;
  std::vector<std::vector<double>> values;  // for each name

  const std::vector<double>& operator[](const std::string& name) const;
};

struct CheckResult {
  std::string check;
  std::string place;
  bool passed = false;
  std::string expected;
  std::string actual;
};

// In all results, a vector's elements are named as in "x[0]", and what is missing is NaN. `text`
// is what the program would print.
struct RunResults {
  Columns signals;  // "t", and what `record` lists
  NamedNumbers parameters;
  NamedNumbers found;  // those of them that a search has found, ready for set()
  NamedNumbers measures;
  std::map<std::string, std::string> missing;  // the reasons
  std::vector<CheckResult> checks;
  bool passed = false;
  std::int64_t steps = 0;
  std::int64_t events = 0;
  std::vector<std::string> warnings;
  std::string text;
  NamedNumbers verified = {};            // from verify(): how many digits of each measure hold
  std::vector<std::string> doubts = {};  // and what does not hold
};

struct SweepResults {
  Columns columns;                 // the swept parameters, then the results
  std::vector<std::string> notes;  // for each run: why it failed, or lacks a measure
  NamedNumbers statistics;         // as in "iae.mean"
  std::uint64_t failed_runs = 0;
  std::vector<CheckResult> checks;
  bool passed = false;
  std::vector<std::string> warnings;
  std::string text;
};

// x' = a x + b [u; w],  [y; z] = c x + d [u; w],  w[k](t) = z[k](t - delays[k])
struct LinearResults {
  std::vector<std::vector<double>> a, b, c, d;  // by rows
  std::vector<double> delays;
  std::vector<std::string> states;  // their names
  double period = 0;                // if above 0, x' is the state one period on
  NamedNumbers figures;             // as in "dc_gain" and "phase_margin"
  std::map<std::string, std::string> missing;
  std::optional<std::vector<std::complex<double>>> poles;  // the rightmost; none if not known
  std::vector<double> frequencies;
  std::vector<std::complex<double>> response;  // at each of them, with the delays exact
  std::vector<std::string> warnings;
  std::string text;
  Columns gain_crossovers = {};   // "frequency", "phase_margin" and "delay_margin"
  Columns phase_crossovers = {};  // "frequency" and "gain_margin"
  // u and y have one element for each of these times within the period. There are several only if
  // a loop is opened where it is sampled faster than its slowest clock.
  std::vector<double> sample_times = {};
};

// One case, one sweep, or one diagram's checks across its cases.
struct SuiteLine {
  std::string name;
  std::string status;  // as in the program's JSON
  bool passed = false;
  std::string error;
  NamedNumbers measures;
  std::vector<CheckResult> checks;
  NamedNumbers verified = {};  // these are as in RunResults
  std::vector<std::string> doubts = {};
};

struct SuiteResults {
  std::vector<SuiteLine> lines;
  bool passed = false;
  std::vector<std::string> warnings;
  std::string text;
};

// Types of block beyond the library's.
struct Extensions {
  std::vector<std::filesystem::path> plugins = {};
  std::function<void(Library& library)> add_blocks = {};
};

// Between which blocks to linearize: `input` and `output`, or `open` alone for the loop gain. With
// all three, the loop is opened at `open`.
struct LinearizeOptions {
  std::string input = {};
  std::string output = {};
  std::string open = {};
  Spec at = {};                            // a time, or "steady"; the start, unless given
  std::vector<std::string> as_unity = {};  // blocks whose gain is to be taken as 1
};

// A run that the caller moves on, and whose `external` blocks it sets. It serves one thread at a
// time.
class LiveRun {
 public:
  LiveRun(LiveRun&& other) noexcept;
  LiveRun& operator=(LiveRun&& other) noexcept;
  ~LiveRun();

  double time() const;
  double stop_time() const;
  // Whether `stop` is reached, `until` has come true, or the run has failed.
  bool has_ended() const;
  // Runs up to that time, and through all that happens at it.
  void step_to(double time, const Cancel& cancel = {});
  // Makes the blocks jump now, together. A number spreads over a vector.
  void set(const std::map<std::string, std::vector<double>>& inputs);
  void set(const std::string& input, double value);
  // The present value of a signal, or of an expression over signals.
  double get(const std::string& expression);
  std::vector<double> get_vector(const std::string& expression);
  std::vector<std::string> warnings() const;

 private:
  friend class BlockDiagram;
  struct State;
  explicit LiveRun(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

// A diagram, and the changes that have been made to it. Copies are cheap and independent, and the
// const members may be called from several threads at once.
class BlockDiagram {
 public:
  static BlockDiagram load(const std::filesystem::path& file, const Extensions& extensions = {});
  // Paths in these are relative to the working folder.
  static BlockDiagram parse(const std::string& yaml, const Extensions& extensions = {});
  static BlockDiagram build(const Spec& spec, const Extensions& extensions = {});

  // Changes a parameter, or a key such as "simulation.rtol" or "fit.vary".
  void set(const std::string& name, const Spec& value);
  // What set() has changed comes after the case's own values. "" is the diagram as it stands.
  void set_case(const std::string& name);
  // Gives a `data` block these rows, in place of its own.
  void set_data(const std::string& block, std::span<const double> times,
                std::span<const double> values);

  // Throws every error in the diagram, its cases and its stages, without running.
  void validate() const;
  // After any stages, and the searches `fit`, `tune` and `solve`.
  RunResults run(const Cancel& cancel = {}) const;
  // The same, with these keys in place of those in the section of that name, which it must then
  // have.
  RunResults fit(const Spec& keys = {}, const Cancel& cancel = {}) const;
  RunResults tune(const Spec& keys = {}, const Cancel& cancel = {}) const;
  // As run(), and then repeated more finely and by another method. It has not `passed` if a verdict
  // changes, or a measure moves by more than 1%.
  RunResults verify(const Cancel& cancel = {}) const;
  // The run, standing at its start.
  LiveRun start(const Cancel& cancel = {}) const;
  // Keys with `over` or `rows` are a sweep of their own, which wins over any set() of what it
  // sweeps. Other keys replace those of the diagram's sweep. 0 jobs are one for each core.
  SweepResults sweep(const Spec& keys = {}, std::size_t jobs = 0, const Cancel& cancel = {}) const;
  LinearResults linearize(const LinearizeOptions& options, const Cancel& cancel = {}) const;
  // As SVG, with the insides of the `opened` blocks of defined types. It needs Graphviz.
  std::string draw(const std::vector<std::string>& opened = {}) const;

 private:
  struct State;
  explicit BlockDiagram(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  RunResults carry_out(bool verifies, const Cancel& cancel) const;
  RunResults search(const std::string& section, const Spec& keys, const Cancel& cancel) const;

  std::shared_ptr<const State> state_;
};

struct RunSuiteOptions {
  std::string filter = {};                                      // a part of the names to run
  double time_limit = std::numeric_limits<double>::infinity();  // in seconds, for each line
  std::size_t jobs = 0;
  Extensions extensions = {};
  bool verify = false;  // as BlockDiagram::verify() does
};

// Every diagram, case and sweep below the paths. One that fails does not stop the others.
SuiteResults run_suite(const std::vector<std::filesystem::path>& paths,
                       const RunSuiteOptions& options = {}, const Cancel& cancel = {});

}  // namespace loopwright
