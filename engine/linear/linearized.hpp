#pragma once

#include "engine/support/wording.hpp"
#include "solvers/lti/linear_analysis.hpp"

namespace loopwright {

// The analysis of a linear model, with what only its diagram can tell.
struct Linearized : LinearAnalysis {
  using LinearAnalysis::LinearAnalysis;

  // That the diagram is unstable, or may be, as a sentence without its full stop. Otherwise empty.
  std::string instability() const;
  // What a user must be told of it.
  Words warnings() const;

  bool is_loop_gain = false;
  // These two are with every loop closed as written.
  Spectrum diagram;
  std::optional<Spectrum> opened_loop;  // the one through `open`
  std::string limiting_block;           // if one keeps every small signal from the output
  Words frozen_blocks;                  // that keep them from some of the ways to it
};

}  // namespace loopwright
