#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "engine/backend/kernel.hpp"
#include "engine/compile/loop_solver.hpp"

namespace loopwright {

// A place where an expression changes its formula. Its mode, kept in the memory, says which
// formula holds, and its guard says when the mode must change.
struct Switch {
  enum class Kind {
    Sign,   // the mode is the guard's sign, and 0 while it rests on 0
    Slope,  // the same, but nothing reads the mode: it only makes instants
    Floor,  // the mode is a whole number
    Round,
    Segment,  // of a history
  };

  Kind kind;
  Expr guard;
  std::size_t slot;
  std::size_t history = 0;
  NodeId origin = kNoNode;  // the first operation that needed it
  // If `==` reads it. Holds 1 as an instant begins in which the guard passes through 0.
  std::optional<std::size_t> passing_slot = {};
  std::optional<std::size_t> surface = {};  // if it drives its own guard
  bool cuts_an_angle = false;               // its guard is an argument of atan2
};

enum class Form {
  Frozen,   // every switch stays in its mode, so that the equations are smooth through a step
  Limited,  // frozen but for min, max and abs, so that no signal is a hair beyond its limit
  Plain,    // every function is evaluated as it stands
};

// Which pulses may be 1. The others are folded away.
enum class Pulses { None, Events, All };

// The same equations, in each of the forms that a simulation needs.
class Views {
 public:
  struct Wiring {
    std::map<std::size_t, Expr> definitions;  // of the wires that remain
    std::map<std::size_t, Expr> guesses;
  };

  // Makes a switch of all that can jump or kink in `located`. `new_slot` gives room for its mode.
  Views(Machine& machine, std::span<const Expr> located, Wiring wiring,
        const std::function<std::size_t()>& new_slot);
  Views(const Views&) = delete;
  Views& operator=(const Views&) = delete;
  ~Views();

  Machine& machine() const { return machine_; }
  const std::vector<Switch>& switches() const { return switches_; }
  void add_switch(const Switch& added) { switches_.push_back(added); }
  // Notes which surface an operation's switch is, if it has one.
  void mark_surface(NodeId operation, std::size_t surface);

  Exprs operator()(Form form, Pulses pulses, std::span<const Expr> expressions);

 private:
  struct View;
  struct Use {
    std::size_t switch_index;
    Expr orientation;  // 1 or -1, from the switch's guard to the operation's
  };

  void find_switches(std::span<const Expr> located, const std::function<std::size_t()>& new_slot);
  std::optional<Expr> rewrite(Form form, Pulses pulses, NodeId id, const Node& node,
                              std::span<const Expr> operands);

  Machine& machine_;
  Wiring wiring_;
  std::vector<Switch> switches_;  // each after those that its guard depends on
  std::unordered_map<NodeId, Use> uses_;
  std::array<std::unique_ptr<View>, 9> views_;
};

}  // namespace loopwright
