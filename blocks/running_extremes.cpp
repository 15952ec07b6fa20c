#include "engine/block/block.hpp"

namespace loopwright {
namespace {

struct RunningMaximum : Block {
  static constexpr About kAbout{
      "Nonlinear", "The largest value so far.",
      "out = max of in, since the start or the last reset", R"(
blocks:
  peak: {type: running_maximum, in: exp(-t/10) * sin(t), reset: t > 4}
simulation: {stop: 12}
measures:
  second: {type: value, of: peak}
checks:
  - {measure: second, equals: exp(-(2*pi + atan(10))/10) * sin(atan(10)), within: 1e-9})",
      "A sampler or an event at the instant of a reset reads the value from before it."};

  Input in{this, "in", "The signal to follow"};
  Input reset{this, "reset", "Starts again each time this condition turns true", kOptional};

  virtual Op keeps() const { return Op::Max; }

  // The extreme so far is kept at each instant, and every turn of the input makes one.
  void write(Equations& out) const override {
    const Signal input = in.spread(width_of(in, reset));
    const Signal kept = out.tracker(input);
    Signal extreme = apply(keeps(), input, kept);
    out.notice_slope(in);
    if (reset.given) {
      const Signal resets = out.memory(Signal(0).spread(reset.width()));
      const Signal resets_seen = out.tracker(resets);
      out.update(resets, resets + out.edge(reset));
      out.update(resets_seen, resets);
      extreme = choose(equal(resets, resets_seen), extreme, input);
    }
    out.update(kept, extreme);
    out.output(extreme);
  }
};

struct RunningMinimum : RunningMaximum {
  static constexpr About kAbout{"Nonlinear", "The smallest value so far.",
                                "out = min of in, since the start or the last reset", R"(
blocks:
  dip: {type: running_minimum, in: sin(t)}
simulation: {stop: 7}
measures:
  last: {type: value, of: dip}
checks:
  - {measure: last, equals: -1, within: 1e-9})"};

  Op keeps() const override { return Op::Min; }
};

}  // namespace

void register_running_extremes(Library& library) {
  library.add<RunningMaximum>("running_maximum");
  library.add<RunningMinimum>("running_minimum");
}

}  // namespace loopwright
