#include "engine/block/rational.hpp"

#include <algorithm>
#include <utility>

#include "engine/block/sums.hpp"

namespace loopwright {
namespace {

using Factors = std::vector<Polynomial>;

// In a continued fraction the count doubles every few levels, and so would the work.
constexpr std::size_t kMostFactorsInASum = 1000;

bool same(const Signal& a, const Signal& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const Expr& x, const Expr& y) { return x.same_as(y); });
}

// Takes out of both lists the factors that they share, and returns those.
Factors take_common(Factors& left, Factors& right) {
  Factors common;
  for (auto factor = left.begin(); factor != left.end();) {
    const auto twin = std::ranges::find_if(
        right, [&](const Polynomial& other) { return same_factor(*factor, other); });
    if (twin == right.end()) {
      ++factor;
      continue;
    }
    common.push_back(*twin);
    right.erase(twin);
    factor = left.erase(factor);
  }
  return common;
}

Factors joined(Factors left, const Factors& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

std::size_t degree_of(const Factors& factors) {
  std::size_t degree = 0;
  for (const Polynomial& factor : factors) degree += std::max<std::size_t>(factor.size(), 1) - 1;
  return degree;
}

// A constant or a power of the variable only scales and shifts the other factors.
bool loses_digits(const WrittenTerm& product) {
  const auto mixes = [](const Polynomial& factor) {
    return factor.size() > 1 && !same_factor(factor, {0, 1});
  };
  return !product.sums.empty() || std::ranges::count_if(product.numerator, mixes) > 1;
}

Rational::Term add_terms(Rational::Term left, Rational::Term right, Sums& known) {
  const Factors common = take_common(left.denominator, right.denominator);
  Sum sum;
  for (const Factors& product :
       {joined(left.numerator, right.denominator), joined(right.numerator, left.denominator)}) {
    const Polynomial addend = multiply_out(product);
    sum.total.resize(std::max(sum.total.size(), addend.size()));
    for (std::size_t k = 0; k < addend.size(); ++k) sum.total[k] = sum.total[k] + addend[k];
    const WrittenTerm& part = sum.parts.emplace_back(Rational::Term{product, {}}, known);
    for (const Polynomial& factor : product) {
      const Sum* inner = part.sum_behind(factor);
      sum.factor_count += inner != nullptr ? inner->factor_count : 1;
    }
  }
  Rational::Term term{
      {sum.total}, joined(joined(common, left.denominator), right.denominator), left.delay};
  if (std::ranges::any_of(sum.parts, loses_digits) && sum.factor_count <= kMostFactorsInASum)
    known.push_back(std::make_shared<const Sum>(std::move(sum)));
  return term;
}

}  // namespace

bool same_factor(const Polynomial& a, const Polynomial& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), same);
}

Polynomial from_falling_powers(const Signal& coefficients) {
  return {coefficients.elements().rbegin(), coefficients.elements().rend()};
}

Polynomial multiply_out(const std::vector<Polynomial>& factors) {
  Polynomial result{1};
  for (const Polynomial& factor : factors) {
    if (factor.empty()) return {0};
    Polynomial next(result.size() + factor.size() - 1);
    for (std::size_t i = 0; i < result.size(); ++i) {
      for (std::size_t j = 0; j < factor.size(); ++j) {
        next[i + j] = next[i + j] + result[i] * factor[j];
      }
    }
    result = std::move(next);
  }
  return result;
}

WrittenTerm::WrittenTerm(Rational::Term term, const Sums& known) : Rational::Term(std::move(term)) {
  for (const auto& sum : known) {
    const auto is_total = [&](const Polynomial& factor) { return same_factor(factor, sum->total); };
    const bool is_used =
        std::ranges::any_of(numerator, is_total) || std::ranges::any_of(denominator, is_total);
    if (is_used && sum_behind(sum->total) == nullptr) sums.push_back(sum);
  }
}

const Sum* WrittenTerm::sum_behind(const Polynomial& factor) const {
  const auto found =
      std::ranges::find_if(sums, [&](const auto& sum) { return same_factor(sum->total, factor); });
  return found == sums.end() ? nullptr : found->get();
}

std::vector<WrittenTerm> WrittenTerm::split_at(const Sum& sum) const {
  WrittenTerm rest = *this;
  Factors total{sum.total};
  take_common(total, rest.numerator);
  // Each part holds the other's poles, from when they were put over one denominator.
  std::vector<WrittenTerm> terms = sum.parts;
  terms[1].denominator = take_common(terms[0].numerator, rest.denominator);
  terms[0].denominator = take_common(terms[1].numerator, rest.denominator);
  terms.push_back(std::move(rest));
  for (WrittenTerm& term : terms) {
    if (degree_of(term.numerator) > degree_of(term.denominator)) return {};
    Sums known = term.sums;
    known.insert(known.end(), sums.begin(), sums.end());
    term = WrittenTerm({term.numerator, term.denominator}, known);
  }
  return terms;
}

Rational Rational::ratio(Polynomial numerator, Polynomial denominator) {
  Term term{{std::move(numerator)}, {}, 0};
  if (denominator.size() != 1 || !same(denominator[0], 1)) {
    term.denominator.push_back(std::move(denominator));
  }
  return {{term}};
}

Rational Rational::dead_time(const Signal& delay) { return {{Term{{}, {}, delay}}}; }

Rational Rational::reciprocal() const {
  return {{Term{terms[0].denominator, terms[0].numerator, 0 - terms[0].delay}}};
}

std::size_t Rational::size() const {
  std::size_t size = 0;
  for (const Term& term : terms) {
    ++size;
    for (const Polynomial& factor : term.numerator) size += factor.size();
    for (const Polynomial& factor : term.denominator) size += factor.size();
  }
  return size;
}

Rational operator+(Rational left, const Rational& right) {
  Sums forgotten;
  return add_keeping(std::move(left), right, forgotten);
}

Rational add_keeping(Rational left, const Rational& right, Sums& known) {
  for (const Rational::Term& term : right.terms) {
    const auto like = std::find_if(left.terms.begin(), left.terms.end(), [&](const auto& other) {
      return same(other.delay, term.delay);
    });
    if (like == left.terms.end()) {
      left.terms.push_back(term);
    } else {
      *like = add_terms(*like, term, known);
    }
  }
  return left;
}

Rational operator*(const Rational& left, const Rational& right) {
  Rational result;
  for (const Rational::Term& a : left.terms) {
    for (const Rational::Term& b : right.terms) {
      Rational::Term term{joined(a.numerator, b.numerator), joined(a.denominator, b.denominator),
                          a.delay + b.delay};
      // Only powers of the variable cancel. Any other pole might be unstable or start off rest.
      Factors powers(term.numerator.size(), Polynomial{0, 1});
      Factors above = take_common(term.numerator, powers);
      take_common(above, term.denominator);
      term.numerator = joined(term.numerator, above);
      result = std::move(result) + Rational{{term}};
    }
  }
  return result;
}

}  // namespace loopwright
