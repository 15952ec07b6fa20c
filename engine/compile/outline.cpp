#include "engine/compile/outline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <span>

namespace loopwright {
namespace {

std::vector<const YamlEntry*> sorted(const std::vector<YamlEntry>& entries) {
  std::vector<const YamlEntry*> result;
  result.reserve(entries.size());
  for (const YamlEntry& entry : entries) result.push_back(&entry);
  std::ranges::sort(result, {}, &YamlEntry::key);
  return result;
}

std::string path_in(const Scope& scope, const std::string& name) {
  return scope.path.empty() ? name : scope.path + "." + name;
}

const YamlEntry* entry_of(const Yaml& map, const std::string& key) {
  const auto found = std::ranges::find(map.entries, key, &YamlEntry::key);
  return found == map.entries.end() ? nullptr : &*found;
}

}  // namespace

Outline::Outline(const Diagram& diagram, Diagnostics& diagnostics)
    : diagram_(diagram), diagnostics_(diagnostics), sizes_(diagram, diagnostics) {
  Scope& top = scopes_.emplace_back();
  for (const YamlEntry* entry : sorted(diagram["parameters"].entries)) {
    add_parameter(top, *entry, top);
  }
  for (const YamlEntry* entry : sorted(diagram["needs"].entries)) {
    declare(top, *entry, {entry->place, add_unit(Unit::Kind::Stage, top, *entry, top)});
  }
  add_blocks(top, diagram["blocks"]);
  for (const YamlEntry& entry : diagram["measures"].entries) {
    declare(top, entry, {entry.place, add_unit(Unit::Kind::Measure, top, entry, top)});
  }

  std::set<std::string> used;
  for (const Scope& scope : scopes_) used.insert(scope.type);
  Scope& trials = scopes_.emplace_back();
  trials.is_trial = true;
  for (const auto& [name, type] : diagram.types) {
    if (!type.is_imported && !used.contains(name))
      add_instance(trials, {name, type.place, {}}, name);
  }
}

UnitId Outline::add_unit(Unit::Kind kind, const Scope& home, const YamlEntry& entry,
                         const Scope& reader) {
  units_.push_back({kind, path_in(home, entry.key), entry.place,
                    kind == Unit::Kind::Unknown ? nullptr : &entry.value, &reader});
  return static_cast<UnitId>(units_.size() - 1);
}

void Outline::declare(Scope& scope, const YamlEntry& entry, Scope::Member member) {
  diagnostics_.attempt([&] {
    check_name(entry.key, entry.place);
    const auto [first, is_new] = scope.members.emplace(entry.key, std::move(member));
    if (is_new) return;
    throw InputError({Diagnostic{entry.place,
                                 fmt::format("the name '{}' is used twice", entry.key),
                                 "parameters, blocks and measures share their names; rename one",
                                 {{first->second.place, "the other is here"}}}});
  });
}

void Outline::add_parameter(Scope& scope, const YamlEntry& entry, const Scope& reader) {
  Unit::Kind kind = Unit::Kind::Parameter;
  if (entry.value.is_map()) {
    const bool is_text = entry.value.entries.size() == 1 && entry.value.at("text").is_scalar();
    kind = is_text ? Unit::Kind::Text : Unit::Kind::Unknown;
    if (!is_text) {
      diagnostics_.add(entry.value.place, fmt::format("'{}' cannot be this map", entry.key),
                       "write a number, a list, an expression or {text: ...}");
    }
  }
  declare(scope, entry, {entry.place, add_unit(kind, scope, entry, reader)});
  if (kind == Unit::Kind::Text) units_.back().value = &entry.value.at("text");
}

void Outline::add_blocks(Scope& scope, const Yaml& blocks) {
  for (const YamlEntry* entry : sorted(blocks.entries)) {
    Scope::Member member{entry->place};
    const Yaml& type = entry->value.at("type");
    if (!diagram_.types.contains(type.text)) {
      const Unit::Kind kind = entry->value.is_map() ? Unit::Kind::Block : Unit::Kind::Expression;
      member.unit = add_unit(kind, scope, *entry, scope);
    } else if (sizes_.may_expand(*entry)) {
      member.inner = &add_instance(scope, *entry, type.text);
    } else {
      member.unit = add_unit(Unit::Kind::Unknown, scope, *entry, scope);
    }
    declare(scope, *entry, member);
  }
}

Scope& Outline::add_instance(const Scope& user, const YamlEntry& use,
                             const std::string& type_name) {
  const TypeDefinition& type = diagram_.types.at(type_name);
  Scope& scope = scopes_.emplace_back();
  scope.path = path_in(user, use.key);
  scope.type = type_name;
  scope.place = use.place;
  scope.user = &user;
  scope.sees_top_parameters = !type.is_imported;
  scope.is_trial = user.is_trial;
  for (const char* key : {"parameters", "blocks", "outputs"}) {
    diagnostics_.attempt([&] { type.body.at(key).as_map(fmt::format("'{}'", key)); });
  }
  add_arguments(scope, use, type.body);
  add_blocks(scope, type.body.at("blocks"));
  for (const YamlEntry* entry : sorted(type.body.at("outputs").entries)) {
    diagnostics_.attempt([&] { check_name(entry->key, entry->place); });
    scope.outputs[entry->key] = {entry->place, add_unit(Unit::Kind::Output, scope, *entry, scope)};
    if (entry->key == "out") units_.back().path = scope.path;
  }
  return scope;
}

void Outline::add_arguments(Scope& scope, const YamlEntry& use, const Yaml& type) {
  const std::string subject = fmt::format("a block of type '{}'", scope.type);
  const Scope& user = *scope.user;
  Words known{"type"};
  const auto add = [&](const YamlEntry& declared, Unit::Kind kind) {
    known.push_back(declared.key);
    const YamlEntry* given = entry_of(use.value, declared.key);
    const bool is_text = declared.value.is_map();
    if (given == nullptr && declared.value.is_empty()) {
      if (use.value.is_map()) {
        diagnostics_.add(use.place, fmt::format("{} needs '{}'", subject, declared.key),
                         fmt::format("add '{}: ...'", declared.key));
      }
      declare(scope, declared,
              {declared.place, add_unit(Unit::Kind::Unknown, scope, declared, scope)});
    } else if (given == nullptr && kind == Unit::Kind::Parameter) {
      add_parameter(scope, declared, scope);
    } else {
      const UnitId unit =
          add_unit(is_text ? Unit::Kind::Text : kind, scope, given != nullptr ? *given : declared,
                   given != nullptr ? user : scope);
      declare(scope, declared, {declared.place, unit});
    }
  };
  const Yaml& inputs = type.at("inputs");
  for (const YamlEntry* input : sorted(inputs.entries)) add(*input, Unit::Kind::Expression);
  for (const Yaml& input : inputs.is_map() ? std::vector<Yaml>() : inputs.one_or_many()) {
    add({input.text, input.place, {}}, Unit::Kind::Expression);
  }
  for (const YamlEntry* parameter : sorted(type.at("parameters").entries)) {
    add(*parameter, Unit::Kind::Parameter);
  }

  const auto activation = [&](const std::string& key, Unit::Kind kind) -> std::optional<UnitId> {
    if (contains(known, key)) return std::nullopt;
    known.push_back(key);
    const YamlEntry* given = entry_of(use.value, key);
    return given != nullptr ? std::optional(add_unit(kind, scope, *given, user)) : std::nullopt;
  };
  scope.enable = activation("enable", Unit::Kind::Expression);
  scope.trigger = activation("trigger", Unit::Kind::Trigger);
  scope.atol = activation("atol", Unit::Kind::Expression);
  check_keys(use.value, known, subject, diagnostics_, "field");
}

void note_uses(const Scope& scope, Diagnostics& diagnostics, std::size_t first) {
  for (Diagnostic& diagnostic : std::span(diagnostics.all()).subspan(first)) {
    for (const Scope* use = &scope; use->user != nullptr && !use->is_trial; use = use->user) {
      diagnostic.notes.emplace_back(use->place,
                                    fmt::format("in '{}', of type '{}'", use->path, use->type));
    }
  }
}

}  // namespace loopwright
