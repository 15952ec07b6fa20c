#pragma once

#include "engine/block/block.hpp"

namespace loopwright {

// A block that acts on a clock, or whenever a condition turns true.
struct SampledBlock : Block {
  Scalar period{this, "period", "The time between samples; or else give `trigger`", kOptional};
  Scalar offset{this, "offset", "The time of the first sample", "0"};
  Input trigger{this, "trigger", "Samples each time this condition turns true", kOptional};

  Clock clock(Equations& out) const {
    if (!trigger.given) {
      out.require(abs(offset) < std::numeric_limits<double>::infinity(), offset, "must be finite");
      return out.clock(period, offset[0]);
    }
    if (period.given || offset.given)
      trigger.refuse("takes the place of 'period' and 'offset'", "remove one");
    return out.trigger(trigger.spread(1)[0], trigger.place);
  }
};

}  // namespace loopwright
