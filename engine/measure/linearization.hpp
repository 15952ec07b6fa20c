#pragma once

#include "engine/compile/elaboration.hpp"
#include "engine/linear/linearized.hpp"
#include "engine/linear/taps.hpp"
#include "engine/measure/measure.hpp"

namespace loopwright {

// A measure of the equations at one point, where the others follow a signal through the run.
struct Linearization : Declaration {
  static constexpr const char* kType = "linearize";
  static constexpr About kAbout{
      "Measures", "The stability, gain and margins of small signals, with exact dead time.",
      "output = G(s) (a perturbation added to input)", R"(
blocks:
  u: -2 * y
  y: {type: transfer_function, in: u, tf: exp(-0.5*s) / s}
simulation: {stop: 1}
measures:
  loop: {type: linearize, open: u}
checks:
  - loop.stable == 1
  - {measure: loop.gain_margin, equals: pi/2, within: 1e-9}
  - {measure: loop.delay_margin, equals: pi/4 - 0.5, within: 1e-9})",
      "`open` alone gives the gain round the loop at that block. Frequencies are in radians per "
      "unit of time, and the phase margin is in degrees. See [analysis](analysis.md)."};

  Input input{this, "input", "The block whose output is perturbed; `open`, unless given",
              kOptional};
  Input output{this, "output", "The block that responds; `open`, unless given", kOptional};
  Input open{this, "open", "A block at which to open the loop", kOptional};
  Scalar at{this, "at", "A time, or `steady`; the start, unless given", kOptional, {"steady"}};
  Input as_unity{this, "as_unity", "Blocks, such as quantizers, whose gain is to be taken as 1",
                 kOptional};

  static Words result_names();
  // Those of them that are of use only for a stable loop.
  static Words margin_names();
  static Outcomes outcomes(const Linearized& analysis);
  // These throw unless the fields name outputs of blocks that will do.
  Taps taps(const Graph& graph) const;
  Bypasses bypasses(const Elaboration& elaboration, System& system) const;
  // As "place: warning: text".
  std::string warning(const std::string& text) const;
};

}  // namespace loopwright
