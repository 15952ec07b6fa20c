// The part of the evaluator that reads rational functions of s or z.
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "engine/compile/evaluator.hpp"

namespace loopwright {
namespace {

constexpr std::size_t kMostCoefficients = 2000;

bool mentions(const Syntax& syntax, std::string_view variable) {
  bool found = false;
  syntax.for_each_name([&](const Syntax& name) { found = found || name.text == variable; });
  return found;
}

Rational within_limit(Rational value, const Place& place) {
  if (value.size() <= kMostCoefficients) return value;
  throw InputError(
      place, fmt::format("this has more than the limit of {} coefficients", kMostCoefficients),
      "split it into several blocks");
}

// Coefficients may be vectors, and each step copies or combines them all.
double work_of(const Rational& value) {
  std::size_t widest = 1;
  for (const Rational::Term& term : value.terms) {
    for (const auto* factors : {&term.numerator, &term.denominator}) {
      for (const Polynomial& factor : *factors) {
        for (const Signal& coefficient : factor) widest = std::max(widest, coefficient.width());
      }
    }
  }
  return static_cast<double>(value.size() * widest);
}

Rational reciprocal_of(const Rational& value, const Place& place) {
  if (value.has_reciprocal()) return value.reciprocal();
  throw InputError(place, "a denominator cannot hold a delay",
                   "write the loop that it stands for with a delay block");
}

InputError not_rational(const Syntax& syntax, std::string_view variable) {
  return {
      syntax.place, fmt::format("this is not a rational function of {}", variable),
      variable == "s" ? "use + - * /, whole powers and exp(-L*s)" : "use + - * / and whole powers"};
}

}  // namespace

Rational Evaluator::transfer(const Syntax& syntax, std::string_view variable) {
  if (!mentions(syntax, variable)) {
    const Signal constant = (*this)(syntax);
    if (constant.is_fixed()) return Rational::ratio({constant});
    complain(syntax.place, "the coefficients of a transfer function cannot be signals",
             "multiply the input or the output by the signal instead");
    throw WidthError("a coefficient is not known");
  }
  if (syntax.kind == Syntax::Kind::Name) return Rational::ratio({0, 1});
  if (syntax.kind == Syntax::Kind::Prefix && syntax.text == "-") {
    return Rational::ratio({-1}) * transfer(syntax.operands[0], variable);
  }
  if (syntax.kind == Syntax::Kind::Chain) {
    return syntax.operators[0] == "^" ? transfer_power(syntax, variable)
                                      : transfer_chain(syntax, variable);
  }
  if (syntax.kind == Syntax::Kind::Call && syntax.text == "exp" && syntax.operands.size() == 1 &&
      variable == "s") {
    return transfer_delay(syntax);
  }
  throw not_rational(syntax, variable);
}

Rational Evaluator::transfer_chain(const Syntax& syntax, std::string_view variable) {
  Rational result = transfer(syntax.operands[0], variable);
  for (std::size_t k = 1; k < syntax.operands.size(); ++k) {
    const std::string_view symbol = syntax.operators[k - 1];
    const Rational next = transfer(syntax.operands[k], variable);
    if (symbol == "+") {
      result = add_keeping(result, next, system_.sums);
    } else if (symbol == "-") {
      result = add_keeping(result, Rational::ratio({-1}) * next, system_.sums);
    } else if (symbol == "*") {
      result = result * next;
    } else if (symbol == "/") {
      result = result * reciprocal_of(next, syntax.operands[k].place);
    } else {
      throw not_rational(syntax, variable);
    }
    result = within_limit(std::move(result), syntax.place);
    spend(work_of(result), syntax.place);
  }
  return result;
}

Rational Evaluator::transfer_power(const Syntax& syntax, std::string_view variable) {
  const Syntax& exponent = syntax.operands[1];
  if (mentions(exponent, variable)) throw not_rational(syntax, variable);
  const std::optional<std::ptrdiff_t> known = whole_number((*this)(exponent), exponent.place);
  if (!known) throw WidthError("a power is not known");
  const std::ptrdiff_t power = *known;
  if (std::abs(power) > static_cast<std::ptrdiff_t>(kMostCoefficients)) {
    throw InputError(exponent.place,
                     fmt::format("this power is above the limit of {}", kMostCoefficients));
  }
  Rational base = transfer(syntax.operands[0], variable);
  if (power < 0) base = reciprocal_of(base, syntax.place);
  Rational result = Rational::dead_time(0);
  for (std::ptrdiff_t k = 0; k < std::abs(power); ++k) {
    result = within_limit(result * base, syntax.place);
    spend(work_of(result), syntax.place);
  }
  return result;
}

Rational Evaluator::transfer_delay(const Syntax& syntax) {
  const Rational exponent = transfer(syntax.operands[0], "s");
  const Rational::Term& term = exponent.terms[0];
  Polynomial above = multiply_out(term.numerator);
  const Polynomial below = multiply_out(term.denominator);
  if (exponent.terms.size() != 1 || !term.delay[0].is(0) || above.size() > 2 || below.size() > 1) {
    throw not_rational(syntax, "s");
  }
  above.resize(2);
  const Rational delay = Rational::dead_time(0 - above[1] / below[0]);
  return above[0].width() == 1 && above[0][0].is(0)
             ? delay
             : Rational::ratio({exp(above[0] / below[0])}) * delay;
}

}  // namespace loopwright
