#include "engine/block/block.hpp"

namespace loopwright {
namespace {

struct Integrator : Block {
  static constexpr About kAbout{"Continuous", "The integral of the input, within limits.",
                                "out' = in", R"(
blocks:
  level: {type: integrator, in: cos(t), upper: 0.5}
simulation: {stop: pi}
measures:
  last: {type: value, of: level}
checks:
  - {measure: last, equals: -0.5, within: 1e-6})",
                                "It stops at a limit, and leaves it as soon as `in` turns."};

  Input in{this, "in", "The rate of change"};
  Input initial{this, "initial", "The value at the start", "0"};
  Number lower{this, "lower", "The lowest value", "-inf"};
  Number upper{this, "upper", "The highest value", "inf"};
  Input reset{this, "reset", "Starts again each time this condition turns true", kOptional};
  Input reset_to{this, "reset_to", "The value after a reset; `initial`, unless given", kOptional};

  void write(Equations& out) const override {
    out.require(upper >= lower, upper, "must be at least 'lower'");
    if (reset_to.given && !reset.given) reset_to.refuse("needs 'reset'", "add the condition");
    const std::size_t width = width_of(in, initial, lower, upper, reset, reset_to);
    const Signal x = out.state(clamp(initial, lower, upper).spread(width));
    const Signal is_stopped = (x >= upper && in > 0) || (x <= lower && in < 0);
    out.rate(x, choose(is_stopped, 0, in));
    const Signal limited = clamp(x, lower, upper);
    const Signal fresh = clamp(reset_to.given ? reset_to : initial, lower, upper);
    out.update(x, reset.given ? choose(out.edge(reset, reset.place), fresh, limited) : limited);
    out.output(limited);
  }
};

}  // namespace

void register_integrator(Library& library) { library.add<Integrator>("integrator"); }

}  // namespace loopwright
