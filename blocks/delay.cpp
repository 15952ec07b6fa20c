#include "engine/block/block.hpp"

namespace loopwright {
namespace {

struct Delay : Block {
  static constexpr About kAbout{
      "Continuous", "Dead time, fixed or varying.", "out(t) = in(t - time)", R"(
blocks:
  late: {type: delay, in: sin(t), time: 2}
simulation: {stop: 3}
measures:
  last: {type: value, of: late}
checks:
  - {measure: last, equals: sin(1), within: 1e-6})",
      "If `time` is a signal with no evident bound, the whole history is kept unless `max_time` is "
      "given. For material in a pipe, use `transport`."};

  Input in{this, "in", "The signal to delay"};
  Input time{this, "time", "How long"};
  Input initial{
      this,
      "initial",
      "The input before the start, which may be a function of `t`; or `steady` for its first value",
      "0",
      {"steady"}};
  Number max_time{this, "max_time", "A bound on `time`, so that older history can be dropped",
                  "inf"};

  void write(Equations& out) const override {
    // A signal that stops at 0 may overshoot it by a rounding error.
    const double slack = time.is_fixed() ? 0 : 1e-9;
    out.require(time >= -slack, time, "must be 0 or more");
    if (max_time.given)
      out.require(time <= max_time * (1 + slack), time, "must be at most 'max_time'");
    out.output(initial.says("steady") ? out.delay(in, time, in, max_time)
                                      : out.delay_with_past(in, time, initial, max_time));
  }
};

}  // namespace

void register_delay(Library& library) { library.add<Delay>("delay"); }

}  // namespace loopwright
