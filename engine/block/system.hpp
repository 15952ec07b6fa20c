#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/block/sums.hpp"
#include "engine/expr/graph.hpp"
#include "engine/support/errors.hpp"

namespace loopwright {

// Every equation of a diagram, as its blocks wrote them. Leaves of the graph index these lists.
struct System {
  // The first slots of the memory.
  static constexpr std::size_t kTime = 0;
  // What a fixed step is told.
  static constexpr std::size_t kStepLength = 1;
  static constexpr std::size_t kStepEnd = 2;
  static constexpr std::size_t kResolution = 3;  // in time
  static constexpr std::size_t kRelativeTolerance = 4;
  static constexpr std::size_t kAbsoluteTolerance = 5;
  static constexpr std::size_t kInstant = 6;  // a pulse during every instant

  enum class Keeper {
    Engine,    // clocks, modes and cursors
    Sampled,   // takes `next` at instants; sees equivalent values while a switch slides
    Latch,     // the same, but each side of a sliding switch has its own
    Tracking,  // takes `next` just before and just after every instant
  };

  struct State {
    std::size_t block;
    Expr initial;
    Expr rate;
    Expr next;                      // at instants
    std::optional<Expr> atol = {};  // if its block states one
  };
  struct Memory {
    std::size_t block = 0;
    Keeper keeper = Keeper::Engine;
    Expr initial = 0;
    Expr next = 0;
  };
  struct Wire {
    std::size_t block;
    Expr value;
  };
  struct Clock {
    std::size_t block;
    Expr period, offset;
    std::shared_ptr<const Exprs> times;  // if it is not periodic
    std::size_t pulse_slot;
    std::size_t count_slot;
  };
  struct Delay {
    std::size_t block;
    Expr input, initial;
    Expr lag;                                // how far behind the coordinate it reads
    std::optional<Expr> coordinate;          // the time, unless given
    std::optional<std::size_t> cursor_slot;  // for a fixed lag in time: the segment being read
    Expr longest_lag;
    std::optional<Expr> pace = {};  // of a coordinate that is no state
    bool has_past = false;          // `initial` may be a function of the time before the start
  };
  // A condition that a user has written, which fires as it turns true.
  struct Event {
    std::size_t block;
    Expr condition;
    std::size_t latch;  // the slot that holds 1 once it has turned true
    Place place;
  };
  struct Slope {
    std::size_t block;
    Expr signal, level;
  };
  struct Requirement {
    std::size_t block;
    Expr holds, shown;
    Place place;
    std::string complaint;

    std::string message(double value) const;
  };
  // The diagram's structure holds only while this fixed expression keeps its value.
  struct Assumption {
    Expr expression;
    double value;
  };

  // How long each list is, to undo what was written since.
  using Mark = std::vector<std::size_t>;
  Mark mark();
  void roll_back(const Mark& mark);

  std::size_t add_engine_slot();
  double decide(const Expr& fixed);

  Graph graph;
  Expr start, seed;
  std::vector<std::string> blocks;  // their paths
  std::vector<Place> places;        // of the blocks
  std::vector<State> states;
  std::vector<Memory> memory = std::vector<Memory>(kInstant + 1);
  std::vector<Wire> wires;
  std::vector<Clock> clocks;
  std::vector<Delay> delays;
  std::vector<Slope> slopes;
  std::vector<Event> events;
  std::vector<Requirement> requirements;
  std::vector<Assumption> assumptions;
  // If a delay has a past of its own: the memory that holds 1 in a run that starts steady.
  std::optional<std::size_t> starts_steady_slot;
  std::vector<std::function<void()>> restarts;  // of opaque code with state, before each run
  Sums sums;  // in the transfer functions of the block being written
  std::vector<std::string> warnings;
  std::vector<std::filesystem::path> files;  // that blocks have read
};

}  // namespace loopwright
