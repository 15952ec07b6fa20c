// The sums in a transfer function as they were written, since multiplying them out loses digits.
#pragma once

#include <memory>
#include <vector>

#include "engine/block/rational.hpp"

namespace loopwright {

struct Sum;
using Sums = std::vector<std::shared_ptr<const Sum>>;

// A term, with those of the known sums that stand behind its factors.
struct WrittenTerm : Rational::Term {
  WrittenTerm(Rational::Term term, const Sums& known);

  // What a factor was multiplied out from, or null if it is as good as written.
  const Sum* sum_behind(const Polynomial& factor) const;
  // Proper terms a, b and c that share out its poles, if it is (a + b) c with that sum above.
  std::vector<WrittenTerm> split_at(const Sum& sum) const;

  Sums sums;
};

// A factor that is the sum of two products, which are the numerators of `parts`.
struct Sum {
  Polynomial total;
  std::vector<WrittenTerm> parts;
  std::size_t factor_count = 0;  // at every depth
};

// Whether two are written alike.
bool same_factor(const Polynomial& a, const Polynomial& b);

// left + right. Adds to `known` what it multiplies out.
Rational add_keeping(Rational left, const Rational& right, Sums& known);

}  // namespace loopwright
