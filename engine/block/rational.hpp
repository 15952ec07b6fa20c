#pragma once

#include <vector>

#include "engine/block/signal.hpp"

namespace loopwright {

// Coefficients in rising powers. They may be vectors, for a bank of like filters.
using Polynomial = std::vector<Signal>;

Polynomial from_falling_powers(const Signal& coefficients);
Polynomial multiply_out(const std::vector<Polynomial>& factors);

// A sum of ratios of polynomials, each behind a delay. Factors stay apart as they were written,
// since multiplying out loses digits when time constants span decades.
struct Rational {
  struct Term {
    std::vector<Polynomial> numerator;
    std::vector<Polynomial> denominator;
    Signal delay = 0;
  };

  std::vector<Term> terms;

  static Rational ratio(Polynomial numerator, Polynomial denominator = {1});
  static Rational dead_time(const Signal& delay);

  // A delay in a denominator has no finite set of states.
  bool has_reciprocal() const { return terms.size() == 1; }
  Rational reciprocal() const;
  // The most coefficients that multiplying out could take.
  std::size_t size() const;
};

Rational operator+(Rational left, const Rational& right);
Rational operator*(const Rational& left, const Rational& right);

}  // namespace loopwright
