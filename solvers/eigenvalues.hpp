#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "solvers/linear_solver.hpp"

namespace loopwright {

// All those of a square matrix, or none if they cannot be found.
std::vector<std::complex<double>> all_eigenvalues(std::size_t size, const Sparsity& sparsity,
                                                  std::span<const double> entries);

// A few that lie near `shift` and stand apart from the rest, by Arnoldi's method.
std::vector<std::complex<double>> eigenvalues_near(double shift, std::size_t size,
                                                   const Sparsity& sparsity,
                                                   std::span<const double> entries);

}  // namespace loopwright
