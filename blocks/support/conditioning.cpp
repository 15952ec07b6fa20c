#include "blocks/support/conditioning.hpp"

#include <algorithm>
#include <limits>

namespace loopwright {
namespace {

constexpr std::size_t kLeastOrder = 6;
constexpr std::size_t kLeastSampledOrder = 5;
constexpr std::size_t kMostResonances = 16;
constexpr double kLeastDamping = 1e-4;  // keeps the point of a test off an undamped root
constexpr double kWorstError = 1e-4;

// A point near a resonance, and the origin of the powers that the realisation uses there.
struct TestPoint {
  Signal real, imaginary, origin;
};

// How large a polynomial is, and how large the terms are that add up to it.
struct Sizes {
  Signal value, terms;
};

Sizes sizes_at(const Polynomial& factor, const TestPoint& point) {
  Polynomial shifted = factor;
  for (std::size_t done = 0; done + 1 < shifted.size() && !point.origin[0].is(0); ++done) {
    for (std::size_t k = shifted.size() - 1; k-- > done;)
      shifted[k] = shifted[k] + point.origin * shifted[k + 1];
  }
  const Signal across = point.real - point.origin;
  const Signal distance = sqrt(across * across + point.imaginary * point.imaginary);
  Signal real = 0;
  Signal imaginary = 0;
  Signal terms = 0;
  for (std::size_t k = shifted.size(); k-- > 0;) {
    const Signal next = real * across - imaginary * point.imaginary + shifted[k];
    imaginary = real * point.imaginary + imaginary * across;
    real = next;
    terms = terms * distance + abs(shifted[k]);
  }
  return {sqrt(real * real + imaginary * imaginary), terms};
}

Sizes sizes_at(const Sum& sum, const TestPoint& point) {
  Sizes total{0, 0};
  for (const WrittenTerm& part : sum.parts) {
    Sizes product{1, 1};
    for (const Polynomial& factor : part.numerator) {
      const Sum* inner = part.sum_behind(factor);
      const Sizes own = inner != nullptr ? sizes_at(*inner, point) : sizes_at(factor, point);
      product = {product.value * own.value, product.terms * own.terms};
    }
    total = {total.value + product.value, total.terms + product.terms};
  }
  return total;
}

Signal is_lost(const Sizes& sizes) {
  return std::numeric_limits<double>::epsilon() * sizes.terms > kWorstError * sizes.value;
}

TestPoint resonance_of(const Polynomial& quadratic, bool is_sampled) {
  const Signal radius = sqrt(abs(quadratic[0] / quadratic[2]));
  if (!is_sampled) return {kLeastDamping * radius, radius, 0};
  const Signal centre = -quadratic[1] / (2 * quadratic[2]);
  const Signal height = sqrt(max(radius * radius - centre * centre, 0));
  const Signal outwards = (1 + kLeastDamping * height) / radius;
  return {centre * outwards, height * outwards, centre};
}

void gather_quadratics(const Sum& sum, std::vector<const Polynomial*>& found) {
  for (const WrittenTerm& part : sum.parts) {
    for (const Polynomial& factor : part.numerator) {
      const Sum* inner = part.sum_behind(factor);
      const auto is_same = [&](const Polynomial* known) { return same_factor(*known, factor); };
      if (factor.size() == 3 && std::ranges::none_of(found, is_same)) found.push_back(&factor);
      if (inner != nullptr) gather_quadratics(*inner, found);
    }
  }
}

}  // namespace

void warn_of_lost_digits(Equations& out, const WrittenTerm& term, bool is_sampled,
                         const Field& blamed) {
  for (const Polynomial& factor : term.denominator) {
    if (!is_sampled || factor.size() <= kLeastSampledOrder || term.sum_behind(factor) != nullptr)
      continue;
    // Just off z = 1, where an integrator has its pole.
    if (out.always(!is_lost(sizes_at(factor, {1, 1e-3, 0})))) continue;
    return out.warn(blamed,
                    "this denominator has so many poles near z = 1 that the rounding of its "
                    "coefficients changes its response; write it as a product of factors of the "
                    "first and second order");
  }
  for (const auto& sum : term.sums) {
    if (sum->total.size() <= kLeastOrder) continue;
    std::vector<const Polynomial*> quadratics;
    gather_quadratics(*sum, quadratics);
    quadratics.resize(std::min(quadratics.size(), kMostResonances));
    Signal is_blurred = 0;
    for (const Polynomial* quadratic : quadratics)
      is_blurred = is_blurred || is_lost(sizes_at(*sum, resonance_of(*quadratic, is_sampled)));
    if (out.always(!is_blurred)) continue;
    return out.warn(blamed,
                    "a sum in this transfer function has so many sharp resonances close together "
                    "that rounding changes its response; give its parts blocks of their own, and "
                    "close the loop with signals");
  }
}

}  // namespace loopwright
