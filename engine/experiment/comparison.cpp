#include "engine/experiment/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace loopwright {
namespace {

constexpr double kLargestMove = 0.01;
constexpr int kAllDigits = 15;

// As a part of the larger. Infinite if only one is a finite number.
double move_between(double a, double b) {
  if (a == b || (std::isnan(a) && std::isnan(b))) return 0;
  if (!std::isfinite(a) || !std::isfinite(b)) return kInfinity;
  return std::abs(a - b) / std::max(std::abs(a), std::abs(b));
}

int digits_after(double move) {
  return static_cast<int>(std::clamp<double>(std::floor(-std::log10(move)), 0, kAllDigits));
}

std::string number_text(double value, double origin) {
  return std::isnan(value) ? "missing"
                           : fmt::format("{:.{}g}", value, origin == 0 ? 8 : kAllDigits);
}

// Whether the repeats cannot tell it from 0: they do not agree, or it shrinks with each.
bool heads_for_zero(const std::vector<double>& values) {
  const double best = values.back();
  if (best == 0) return true;
  const double disagreement = values.size() > 2 ? move_between(values[1], best) : kLargestMove * 3;
  return disagreement > 0.3 ||
         (disagreement > 2 * kLargestMove && std::abs(best) < 0.3 * std::abs(values[0]));
}

class Comparison {
 public:
  Comparison(const std::vector<Take>& takes, const Numbers& parameters, const RunSettings& settings)
      : takes_(takes), parameters_(parameters), noises_(takes.size()), settings_(settings) {
    for (const Take& take : takes) results_.push_back(results_of({}, take.results));
    const double rtol = is_fixed_step(settings.solver) ? 0 : settings.tolerance.relative;
    // A small value on which the repeats agree is owed all that the tolerance promises. One that is
    // 0 shows the whole run's error, which builds up to far more than that of a step.
    of_a_value_ = {std::clamp(10 * rtol, 1e-8, 1e-5), 1e-12};
    of_a_zero_ = {std::clamp(10 * rtol, 1e-3, kLargestMove), std::clamp(10 * rtol, 1e-8, 1e-5)};
  }

  void judge(const std::string& result, std::size_t width, Verification& verification) {
    const Words names = element_names(result, width);
    for (std::size_t element = 0; element < width; ++element) {
      const std::vector<double> values = values_of(result, element);
      if (std::ranges::all_of(values, [](double value) { return std::isnan(value); })) continue;
      const double origin = origin_of(values);
      double largest = 0;
      bool holds = true;
      for (std::size_t k = values.size(); k-- > 1;) {
        const double move = move_between(values[0] - origin, values[k] - origin);
        largest = std::max(largest, move);
        if (!holds || move <= kLargestMove || is_noise(result, element, k)) continue;
        holds = false;
        verification.faults.push_back(fmt::format("'{}' is {}, but {} {}", names[element],
                                                  number_text(values[0], origin),
                                                  number_text(values[k], origin), takes_[k].how));
      }
      verification.digits.emplace_back(names[element], digits_after(largest));
      if (holds && largest > kLargestMove) verification.noise.push_back(names[element]);
    }
  }

 private:
  // A time in a run that starts late is judged from that start.
  double origin_of(const std::vector<double>& values) const {
    const auto is_a_time = [&](double value) {
      return value >= settings_.start && value <= settings_.stop;
    };
    return settings_.starts_late() && std::ranges::all_of(values, is_a_time) ? settings_.start : 0;
  }

  std::vector<double> values_of(const std::string& result, std::size_t element) const {
    std::vector<double> values;
    for (const Values& results : results_) {
      const auto found = results.find(result);
      const bool exists = found != results.end() && element < found->second.numbers.size();
      values.push_back(exists ? found->second.numbers[element] : kNotANumber);
    }
    return values;
  }

  ResultNoise& noise_of(std::size_t take) {
    if (!noises_[take]) {
      noises_[take] = std::make_unique<ResultNoise>(takes_[take].experiment(), parameters_,
                                                    takes_[take].results);
    }
    return *noises_[take];
  }

  bool is_noise(const std::string& result, std::size_t element, std::size_t take) {
    try {
      return is_within_noise(result, element, take);
    } catch (const SimulationError&) {
      return false;  // a run that diverges has no sizes to excuse a move by
    }
  }

  // Sizes come from the best take, since a wrong run may be wrong by far more than its signals.
  bool is_within_noise(const std::string& result, std::size_t element, std::size_t take) {
    ResultNoise& best = noise_of(takes_.size() - 1);
    const std::vector<double> values = values_of(result, element);
    const NoiseLevel level = heads_for_zero(values) ? of_a_zero_ : of_a_value_;
    const double move = std::abs(values[0] - values[take]);
    const double origin = origin_of(values);
    const double noise_of_time =
        level.of_motion * std::abs(values[0] - origin) + settings_.scale().resolution(origin);
    if (move <= (origin != 0 ? noise_of_time : best.noise(result, element, level))) return true;
    if (result.ends_with(".phase") && 2 * std::numbers::pi - move <= kLargestMove) return true;
    if (const std::string base = best.rests_on(result); !base.empty()) {
      const std::vector<double> sizes = values_of(base, element);
      const double noise = best.noise(base, element, of_a_zero_);
      const auto is_nothing = [&](double size) { return !(std::abs(size) > noise); };
      return is_nothing(sizes[0]) && is_nothing(sizes[take]) &&
             !(move_between(sizes[0], sizes[take]) <= kLargestMove && sizes[0] != 0);
    }
    if (!std::isfinite(move)) return false;
    return noise_of(values[0] > values[take] ? 0 : take)
        .is_tied(result, element, std::min(values[0], values[take]), of_a_zero_);
  }

  const std::vector<Take>& takes_;
  const Numbers& parameters_;
  std::vector<Values> results_;
  std::vector<std::unique_ptr<ResultNoise>> noises_;
  const RunSettings& settings_;
  NoiseLevel of_a_value_, of_a_zero_;
};

}  // namespace

void compare_results(const std::vector<Take>& takes, const Numbers& parameters,
                     const RunSettings& settings, Verification& verification) {
  Comparison comparison(takes, parameters, settings);
  for (const auto& [name, value] : takes[0].results)
    comparison.judge(name, value.numbers.size(), verification);
}

void compare_verdicts(const std::vector<Verdict>& first, const std::vector<Verdict>& repeated,
                      const std::string& how, Verification& verification) {
  for (std::size_t k = 0; k < std::min(first.size(), repeated.size()); ++k) {
    if (first[k].passed == repeated[k].passed) continue;
    verification.faults.push_back(fmt::format(
        "the check '{}' {} {} ({})", first[k].check,
        first[k].passed ? "passes, but fails" : "fails, but passes", how, repeated[k].actual));
  }
}

}  // namespace loopwright
