#include "engine/model/check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "solvers/time_scale.hpp"

namespace loopwright {
namespace {

std::string shown(const Signal& value) {
  constexpr std::size_t kMostShown = 8;
  std::string text;
  for (std::size_t k = 0; k < std::min(value.width(), kMostShown); ++k) {
    text += fmt::format("{}{:.10g}", k > 0 ? ", " : "", value[k].value() + 0.0);
  }
  if (value.width() > kMostShown) text += ", ...";
  return value.width() == 1 ? text : "[" + text + "]";
}

// As it is written. The place of a list is only its bracket.
std::string text_of(const Yaml& written) {
  if (!written.is_list()) return written.text;
  std::string text;
  for (const Yaml& item : written.items) text += (text.empty() ? "" : ", ") + text_of(item);
  return "[" + text + "]";
}

bool holds(const Signal& condition) {
  return condition.width() > 0 && std::ranges::all_of(condition, [](const Expr& element) {
           return element.value() != 0 && !std::isnan(element.value());
         });
}

bool is_condition(const Syntax& syntax) {
  if (syntax.kind != Syntax::Kind::Chain) return syntax.kind != Syntax::Kind::Number;
  return !contains({"+", "-", "*", "/", "^"}, syntax.operators[0]);
}

// Half a unit in the last digit of a number as it is written.
double rounding_of(const std::string& number) {
  const std::size_t exponent_at = std::min(number.find_first_of("eE"), number.size());
  const std::size_t point = std::min(number.find('.'), exponent_at - 1);
  const int exponent = exponent_at < number.size()
                           ? static_cast<int>(std::strtol(&number[exponent_at + 1], nullptr, 10))
                           : 0;
  return 0.5 * std::pow(10.0, exponent - static_cast<int>(exponent_at - 1 - point));
}

std::optional<double> as_number(const Yaml& written) {
  Syntax syntax;
  Diagnostics().attempt([&] { syntax = parse_expression(written); });
  if (syntax.kind == Syntax::Kind::Number) return syntax.number;
  const bool is_negative = syntax.text == "-" && syntax.operands[0].kind == Syntax::Kind::Number;
  return is_negative ? std::optional(-syntax.operands[0].number) : std::nullopt;
}

}  // namespace

Check::Check(const Yaml& written) : written_(written) {
  const bool compares = written.is_map() && written.find("that") == nullptr;
  Diagnostics faults;
  if (compares) {
    check_keys(written, {"measure", "equals", "within", "printed", "printed_within", "reason"},
               "a check", faults);
    faults.throw_if_any();
    subject_ = parse_expression(written.require("measure", "a check"));
    equals_ = parse_expression(written.require("equals", "a check"));
    within_ = read_margin(written.require("within", "a check"));
    if (const Yaml* margin = written.find("printed_within")) printed_within_ = read_margin(*margin);
  } else {
    check_keys(written, {"that", "printed", "reason"}, "a check", faults);
    subject_ = parse_expression(written.is_map() ? written.at("that") : written);
    if (!is_condition(subject_)) {
      faults.add(subject_.place, "this is a value, and a check is a condition",
                 "compare it with something, as in 'iae < 6'");
    }
  }
  for (const char* key : {"printed", "reason"}) {
    if (const Yaml* text = written.find(key)) text->as_text(fmt::format("'{}'", key));
  }
  if (written.find("reason") != nullptr && written.find("printed") == nullptr) {
    faults.add(written.at("reason").place, "a reason explains why a printed value differs",
               "add 'printed: ...'");
  }
  faults.throw_if_any();
}

Check::Margin Check::read_margin(const Yaml& written) {
  Yaml amount = written;
  const bool is_percent = amount.text.ends_with('%');
  if (is_percent) amount.text.back() = ' ';
  return {parse_expression(amount), is_percent};
}

Signal Check::size_of(const Margin& margin, const Signal& about, const Evaluate& evaluate) {
  const Signal amount = evaluate(margin.amount);
  return margin.is_percent ? amount / 100 * abs(about) : amount;
}

std::string Check::subject_text() const {
  return text_of(written_.is_map() ? written_.at(equals_ ? "measure" : "that") : written_);
}

Words Check::names_in(const Syntax& syntax, const std::string& text, const Evaluate& evaluate) {
  Words names;
  if (syntax.kind == Syntax::Kind::Vector) {
    for (const Syntax& item : syntax.operands)
      std::ranges::move(names_in(item, std::string(item.place.text()), evaluate),
                        std::back_inserter(names));
    return names;
  }
  const std::size_t width = evaluate(syntax).width();
  const std::string whole = syntax.kind == Syntax::Kind::Name ? text : "(" + text + ")";
  for (std::size_t k = 0; k < width; ++k)
    names.push_back(width == 1 ? text : fmt::format("{}[{}]", whole, k));
  return names;
}

void Check::for_each_name(const std::function<void(const Syntax&)>& action) const {
  subject_.for_each_name(action);
  if (equals_) equals_->for_each_name(action);
  if (within_) within_->amount.for_each_name(action);
  if (printed_within_) printed_within_->amount.for_each_name(action);
}

Verdict Check::judge(const Readings& readings) const {
  System scratch;
  Diagnostics faults;
  Evaluator evaluator(scratch, readings.look_up, faults);
  evaluator.keep_branches();
  const Evaluate evaluate = [&](const Syntax& syntax) -> Signal {
    Signal value = evaluator(syntax);
    if (value.is_fixed()) return value;
    evaluator.complain(syntax.place, "a check reads measures and parameters, but no signals",
                       "measure the signal first, as with {type: maximum, of: ...}");
    return kNotANumber;
  };
  Words missing;
  for_each_name([&](const Syntax& name) {
    faults.attempt([&] { evaluate(name); });
    const std::string reason = readings.why_missing(name.text);
    const std::string note = fmt::format("{} is missing: {}", name.text, reason);
    if (!reason.empty() && !contains(missing, note)) missing.push_back(note);
  });
  faults.throw_if_any();

  Verdict verdict;
  verdict.place = written_.place.label();
  if (const Yaml* printed = written_.find("printed")) {
    verdict.printed = {printed->text, written_.find("reason") == nullptr,
                       written_.at("reason").text};
  }
  if (evaluator.is_doubtful()) {
    verdict.check = subject_text();
  } else if (equals_) {
    try {
      compare(evaluate, verdict);
    } catch (const WidthError& error) {
      faults.add(written_.place, error.what());
    }
  } else {
    verdict.check = verdict.expected = subject_text();
    verdict.passed = holds(evaluate(subject_));
    Words values;
    subject_.for_each_name([&](const Syntax& name) {
      const std::string value = fmt::format("{} = {}", name.text, shown(evaluate(name)));
      if (readings.look_up(name) && !contains(values, value)) values.push_back(value);
    });
    verdict.actual = join_words(values);
  }
  faults.throw_if_any();
  if (!missing.empty()) {
    verdict.passed = false;
    verdict.actual = join_words(missing);
  }
  if (verdict.printed && !verdict.passed) verdict.printed->agrees = false;
  return verdict;
}

void Check::compare(const Evaluate& evaluate, Verdict& verdict) const {
  if (!equals_ || !within_) return;
  const Signal actual = evaluate(subject_);
  const Signal expected = evaluate(*equals_);
  const Signal margin = size_of(*within_, expected, evaluate);
  const Signal is_met = equal(actual, expected) ||
                        (abs(actual - expected) <= margin && abs(actual - expected) < kInfinity);
  verdict.passed = holds(is_met);
  verdict.expected = fmt::format("{} within {}", shown(expected), text_of(written_.at("within")));
  verdict.check = fmt::format("{} = {}", subject_text(), verdict.expected);
  verdict.actual = shown(actual);
  if (!verdict.passed && actual.width() > 1) {
    constexpr std::size_t kMostNamed = 4;
    const Words names = names_in(subject_, subject_text(), evaluate);
    Words misses;
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (holds(is_met[k])) continue;
      misses.push_back(
          fmt::format("{} is {} and not {}", names[k], shown(actual[k]), shown(expected[k])));
    }
    const std::size_t more = misses.size() - std::min(misses.size(), kMostNamed);
    misses.resize(misses.size() - more);
    if (more > 0) misses.push_back(fmt::format("{} more miss", more));
    for (const std::string& miss : misses) verdict.actual += "; " + miss;
  }
  if (actual.width() == 1) verdict.value = actual[0].value();

  const auto printed = verdict.printed ? as_number(written_.at("printed")) : std::nullopt;
  if (!printed || !verdict.printed || !verdict.printed->agrees || !verdict.passed) return;
  const Signal room = printed_within_ ? size_of(*printed_within_, *printed, evaluate)
                                      : margin + rounding_of(verdict.printed->value);
  if (holds(abs(actual - *printed) <= room)) return;
  verdict.passed = false;
  verdict.actual +=
      fmt::format(", which is not the printed {}; give the 'reason'", verdict.printed->value);
}

std::vector<Check> read_checks(const Yaml& list, Diagnostics& diagnostics) {
  std::vector<Check> checks;
  diagnostics.attempt([&] {
    for (const Yaml& item : list.as_list("'checks'")) {
      diagnostics.attempt([&] { checks.emplace_back(item); });
    }
  });
  return checks;
}

}  // namespace loopwright
