#include "engine/report/schema.hpp"

#include <nlohmann/json.hpp>

#include "engine/measure/linearization.hpp"
#include "engine/model/simulation_fields.hpp"

namespace loopwright {
namespace {

using Schema = nlohmann::json;

struct Key {
  std::string name;
  Schema value;
  std::string help;
  bool is_required = false;
};
constexpr bool kNeeded = true;

Schema one(const char* keyword, Schema value) {
  return Schema::object({{keyword, std::move(value)}});
}
Schema with(Schema schema, const std::string& keyword, Schema value) {
  schema[keyword] = std::move(value);
  return schema;
}
Schema named(const std::string& definition) { return one("$ref", "#/definitions/" + definition); }
Schema of_type(const Words& types) { return one("type", types); }
Schema either(const std::vector<Schema>& choices) { return one("anyOf", choices); }
Schema text() { return of_type({"string", "number", "boolean"}); }
Schema expression() { return named("expression"); }
Schema word(const Words& words) { return one("enum", words); }
Schema list_of(Schema item) { return with(of_type({"array", "null"}), "items", std::move(item)); }
Schema one_or_many(const Schema& item) { return either({item, list_of(item)}); }
Schema map_of(Schema value) {
  return with(of_type({"object", "null"}), "additionalProperties", std::move(value));
}

// Unlike `either`, this lets a validator say which key of a map is wrong.
Schema map_or(Schema map, Schema other) {
  return with(with(one("if", of_type({"object"})), "then", std::move(map)), "else",
              std::move(other));
}

Schema keys(const std::vector<Key>& all) {
  Schema schema = map_of(false);
  for (const Key& key : all) {
    // Draft 7 ignores whatever stands beside a reference.
    const Schema value =
        key.value.contains("$ref") ? one("allOf", Schema::array({key.value})) : key.value;
    schema["properties"][key.name] = with(value, "description", key.help);
    if (key.is_required) schema["required"].push_back(key.name);
  }
  return schema;
}

Schema value_of(const Field& field) {
  if (field.kind == Field::Kind::Formulas) return map_of(expression());
  if (field.kind == Field::Kind::Events) {
    return list_of(keys({{"when", expression(), "The condition that turns true", kNeeded},
                         {"set", map_of(expression()), "State: its new value", kNeeded}}));
  }
  // Any name may be that of a text parameter, so the words are offered but not insisted on.
  const Schema any = field.kind == Field::Kind::Text ? text() : expression();
  return field.words.empty() ? any : either({word(field.words), any});
}

std::vector<Key> keys_of(const Declaration& declaration) {
  std::vector<Key> all;
  for (const Field* field : declaration.fields()) {
    Key key{field->name, value_of(*field), field->help, field->fallback == kRequired};
    if (!key.is_required && *field->fallback != '\0') {
      key.help += std::string(" (default: ") + field->fallback + ")";
    }
    all.push_back(std::move(key));
  }
  return all;
}

// A map whose `type` decides its other keys.
class Typed {
 public:
  void add(const std::string& name, const About& about, const Declaration& declaration,
           std::vector<Key> fields = {}) {
    const std::string summary(about.summary);
    names_.push_back(with(one("const", name), "description", summary));
    std::ranges::move(keys_of(declaration), std::back_inserter(fields));
    fields.push_back({"type", text(), summary});
    const Schema is_this =
        with(one("properties", one("type", one("const", name))), "required", Words{"type"});
    rules_.push_back(with(one("if", is_this), "then", keys(fields)));
  }
  void allow_defined_types() {
    names_.push_back(with(text(), "description", "A type under `define`, or an imported one"));
  }

  Schema schema() const {
    const Schema map =
        with(one("properties", one("type", either(names_))), "required", Words{"type"});
    return map_or(with(map, "allOf", rules_), expression());
  }

 private:
  std::vector<Schema> names_;
  std::vector<Schema> rules_;
};

Schema block(const Library& library) {
  Typed typed;
  for (const auto& [name, type] : library.types()) {
    typed.add(name, type.about, *type.create(),
              {{"atol", expression(), "The absolute tolerance of its states"}});
  }
  typed.allow_defined_types();
  return typed.schema();
}

Schema measure() {
  Typed typed;
  for (const auto& [name, type] : measure_types().types())
    typed.add(name, type.about, *type.create());
  typed.add(Linearization::kType, Linearization::kAbout, Linearization());
  return typed.schema();
}

Schema parameter() {
  return map_or(keys({{"text", text(), "Text, such as the name of a file", kNeeded}}),
                expression());
}

Schema or_required(const Schema& value) { return either({value, of_type({"null"})}); }

Schema definition() {
  return keys({
      {"description", text(), "What the type does"},
      {"inputs", map_or(map_of(or_required(expression())), one_or_many(text())),
       "A list of names, or name: default"},
      {"parameters", map_of(or_required(parameter())), "Name: default; with none, it is required"},
      {"blocks", map_of(Schema::object()), "As in a diagram"},
      {"outputs", map_of(expression()), "Name: expression; `out` is the bare name of the block"},
  });
}

Schema check() {
  const Key printed{"printed", expression(), "What a source prints"};
  const Key reason{"reason", text(), "Why the printed value is known to disagree"};
  const Schema condition =
      keys({{"that", expression(), "A condition that must hold"}, printed, reason});
  const Schema comparison = keys({
      {"measure", expression(), "The value to check", kNeeded},
      {"equals", expression(), "What it should be", kNeeded},
      {"within", expression(), "The margin: a number, or a percentage of `equals`", kNeeded},
      {"printed_within", expression(), "How close the printed value must be"},
      printed,
      reason,
  });
  const Schema is_condition = one("required", Words{"that"});
  return map_or(with(with(one("if", is_condition), "then", condition), "else", comparison),
                expression());
}

Schema sweep() {
  const Schema range = keys({
      {"from", expression(), "The first value"},
      {"to", expression(), "The last value"},
      {"count", expression(), "How many values; every whole number, unless given"},
      {"scale", word({"linear", "log"}), "`log` for even ratios"},
      {"uniform", expression(), "[low, high], drawn at random"},
      {"normal", expression(), "[mean, deviation], drawn at random"},
  });
  return keys({
      {"over", map_of(map_or(range, expression())), "Parameter: its values"},
      {"rows", text(), "A CSV file whose header names parameters, with a run in each row"},
      {"draws", expression(), "How many times the random parameters are drawn"},
      {"sampling", word({"random", "latin_hypercube"}), "How they are drawn"},
      {"seed", expression(), "Picks the draws"},
      {"checks", named("checks"), "Over statistics and parameters"},
      {"may_fail", text(), "`true` if runs may fail or lack a measure"},
  });
}

Key settings() { return {"set", map_of(Schema::object()), "Parameter or setting: its value"}; }

Schema one_case() {
  return keys({
      {"description", text(), "What the case shows"},
      settings(),
      {"checks", named("checks"), "Added to the diagram's"},
      {"diverges", expression(), "A condition that ends the run and must come true, or `true`"},
      {"sweep", named("sweep"), "A sweep of this case"},
      {"unverified", text(), "Why --verify must not repeat this case, or `false`"},
  });
}

Schema stage() {
  return map_or(keys({{"file", text(), "The diagram to run first", kNeeded},
                      {"case", text(), "One of its cases"},
                      settings()}),
                text());
}

Schema plot() {
  return keys({
      {"title", text(), "Stands above the plot"},
      {"from", expression(), "Where a plot against time begins"},
      {"to", expression(), "Where it ends"},
      {"x_label", text(), "Of the horizontal axis, with its unit"},
      {"y_label", text(), "Of the vertical axis, with its unit"},
      {"y", expression(), "Signals to plot against time, or against `x`"},
      {"x", expression(), "The signal on the horizontal axis"},
      {"profile", expression(), "A vector signal, to show over space and time"},
      {"bode", expression(), "A measure of type `linearize`, as a Bode plot"},
      {"nyquist", expression(), "A measure of type `linearize`, as a Nyquist plot"},
      {"measure", expression(), "What to plot against swept parameters"},
      {"against", expression(), "One swept parameter, or two for a heat map"},
      {"histogram", expression(), "A measure, to count over the runs of a sweep"},
  });
}

std::vector<Key> analyses() {
  const Key vary{"vary", one_or_many(map_or(map_of(or_required(expression())), text())),
                 "Parameters, or parameter: [low, high]"};
  const Schema equations = keys({vary, {"equations", expression(), "One for each parameter"}});
  return {
      {"steady", keys({vary, {"hold", expression(), "An equation for each freed parameter"}}),
       "Start from equilibrium"},
      {"solve", map_or(equations, list_of(equations)), "Solve equations for parameters"},
      {"fit",
       keys({vary,
             {"residual", expression(), "What should be 0"},
             {"at", expression(), "The instants; the data's time stamps, unless given"},
             {"starts", expression(), "How many first guesses to try"}}),
       "Fit parameters by least squares"},
      {"tune",
       keys({vary,
             {"minimize", expression(), "Over measures and parameters"},
             {"subject_to", expression(), "Conditions that must hold"}}),
       "Minimize a measure under constraints"},
  };
}

Schema diagram() {
  std::vector<Key> sections{
      {"format", one("const", 1), "The version of the format"},
      {"title", text(), "Heads the results"},
      {"description", text(), "What the diagram shows"},
      {"import", one_or_many(text()), "Files whose defined types this one uses"},
      {"define", map_of(definition()), "Block types, written in YAML"},
      {"needs", map_of(stage()), "Diagrams to run first; their results are read as stage.name"},
      {"parameters", map_of(parameter()), "Name: a number, vector, matrix or expression"},
      {"blocks", map_of(Schema::object()), "Name: an expression, or a map with a `type`"},
      {"simulation", keys(keys_of(SimulationFields())), "The span of time, and the solver"},
      {"record",
       keys({{"signals", expression(), "Blocks or expressions; all top-level blocks, unless given"},
             {"every", expression(), "The time between rows"}}),
       "What --csv writes"},
      {"measures", map_of(named("measure")), "Name: an expression, or a map with a `type`"},
      {"checks", named("checks"), "What must hold"},
      {"cases", map_of(one_case()), "The diagram with other values, and checks of their own"},
      {"sweep", named("sweep"), "Many runs, over a grid or random draws"},
      {"unverified", text(), "Why --verify must not repeat it, as that it is chaotic"},
      {"plots", list_of(plot()), "What --html and --svg show"},
  };
  for (Key& key : analyses()) sections.push_back(std::move(key));
  return with(keys(sections), "type", "object");
}

// A defined type hides the library's of the same name, whose fields then say nothing.
Schema with_block_fields(Schema schema, const Library& library) {
  const Schema other_names = one("propertyNames", one("not", word(library.names())));
  schema["if"] = one("properties", one("define", other_names));
  const Schema holder = one("properties", one("blocks", map_of(named("block"))));
  schema["then"] = holder;
  schema["then"]["properties"]["define"] = map_of(holder);
  return schema;
}

}  // namespace

std::string json_schema(const Library& library) {
  Schema schema = with_block_fields(diagram(), library);
  schema["$schema"] = "http://json-schema.org/draft-07/schema#";
  schema["title"] = "A Loopwright diagram";
  Schema& definitions = schema["definitions"];
  definitions["expression"] =
      with(of_type({"string", "number", "boolean", "array"}), "items", expression());
  definitions["block"] = block(library);
  definitions["measure"] = measure();
  definitions["checks"] = list_of(check());
  definitions["sweep"] = sweep();
  return schema.dump(2, ' ', false, Schema::error_handler_t::replace) + '\n';
}

}  // namespace loopwright
