// Finds the linear model between two taps, and whether the diagram round it is stable, wherever a
// simulation stands.
#pragma once

#include <optional>

#include "engine/linear/linearized.hpp"
#include "engine/linear/path_model.hpp"

namespace loopwright {

class Linearizer {
 public:
  // `names` has one for each variable.
  Linearizer(Linked& linked, const Taps& taps, Bypasses bypasses, Words names);

  // Throws a simulation error that names the block, if one on the path has no linear model.
  Linearized at(Motion& motion, RootList list);

 private:
  struct Route {
    Taps taps;
    SignalGraph::Reach reach;
  };

  Route route(const Taps& taps) const { return {taps, graph_.reach(taps)}; }
  void prepare_conditions();
  SignalPath follow(OperatingPoint& point, const Route& route, Motion& motion);
  Spectrum closed_spectrum(OperatingPoint& point, const Route& route, Motion& motion);
  Spectrum surroundings(SignalPath& path);

  Linked& linked_;
  SignalGraph graph_;
  Route asked_;
  // With no loop opened: from the input to the output, and from `open` round to itself.
  std::optional<Route> closed_, round_the_loop_;
  VariableFacts facts_;
  std::optional<Probe> conditions_;
  std::vector<bool> is_drifting_;  // for each delay, whether the signal in it is moving
};

}  // namespace loopwright
