#include "engine/diagram/diagram.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/diagram/syntax.hpp"
#include "engine/support/installation.hpp"
#include "engine/support/text_file.hpp"

namespace loopwright {
namespace {

constexpr std::size_t kLargestDiagram = 16U << 20U;
constexpr std::size_t kDeepestImport = 64;

Yaml read_root(const Place& text, Diagnostics& diagnostics) {
  Yaml root = parse_yaml(text, diagnostics);
  if (!root.is_map()) {
    throw InputError(root.place, root.is_empty() ? "the file is empty" : "this is not a diagram",
                     "a diagram has the keys 'blocks' and 'simulation'");
  }
  if (const Yaml* format = root.find("format"); format != nullptr && format->text != "1") {
    Syntax number;
    Diagnostics().attempt([&] { number = parse_expression(*format); });
    if (number.number > 1) {
      throw InputError(
          format->place,
          fmt::format("format {} is too new: this release reads format 1", format->text),
          "use a newer Loopwright");
    }
    if (number.number != 1) diagnostics.add(format->place, "there is no such format", "write 1");
  }
  check_keys(root,
             {"format",   "title",  "description", "parameters", "blocks", "simulation", "record",
              "measures", "checks", "cases",       "sweep",      "needs",  "define",     "import",
              "plots",    "steady", "solve",       "fit",        "tune",   "unverified"},
             "a diagram", diagnostics);
  for (YamlEntry& section : root.entries) {
    const Words maps{"parameters", "blocks", "simulation", "record", "measures",
                     "cases",      "sweep",  "needs",      "define"};
    if (contains(maps, section.key) &&
        !diagnostics.attempt([&] { section.value.as_map("'" + section.key + "'"); })) {
      diagnostics.throw_if_any();
    }
  }
  return root;
}

Place read_source(const std::filesystem::path& path, const Place& asked_at) {
  std::error_code ignored;
  return whole_text(path.string(), read_text_file(path, kLargestDiagram, asked_at),
                    std::filesystem::current_path(ignored));
}

std::filesystem::path identity_of(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::path canonical = std::filesystem::weakly_canonical(path, error);
  return error ? path : canonical;
}

std::filesystem::path imported_path(const Yaml& file) {
  constexpr std::string_view kShipped = "loopwright:";
  const std::string& written = file.as_text("an import");
  if (!written.starts_with(kShipped)) return path_from(file.place, written);
  return shipped_diagram(written.substr(kShipped.size()), file.place);
}

class TypeCollector {
 public:
  explicit TypeCollector(Diagram& diagram) : diagram_(diagram) {}

  void collect(const Yaml& root) {
    open_.push_back(identity_of(root.place.source->name()));
    diagram_.files.push_back(open_.back());
    for (const Yaml& file : root.at("import").one_or_many()) {
      diagram_.diagnostics.attempt([&] { follow(file); });
    }
    for (const YamlEntry& entry : root.at("define").entries) {
      diagram_.diagnostics.attempt([&] { define(entry); });
    }
    open_.pop_back();
  }

 private:
  void follow(const Yaml& file) {
    const std::filesystem::path path = imported_path(file).lexically_normal();
    const auto is_among = [identity = identity_of(path)](const auto& paths) {
      return std::find(paths.begin(), paths.end(), identity) != paths.end();
    };
    if (is_among(open_)) {
      throw InputError(file.place, fmt::format("'{}' imports itself, through this file", file.text),
                       "move what both need into a third file");
    }
    if (open_.size() > kDeepestImport) {
      throw InputError(file.place, fmt::format("imports are nested deeper than the limit of {}",
                                               kDeepestImport));
    }
    if (is_among(diagram_.files)) return;
    collect(read_root(read_source(path, file.place), diagram_.diagnostics));
  }

  void define(const YamlEntry& entry) {
    check_name(entry.key, entry.place);
    const std::string subject = fmt::format("the type '{}'", entry.key);
    entry.value.as_map(subject);
    check_keys(entry.value, {"description", "inputs", "parameters", "blocks", "outputs"}, subject,
               diagram_.diagnostics);
    const auto [first, is_new] = diagram_.types.emplace(
        entry.key, TypeDefinition{entry.place, entry.value, open_.size() > 1});
    if (is_new) return;
    throw InputError({Diagnostic{entry.place,
                                 subject + " is defined twice",
                                 "rename one of them",
                                 {{first->second.place, "the first is here"}}}});
  }

  Diagram& diagram_;
  std::vector<std::filesystem::path> open_;
};

}  // namespace

bool Diagram::only_defines_types() const {
  const Words allowed{"format", "title", "description", "define", "import"};
  return root.find("define") != nullptr &&
         std::all_of(root.entries.begin(), root.entries.end(),
                     [&](const YamlEntry& entry) { return contains(allowed, entry.key); });
}

Diagram read_diagram(const std::filesystem::path& path, const Place& asked_at) {
  return parse_diagram(read_source(path, asked_at));
}

Diagram parse_diagram(const Place& text) {
  Diagram diagram;
  diagram.root = read_root(text, diagram.diagnostics);
  const auto read_text = [&](const char* key, std::string& into) {
    if (diagram[key].is_empty()) return;
    diagram.diagnostics.attempt([&] { into = diagram[key].as_text(fmt::format("'{}'", key)); });
  };
  read_text("title", diagram.title);
  read_text("description", diagram.description);
  TypeCollector(diagram).collect(diagram.root);
  return diagram;
}

}  // namespace loopwright
