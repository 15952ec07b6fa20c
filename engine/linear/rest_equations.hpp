// The equations that hold when a whole diagram is at rest, for its inputs as they are at the start:
// no state moves, no sample changes, every delay is full of its input, and noise is at its mean.
#pragma once

#include <optional>
#include <vector>

#include "engine/linear/taps.hpp"
#include "engine/linear/variables.hpp"
#include "engine/simulate/settings.hpp"
#include "engine/support/wording.hpp"
#include "solvers/settling.hpp"

namespace loopwright {

// Parameters to set free, and as many conditions to hold in their place.
struct Trim {
  Exprs parameters;  // leaves
  Exprs gaps;        // as written; each is to be 0
  Words conditions;
};

// The unknowns are the variables and then the free parameters. Each residual is the rate at which
// its variable would move, so that what the diagram conserves, the search does too.
class RestEquations {
 public:
  // How latches and trackers are taken. They have no one equilibrium.
  enum class Modes { AsWritten, AsGiven };

  RestEquations(Linked& linked, const Variables& variables, const Trim& trim, Bypasses bypasses);

  // Whether the equations have a part for the variable: it moves, or something that moves reads it.
  bool matters(std::size_t k) const { return matters_[k]; }
  // Whether their slopes change with it, or they jump.
  bool is_nonlinear_in(std::size_t k) const { return is_nonlinear_[k]; }

  // The memory of a run at its start, made ready for the functions below.
  Memory memory_for(Memory memory, Modes modes) const;
  // The arguments must outlive it. Rows that are `pinned` count as met.
  SettlingProblem problem(const Memory& memory, const RunSettings& settings,
                          const std::vector<bool>& pinned);
  void set_parameters(std::span<const double> z);
  // In the order of Linked::start_values().
  std::vector<double> start_values(std::span<const double> z, const Memory& memory);

 private:
  Expr residual_of(std::size_t variable) const;
  Exprs unfold(const Exprs& written, bool keeps_modes);
  void mark_variables(const Exprs& roots, std::vector<bool>& marks) const;
  void prepare_jacobian(const Exprs& residuals);
  void differentiate(std::span<const double> z, const Memory& memory, std::span<double> entries);

  Linked& linked_;
  const Variables& variables_;
  const Trim& trim_;
  Bypasses bypasses_;
  std::size_t size_;
  std::vector<bool> matters_, is_nonlinear_;
  Sparsity sparsity_;
  std::optional<Kernel> residuals_, slopes_, start_values_;
};

}  // namespace loopwright
