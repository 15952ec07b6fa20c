// The part of a diagram that some wires can feel, as a signal-flow graph.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/expr/derivative.hpp"
#include "engine/linear/taps.hpp"
#include "engine/linear/variables.hpp"
#include "solvers/lti/linear_model.hpp"

namespace loopwright {

// For each vertex of a signal graph, its slopes with respect to the vertices that it reads.
using Slopes = std::vector<SparseRow>;
using Marks = std::vector<bool>;  // by vertex

// Its vertices are the variables, the wires, and the positions at which delays read. Each has the
// equation that its own block wrote, over other vertices, so that a kink or a jump can be judged
// and blamed block by block. A variable's equation is its driver.
class SignalGraph {
 public:
  // Which vertices lie downstream of an input, and upstream of an output, by any means.
  struct Reach {
    Marks is_moved, is_felt;

    bool is_on_path(std::size_t vertex) const { return is_moved[vertex] && is_felt[vertex]; }
  };

  SignalGraph(Linked& linked, const Taps& taps, Bypasses bypasses);

  System& system() const { return system_; }
  const Variables& variables() const { return variables_; }
  std::size_t of_wire(std::size_t wire) const { return variables_.size() + wire; }
  std::size_t of_position(std::size_t delay) const { return of_wire(system_.wires.size()) + delay; }
  std::size_t size() const { return of_position(system_.delays.size()); }
  bool is_wire(std::size_t vertex) const { return vertex >= of_wire(0) && vertex < of_position(0); }
  bool is_bypassed(std::size_t vertex) const { return bypasses_.contains(vertex - of_wire(0)); }
  std::size_t block_of(std::size_t vertex) const;
  const std::string& name_of(std::size_t vertex) const { return system_.blocks[block_of(vertex)]; }

  // Those that have an equation here: the wires along the flow, and then the rest. Latches and
  // trackers have none, since small signals leave them as they are.
  const std::vector<std::size_t>& vertices() const { return vertices_; }
  const Expr& equation(std::size_t vertex) const { return equations_[vertex]; }
  // The vertices in its equation, with those that have no slope there.
  std::vector<std::size_t> operands(std::size_t vertex) const;
  // The slope as an expression, unless it is 0 at every point.
  std::optional<Expr> partial(std::size_t vertex, std::size_t operand) const;
  bool is_affine() const { return is_affine_; }
  // Whether it belongs to a block that follows its input by moving and resting, such as backlash.
  bool can_stick(std::size_t vertex) const { return can_stick_[vertex]; }
  Reach reach(const Taps& taps) const;

  // A point has a value for each vertex. This one has the variables of a motion, and no wires yet.
  std::vector<double> point_of(Motion& motion);
  // These take the clocks' pulses from the memory.
  void fill_wires(std::vector<double>& point, const Memory& memory);
  // In the order of vertices().
  std::vector<double> values_at(const std::vector<double>& point, const Memory& memory);
  // In that order, and for each vertex in the order of its gradient.
  std::vector<double> slopes_at(const std::vector<double>& point, const Memory& memory);
  const std::vector<Partial>& gradient(std::size_t vertex) const { return gradients_[vertex]; }

 private:
  void write_equations();
  void choose_vertices(const Taps& taps);
  void prepare_kernels();

  Linked& linked_;
  System& system_;
  Variables variables_;
  Bypasses bypasses_;
  Exprs equations_;
  std::vector<std::size_t> vertices_, wires_;
  std::vector<Gradient> gradients_;
  std::size_t slope_count_ = 0;
  Marks can_stick_;
  bool is_affine_ = true;
  std::optional<Kernel> wire_values_, values_, slopes_;
};

}  // namespace loopwright
