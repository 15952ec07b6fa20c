#pragma once

#include "solvers/lti/roots.hpp"

namespace loopwright {

// The eigenvalues of a model with no ports and no delays. Slow ones keep their digits beside others
// that are many decades faster.
Spectrum matrix_roots(const LinearModel& model);

// Those of the rows as one square matrix, straight from the QR algorithm. None if it fails.
std::vector<Complex> rough_eigenvalues(const std::vector<SparseRow>& rows);

}  // namespace loopwright
