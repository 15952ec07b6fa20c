#include "engine/experiment/cases.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace loopwright {
namespace {

constexpr std::size_t kMostCases = 1000;

void add_checks(const Diagram& diagram, const Yaml& list, Case& into, Diagnostics& diagnostics) {
  for (Check& check : read_checks(list, diagnostics)) {
    bool reads_a_case = false;
    check.for_each_name([&](const Syntax& name) {
      const std::string first = name.text.substr(0, name.text.find('.'));
      reads_a_case =
          reads_a_case || (first != name.text && diagram["cases"].find(first) != nullptr);
    });
    (reads_a_case ? into.checks_across : into.checks).push_back(std::move(check));
  }
}

std::string read_unverified(const Yaml& holder, const std::string& otherwise) {
  const Yaml* written = holder.find("unverified");
  if (written == nullptr) return otherwise;
  if (written->text == "false") return "";
  if (!written->is_scalar() || written->text.empty() || written->text == "true") {
    throw InputError(written->place, "'unverified' must give the reason",
                     "write 'unverified: it is chaotic', for example");
  }
  return written->text;
}

Case read_case(const Diagram& diagram, const YamlEntry& entry, const Case& plain,
               Diagnostics& diagnostics) {
  const std::string subject = fmt::format("the case '{}'", entry.key);
  entry.value.as_map(subject);
  const Words keys{"description", "set", "checks", "diverges", "sweep", "unverified"};
  for (const YamlEntry& field : entry.value.entries) {
    if (contains(keys, field.key) || diagram["parameters"].find(field.key) == nullptr) continue;
    throw InputError(field.place, fmt::format("{} has no key '{}'", subject, field.key),
                     fmt::format("write set: {{{}: ...}}", field.key));
  }
  check_keys(entry.value, keys, subject, diagnostics);
  if (diagram["measures"].find(entry.key) != nullptr ||
      diagram["needs"].find(entry.key) != nullptr) {
    throw InputError(entry.place,
                     fmt::format("'{}' is also the name of a measure or a stage", entry.key),
                     "checks could not tell them apart; rename one");
  }
  Case read{entry.key,
            entry.place,
            entry.value.at("set").as_map("'set'"),
            {},
            {},
            {},
            entry.value.at("sweep")};
  if (entry.value.at("diverges").text != "false") read.diverges = entry.value.at("diverges");
  read.unverified = read_unverified(entry.value, plain.unverified);
  if (read.diverges.is_empty()) read.checks = plain.checks;
  add_checks(diagram, entry.value.at("checks"), read, diagnostics);
  return read;
}

}  // namespace

std::vector<Case> read_cases(const Diagram& diagram, Diagnostics& diagnostics) {
  if (diagram["cases"].entries.size() > kMostCases) {
    throw InputError(diagram["cases"].entries[kMostCases].place,
                     fmt::format("the diagram has more than the limit of {} cases", kMostCases),
                     "use a sweep, whose 'rows' can come from a file");
  }
  std::vector<Case> cases{{"", diagram.root.place, {}, {}, {}, {}, diagram["sweep"]}};
  diagnostics.attempt([&] { cases[0].unverified = read_unverified(diagram.root, ""); });
  add_checks(diagram, diagram["checks"], cases[0], diagnostics);
  for (const YamlEntry& entry : diagram["cases"].entries) {
    diagnostics.attempt([&] { cases.push_back(read_case(diagram, entry, cases[0], diagnostics)); });
  }
  return cases;
}

const Case& find_case(const std::vector<Case>& cases, const std::string& name,
                      const Place& asked_at) {
  const auto found = std::ranges::find(cases, name, &Case::name);
  if (found != cases.end()) return *found;
  Words names;
  for (const Case& each : std::span(cases).subspan(1)) names.push_back(each.name);
  throw InputError(asked_at, fmt::format("there is no case named '{}'", name),
                   names.empty() ? "the diagram has no cases" : suggest(name, names));
}

Diagram apply_case(const Diagram& diagram, const Case& chosen, const Overrides& overrides) {
  Overrides all = chosen.set;
  if (!chosen.diverges.is_empty() && chosen.diverges.text != "true") {
    all.push_back({"simulation.until", chosen.diverges.place, chosen.diverges});
  }
  all.insert(all.end(), overrides.begin(), overrides.end());
  return with_overrides(diagram, all);
}

}  // namespace loopwright
