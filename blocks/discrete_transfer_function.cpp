#include <algorithm>

#include "blocks/support/conditioning.hpp"
#include "blocks/support/linear.hpp"
#include "blocks/support/sampled.hpp"
#include "blocks/support/sampled_sections.hpp"

namespace loopwright {
namespace {

struct DiscreteTransferFunction : SampledBlock {
  static constexpr About kAbout{
      "Discrete", "A rational function of z.", "out = tf(z) in", R"(
blocks:
  y: {type: discrete_transfer_function, in: 1, period: 1, tf: 0.5 / (z - 0.5)}
simulation: {stop: 3}
measures:
  last: {type: value, of: y}
checks: [last == 0.875])",
      "Factors are kept as they are written, so leave them apart where poles or zeros lie near 1."};

  Input in{this, "in", "The input"};
  Transfer tf{this, "tf", "Rational in z; or else give `num` and `den`", "z", kOptional};
  Number num{this, "num", "The numerator, in falling powers of z", kOptional};
  Number den{this, "den", "The denominator, in falling powers of z", kOptional};
  Input initial{this,
                "initial",
                "The output before the start, or `steady` for equilibrium with the input; at rest, "
                "unless given",
                kOptional,
                {"steady"}};

  void write(Equations& out) const override {
    const Field& blamed = tf.given ? static_cast<const Field&>(tf) : den;
    const WrittenTerm term = out.as_written(stated_transfer(tf, num, den).terms.at(0));
    const Clock hits = clock(out);
    Signal before;
    const auto write_product = [&](const WrittenTerm& product, Signal signal) {
      warn_of_lost_digits(out, product, true, blamed);
      const std::vector<SampledSection> sections =
          sampled_sections(out, product, is_stated(), blamed);
      const std::vector<Signal> levels = past(out, sections, signal);
      for (std::size_t k = 0; k < sections.size(); ++k) {
        const std::vector<Signal> starts = starts_of(sections[k], levels[k], levels[k + 1]);
        signal = write_filter(out, hits, sections[k], signal, starts);
      }
      before = levels.back();
      return signal;
    };
    // A stated output is met by one cascade, and could not be shared among several.
    const Signal y =
        is_stated() ? write_product(term, in) : write_by_parts(out, term, in, write_product);
    out.output(out.hold(hits, y, before));
  }

  bool is_stated() const { return initial.given && !initial.says("steady"); }

  // The constant input of each section before the start, and then the output.
  std::vector<Signal> past(Equations& out, const std::vector<SampledSection>& sections,
                           const Signal& input) const {
    std::vector<Signal> levels(sections.size() + 1);
    if (is_stated()) {
      levels.back() = initial;
      for (std::size_t k = sections.size(); k-- > 0;) {
        const Signal& above = sections[k].above;
        levels[k] = choose(equal(above, 0), 0, sections[k].below / above) * levels[k + 1];
      }
    } else if (initial.given) {
      levels[0] = input;
      for (std::size_t k = 0; k < sections.size(); ++k) {
        if (!out.always(!sections[k].integrates)) {
          initial.refuse("cannot be steady, since the block integrates",
                         "give the output to start from");
        }
        levels[k + 1] = sections[k].above / sections[k].below * levels[k];
      }
    }
    return levels;
  }

  // The memories that a constant input `u` and output `y` leave, times the leading coefficient.
  std::vector<Signal> starts_of(const SampledSection& section, const Signal& u,
                                const Signal& y) const {
    const std::size_t order = section.nodes.size();
    std::vector<Signal> starts(order + 1);
    for (std::size_t k = order; k > 0; --k) {
      starts[k - 1] = (k < order ? (1 - section.nodes[k]) * starts[k] : 0) +
                      section.denominator[k] * y - section.numerator[k] * u;
    }
    starts.pop_back();
    if (!is_stated() || order == 0) return starts;
    // With a zero at 1 no input could have held that output, and it decays from the first sample.
    const Signal excess = choose(equal(section.above, 0), section.below, 0) * y;
    const Polynomial shares = in_newton_form(Polynomial(order, 1), section.nodes);
    for (std::size_t k = 0; k < order; ++k) starts[k] = starts[k] - excess * shares[k];
    return starts;
  }

  // Transposed direct form II, with 1 / (z - node) in place of each delay.
  Signal write_filter(Equations& out, const Clock& hits, const SampledSection& section,
                      const Signal& u, const std::vector<Signal>& starts) const {
    const Polynomial& a = section.denominator;
    const Polynomial& b = section.numerator;
    std::size_t width = width_of(u, initial);
    for (std::size_t k = 0; k < a.size(); ++k) width = common_width(width, width_of(a[k], b[k]));
    for (const Signal& start : starts) width = common_width(width, start.width());
    for (const Signal& node : section.nodes) width = common_width(width, node.width());
    const auto scaled = [&](const Signal& value) {
      return std::ranges::all_of(value, [](const Expr& each) { return each.is(0); })
                 ? value
                 : value / a.back();
    };
    std::vector<Signal> stored{0};
    for (const Signal& start : starts) stored.push_back(out.memory(scaled(start).spread(width)));
    Signal y = stored.back() + scaled(b.back()) * u;
    for (std::size_t k = 0; k < starts.size(); ++k) {
      out.update(
          hits, stored[k + 1],
          stored[k] + scaled(b[k]) * u - scaled(a[k]) * y + section.nodes[k] * stored[k + 1]);
    }
    return y;
  }
};

}  // namespace

void register_discrete_transfer_function(Library& library) {
  library.add<DiscreteTransferFunction>("discrete_transfer_function");
}

}  // namespace loopwright
