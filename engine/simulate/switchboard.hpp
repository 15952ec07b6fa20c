#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "engine/compile/equivalents.hpp"
#include "engine/simulate/probe.hpp"
#include "engine/simulate/settings.hpp"
#include "solvers/departure.hpp"

namespace loopwright {

// Keeps the modes of the switches true to their guards.
class Switchboard {
 public:
  using Namer = std::function<std::string(const Switch&)>;
  struct Leeway {
    double band = 0;
    bool is_pinned = false;  // in its mode, even if its guard rests on the edge
    double lead = 0;  // by which a guard of the time has yet to reach the mode that it was given
  };

  // The watches of `rates` go with the guards.
  Switchboard(Views& views, const Exprs& rates, Namer namer,
              const Equivalents* equivalents = nullptr);

  void restart(const RunSettings& settings);
  // For guards whose terms are hidden, since they read signals and not states.
  void allow_for_rounding(std::span<const double> errors);

  std::size_t size() const { return switches_.size(); }
  const Switch& operator[](std::size_t k) const { return switches_[k]; }
  const Exprs& guard_expressions() const { return guard_expressions_; }
  Probe& guards() { return guards_; }
  // How many switches stand between this one and the states.
  std::size_t depth(std::size_t k) const { return depths_[k]; }
  bool follows_time(std::size_t k) const { return follows_time_[k]; }
  std::string name(std::size_t k) const { return namer_(switches_[k]); }

  Corridor corridor(std::size_t k, const Memory& memory) const;
  // How far a guard is from the nearer edge of its corridor, or 0 where only a history knows.
  Expr room(std::size_t k, const Expr& guard, Graph& graph) const;
  // Rounding errors are judged by the size of the terms in each guard.
  void measure_terms(const double* x, const Memory& memory);
  double term_size(std::size_t k) const { return term_sizes_[k]; }
  double slack(std::size_t k) const { return std::max(own_slack(k), leeways_[k].lead); }
  // The solver's tolerance, for a signal that has moved as this guard has.
  double tolerance(std::size_t k) const {
    return settings_->tolerance.allowed(term_sizes_[k], swing(k));
  }
  double absolute_tolerance(std::size_t k) const {
    return settings_->tolerance.absolute_for(swing(k));
  }
  void note_swing(std::size_t k, double guard) {
    if (std::abs(guard) > swings_[k] && std::isfinite(guard)) swings_[k] = std::abs(guard);
  }
  // A guard that has come well away from rest may rest again.
  void note_value(std::size_t k, double guard);
  // Whether a guard that stands still at `value` calls for another mode.
  bool rests_elsewhere(std::size_t k, double value, const Memory& memory) const;

  // Takes a mode across an edge, up or down, or with direction 0 to where its guard rests.
  void cross(std::size_t k, int direction, double guard, Memory& memory) const;
  // Lets a guard that has just left `old` stray back as far as it has come.
  void note_crossing(std::size_t k, const Corridor& old, int direction, double guard);
  void set_band(std::size_t k, double band, bool is_pinned);
  std::vector<Leeway>& leeways() { return leeways_; }

  // Changes modes until all agree with their guards. A guard within rounding of an edge keeps its
  // mode, unless it has jumped there from its value in `known`. With none known, all start afresh.
  // True if a mode has changed.
  bool settle(const double* x, Memory& memory, Pulses pulses, std::vector<double>& known);

 private:
  double swing(std::size_t k) const;
  double own_slack(std::size_t k) const;
  double natural_mode(std::size_t k, double guard) const;
  void read_guards(const double* x, Memory& memory, Pulses pulses, bool as_they_stand);

  const std::vector<Switch>& switches_;
  const std::vector<History>& histories_;
  Namer namer_;
  Exprs guard_expressions_;
  Probe guards_;
  std::vector<Probe> settling_;  // by Pulses
  Kernel terms_;
  std::vector<bool> follows_time_;
  bool any_follows_time_;
  std::vector<std::size_t> depths_;

  const RunSettings* settings_ = nullptr;
  std::vector<Leeway> leeways_;
  std::vector<double> term_sizes_, swings_, least_slacks_, values_, other_values_;
};

}  // namespace loopwright
