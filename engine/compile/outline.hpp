#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/compile/type_sizes.hpp"
#include "engine/diagram/diagram.hpp"
#include "engine/diagram/syntax.hpp"

namespace loopwright {

using UnitId = std::uint32_t;

// The names of the diagram, or of one use of a defined type.
struct Scope {
  struct Member {
    Place place;
    UnitId unit = 0;
    const Scope* inner = nullptr;  // instead of a unit
  };
  using Members = std::map<std::string, Member, std::less<>>;

  std::string path;
  std::string type;
  Place place;
  const Scope* user = nullptr;
  bool sees_top_parameters = false;
  bool is_trial = false;  // of a type that nothing uses: checked, but not built
  Members members;
  Members outputs;
  std::optional<UnitId> enable, trigger, atol;
};

// One named definition.
struct Unit {
  enum class Kind {
    Parameter,
    Text,
    Expression,
    Block,
    Trigger,
    Output,
    Stage,    // another diagram's results
    Measure,  // known only after the run
    Unknown,  // wrongly written, which has been reported
  };

  Kind kind;
  std::string path;
  Place place;
  const Yaml* value;
  const Scope* scope;  // in which its names are looked up
};

// A diagram with its defined types flattened. Names are taken in sorted order, so that the order
// of the file changes nothing. It points into the diagram.
class Outline {
 public:
  struct Reference {
    UnitId unit;
    std::string_view port;
  };

  Outline(const Diagram& diagram, Diagnostics& diagnostics);

  const std::vector<Unit>& units() const { return units_; }
  const Scope& top() const { return scopes_.front(); }

  std::optional<Reference> resolve(const Scope& scope, std::string_view name) const;
  InputError unknown_name(const Scope& scope, const Syntax& name) const;
  // The text of the text parameter with that name, or null.
  const Yaml* text_parameter(const Scope& scope, std::string_view name) const;

 private:
  const Scope::Member* first_part(const Scope& scope, std::string_view name) const;
  UnitId add_unit(Unit::Kind kind, const Scope& home, const YamlEntry& entry, const Scope& reader);
  void declare(Scope& scope, const YamlEntry& entry, Scope::Member member);
  void add_parameter(Scope& scope, const YamlEntry& entry, const Scope& reader);
  void add_blocks(Scope& scope, const Yaml& blocks);
  Scope& add_instance(const Scope& user, const YamlEntry& use, const std::string& type_name);
  void add_arguments(Scope& scope, const YamlEntry& use, const Yaml& type);

  const Diagram& diagram_;
  Diagnostics& diagnostics_;  // lasts only as long as the constructor
  TypeSizes sizes_;
  std::deque<Scope> scopes_;
  std::vector<Unit> units_;
  mutable std::size_t comparisons_ = 0;  // in the searches for near spellings
};

// Adds the chain of uses that leads into `scope` to the diagnostics from `first` on.
void note_uses(const Scope& scope, Diagnostics& diagnostics, std::size_t first);

}  // namespace loopwright
