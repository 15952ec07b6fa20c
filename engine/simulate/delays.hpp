#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "engine/compile/linked.hpp"
#include "engine/simulate/curve.hpp"
#include "engine/simulate/influence.hpp"
#include "engine/simulate/tracer.hpp"

namespace loopwright {

inline constexpr std::size_t kQuarticTerms = 5;
inline constexpr int kNoBreak = kHighestBreakOrder + 1;

// The terms lie `stride` apart.
inline Piece quartic(double begin, double end, const double* terms, std::size_t stride = 1) {
  // Adding 0 turns -0 into 0, so that pieces of one constant can be joined.
  return Piece::with_coefficients(
      begin, end,
      {terms[0] + 0.0, terms[stride], terms[2 * stride], terms[3 * stride], terms[4 * stride]});
}

// Writes the histories that delays read, and says when a break comes out of one.
class Delays {
 public:
  // Without `locates`, only jumps are followed through a delay, and not kinks.
  Delays(Linked& linked, Motion& motion, bool locates);

  bool empty() const { return lines_.empty(); }
  void restart(const RunSettings& settings, std::span<const double> initial_values);

  // In its own coordinate; infinite if no bound is known.
  double longest_lag(std::size_t k) const { return lines_[k].longest_lag; }

  // When the next break leaves a fixed delay.
  ExactTime next_exit() const;
  void before_instant();
  void pass_exits(double latest);
  void after_start();
  void after_instant(const ExactTime& when, bool has_hit);

  // Flat: the input of each delay, then the coordinates.
  const Exprs& channels() const { return expressions_; }
  // These take a fixed step's own polynomials: kQuarticTerms for each channel, and then where each
  // coordinate begins.
  void append(double begin, double end, const double* polynomials);
  double propose(double begin, double end, const double* polynomials);
  // What the curve puts into one delay, after trace().
  void trace(Curve& curve, double begin, double end);
  const std::vector<History::Entry>& entries(std::size_t k) const { return lines_[k].entries; }

  // Under a fixed step, the breaks that the diagram's structure foresees are made whatever the
  // values are, so that runs keep in step. `exits` has the order of what has just left each delay.
  int foreseen_order(std::size_t k, bool has_hit, std::span<const int> exits) const;
  double peak(std::size_t k) const { return lines_[k].peak; }
  // Keeps the peak of the values at which the input has changed.
  bool has_jumped(double before, double after, double& peak) const;

  // Offers the step's own signals to the delays that are shorter than it. Returns how much they
  // differ from the last offer, against the tolerance.
  double propose(Curve& curve, double begin, double end);
  // Whether anything has been read from beyond the accepted history since the last call.
  bool take_read_ahead();
  void withdraw();
  void accept_until(double t);
  // The block of a delay that has read ahead.
  const std::string& short_delay() const;

 private:
  struct Line {
    const System::Delay* delay;
    std::optional<std::size_t> coordinate;  // its channel
    std::vector<Influence> influences;
    double longest_lag = 0;
    double peak = 0;
    Extent extent;
    std::vector<History::Entry> entries;
  };

  Exprs channel_expressions();
  ExactTime exit_of(std::size_t k) const;
  void read_inputs(std::vector<double>& values);
  double negligible(std::size_t k) const;
  int order_of_change(const Influence& influence) const;
  int located_order(std::size_t k);
  int order_under_fixed_step(std::size_t k, bool has_hit);
  void add_break(std::size_t k, const ExactTime& when, int order);
  void add_entries(const Stretch& stretch);
  History::Entry entry_of(std::size_t k, double begin, double end, const double* polynomials) const;
  double offer();

  Linked& linked_;
  Motion& motion_;
  std::vector<History>& histories_;
  std::vector<Line> lines_;
  std::unordered_map<std::size_t, std::size_t> line_read_through_;  // by the slot of its segment
  Exprs expressions_;
  Probe inputs_;
  Tracer tracer_;
  bool locates_;
  bool inputs_are_stairs_ = true;

  const RunSettings* settings_ = nullptr;
  std::vector<double> values_, values_before_, x_before_, offered_;
  std::vector<int> exits_;
  Memory memory_before_;
  bool was_sliding_ = false;
  std::size_t short_line_ = 0;
};

}  // namespace loopwright
