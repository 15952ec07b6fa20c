#include <fmt/core.h>

#include <algorithm>

#include "blocks/support/sampled.hpp"
#include "engine/support/errors.hpp"

namespace loopwright {
namespace {

const Formula* find(const std::vector<Formula>& formulas, const std::string& name) {
  const auto found = std::ranges::find(formulas, name, &Formula::name);
  return found == formulas.end() ? nullptr : &*found;
}

struct EquationsBlock : SampledBlock {
  static constexpr About kAbout{
      "Custom", "A block written as its equations, in the diagram.",
      "state' = derivative, or state(k+1) = update; at an event, state = set", R"(
blocks:
  ball:
    type: equations
    states: {h: 1, v: 0}
    derivatives: {h: v, v: -9.81}
    outputs: {energy: 9.81*h + v^2/2}
    events:
      - {when: h < 0, set: {v: -0.7 * v}}
simulation: {stop: 1}
measures:
  apex: {type: maximum, of: ball.h, from: 0.5}
checks:
  - {measure: apex, equals: 0.49, within: 1e-6})",
      "Each state and output is read as `block.name`, and one named `out` as the bare block. A "
      "state with no derivative or update stays as it is, until an event sets it. With `period` or "
      "`trigger`, states and outputs show their values at the last hit, before its update. Where "
      "events set one state at the same instant, the last in the list wins."};

  Formulas states{this, "states", "Name: initial value, which may be a vector", true};
  Formulas derivatives{this, "derivatives", "State: its rate of change", false};
  Formulas updates{this, "updates", "State: its value at the next hit", false};
  Formulas outputs{this, "outputs", "Name: expression", true};
  Events events{
      this, "events",
      "A list of {when: condition, set: {state: value}}; each fires as its condition turns true"};

  void check_targets(const std::vector<Formula>& formulas) const {
    Words names;
    for (const Formula& state : states.formulas) names.push_back(state.name);
    for (const Formula& formula : formulas) {
      if (contains(names, formula.name)) continue;
      throw InputError(formula.place,
                       fmt::format("the block has no state named '{}'", formula.name),
                       names.empty() ? "list it under 'states'" : suggest(formula.name, names));
    }
  }

  void write(Equations& out) const override {
    const bool is_sampled = period.given || offset.given || trigger.given || updates.given;
    if (is_sampled && derivatives.given) {
      derivatives.refuse("cannot stand in a sampled block",
                         "write the continuous part as a second block");
    }
    if (states.formulas.empty() && outputs.formulas.empty())
      states.refuse("or 'outputs' is missing", "add one");
    check_targets(derivatives.formulas);
    check_targets(updates.formulas);
    std::vector<Signal> fires;
    for (const Events::Event& event : events.events) {
      check_targets(event.set);
      fires.push_back(out.edge(event.when, events.place));
    }
    const std::optional<Clock> hits = is_sampled ? std::optional(clock(out)) : std::nullopt;
    for (const Formula& state : states.formulas) write_state(out, state, hits, fires);
    for (const Formula& output : outputs.formulas) {
      out.output(hits ? out.hold(*hits, output.value) : output.value, output.name);
    }
  }

  void write_state(Equations& out, const Formula& state, const std::optional<Clock>& hits,
                   const std::vector<Signal>& fires) const {
    const Formula* law = find(hits ? updates.formulas : derivatives.formulas, state.name);
    // A number spreads over the shape of whatever moves the state.
    Signal initial = law != nullptr ? state.value.shaped_like(law->value) : state.value;
    for (const Events::Event& event : events.events) {
      const Formula* set = find(event.set, state.name);
      if (set != nullptr) initial = initial.shaped_like(set->value).shaped_like(event.when);
    }

    const Signal x = law != nullptr && !hits ? out.state(initial) : out.memory(initial);
    if (law != nullptr && !hits) out.rate(x, law->value);
    Signal next = law != nullptr && hits ? choose(hits->hit, law->value, x) : x;
    const Signal last_shown = hits ? out.memory(initial) : x;
    const Signal shown = hits ? choose(hits->hit, x, last_shown) : x;
    Signal next_shown = shown;
    for (std::size_t k = 0; k < fires.size(); ++k) {
      const Formula* set = find(events.events[k].set, state.name);
      if (set == nullptr) continue;
      next = choose(fires[k], set->value, next);
      next_shown = choose(fires[k], set->value, next_shown);
    }
    out.update(x, next);
    if (hits) out.update(last_shown, next_shown);
    out.output(shown, state.name);
  }
};

}  // namespace

void register_equations(Library& library) { library.add<EquationsBlock>("equations"); }

}  // namespace loopwright
