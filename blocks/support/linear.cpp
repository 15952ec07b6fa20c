#include "blocks/support/linear.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "blocks/support/conditioning.hpp"
#include "blocks/support/limits.hpp"
#include "engine/support/errors.hpp"

namespace loopwright {
namespace {

// A coefficient that is written as 0 stays a plain 0, so that its term drops out of the equations.
Signal ratio_of(const Signal& above, const Signal& below) {
  const auto is_zero = [](const Expr& element) { return element.is(0); };
  return std::ranges::all_of(above, is_zero) ? 0 : above / below;
}

// One ratio of a cascade, in a companion form whose states are all about as large as its input.
struct Section {
  Polynomial numerator{1};
  Polynomial denominator;
  Polynomial weights = {};  // state k is weight k times derivative k of input / denominator
  bool has_zeros = false;

  std::size_t order() const { return denominator.size() - 1; }
  std::size_t room() const { return denominator.size() - numerator.size(); }
  Signal feedthrough() const { return ratio_of(numerator.back(), denominator.back()); }
  Signal output_weight(std::size_t k) const {
    return ratio_of(numerator[k] - feedthrough() * denominator[k], weights[k]);
  }

  // The weights follow the upper hull of the coefficients' logarithms, Newton's polygon, whose
  // slopes are the corner frequencies. Returns the gain that it takes out of the numerator.
  Signal scale() {
    weights.assign(denominator.size(), abs(denominator.back()));
    for (std::size_t k = order(); k-- > 0;) {
      Signal corner = 0;
      for (std::size_t i = 0; i <= k; ++i) {
        corner = max(corner, pow(abs(denominator[i]) / weights[k + 1],
                                 1.0 / static_cast<double>(k + 1 - i)));
      }
      weights[k] = choose(corner > 0, k == 0 ? abs(denominator[0]) : weights[k + 1] * corner,
                          weights[k + 1]);
    }
    Signal gain = numerator[0] / weights[0];
    has_zeros = numerator.size() > 1;
    if (!has_zeros) {
      numerator = {weights[0]};
    } else {
      for (std::size_t k = 0; k < numerator.size(); ++k)
        gain = max(abs(gain), abs(numerator[k]) / weights[k]);
      for (Signal& coefficient : numerator)
        coefficient = ratio_of(coefficient, choose(gain > 0, gain, 1));
    }
    numerator.resize(denominator.size());
    return gain;
  }
};

struct Cascade {
  Signal gain = 1;
  std::vector<Section> sections;
};

// The logarithm of the typical size of the roots. Those at 0 count as very slow.
Signal log_corner(const Polynomial& factor) {
  constexpr double kTiny = 1e-300;
  return (log(abs(factor[0]) + kTiny) - log(abs(factor.back()) + kTiny)) / (factor.size() - 1);
}

// Zeros join the nearest poles that have room. With far faster ones they would differentiate, and
// magnify the solver's error.
void place_zeros(Equations& out, std::vector<Section>& sections, const Polynomial& zeros) {
  const auto has_room = [&](const Section& section) { return section.room() + 1 >= zeros.size(); };
  while (std::ranges::none_of(sections, has_room)) {
    std::ranges::stable_sort(sections, {}, &Section::room);
    const Section last = sections.back();
    sections.pop_back();
    sections.back() = {multiply_out({sections.back().numerator, last.numerator}),
                       multiply_out({sections.back().denominator, last.denominator})};
  }
  const auto distance = [&](const Section& section) {
    return sum(abs(log_corner(section.denominator) - log_corner(zeros)));
  };
  auto host = std::ranges::find_if(sections, has_room);
  for (auto other = host + 1; other != sections.end(); ++other) {
    if (has_room(*other) && out.always(distance(*other) < distance(*host))) host = other;
  }
  host->numerator = multiply_out({host->numerator, zeros});
}

Cascade cascade_of(Equations& out, const Rational::Term& term, const Field& blamed) {
  Cascade cascade;
  std::size_t poles = 0;
  for (const Polynomial& written : term.denominator) {
    const Polynomial factor = trimmed(out, written, blamed);
    if (factor.empty()) blamed.refuse("has a denominator of 0");
    poles += factor.size() - 1;
    if (factor.size() == 1) cascade.gain = cascade.gain / factor[0];
    if (factor.size() > 1) cascade.sections.push_back({{1}, factor});
  }
  std::vector<Polynomial> zero_factors;
  std::size_t zeros = 0;
  for (const Polynomial& written : term.numerator) {
    // A plain gain may pass through 0 without changing the structure.
    const Polynomial factor = written.size() == 1 && out.always(is_finite(written[0]))
                                  ? written
                                  : without_leading_zeros(out, written, blamed);
    if (factor.size() <= 1) cascade.gain = cascade.gain * (factor.empty() ? 0 : factor[0]);
    if (factor.size() > 1) zero_factors.push_back(factor);
    zeros += std::max<std::size_t>(factor.size(), 1) - 1;
  }
  if (zeros > poles && out.always(equal(cascade.gain, 0))) return {0, {}};
  if (zeros > poles)
    refuse_improper(blamed, zeros, poles, "add a fast lag, such as / (0.01*s + 1)");
  std::ranges::stable_sort(zero_factors, std::greater(), &Polynomial::size);
  for (const Polynomial& factor : zero_factors) place_zeros(out, cascade.sections, factor);
  for (Section& section : cascade.sections) cascade.gain = cascade.gain * section.scale();
  return cascade;
}

struct Stage {
  Signal input;
  std::vector<Signal> states;
};

// Returns the output. `gain` is folded into the coefficients, to keep the step short.
Signal write_section(Equations& out, const Section& section, const Signal& gain, const Signal& in,
                     std::size_t width, std::vector<Stage>& stages) {
  const std::size_t n = section.order();
  std::vector<Signal> x;
  for (std::size_t k = 0; k < n; ++k) x.push_back(out.state(Signal(0).spread(width)));
  const Signal speed = section.weights[n - 1] / section.denominator[n];
  Signal feedback = 0;
  Signal output = 0;
  for (std::size_t k = 0; k < n; ++k) {
    if (k + 1 < n) out.rate(x[k], section.weights[k] / section.weights[k + 1] * x[k + 1]);
    feedback = feedback + speed * (section.denominator[k] / section.weights[k]) * x[k];
    if (section.has_zeros) output = output + section.output_weight(k) * x[k];
  }
  out.rate(x[n - 1], speed * gain * in - feedback);
  stages.push_back({gain * in, x});
  return section.has_zeros ? output + section.feedthrough() * gain * in : x[0];
}

void start_steady(Equations& out, const Cascade& cascade, const std::vector<Stage>& stages,
                  const Field& initial) {
  for (std::size_t k = 0; k < stages.size(); ++k) {
    const Section& section = cascade.sections[k];
    if (!out.always(unequal(section.denominator[0], 0))) {
      initial.refuse("cannot be steady, since the block integrates",
                     "give the output to start from");
    }
    out.start_at(stages[k].states[0],
                 section.weights[0] / section.denominator[0] * stages[k].input);
  }
}

// As if a constant input had led to `output`. Entry k is that of section k, and the last is
// `output`.
std::vector<Signal> steady_signals(const Cascade& cascade, const Signal& output) {
  std::vector<Signal> signals(cascade.sections.size() + 1, output);
  for (std::size_t k = cascade.sections.size(); k-- > 0;) {
    const Section& section = cascade.sections[k];
    const Signal& b = section.numerator[0];
    signals[k] = choose(equal(b, 0), 0, section.denominator[0] / b) * signals[k + 1];
  }
  return signals;
}

// The first state that counts in the section's output by more than a rounding error.
std::optional<std::size_t> state_behind_output(Equations& out, const Section& section) {
  for (std::size_t k = 0; k < section.order(); ++k) {
    const Signal noise = 1e-9 * abs(section.numerator[k]) / section.weights[k];
    if (out.always(abs(section.output_weight(k)) > noise)) return k;
  }
  return std::nullopt;
}

void start_from(Equations& out, const Cascade& cascade, const std::vector<Stage>& stages,
                const Input& initial) {
  const auto free =
      stages.empty() ? std::nullopt : state_behind_output(out, cascade.sections.back());
  if (!free) {
    initial.refuse("cannot be met, since this output does not rest on a state",
                   "remove it, or write steady");
  }
  const std::vector<Signal> signals = steady_signals(cascade, initial);
  Signal level;
  for (std::size_t k = 0; k < stages.size(); ++k) {
    const Section& section = cascade.sections[k];
    const Signal& b = section.numerator[0];
    level = choose(equal(b, 0), 0, section.weights[0] / b) * signals[k + 1];
    out.start_at(stages[k].states[0], level);
  }
  // What passes straight through counts towards the stated output.
  const Section& last = cascade.sections.back();
  Signal rest =
      out.always(equal(last.feedthrough(), 0)) ? 0 : last.feedthrough() * stages.back().input;
  if (*free > 0) rest = rest + last.output_weight(0) * level;
  out.start_at(stages.back().states[*free], (initial - rest) / last.output_weight(*free));
}

}  // namespace

void refuse_improper(const Field& blamed, std::size_t zeros, std::size_t poles,
                     const std::string& hint) {
  throw InputError(blamed.place,
                   fmt::format("the transfer function is not proper: it has {} but {}",
                               counted(zeros, "zero"), counted(poles, "pole")),
                   hint);
}

Polynomial without_leading_zeros(Equations& out, Polynomial polynomial, const Field& blamed) {
  for (const Signal& coefficient : polynomial) {
    if (out.always(is_finite(coefficient))) continue;
    blamed.refuse("has a coefficient that is not a finite number");
  }
  while (!polynomial.empty() && out.always(equal(polynomial.back(), 0))) polynomial.pop_back();
  return polynomial;
}

Polynomial trimmed(Equations& out, Polynomial polynomial, const Field& blamed) {
  polynomial = without_leading_zeros(out, std::move(polynomial), blamed);
  if (!polynomial.empty() && !out.always(unequal(polynomial.back(), 0))) {
    blamed.refuse("has a lower order in some elements than in others", "use separate blocks");
  }
  return polynomial;
}

Signal write_by_parts(Equations& out, const WrittenTerm& term, const Signal& in,
                      const ProductWriter& write_product) {
  for (const Polynomial& factor : term.numerator) {
    const Sum* sum = term.sum_behind(factor);
    const auto parts = sum != nullptr ? term.split_at(*sum) : std::vector<WrittenTerm>();
    // Where the highest powers cancel, the parts would pass the input on, and the whole does not.
    if (parts.empty() || !out.always(unequal(factor.back(), 0))) continue;
    const Signal first = write_by_parts(out, parts[0], in, write_product);
    const Signal second = write_by_parts(out, parts[1], in, write_product);
    return write_by_parts(out, parts[2], first + second, write_product);
  }
  return write_product(term, in);
}

Rational stated_transfer(const Transfer& tf, const Number& num, const Number& den) {
  if (tf.given && (num.given || den.given))
    tf.refuse("takes the place of 'num' and 'den'", "remove one");
  if (tf.given) return {tf.terms};
  if (!num.given || !den.given) {
    throw InputError(tf.place, "a transfer function needs 'tf', or both 'num' and 'den'",
                     fmt::format("add 'tf: 1 / ({} + 0.5)', for example", tf.variable));
  }
  return Rational::ratio(from_falling_powers(num), from_falling_powers(den));
}

Signal LinearBlock::realise(Equations& out, const Rational& transfer, const Field& blamed) const {
  const bool is_steady = initial.says("steady");
  const bool is_stated = !is_steady && initial.given;
  if (is_stated && transfer.terms.size() > 1) {
    initial.refuse("cannot be shared among terms with different delays", "give each its own block");
  }
  Signal total = 0;
  for (const Rational::Term& term : transfer.terms) {
    if (!out.always(term.delay >= 0)) {
      blamed.refuse("has a negative delay, which would need the future",
                    "a delay is exp(-L*s), with L >= 0");
    }
    const auto write_cascade = [&](const Cascade& cascade, Signal signal) {
      const std::size_t width = width_of(signal, cascade.gain, initial);
      std::vector<Stage> stages;
      for (const Section& section : cascade.sections) {
        signal =
            write_section(out, section, stages.empty() ? cascade.gain : 1, signal, width, stages);
      }
      if (is_steady) start_steady(out, cascade, stages, initial);
      const bool is_pure_delay = stages.empty() && !out.always(equal(term.delay, 0));
      if (is_stated && !is_pure_delay) start_from(out, cascade, stages, initial);
      return stages.empty() ? cascade.gain * signal : signal;
    };
    // A stated output is met by one cascade, and could not be shared among several.
    if (is_stated) {
      warn_of_lost_digits(out, out.as_written(term), false, blamed);
      const Cascade cascade = cascade_of(out, term, blamed);
      const Signal before =
          choose(equal(cascade.gain, 0), 0, 1 / cascade.gain) * steady_signals(cascade, initial)[0];
      return write_cascade(cascade, out.delay(in, term.delay, before));
    }
    const auto write_product = [&](const WrittenTerm& product, const Signal& signal) {
      warn_of_lost_digits(out, product, false, blamed);
      return write_cascade(cascade_of(out, product, blamed), signal);
    };
    const Signal delayed = out.delay(in, term.delay, is_steady ? Signal(in) : 0);
    total = total + write_by_parts(out, out.as_written(term), delayed, write_product);
  }
  return total;
}

}  // namespace loopwright
