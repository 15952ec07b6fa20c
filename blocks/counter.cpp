#include "blocks/support/sampled.hpp"

namespace loopwright {
namespace {

struct Counter : SampledBlock {
  static constexpr About kAbout{
      "Discrete", "Counts the hits of a clock or a trigger.",
      "out = initial + by, for each hit so far", R"(
blocks:
  dips: {type: counter, trigger: sin(t) < 0}
simulation: {stop: 20}
measures:
  last: {type: value, of: dips}
checks: [last == 3])",
      "The present hit counts, so `initial: -1` numbers a clock's samples from 0. A reset acts at "
      "once, between hits too, and a hit in the same instant is not counted. To wrap round, use "
      "`modulo`: a reset that reads the count is an algebraic loop."};

  Input by{this, "by", "What each hit adds", "1"};
  Number initial{this, "initial", "The count at the start, and after a reset", "0"};
  Number modulo{this, "modulo", "The count at which it wraps round to 0", kOptional};
  Input reset{this, "reset", "Starts again each time this condition turns true", kOptional};

  void write(Equations& out) const override {
    const Signal stored = out.memory(initial.spread(width_of(by, initial, modulo, reset)));
    Signal raised = stored + by;
    if (modulo.given) {
      out.require(modulo > 0 && modulo < std::numeric_limits<double>::infinity(), modulo,
                  "must be above 0 and finite");
      raised = mod(raised, modulo);
    }
    Signal count = choose(clock(out).hit, raised, stored);
    if (reset.given) count = choose(out.edge(reset, reset.place), initial, count);
    out.update(stored, count);
    out.output(count);
  }
};

}  // namespace

void register_counter(Library& library) { library.add<Counter>("counter"); }

}  // namespace loopwright
