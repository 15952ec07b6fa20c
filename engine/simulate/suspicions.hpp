#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/simulate/motion.hpp"
#include "engine/simulate/updates.hpp"

namespace loopwright {

// Warns where a run shows that the diagram has no single answer, or hardly means what it says.
class Suspicions {
 public:
  Suspicions(Linked& linked, Motion& motion, Updates& on_events);

  // Whether it must see more of a run than its start.
  bool follows_events() const { return !stops_.empty(); }
  // Each as "place: warning: text".
  std::vector<std::string> warnings() const;

  void restart(const RunSettings& settings);
  // Once the switches have settled, and before any update.
  void check_start();
  void before_instant();
  void after_instant();
  void after_step() {
    if (armed_ > 0) check_stops();
  }
  void check_slides();
  // The text follows the block's name. Only the first for each place is kept.
  void warn_of_block(std::size_t block, const std::string& text);

 private:
  // An event that sets the speed of what its condition compares, as a bounce does.
  struct Stop {
    const System::Event* event;
    bool is_equality;  // which holds only as the event fires
    bool had_fired = false;
    double speed = 0;                  // of the guard, just before
    std::optional<double> limit = {};  // that the guard should not pass, at that speed
  };

  Exprs find_stops();
  std::vector<double> conditions_just_after();
  void read_stops();
  void check_stops();
  void warn(const Place& place, const std::string& text);

  Linked& linked_;
  Motion& motion_;
  Updates& on_events_;
  std::vector<Stop> stops_;
  Kernel guards_;  // of the stops, and then their speeds
  std::vector<double> values_;
  std::size_t armed_ = 0;
  std::optional<Kernel> conditions_;
  double span_ = 0;
  NodeSet reported_;                             // products
  std::map<std::string, std::string> warnings_;  // by place
};

}  // namespace loopwright
