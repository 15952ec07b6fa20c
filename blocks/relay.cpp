#include "engine/block/block.hpp"

namespace loopwright {
namespace {

struct Relay : Block {
  static constexpr About kAbout{
      "Control", "An on-off switch, with hysteresis and a bias.",
      "out = bias + (high if in > hysteresis, low if in < -hysteresis, otherwise as before)", R"(
blocks:
  u: {type: relay, in: -y, hysteresis: 0.5}
  y: {type: integrator, in: u}
simulation: {stop: 10}
measures:
  cycle: {type: oscillation, of: y}
checks:
  - {measure: cycle.period, equals: 2, within: 1e-9})",
      "The output `is_high` is 1 while it is high."};

  Input in{this, "in", "The signal that switches it"};
  Input high{this, "high", "The output when it is on", "1"};
  Input low{this, "low", "The output when it is off", "-1"};
  Input hysteresis{this, "hysteresis", "How far past 0 the input must go", "0"};
  Input bias{this, "bias", "Added to the output", "0"};
  Text initial{
      this, "initial", "How it starts, if the input leaves that open", "high", {"high", "low"}};

  void write(Equations& out) const override {
    out.require(hysteresis >= 0, hysteresis, "must be 0 or more");
    const Signal was_high =
        out.latch(Signal(initial.says("high") ? 1 : 0).spread(width_of(in, hysteresis)));
    // With no hysteresis it is one switch, which can slide.
    const Signal is_high =
        out.always(equal(hysteresis, 0))
            ? choose(sign(in), sign(in) > 0, was_high)
            : choose(in > hysteresis, 1, choose(in < 0 - hysteresis, 0, was_high));
    out.update(was_high, is_high);
    out.output(bias + choose(is_high, high, low));
    out.output(is_high, "is_high");
  }
};

}  // namespace

void register_relay(Library& library) { library.add<Relay>("relay"); }

}  // namespace loopwright
