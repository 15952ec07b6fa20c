#include "blocks/support/limits.hpp"

namespace loopwright {
namespace {

struct RateLimiter : Block {
  static constexpr About kAbout{
      "Nonlinear", "Follows its input, but no faster than two limits.",
      "out = in while falling <= in' <= rising; otherwise out' is the limit, until they meet", R"(
blocks:
  valve: {type: rate_limiter, in: 10 * (t >= 1), rising: 2, falling: -5}
simulation: {stop: 10}
measures:
  halfway: {type: crossing, of: valve, level: 5}
checks:
  - {measure: halfway, equals: 3.5, within: 1e-9})",
      "There is no hidden lag: an input within the limits passes untouched."};

  Input in{this, "in", "The signal to follow"};
  Number rising{this, "rising", "The fastest rise; `inf` for no limit"};
  Number falling{this, "falling", "The fastest fall, which is negative; `-inf` for no limit"};
  Input initial{this, "initial", "The output at the start; the input, unless given", kOptional};

  // It stands still while the block is disabled.
  static Expr own_time(Equations& out) {
    if (!out.can_be_disabled()) return out.time();
    const Signal clock = out.state(out.start_time());
    out.rate(clock, 1);
    return clock[0];
  }

  // The output stays within a wedge that opens from where it was at the last instant. That is exact
  // as long as there is an instant whenever the input's slope passes a limit.
  void write(Equations& out) const override {
    out.require(rising >= 0, rising, "must be 0 or more");
    out.require(falling <= 0, falling, "must be 0 or less");
    const std::size_t width = width_of(in, rising, falling, initial);
    const Signal apex = out.tracker((initial.given ? initial : in).spread(width));
    const Signal since = out.tracker(Signal(out.start_time()).spread(width));
    const Expr now = own_time(out);
    std::vector<Expr> limited = in.spread(width).elements();
    for (std::size_t k = 0; k < width; ++k) {
      const Expr elapsed = now - since[k];
      if (out.always(is_finite(falling[k]))) {
        limited[k] = max(limited[k], apex[k] + falling[k] * elapsed);
        out.notice_slope(in[k], falling[k]);
      }
      if (out.always(is_finite(rising[k]))) {
        limited[k] = min(limited[k], apex[k] + rising[k] * elapsed);
        out.notice_slope(in[k], rising[k]);
      }
    }
    out.update(apex, Signal(limited));
    out.update(since, now);
    out.output(Signal(limited));
  }
};

}  // namespace

void register_rate_limiter(Library& library) { library.add<RateLimiter>("rate_limiter"); }

}  // namespace loopwright
