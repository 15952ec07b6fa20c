#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "solvers/linear_solver.hpp"

namespace loopwright {

// F(z) = 0, where z' = F(z) is roughly how z would move.
struct SettlingProblem {
  Sparsity sparsity;  // holds the diagonal entries of the rigid rows
  // The last equations are rigid: they are to be met at once, and have no motion of their own.
  std::size_t rigid = 0;
  double absolute_tolerance = 0;
  // Fills F, followed by the size of the terms in each of its rows.
  std::function<void(std::span<const double> z, std::span<double> result)> residuals;
  std::function<void(std::span<const double> z, std::span<double> entries)> jacobian;
};

enum class Patience { Short, Long };

// Newton's method, with a small shift that keeps linear conserved quantities as they start.
bool find_root(const SettlingProblem& problem, std::vector<double>& z, Patience patience);

// Implicit Euler steps as long as the equations' curvature allows, which follow the flow through
// dead zones and limits: Kelley and Keyes, Convergence Analysis of Pseudo-Transient Continuation.
// Returns the rows that will not settle.
std::vector<std::size_t> follow_flow(const SettlingProblem& problem, std::vector<double>& z);

// Follows z' = F(z) with control of the error, so that it ends where a run would. False if it does
// not come to rest.
bool follow_run(const SettlingProblem& problem, std::vector<double>& z);

// Whether the equations pin a root down. Where something is conserved, they do not.
bool is_isolated(const SettlingProblem& problem, std::vector<double> z);

// How large each unknown is, or the terms that it balances if those are larger.
std::vector<double> variable_sizes(const SettlingProblem& problem, std::vector<double> z);

}  // namespace loopwright
