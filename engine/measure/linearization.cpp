#include "engine/measure/linearization.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/linear/names.hpp"

namespace loopwright {
namespace {

Outcome unless_nan(double value, const std::string& reason) {
  return std::isnan(value) ? Outcome::absent(reason) : Outcome{value};
}

Outcome growth_rate_of(const Spectrum& spectrum) {
  if (spectrum.growth_rate != -kInfinity || !spectrum.roots.empty())
    return unless_nan(spectrum.growth_rate, spectrum.doubt);
  return Outcome::absent(spectrum.doubt.empty() ? "there are no poles" : spectrum.doubt);
}

std::size_t wire_of(const Input& field, std::size_t element, const Graph& graph) {
  if (graph.op_of(field[element]) != Op::Wire) {
    field.refuse("must be the name of a block",
                 "give the expression or the parameter a block of its own");
  }
  return graph.node(field[element].id()).index;
}

}  // namespace

Words Linearization::result_names() {
  return {"dc_gain",
          "ultimate_gain",
          "ultimate_frequency",
          "gain_margin",
          "phase_margin",
          "crossover_frequency",
          "delay_margin",
          "peak_sensitivity",
          "growth_rate",
          "stable",
          "closed_loop_growth_rate",
          "gain_margin_up",
          "gain_margin_down"};
}

Words Linearization::margin_names() {
  return {"gain_margin",  "gain_margin_up",   "gain_margin_down",   "phase_margin",
          "delay_margin", "peak_sensitivity", "crossover_frequency"};
}

Outcomes Linearization::outcomes(const Linearized& analysis) {
  // A loop that a limit has cut would seem to be stable, with endless margins.
  const Outcome cut =
      Outcome::absent(fmt::format("no small signal gets past '{}'", analysis.limiting_block));
  const auto margin = [&](double value, const char* reason) {
    const bool is_cut = !analysis.limiting_block.empty() && !analysis.closed_loop.is_unstable();
    return is_cut ? cut : unless_nan(value, reason);
  };
  const char* never_turns = "the phase never passes -180 degrees";
  const char* never_stable = "the loop is unstable, and no change of its gain makes it stable";
  const Spectrum& diagram = analysis.diagram;
  Outcome stable = diagram.is_known() ? Outcome{0} : Outcome::absent(diagram.doubt);
  if (diagram.is_stable()) stable = analysis.limiting_block.empty() ? Outcome{1} : cut;
  return {unless_nan(analysis.dc_gain, "it is too large to be a number"),
          unless_nan(analysis.ultimate_gain, never_turns),
          unless_nan(analysis.ultimate_frequency, never_turns),
          margin(analysis.gain_margin, never_stable),
          margin(analysis.phase_margin, "the loop is unstable, and its gain never passes 1"),
          unless_nan(analysis.crossover_frequency, "the gain never passes 1"),
          margin(analysis.delay_margin, ""),
          margin(analysis.peak_sensitivity, ""),
          growth_rate_of(analysis.open_loop),
          stable,
          analysis.opened_loop ? growth_rate_of(*analysis.opened_loop)
                               : Outcome::absent("no loop is opened"),
          margin(analysis.gain_margin_up, never_stable),
          margin(analysis.gain_margin_down, never_stable)};
}

Taps Linearization::taps(const Graph& graph) const {
  const auto tap = [&](const Input& field) -> std::size_t {
    if (!field.given && !open.given)
      field.refuse("is missing", "give 'input' and 'output', or 'open'");
    const Input& named = field.given ? field : open;
    if (named.width() != 1) {
      named.refuse(fmt::format("has {} values, and must have one", named.width()),
                   "pick an element, as in x[0]");
    }
    return wire_of(named, 0, graph);
  };
  return {tap(input), tap(output), open.given ? std::optional(tap(open)) : std::nullopt};
}

Bypasses Linearization::bypasses(const Elaboration& elaboration, System& system) const {
  Bypasses found;
  for (std::size_t k = 0; k < as_unity.width() && as_unity.given; ++k) {
    const std::size_t wire = wire_of(as_unity, k, system.graph);
    const std::optional<Expr> passed = loopwright::as_unity(elaboration, system, wire);
    if (!passed) {
      as_unity.refuse(fmt::format("cannot tell which signal '{}' is to pass",
                                  system.blocks[system.wires[wire].block]),
                      "name a block that has the field 'in', or that reads only one signal");
    }
    found.emplace(wire, *passed);
  }
  return found;
}

std::string Linearization::warning(const std::string& text) const {
  return fmt::format("{}: warning: {}", (open.given ? open : input).place.label(), text);
}

}  // namespace loopwright
