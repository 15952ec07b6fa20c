// The way that small signals take between two taps, at one operating point.
#pragma once

#include "engine/linear/operating_point.hpp"
#include "engine/support/wording.hpp"

namespace loopwright {

// It adds two vertices to those of the graph: the perturbation, and the output.
class SignalPath {
 public:
  SignalPath(OperatingPoint& point, const Taps& taps, const SignalGraph::Reach& reach);

  OperatingPoint& point() const { return point_; }
  SignalGraph& graph() const { return graph_; }
  const Taps& taps() const { return taps_; }
  const SignalGraph::Reach& reach() const { return reach_; }
  std::size_t perturbation() const { return graph_.size(); }
  std::size_t output() const { return graph_.size() + 1; }

  // Whether the vertex's own equation responds to the perturbation, by slopes that are not 0.
  bool is_moved(std::size_t vertex) const { return is_moved_[vertex]; }
  // For each vertex, whether its readers see it move.
  const Marks& moving() const { return moving_; }
  // Whether it is moved, and moves the output.
  bool is_live(std::size_t vertex) const { return is_moved_[vertex] && is_felt_[vertex]; }
  // In rising order.
  std::vector<std::size_t> live_vertices() const;
  // For each vertex, those that it responds to, between hits or at them.
  const std::vector<std::vector<std::size_t>>& reads() const { return reads_; }
  // The first vertex among those, along the flow, with a slope that is not finite.
  std::optional<std::size_t> first_infinite_slope(const Marks& among);

  // The equations of the variables among `members`, and of the output if it is one, with the wires
  // taken out. All other vertices stand still. Nothing if an algebraic loop has no solution.
  std::optional<std::map<std::size_t, SparseRow>> joined(const Hits& hits,
                                                         const std::vector<std::size_t>& members);

 private:
  using Rows = std::map<std::size_t, SparseRow>;

  Slopes tapped(Slopes slopes) const;
  const Slopes& slopes(const Hits& hits);
  bool trace();
  std::optional<Rows> eliminate(const Slopes& slopes,
                                const std::vector<std::size_t>& members) const;
  void settle_kinks(const Hits& hits, const std::vector<std::size_t>& members, Rows& rows);

  OperatingPoint& point_;
  SignalGraph& graph_;
  Taps taps_;
  const SignalGraph::Reach& reach_;
  Marks is_moved_, is_felt_, moving_;
  std::vector<std::vector<std::size_t>> reads_;
  std::map<Hits, Slopes> slopes_;
  bool has_kink_ = false;
};

}  // namespace loopwright
