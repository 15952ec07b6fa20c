#include "engine/experiment/sweep_plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "engine/data/number_table.hpp"
#include "engine/support/text_file.hpp"
#include "solvers/sampling.hpp"

namespace loopwright {
namespace {

constexpr double kMostRuns = 1e10;

// So that 0.1 to 0.5 passes through 0.3, and not 0.30000000000000004.
double as_on_paper(double value) {
  const std::string digits = fmt::format("{:.15g}", value);
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

bool picks(const Yaml& map, const std::string& key, const std::string& plain,
           const std::string& other) {
  const Yaml* choice = map.find(key);
  if (choice == nullptr || choice->text == plain) return false;
  if (choice->text == other) return true;
  throw InputError(choice->place, fmt::format("'{}' cannot be '{}'", key, choice->text),
                   suggest(choice->text, {plain, other}));
}

void require_keys(const Yaml& map, const Words& known, const std::string& subject) {
  Diagnostics faults;
  check_keys(map, known, subject, faults);
  faults.throw_if_any();
}

// The values are found once, before any run.
void refuse_swept_names(const Yaml& values, const Words& swept, const std::string& own = "") {
  for (const Yaml& item : values.items) refuse_swept_names(item, swept, own);
  for (const YamlEntry& entry : values.entries) {
    if (entry.key != "scale" || own.empty())
      refuse_swept_names(entry.value, swept, own.empty() ? entry.key : own);
  }
  if (!values.is_scalar()) return;
  parse_expression(values).for_each_name([&](const Syntax& name) {
    if (name.text == own || !contains(swept, name.text)) return;
    throw InputError(
        name.place,
        fmt::format("'{}' is swept too, so the values of '{}' cannot follow it", name.text, own),
        "sweep a ratio, and write the parameter as an expression over both");
  });
}

}  // namespace

SweepPlan::SweepPlan(const Yaml& sweep, Model& model, Diagnostics& diagnostics) : model_(&model) {
  const std::size_t faults = diagnostics.count();
  diagnostics.attempt([&] {
    sweep.as_map("'sweep'");
    require_keys(sweep, {"over", "rows", "draws", "sampling", "seed", "checks", "may_fail"},
                 "'sweep'");
    if (const Yaml* draws = sweep.find("draws")) draws_ = whole_number(*draws, 1);
    if (const Yaml* seed = sweep.find("seed")) seed_ = whole_number(*seed, 0);
    is_latin_ = picks(sweep, "sampling", "random", "latin_hypercube");
    may_fail_ = picks(sweep, "may_fail", "false", "true");
    if (const Yaml* file = sweep.find("rows")) read_rows(*file);
    for (const YamlEntry& entry : sweep.at("over").as_map("'over'")) {
      diagnostics.attempt([&] { read_values(entry); });
    }
    if (diagnostics.count() > faults) return;
    refuse_swept_names(sweep.at("over"), names_);
    if (names_.empty()) {
      throw InputError(sweep.place, "the sweep varies nothing", "add 'over: {name: [1, 2, 3]}'");
    }
    if (std::ranges::count(columns_, kDraws, &Column::axis) > 0) {
      add_axis(draws_, sweep.at("draws").place);
      return;
    }
    for (const char* key : {"draws", "sampling", "seed"}) {
      if (sweep.find(key) == nullptr) continue;
      throw InputError(sweep.at(key).place,
                       fmt::format("'{}' is for random parameters, and there are none", key),
                       "for noise, sweep over 'simulation.seed: {from: 1, to: 100}'");
    }
  });
  checks_ = read_checks(sweep.at("checks"), diagnostics);
}

double SweepPlan::number(const Yaml& written, double otherwise) {
  const std::optional<Value> value = model_->fixed_value(parse_expression(written));
  if (!value) return otherwise;
  if (value->numbers.size() == 1 && std::isfinite(value->numbers[0])) return value->numbers[0];
  throw InputError(written.place, "this must be one finite number");
}

std::uint64_t SweepPlan::whole_number(const Yaml& written, double least) {
  const double value = number(written, 2);
  if (value >= least && value <= 1e15 && value == std::floor(value))
    return static_cast<std::uint64_t>(value);
  throw InputError(written.place,
                   fmt::format("this must be a whole number from {} to 1e15", least));
}

std::size_t SweepPlan::add_axis(std::uint64_t length, const Place& place) {
  if (length == 0) throw InputError(place, "there are no values to sweep over");
  if (static_cast<double>(size_) * static_cast<double>(length) > kMostRuns) {
    throw InputError(place,
                     fmt::format("the sweep has more than the limit of {:g} runs", kMostRuns));
  }
  size_ *= length;
  lengths_.push_back(length);
  return lengths_.size() - 1;
}

void SweepPlan::add_column(const std::string& name, const Place& place, Column column) {
  if (contains(names_, name)) throw InputError(place, fmt::format("'{}' is swept twice", name));
  const Words settings{"simulation.seed",    "simulation.start", "simulation.stop",
                       "simulation.step",    "simulation.rtol",  "simulation.atol",
                       "simulation.max_step"};
  if (contains(settings, "simulation." + name) &&
      model_->diagram()["parameters"].find(name) == nullptr) {
    throw InputError(place, fmt::format("there is no parameter named '{}'", name),
                     "write simulation." + name);
  }
  if (!contains(settings, name))
    require_parameter(model_->diagram(), {Yaml::Kind::Scalar, place, name, {}, {}});
  if (name == "simulation.seed" && column.axis != kDraws) {
    // A range has its largest values at its ends.
    const std::uint64_t count = lengths_[column.axis];
    for (std::uint64_t k = 0; k < count; k = k < 1000 ? k + 1 : std::max(k + 1, count - 1)) {
      if (std::abs(column.value(k)) <= kLargestSeed) continue;
      throw InputError(place, fmt::format("a seed must be at most {:.0f} in size", kLargestSeed),
                       "larger ones cannot be told apart");
    }
  }
  names_.push_back(name);
  columns_.push_back(std::move(column));
}

void SweepPlan::read_rows(const Yaml& written) {
  const Yaml* text = model_->diagram()["parameters"].at(written.text).find("text");
  const Yaml& file = text != nullptr ? *text : written;
  files_.push_back(path_from(file.place, file.as_text("'rows'")));
  const auto table =
      std::make_shared<const NumberTable>(read_number_table(files_.back(), file.place));
  const std::size_t axis = add_axis(table->rows.size(), file.place);
  for (std::size_t k = 0; k < table->names.size(); ++k) {
    add_column(table->names[k], file.place,
               {axis, [table, k](std::uint64_t row) { return table->rows[row][k]; }});
  }
}

void SweepPlan::read_values(const YamlEntry& entry) {
  if (entry.value.find("uniform") != nullptr || entry.value.find("normal") != nullptr) {
    return read_distribution(entry);
  }
  if (entry.value.is_map()) return read_range(entry);
  if (entry.key == "simulation.seed" && entry.value.text == "each_draw") {
    if (draws_ == 0)
      throw InputError(entry.value.place, "there are no draws", "add 'draws: 100' beside 'over'");
    return add_column(entry.key, entry.place,
                      {kDraws, [](std::uint64_t draw) { return static_cast<double>(draw); }});
  }
  const Value list = model_->fixed_value(parse_expression(entry.value)).value_or(Value{{1}, 0, ""});
  if (list.rows > 0) {
    throw InputError(entry.value.place, "a swept value is one number, and not a vector",
                     "sweep an index, and pick the vector with it");
  }
  add_column(entry.key, entry.place,
             {add_axis(list.numbers.size(), entry.value.place),
              [list](std::uint64_t k) { return list.numbers[k]; }});
}

void SweepPlan::read_range(const YamlEntry& entry) {
  const Yaml& range = entry.value;
  require_keys(range, {"from", "to", "count", "scale", "uniform", "normal"}, "a range");
  const double from = number(range.require("from", "a range"), 1);
  const double to = number(range.require("to", "a range"), from);
  const bool is_log = picks(range, "scale", "linear", "log");
  if (is_log && !(from * to > 0)) {
    throw InputError(range.place, "a log range cannot reach or pass 0",
                     "give both ends the same sign");
  }
  const bool is_whole =
      !is_log && from == std::floor(from) && to == std::floor(to) && std::abs(to - from) < 1e15;
  const std::uint64_t count =
      range.find("count") == nullptr && is_whole
          ? static_cast<std::uint64_t>(std::abs(to - from)) + 1
          : whole_number(range.require("count", "a range"), from == to ? 1 : 2);
  const auto value = [=](std::uint64_t position) {
    if (position == 0 || position + 1 == count) return position == 0 ? from : to;
    const auto k = static_cast<double>(position);
    const auto last = static_cast<double>(count - 1);
    return as_on_paper(is_log ? from * std::pow(to / from, k / last)
                              : (from * (last - k) + to * k) / last);
  };
  add_column(entry.key, entry.place, {add_axis(count, range.place), value});
}

void SweepPlan::read_distribution(const YamlEntry& entry) {
  const YamlEntry& law = entry.value.entries[0];
  const bool is_normal = law.key == "normal";
  if (entry.value.entries.size() != 1 || law.value.items.size() != 2) {
    throw InputError(entry.value.place, "a distribution takes two numbers",
                     "write {uniform: [low, high]} or {normal: [mean, deviation]}");
  }
  const double first = number(law.value.items[0], -1e300);
  const double second = number(law.value.items[1], 1e300);
  if (second < (is_normal ? 0 : first)) {
    throw InputError(law.value.items[1].place, is_normal ? "a deviation cannot be negative"
                                                         : "the high end is below the low one");
  }
  if (draws_ == 0)
    throw InputError(law.place, "the sweep does not say how many to draw",
                     "add 'draws: 100' beside 'over'");
  const auto value = [=, key = mix(seed_, hash_text(entry.key)), draws = draws_,
                      latin = is_latin_](std::uint64_t draw) {
    const double part = latin ? latin_hypercube(key, draw, draws) : unit_interval(mix(key, draw));
    return is_normal ? first + second * normal_quantile(part) : std::lerp(first, second, part);
  };
  add_column(entry.key, entry.place, {kDraws, value});
}

std::vector<double> SweepPlan::row(std::uint64_t index) const {
  std::vector<std::uint64_t> positions(lengths_.size());
  for (std::size_t axis = lengths_.size(); axis-- > 0; index /= lengths_[axis]) {
    positions[axis] = index % lengths_[axis];
  }
  std::vector<double> values;
  for (const Column& column : columns_) {
    values.push_back(
        column.value(column.axis == kDraws ? positions.back() : positions[column.axis]));
  }
  return values;
}

}  // namespace loopwright
