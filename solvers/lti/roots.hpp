// The roots of a linear model's characteristic equation: its poles, with none cancelled.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "solvers/lti/linear_model.hpp"
#include "solvers/time_scale.hpp"

namespace loopwright {

// The roots are not found where more states than this depend on each other.
inline constexpr std::size_t kMostCoupledStates = 1000;

struct Root {
  Complex value;  // s, or z if the model is sampled
  double growth;  // the real part of s; exactly 0 if only rounding parts it from that

  Complex s(double period) const {
    return {growth, period > 0 ? std::arg(value) / period : value.imag()};
  }
};

struct Spectrum {
  // The rightmost first. A delay inside a loop makes them endless, and then these are the first
  // few.
  std::vector<Root> roots = {};
  // The real part of the rightmost, or the limit of an endless chain. NaN if it is not known.
  double growth_rate = -kInfinity;
  std::string doubt = {};    // why it is not known
  std::string culprit = {};  // a state or a delay that takes part in the rightmost mode

  bool is_known() const { return !std::isnan(growth_rate); }
  bool is_stable() const { return growth_rate < 0; }
  bool is_unstable() const { return growth_rate >= 0; }
  // Takes in the roots of another part of the same system.
  void merge(const Spectrum& other);
};

enum class RootList {
  AsFound,  // the rightmost is there, but others may be left out
  GapFree,  // none is left out that lies to the right of the last
};

Spectrum spectrum_of(const LinearModel& model, RootList list = RootList::AsFound);
// With u = -gain * y.
Spectrum closed_loop_spectrum(const LinearModel& model, double gain);

}  // namespace loopwright
