// The part of the elaboration that builds one unit and hands out its ports.
#include <fmt/core.h>

#include <algorithm>

#include "engine/compile/elaboration.hpp"

namespace loopwright {
namespace {

constexpr std::size_t kWidestGuess = 1'000'000;

bool is_plain_number(const Syntax& syntax) {
  return syntax.kind == Syntax::Kind::Number ||
         (syntax.text == "-" && syntax.operands[0].kind == Syntax::Kind::Number);
}

bool same_shape(const Signal& a, const Signal& b) {
  return a.width() == b.width() && a.rows() == b.rows() && a.is_matrix() == b.is_matrix();
}

void require_numbers(System& system, UnitId id, const Unit& unit, const Signal& value) {
  for (const Expr& element : value) {
    const System::Requirement requirement{id, equal(element, element), abs(element),
                                          unit.value->place,
                                          fmt::format("'{}' must be a number", unit.path)};
    if (requirement.holds.value() == 0) {
      throw InputError(requirement.place, requirement.message(requirement.shown.value()));
    }
    if (!requirement.holds.is(1)) system.requirements.push_back(requirement);
  }
}

}  // namespace

void Elaboration::build(UnitId id) {
  const Unit& unit = outline_.units()[id];
  Work& work = work_[id];
  if (unit.kind == Unit::Kind::Stage) return take_stage(id);
  work.failed = !work.is_readable || unit.kind == Unit::Kind::Text ||
                unit.kind > Unit::Kind::Stage || operations_ > Evaluator::kMostOperations;
  if (work.failed) return;

  const auto lookup = [&](const Syntax& name) -> std::optional<Evaluator::Meaning> {
    if (const auto reference = resolve(id, name.text)) return meaning_of(*reference, &name);
    if (contains(built_in_names(), name.text)) return std::nullopt;
    return Evaluator::Meaning{};
  };
  const std::size_t faults = diagnostics_.count();
  Evaluator evaluator(system_, lookup, diagnostics_);
  Equations::Outputs outputs;
  bool is_written = false;
  try {
    evaluator.spend(operations_, unit.place);
    is_written = write(id, evaluator, outputs);
  } catch (const InputError& error) {
    diagnostics_.add(error);
  } catch (const WidthError& error) {
    evaluator.complain(unit.place, fmt::format("in '{}', {}", unit.path, error.what()));
  } catch (const std::length_error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    diagnostics_.add(unit.place,
                     fmt::format("the code of '{}' failed: {}", unit.path, error.what()));
  } catch (...) {
    diagnostics_.add(unit.place, fmt::format("the code of '{}' threw an exception", unit.path));
  }
  operations_ = evaluator.spent();
  work.failed = !is_written;
  work.is_doubtful = work.failed || evaluator.is_doubtful();
  note_uses(*unit.scope, diagnostics_, faults);
  publish(id, outputs);
}

bool Elaboration::write(UnitId id, Evaluator& evaluator, Equations::Outputs& outputs) {
  const Unit& unit = outline_.units()[id];
  const bool has_state = unit.kind >= Unit::Kind::Block;
  Equations equations(system_, id, has_state ? activation_in(*unit.scope) : Equations::Activation(),
                      outputs);
  if (unit.kind != Unit::Kind::Block) return write_value(id, evaluator, equations);
  system_.sums.clear();
  const std::unique_ptr<Block> block = work_[id].type->create();
  if (!work_[id].binding.fill(*block, evaluator, diagnostics_)) return false;
  for (const Field* field : block->fields()) {
    if (field->given && field->kind == Field::Kind::Input && field->name == std::string_view("in"))
      work_[id].input = *static_cast<const SignalField*>(field);
  }
  const std::size_t first_state = system_.states.size();
  block->write(equations);
  take_atol(id, evaluator, std::span(system_.states).subspan(first_state));
  return true;
}

// The block's own, or else that of the nearest defined type round it.
void Elaboration::take_atol(UnitId id, Evaluator& evaluator, std::span<System::State> states) {
  std::optional<Signal> atol;
  Place place;
  if (const std::optional<Syntax>& own = work_[id].atol) {
    atol = evaluator(*own);
    place = own->place;
  }
  for (const Scope* scope = outline_.units()[id].scope; scope != nullptr && !atol;
       scope = scope->user) {
    const Signal* stated = scope->atol ? meaning_of({*scope->atol, "out"}, nullptr).value : nullptr;
    if (stated == nullptr) continue;
    atol = *stated;
    place = outline_.units()[*scope->atol].value->place;
  }
  if (!atol || states.empty() || (!atol->is_fixed() && evaluator.is_doubtful())) return;
  if (!atol->is_fixed()) {
    throw InputError(place, "'atol' must stay fixed during the run",
                     "use parameters here, but no signals");
  }
  if (atol->width() != 1 && atol->width() != states.size()) {
    throw InputError(place,
                     fmt::format("'atol' has {}, but '{}' has {}", counted(atol->width(), "value"),
                                 system_.blocks[id], counted(states.size(), "state")),
                     "give one value, or one for each state");
  }
  for (std::size_t k = 0; k < states.size(); ++k) {
    const Expr value = (*atol)[k];
    const System::Requirement requirement{
        id, value >= 0 && value < std::numeric_limits<double>::infinity(), value, place,
        "'atol' must be 0 or more"};
    if (requirement.holds.value() == 0) throw InputError(place, requirement.message(value.value()));
    if (!requirement.holds.is(1)) system_.requirements.push_back(requirement);
    states[k].atol = value;
  }
}

bool Elaboration::write_value(UnitId id, Evaluator& evaluator, Equations& equations) {
  const Unit& unit = outline_.units()[id];
  const Syntax& syntax = work_[id].syntax;
  Signal value = evaluator(syntax);
  if (value.is_fixed()) require_numbers(system_, id, unit, value);
  if (unit.kind == Unit::Kind::Parameter) {
    if (!value.is_fixed()) {
      evaluator.complain(
          syntax.place, fmt::format("the parameter '{}' must stay fixed during the run", unit.path),
          "what depends on signals or on t is a block, or a type's input");
      return false;
    }
    if (is_plain_number(syntax) && unit.path.find('.') == std::string::npos) {
      value = adjustable_[unit.path] = system_.graph.add_parameter(value[0].value());
    }
  } else if (unit.kind == Unit::Kind::Trigger) {
    const Clock clock = equations.trigger(value.spread(1)[0], unit.value->place);
    equations.output(clock.count, "count");
    value = clock.hit;
  } else if (unit.kind == Unit::Kind::Output && unit.scope->trigger) {
    value = equations.hold(*activation_in(*unit.scope).trigger, value);
  } else if (unit.kind == Unit::Kind::Output && unit.scope->enable) {
    const Signal last = equations.tracker(Signal(0).shaped_like(value));
    equations.update(last, value);
    value = choose(activation_in(*unit.scope).enabled, value, last);
  }
  equations.output(value);
  return true;
}

void Elaboration::take_stage(UnitId id) {
  const auto stage = stages_.find(outline_.units()[id].path);
  work_[id].failed = stage == stages_.end();
  if (work_[id].failed) return;
  for (const auto& [name, value] : stage->second) {
    if (value.is_pending) {
      work_[id].is_doubtful = true;
      work_[id].ports[name] = Signal(system_.graph.leaf(Op::Time)).spread(value.numbers.size());
    }
    if (value.is_pending || !value.missing.empty()) continue;
    work_[id].ports[name] = Signal(Exprs(value.numbers.begin(), value.numbers.end()), value.rows);
  }
}

Equations::Activation Elaboration::activation_in(const Scope& scope) {
  const auto port = [&](UnitId unit, std::string_view name) {
    const Signal* value = meaning_of({unit, name}, nullptr).value;
    if (value == nullptr) return Expr(1);
    if (value->width() == 1) return (*value)[0];
    throw InputError(outline_.units()[unit].value->place,
                     fmt::format("'enable' must be one condition, but has {}", value->width()));
  };
  Equations::Activation activation;
  for (const Scope* outer = &scope; outer != nullptr; outer = outer->user) {
    if (outer->enable) activation.enabled = activation.enabled && port(*outer->enable, "out");
    if (outer->trigger && !activation.trigger) {
      activation.trigger = Clock{port(*outer->trigger, "out"), port(*outer->trigger, "count"),
                                 std::numeric_limits<double>::quiet_NaN()};
    }
  }
  return activation;
}

Signal Elaboration::new_wires(UnitId id, const Signal& like) {
  Exprs leaves;
  for (const Expr& value : like) {
    leaves.push_back(system_.graph.leaf(Op::Wire, system_.wires.size()));
    system_.wires.push_back({id, value});
  }
  return Signal(std::move(leaves), like.is_matrix() ? like.rows() : 0);
}

void Elaboration::publish(UnitId id, const Equations::Outputs& outputs) {
  Work& work = work_[id];
  for (const auto& [port, value] : outputs) {
    const auto promised = work.ports.find(port);
    if (promised == work.ports.end()) {
      const bool needs_wires = work.is_in_open_cycle || work.is_tapped || !value.is_fixed();
      work.ports[port] = needs_wires ? new_wires(id, value) : value;
    } else if (same_shape(promised->second, value)) {
      for (std::size_t k = 0; k < value.width(); ++k) {
        system_.wires[system_.graph.node(promised->second[k].id()).index].value = value[k];
      }
    } else {
      misjudged_ = id;
      promised->second = new_wires(id, value);
    }
    if (!work.is_in_open_cycle) continue;
    shapes_[id][port] = value.width() > kWidestGuess ? Signal() : value;
  }
}

Evaluator::Meaning Elaboration::meaning_of(const Outline::Reference& reference,
                                           const Syntax* name) {
  Work& work = work_[reference.unit];
  auto port = work.ports.find(reference.port);
  if (port == work.ports.end() && work.is_in_open_cycle && !work.failed) {
    const std::string port_name(reference.port);
    const Equations::Outputs& known = shapes_[reference.unit];
    const auto shape = known.find(port_name);
    const Signal wires = new_wires(reference.unit, shape != known.end() ? shape->second : Signal());
    port = work.ports.emplace(port_name, wires).first;
    if (name != nullptr) promises_.push_back({reference.unit, port_name, name});
  }
  if (port != work.ports.end()) return {&port->second, work.is_doubtful};
  if (name != nullptr &&
      (!work.failed || outline_.units()[reference.unit].kind == Unit::Kind::Text)) {
    throw no_such_port(reference, *name);
  }
  return {};
}

InputError Elaboration::no_such_port(const Outline::Reference& reference,
                                     const Syntax& name) const {
  const Unit& unit = outline_.units()[reference.unit];
  if (unit.kind == Unit::Kind::Text) {
    return {name.place, fmt::format("'{}' is text, and has no value in an expression", name.text)};
  }
  if (unit.kind == Unit::Kind::Stage) {
    const Values& values = stages_.at(unit.path);
    if (const auto value = values.find(std::string(reference.port)); value != values.end()) {
      return {name.place, fmt::format("'{}' is missing: {}", name.text, value->second.missing)};
    }
  }
  const bool is_bare = reference.port == "out" && !name.text.ends_with(".out");
  const std::string owner =
      is_bare ? name.text : name.text.substr(0, name.text.size() - reference.port.size() - 1);
  Words names;
  for (const auto& port : work_[reference.unit].ports) {
    names.push_back(port.first == "out" ? owner : owner + "." + port.first);
  }
  if (is_bare) {
    return {name.place, fmt::format("'{}' has only named outputs", owner),
            "write " + join_words(names, "or")};
  }
  return {name.place, fmt::format("'{}' has no output named '{}'", owner, reference.port),
          suggest(name.text, names)};
}

std::optional<Evaluator::Meaning> Elaboration::look_up(const Syntax& name) {
  if (const auto reference = outline_.resolve(outline_.top(), name.text)) {
    if (outline_.units()[reference->unit].kind == Unit::Kind::Measure) {
      throw InputError(name.place, fmt::format("the measure '{}' cannot be used here", name.text));
    }
    return meaning_of(*reference, &name);
  }
  if (contains(built_in_names(), name.text)) return std::nullopt;
  throw outline_.unknown_name(outline_.top(), name);
}

}  // namespace loopwright
