#include "blocks/support/limits.hpp"

namespace loopwright {
namespace {

struct Stiction : Block {
  static constexpr About kAbout{
      "Nonlinear", "A sticking valve, with a deadband and a slip jump.",
      "stuck until abs(in - out) > deadband/2 + jump; then deadband/2 behind in, until in stops or "
      "turns",
      R"(
blocks:
  stem: {type: stiction, in: t, deadband: 2, jump: 0.5}
simulation: {stop: 3}
measures:
  slips: {type: crossing, of: stem, level: 0.25}
  last:  {type: value, of: stem}
checks:
  - {measure: slips, equals: 1.5, within: 1e-9}
  - {measure: last, equals: 2, within: 1e-9})",
      "The two-parameter model of Choudhury, Thornhill and Shah, Modelling Valve Stiction, in "
      "continuous time: their S is `deadband` + `jump`, and their J is `jump`. A sampled input "
      "stops after each sample, so the valve sticks again each time. A turn of less than a "
      "thousandth of `jump` does not stick it."};
  // Of `jump`. Anything less may be the solver's error, as where a delayed input has a kink.
  static constexpr double kLeastTurn = 1e-3;
  // Of the time so far. In anything less, a moving input may not show in the rounding.
  static constexpr double kShortestPause = 1e-8;
  static constexpr double kOneInstant = 3e-14;  // of a late time, with room to spare

  Input in{this, "in", "The position asked for"};
  Number deadband{this, "deadband", "The play on a reversal, from moving friction"};
  Number jump{this, "jump", "How far it slips on breaking free, from static friction"};
  Input initial{this, "initial", "Where it is stuck at the start", "0"};

  void write(Equations& out) const override {
    require_not_negative(out, deadband);
    require_not_negative(out, jump);
    const std::size_t width = width_of(in, deadband, jump, initial);
    const Signal held = out.tracker(initial.spread(width));
    const Signal direction = out.tracker(Signal(0).spread(width));
    const Signal since = out.tracker(Signal(out.start_time()).spread(width));
    const Signal last_in = out.tracker(in);
    const Signal behind = in - deadband / 2;
    const Signal ahead = in + deadband / 2;
    const Signal rises = behind > held + choose(direction > 0, 0, jump);
    const Signal falls = ahead < held - choose(direction < 0, 0, jump);
    const Signal position = choose(rises, behind, choose(falls, ahead, held));
    out.notice_slope(in);
    out.update(held, position);
    const Signal is_still = equal(in, last_in);
    const Expr moment =
        kShortestPause * (out.time() - out.start_time()) + kOneInstant * abs(out.start_time());
    const Signal has_paused = choose(is_still, out.time() - since, -1) > moment;
    const Signal retreat = choose(direction > 0, held - behind, ahead - held);
    const Signal sticks = has_paused || retreat > kLeastTurn * jump;
    out.update(direction, choose(rises || falls || sticks, rises - falls, direction));
    out.update(last_in, in);
    out.update(since, choose(is_still, since, out.time()));
    out.output(position);
  }
};

}  // namespace

void register_stiction(Library& library) { library.add<Stiction>("stiction"); }

}  // namespace loopwright
