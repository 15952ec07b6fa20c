#include "blocks/support/limits.hpp"

namespace loopwright {
namespace {

struct PulseSource : Block {
  static constexpr About kAbout{
      "Sources", "One rectangular pulse, or a train of them.",
      "out = high while 0 <= t - at - k period < width for some k >= 0, and low otherwise", R"(
blocks:
  dose: {type: pulse, at: 1, width: 0.25, period: 2, high: 8}
simulation: {stop: 10}
measures:
  total: {type: integral, of: dose}
checks:
  - {measure: total, equals: 10, within: 1e-9})",
      "Its edges are sample hits, so a fixed-step solver lands on them too."};

  Number at{this, "at", "When the first pulse begins", "0"};
  Number width{this, "width", "How long each lasts"};
  Scalar period{this, "period", "From one pulse to the next; there is only one, unless given",
                kOptional};
  Input high{this, "high", "The value during a pulse", "1"};
  Input low{this, "low", "The value otherwise", "0"};

  Expr is_high(Equations& out, const Expr& begin, const Expr& length) const {
    if (!period.given) return equal(out.schedule(concatenate({begin, begin + length})).count, 1);
    const Expr rises = out.clock(period, begin).count;
    const Expr falls = out.clock(period, begin + length).count;
    // A run may start within a pulse, and one that starts before 0 has hits before `at`.
    const Expr start = out.start_time();
    const Expr starts_high = start >= begin && mod(start - begin, period[0]) < length;
    return out.time() >= begin && choose(rises + falls > 0, rises > falls, starts_high);
  }

  void write(Equations& out) const override {
    require_finite(out, at);
    require_not_negative(out, width);
    if (period.given) {
      require_above_zero(out, period);
      out.require(width <= period, width, "must be at most 'period'");
    }
    // Edges that differ by little more than the rounding of the time would be one instant.
    const Signal finest =
        128 * std::numeric_limits<double>::epsilon() * max(abs(at), abs(out.start_time()));
    const Signal shortest = period.given ? min(width, period - width) : Signal(width);
    out.require(equal(shortest, 0) || shortest > finest, width,
                "must leave a pulse and a gap longer than the rounding of so late a time (counting "
                "the time from nearer the run helps)");
    std::vector<Expr> levels(width_of(at, width));
    for (std::size_t k = 0; k < levels.size(); ++k) levels[k] = is_high(out, at[k], width[k]);
    out.output(choose(Signal(levels), high, low));
  }
};

}  // namespace

void register_pulse(Library& library) { library.add<PulseSource>("pulse"); }

}  // namespace loopwright
