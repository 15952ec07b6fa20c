#pragma once

#include <vector>

#include "engine/simulate/motion.hpp"

namespace loopwright {

// Expressions over a diagram's signals, parted from the diagram. They then see each signal as it is
// recorded: while a switch slides, by its equivalent value.
struct Tapped {
  Tapped(Linked& linked, const Exprs& written);

  Exprs taps;         // flat
  Exprs expressions;  // with each tap as a state
};

// Evaluates such expressions at single times.
class Readout {
 public:
  Readout(Linked& linked, const Exprs& written);

  std::size_t size() const { return direct_.size(); }
  void run(Motion& motion, double t, const double* x, double* values);

 private:
  Probe direct_;
  Tapped tapped_;
  Probe taps_;
  Kernel from_taps_;
  std::vector<double> tap_values_;
};

}  // namespace loopwright
