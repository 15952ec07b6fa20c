#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/compile/evaluator.hpp"

namespace loopwright {

// What the names in a check mean.
struct Readings {
  Evaluator::Lookup look_up;
  std::function<std::string(const std::string& name)> why_missing;
};

struct Verdict {
  // What a source prints, beside what the check asserts.
  struct Printed {
    std::string value;
    bool agrees;
    std::string reason;
  };

  std::string check;
  std::string place;
  bool passed = false;
  std::string expected;
  std::string actual;
  std::optional<double> value;  // of the measure, if one is compared
  std::optional<Printed> printed;
};

class Check {
 public:
  // Throws if it is wrongly written.
  explicit Check(const Yaml& written);

  void for_each_name(const std::function<void(const Syntax&)>& action) const;
  // Throws if a name means nothing, or is not one result.
  Verdict judge(const Readings& readings) const;

 private:
  struct Margin {
    Syntax amount;
    bool is_percent = false;
  };
  using Evaluate = std::function<Signal(const Syntax&)>;

  static Margin read_margin(const Yaml& written);
  static Signal size_of(const Margin& margin, const Signal& about, const Evaluate& evaluate);
  // One for each element of the value of a syntax, which is written as `text`.
  static Words names_in(const Syntax& syntax, const std::string& text, const Evaluate& evaluate);
  std::string subject_text() const;
  void compare(const Evaluate& evaluate, Verdict& verdict) const;

  Yaml written_;
  Syntax subject_;  // the condition, or the measure
  std::optional<Syntax> equals_;
  std::optional<Margin> within_, printed_within_;
};

std::vector<Check> read_checks(const Yaml& list, Diagnostics& diagnostics);

}  // namespace loopwright
