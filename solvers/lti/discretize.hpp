// Sampled-data systems: continuous parts, and memories that change at the hits of periodic clocks.
#pragma once

#include <stdexcept>

#include "solvers/lti/linear_model.hpp"

namespace loopwright {

// Columns count the states, the input, the delays' outputs and then the memories.
struct HybridModel {
  // What happens when some of the clocks hit together.
  struct Update {
    std::map<std::size_t, SparseRow> memories;  // the next values of those that change
    SparseRow output;
  };
  struct Instant {
    double time;         // within the period; the first is 0
    std::size_t update;  // an index into `updates`
    bool has_port;       // the input takes a new value, and the output is sampled
  };

  LinearModel between_hits;  // its output row is not used
  std::vector<std::string> memories;
  std::vector<Update> updates;
  std::vector<Instant> instants;
  double period = 0;  // after which the instants repeat
};

// The message names what is in the way.
class NoDiscreteModel : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The exact model from one period to the next, for an input that is held between its samples. The
// first instant must have a port.
LinearModel discretize(const HybridModel& hybrid);

}  // namespace loopwright
