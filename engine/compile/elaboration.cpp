// Reads the units, puts them in order, and finds the widths round loops.
#include "engine/compile/elaboration.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace loopwright {
namespace {

constexpr int kMostPasses = 24;

}  // namespace

Elaboration::Elaboration(const Diagram& diagram, const Library& library, const Stages& stages,
                         System& system, Diagnostics& diagnostics)
    : diagram_(diagram),
      library_(library),
      stages_(stages),
      system_(system),
      diagnostics_(diagnostics),
      outline_(diagram, diagnostics),
      work_(outline_.units().size()) {
  for (UnitId id = 0; id < work_.size(); ++id) {
    const Unit& unit = outline_.units()[id];
    system.blocks.push_back(unit.path);
    system.places.push_back(unit.place);
    const std::size_t faults = diagnostics.count();
    work_[id].is_readable = diagnostics.attempt([&] { read(id); }) && !unit.scope->is_trial;
    note_uses(*unit.scope, diagnostics, faults);
  }
  for (const Yaml& signal : diagram.tapped) {
    const auto tapped =
        outline_.resolve(outline_.top(), signal.text.substr(0, signal.text.find('[')));
    if (tapped)
      work_[tapped->unit].is_tapped = outline_.units()[tapped->unit].kind != Unit::Kind::Parameter;
  }
  refuse_parameter_cycles();
  for (Group& group : dependency_order(work_.size(), dependencies_)) {
    if (group.is_cycle) {
      build_cycle(std::move(group.members));
    } else {
      build(group.members[0]);
    }
  }
}

Binding::Surroundings Elaboration::surroundings(const Scope& scope) const {
  return {
      [this, &scope](const std::string& name) { return outline_.text_parameter(scope, name); },
      [this, &scope](const std::string& name) { return outline_.resolve(scope, name).has_value(); },
      diagnostics_};
}

void Elaboration::read(UnitId id) {
  const Unit& unit = outline_.units()[id];
  Work& work = work_[id];
  if (unit.kind == Unit::Kind::Text || unit.kind >= Unit::Kind::Stage) return;
  const auto note = [&](const Syntax& name) {
    diagnostics_.attempt([&] { note_dependency(id, name); });
  };
  for (const Scope* scope = unit.scope; scope != nullptr && unit.kind >= Unit::Kind::Block;
       scope = scope->user) {
    if (scope->enable) dependencies_.emplace_back(id, *scope->enable);
    if (scope->trigger) dependencies_.emplace_back(id, *scope->trigger);
    if (scope->atol) dependencies_.emplace_back(id, *scope->atol);
  }
  if (unit.kind != Unit::Kind::Block) {
    work.syntax = parse_expression(*unit.value);
    work.syntax.for_each_name(note);
    return;
  }
  const Yaml& type = unit.value->require("type", "a block");
  work.type = library_.find(type.as_text("'type'"));
  if (work.type == nullptr) {
    Words names = library_.names();
    for (const auto& defined : diagram_.types) names.push_back(defined.first);
    const bool is_arithmetic = contains({"gain", "sum", "product", "constant", "add"}, type.text);
    const std::string hint = is_arithmetic ? "write the block as an expression, such as 2*a - b"
                             : nearest_spelling(type.text, names)
                                 ? suggest(type.text, names)
                                 : "'loopwright blocks' lists the types";
    throw InputError(type.place, fmt::format("there is no block type named '{}'", type.text), hint);
  }
  std::unique_ptr<Block>& prototype = prototypes_[work.type];
  if (!prototype) prototype = work.type->create();
  const bool owns_atol = std::ranges::any_of(prototype->fields(), [](const Field* field) {
    return std::string_view(field->name) == "atol";
  });
  if (const Yaml* atol = owns_atol ? nullptr : unit.value->find("atol"))
    work.atol.emplace(parse_expression(*atol)).for_each_name(note);
  work.binding =
      Binding(*prototype, *unit.value, unit.place, fmt::format("a block of type '{}'", type.text),
              owns_atol ? Words{"type"} : Words{"type", "atol"}, surroundings(*unit.scope));
  work.binding.for_each_name(note);
}

std::optional<Outline::Reference> Elaboration::resolve(UnitId reader,
                                                       const std::string& name) const {
  if (contains(work_[reader].binding.port_names(), name)) return Outline::Reference{reader, name};
  return outline_.resolve(*outline_.units()[reader].scope, name);
}

void Elaboration::note_dependency(UnitId id, const Syntax& name) {
  const auto reference = resolve(id, name.text);
  if (!reference) {
    if (contains(built_in_names(), name.text)) return;
    throw outline_.unknown_name(*outline_.units()[id].scope, name);
  }
  const Unit::Kind kind = outline_.units()[reference->unit].kind;
  if (kind == Unit::Kind::Measure) {
    throw InputError(name.place,
                     fmt::format("'{}' is a measure, which is known only after the run", name.text),
                     "use it in a second diagram, through 'needs'");
  }
  dependencies_.emplace_back(id, reference->unit);
}

void Elaboration::refuse_parameter_cycles() {
  const std::vector<Unit>& units = outline_.units();
  std::vector<Dependency> among_parameters;
  std::ranges::copy_if(dependencies_, std::back_inserter(among_parameters), [&](const auto& edge) {
    return units[edge.first].kind == Unit::Kind::Parameter &&
           units[edge.second].kind == Unit::Kind::Parameter;
  });
  parameter_rank_.assign(units.size(), units.size());
  std::size_t rank = 0;
  for (const Group& group : dependency_order(units.size(), among_parameters)) {
    const Unit& first = units[group.members.back()];
    if (first.kind == Unit::Kind::Parameter) parameter_rank_[group.members[0]] = rank++;
    if (!group.is_cycle) continue;
    Words names;
    for (const UnitId member : group.members) {
      names.insert(names.begin(), "'" + units[member].path + "'");
      work_[member].is_readable = false;
    }
    diagnostics_.add(
        first.place,
        names.size() == 1
            ? fmt::format("the parameter {} is defined by itself", names[0])
            : fmt::format("the parameters {} are defined by each other", join_words(names)),
        names.size() == 1 ? "give it a value" : "give one of them a value");
  }
}

// Assumes that every signal is one number, and tries again with the widths that come out.
void Elaboration::build_cycle(std::vector<UnitId> members) {
  const System::Mark mark = system_.mark();
  const std::size_t faults = diagnostics_.count();
  const double operations = operations_;
  for (int pass = 1;; ++pass) {
    operations_ = operations;
    std::ranges::stable_sort(members, {}, [&](UnitId id) { return parameter_rank_[id]; });
    promises_.clear();
    misjudged_.reset();
    for (const UnitId id : members) {
      Work& work = work_[id];
      work.ports.clear();
      work.failed = work.is_doubtful = !work.is_readable;
      work.is_in_open_cycle = outline_.units()[id].kind != Unit::Kind::Parameter;
    }
    std::vector<UnitId> waiting;  // on a stage, or on an error that is reported elsewhere
    for (const UnitId id : members) {
      const std::size_t before = diagnostics_.count();
      build(id);
      if (work_[id].failed && work_[id].is_readable && diagnostics_.count() == before)
        waiting.push_back(id);
    }
    // Their readers took them for single numbers, and may have complained of that.
    if (!misjudged_ && !waiting.empty() && diagnostics_.count() > faults && pass < kMostPasses) {
      for (const UnitId id : waiting) work_[id].is_readable = false;
      misjudged_ = waiting[0];
    }
    if (!misjudged_ || operations_ > Evaluator::kMostOperations) break;
    diagnostics_.all().resize(faults);
    if (pass == kMostPasses) {
      const Unit& unit = outline_.units()[*misjudged_];
      diagnostics_.add(unit.place,
                       fmt::format("'{}' grows wider each time round its loop", unit.path),
                       "feed back a slice of it, or state its width with a vector in 'initial'");
      break;
    }
    system_.roll_back(mark);
    // Widths then spread quickly both ways along a chain.
    if (pass >= 3) std::ranges::reverse(members);
  }
  for (const Promise& promise : promises_) {
    if (work_[promise.unit].failed || shapes_[promise.unit].contains(promise.port)) continue;
    work_[promise.unit].ports.erase(promise.port);
    diagnostics_.add(no_such_port({promise.unit, promise.port}, *promise.reader));
  }
  for (const UnitId id : members) {
    work_[id].is_in_open_cycle = false;
    work_[id].is_doubtful = diagnostics_.count() > faults || work_[id].is_doubtful;
  }
  shapes_.clear();
}

}  // namespace loopwright
