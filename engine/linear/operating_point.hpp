// The slopes of a signal graph where a simulation stands.
#pragma once

#include <map>
#include <set>

#include "engine/linear/signal_graph.hpp"

namespace loopwright {

// The periodic clocks that hit.
using Hits = std::set<const System::Clock*>;

class OperatingPoint {
 public:
  OperatingPoint(SignalGraph& graph, Motion& motion);

  SignalGraph& graph() const { return graph_; }
  double time() const { return time_; }
  const Hits& all_clocks() const { return all_clocks_; }

  // At a kink, such as a limit just reached or a table's end, the signal is taken to pass. Only the
  // vertices that `move` are taken to have sides, so that a mode stays the whole number that it is.
  // `has_kink` is set if one was met.
  Slopes slopes(const Hits& hits, const Marks& move, bool& has_kink);
  // Just beside the point, in that direction.
  Slopes slopes_towards(const Hits& hits, const std::vector<double>& direction);
  // A tiny step for a variable, which no other variable's step is equal to.
  double nudge(std::size_t vertex) const;
  // The first vertex that jumps as soon as those that `move` do, among those that `matter`.
  std::optional<std::size_t> first_jump(const Hits& hits, const Marks& move, const Marks& matter);

 private:
  struct Instant {
    std::vector<double> point;
    Memory memory;
  };

  void free_idle_limiters();
  const Instant& at(const Hits& hits);
  std::vector<double> nudged(const Instant& instant, const Marks& move, int pattern,
                             double size) const;
  Slopes as_rows(const std::vector<double>& slopes) const;

  SignalGraph& graph_;
  double time_;
  Hits all_clocks_;
  Instant base_;
  std::map<Hits, Instant> instants_;
};

}  // namespace loopwright
