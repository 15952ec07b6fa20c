#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/block/fields.hpp"
#include "engine/block/signal.hpp"

namespace loopwright {

struct System;
struct WrittenTerm;

// The instants at which something is sampled.
struct Clock {
  Expr hit;     // 1 during each of them
  Expr count;   // how many there have been, the present one included
  Expr period;  // NaN if they are not evenly spaced
};

// C++ code inside the equations, from the values of its inputs to those of its outputs.
using Code = std::function<void(std::span<const double> inputs, std::span<double> outputs)>;

// What a block writes its equations into.
class Equations {
 public:
  // What a defined type imposes on the blocks inside it.
  struct Activation {
    Expr enabled = 1;
    std::optional<Clock> trigger;
  };
  using Outputs = std::map<std::string, Signal>;

  Equations(System& system, std::size_t block, Activation activation, Outputs& outputs);

  Expr time() const;
  Expr start_time() const;
  // The port "out" is the bare name of the block.
  void output(const Signal& value, const std::string& port = "out");

  // Continuous states, one for each element of `initial`, which may depend on other signals.
  Signal state(const Signal& initial);
  void rate(const Signal& state, const Signal& rate);

  // Values that stay as they are between instants.
  Signal memory(const Signal& initial);
  // A memory of which way a switch last went, as in a relay.
  Signal latch(const Signal& initial);
  // A memory that takes its next value just before and just after every instant.
  Signal tracker(const Signal& initial);

  // What a state or a memory becomes at instants. All outputs are found before any update.
  void update(const Signal& variable, const Signal& next);
  void update(const Clock& clock, const Signal& variable, const Signal& next);
  // Replaces the initial value, for one that depends on the block's own equations.
  void start_at(const Signal& variable, const Signal& initial);

  // Hits at offset + k * period. If `period` was not given, the enclosing type's trigger.
  Clock clock(const Scalar& period, const Expr& offset = 0);
  bool is_triggered() const { return activation_.trigger.has_value(); }
  // Whether an enclosing type can disable the block, so that it misses hits.
  bool can_be_disabled() const { return !activation_.enabled.is(1); }
  // Hits at the start and at these fixed, rising times; `count` is how many of them have come.
  Clock schedule(const Signal& times);
  // Hits when the condition turns true.
  Clock trigger(const Expr& condition);
  // 1 during the instant at which each element turns true.
  Signal edge(const Signal& condition);
  // The same two for a condition that the user has written there. The run warns if it holds from
  // the start, or if what it stops goes on through it.
  Clock trigger(const Expr& condition, const Place& place);
  Signal edge(const Signal& condition, const Place& place);
  // The value at the last hit, and `initial` before the first.
  Signal hold(const Clock& clock, const Signal& value, const Signal& initial = 0);
  // Makes an instant whenever the signal's slope in time passes `level`.
  void notice_slope(const Signal& signal, const Signal& level = 0);

  // in(t - lag). `longest` bounds a lag that varies, so that older history can be dropped.
  Signal delay(const Signal& in, const Signal& lag, const Signal& initial);
  Signal delay(const Signal& in, const Signal& lag, const Signal& initial, const Signal& longest);
  // The same, where t in `past` is the time before the start at which the input had that value.
  Signal delay_with_past(const Signal& in, const Signal& lag, const Signal& past,
                         const Signal& longest);
  // What `in` was when `coordinate`, which never falls, was smaller by the fixed `lag`.
  Signal delay_along(const Signal& coordinate, const Signal& in, const Signal& lag,
                     const Signal& initial);

  // Uniform between 0 and 1, from the seed, the block's path, `index` and `stream` alone. Index 0,
  // which is a clock's count while an equilibrium is sought, gives 0.5.
  Expr random(const Expr& index, std::size_t stream);
  // Likewise, with mean 0 and variance 1. It takes the streams 2 * stream and 2 * stream + 1.
  Expr random_normal(const Expr& index, std::size_t stream);

  // Code with no state. It is called at any time, in any order, and differentiated numerically.
  Signal call(const Signal& inputs, std::size_t output_count, Code code);
  // Code that keeps its state in its own members. Each run starts from a copy of it, and each
  // hit moves one copy on, once. Its outputs are held between hits.
  Signal call(const Clock& clock, const Signal& inputs, std::size_t output_count, Code code);

  // Refuses the diagram, or stops the run, unless the condition holds: "'<field>' <complaint>".
  void require(const Signal& condition, const SignalField& field, const std::string& complaint);

  // The value of something fixed, to shape the equations by. A sweep that changes it compiles
  // again.
  double decide(const Expr& fixed);
  std::vector<double> decide_each(const Signal& fixed);
  // Whether a condition is fixed and true in every element.
  bool always(const Signal& condition);
  std::size_t whole_number(const Scalar& field, std::size_t least, std::size_t most);

  // A term of one of the block's transfer functions, with its sums as they were written.
  WrittenTerm as_written(const Rational::Term& term) const;

  // Tells the user of something that does not stop the run.
  void warn(const Field& field, const std::string& message);
  // Notes a file that the equations depend on.
  void depend_on(const std::filesystem::path& file);

 private:
  Signal add_memory(const Signal& initial, int keeper);
  Signal add_edge(const Signal& condition, const Place* place);
  Clock counted(const Expr& hit);
  std::pair<Expr, Expr> enabled_time();
  Signal add_delay(const Signal& in, const Signal& lag, const Signal& initial,
                   const Signal& longest, const Signal* coordinate);

  System& system_;
  std::size_t block_;
  Activation activation_;
  Outputs& outputs_;
};

}  // namespace loopwright
