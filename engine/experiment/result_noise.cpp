#include "engine/experiment/result_noise.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace loopwright {
namespace {

// "cycle" and "period", from "cycle.period".
std::string owner_in(const std::string& result) { return result.substr(0, result.find('.')); }
std::string part_in(const std::string& result) {
  return result.substr(std::min(owner_in(result).size() + 1, result.size()));
}

double element_of(const std::vector<double>& numbers, std::size_t element) {
  return numbers.empty() ? 0 : numbers[std::min(element, numbers.size() - 1)];
}

}  // namespace

ResultNoise::ResultNoise(Experiment experiment, Numbers given, const NamedValues& results)
    : experiment_(std::move(experiment)),
      results_(results_of({}, results)),
      first_guesses_(results_of(experiment_.draft().parameters(), {})) {
  for (const std::string& name : experiment_.searches().parameters()) given[name] = value(name, 0);
  model_ = &experiment_.model(given);
  end_time_ = model_->run().end_time;
}

double ResultNoise::value(const std::string& result, std::size_t element) const {
  const auto found = results_.find(result);
  return found == results_.end() ? kNotANumber : element_of(found->second.numbers, element);
}

const Yaml& ResultNoise::measure_of(const std::string& result) const {
  return experiment_.diagram()["measures"].at(owner_in(result));
}

const Signal& ResultNoise::signal_of(const Yaml& written) {
  if (!syntaxes_.contains(&written)) syntaxes_[&written] = parse_expression(written);
  return model_->result_of(syntaxes_[&written]).value();
}

double ResultNoise::field(const Yaml& measure, const char* key, double otherwise) {
  const Yaml* written = measure.find(key);
  const double number = written != nullptr ? signal_of(*written)[0].value() : otherwise;
  return std::isfinite(number) ? number : otherwise;
}

// What a signal does later cannot have put noise into the measure.
double ResultNoise::end_of(const Yaml& measure) {
  return std::clamp(field(measure, "to", field(measure, "at", end_time_)), model_->settings().start,
                    std::max(end_time_, model_->settings().start));
}

double ResultNoise::noise_in(const Yaml& written, double end, std::size_t element,
                             NoiseLevel level) {
  std::vector<double>& noise = known_[{&written, level.of_motion}];
  if (noise.empty())
    noise = signal_noise(*model_, signal_of(written), end, level, probes_.emplace_back());
  return element_of(noise, element);
}

double ResultNoise::noise(const std::string& result, std::size_t element, NoiseLevel level) {
  const Yaml& measure = measure_of(result);
  if (measure.is_map()) return of_measure(result, element, level);
  if (!measure.is_empty()) {
    const std::pair key{&measure, level.of_motion};
    if (!known_.contains(key)) known_[key] = of_formula(measure, level);
    return element_of(known_[key], element);
  }
  if (owner_in(result) == "fit") return of_fit(result, level);
  // A parameter that is found to be 0 has only its first guess for a size.
  const auto guess = first_guesses_.find(result);
  return guess == first_guesses_.end()
             ? 0
             : level.of_size * std::abs(element_of(guess->second.numbers, element));
}

double ResultNoise::of_measure(const std::string& result, std::size_t element, NoiseLevel level) {
  const Yaml& measure = measure_of(result);
  const std::string& type = measure.at("type").text;
  const std::string part = part_in(result);
  const double span = end_time_ - model_->settings().start;
  if (part == "growth_rate" && span > 0) return level.of_size / span;
  if (measure.find("of") == nullptr || part == "count" || part == "period" || part == "start" ||
      part.ends_with("time") || (type == "crossing" && part.empty())) {
    return level.of_motion * std::abs(value(result, element)) +
           1e-12 * span * part.ends_with("time");
  }
  if (contains({"overshoot", "undershoot", "relative", "phase"}, part)) return level.of_motion;

  const double end = end_of(measure);
  const double length = std::max(end - field(measure, "from", model_->settings().start), 0.0);
  const double noise = noise_in(measure.at("of"), end, element, level);
  if (type == "variance" || part == "variance") return noise * noise;
  if (type == "ise") return noise * noise * length;
  if (type == "itae") return noise * length * length / 2;
  if (type == "iae" || type == "integral") return noise * length;
  return part == "sum" ? noise * value(owner_in(result) + ".count", element) : noise;
}

double ResultNoise::of_fit(const std::string& result, NoiseLevel level) {
  const Yaml& residual = experiment_.diagram()["fit"].at("residual");
  const Signal& signal = signal_of(residual);
  double noise = 0;
  if (signal.is_fixed()) {
    for (const double each : of_formula(residual, level)) noise = std::max(noise, each);
  }
  for (std::size_t k = 0; k < signal.width() && !signal.is_fixed(); ++k)
    noise = std::max(noise, noise_in(residual, end_time_, k, level));
  if (result == "fit.sum_of_squares") return noise * noise * value("fit.points", 0);
  return result == "fit.rms" ? noise : 0;
}

// Each result that it reads is moved by its noise in turn.
std::vector<double> ResultNoise::of_formula(const Yaml& written, NoiseLevel level) {
  const Syntax syntax = parse_expression(written);
  const Readings readings = model_->readings();
  const auto evaluate = [&](const Values& changed) {
    System scratch;
    Diagnostics ignored;
    const Readings mixed = readings_of(changed, readings);
    Evaluator evaluator(scratch, mixed.look_up, ignored);
    std::vector<double> numbers;
    for (const Expr& element : evaluator(syntax)) numbers.push_back(element.value());
    return numbers;
  };
  // As plain numbers, so that evaluating adds nothing to the model.
  Values inputs;
  syntax.for_each_name([&](const Syntax& name) {
    const auto meaning = readings.look_up(name);
    if (!meaning || meaning->value == nullptr || inputs.contains(name.text)) return;
    Value& input = inputs[name.text];
    input.rows = meaning->value->is_matrix() ? meaning->value->rows() : 0;
    for (const Expr& element : *meaning->value) input.numbers.push_back(element.value());
  });
  const std::vector<double> plain = evaluate(inputs);
  std::vector<double> total(plain.size());
  for (const auto& entry : inputs) {
    const std::string& name = entry.first;
    const bool is_measure = !measure_of(name).is_empty();
    const bool is_found = contains(experiment_.searches().parameters(), name) ||
                          experiment_.diagram()["needs"].find(owner_in(name)) != nullptr;
    if (!is_measure && !is_found) continue;
    Values changed = inputs;
    std::vector<double>& numbers = changed[name].numbers;
    for (std::size_t k = 0; k < numbers.size(); ++k) {
      // Unequal shares, or the difference of two elements would show none.
      const double share = 1 - std::fmod(static_cast<double>(k) * std::numbers::phi, 1);
      numbers[k] += share * (is_measure ? noise(name, k, level) : level.of_motion * numbers[k]);
    }
    std::vector<double> moved;
    Diagnostics().attempt([&] { moved = evaluate(changed); });
    for (std::size_t k = 0; k < total.size() && moved.size() == total.size(); ++k) {
      // A truth that flips is no noise.
      const bool flips = plain[k] == std::round(plain[k]) && moved[k] == std::round(moved[k]);
      if (std::isfinite(moved[k] - plain[k]) && !flips) total[k] += std::abs(moved[k] - plain[k]);
    }
  }
  return total;
}

std::string ResultNoise::rests_on(const std::string& result) const {
  const std::string& type = measure_of(result).at("type").text;
  const std::string owner = owner_in(result);
  const std::string part = part_in(result);
  if (part == "standard_error" && type.empty()) return "fit.rms";
  if (type == "step_response" && part == "peak_time") return owner + ".overshoot";
  if (type == "deviation" && part == "time") return owner;
  return type == "oscillation" || part == "phase" ? owner + ".amplitude" : "";
}

bool ResultNoise::is_tied(const std::string& result, std::size_t element, double time,
                          NoiseLevel level) {
  const Yaml& measure = measure_of(result);
  const std::string& type = measure.at("type").text;
  if (!contains({"maximum", "minimum"}, type) || part_in(result) != "time") return false;
  // Ever closer on both sides, since the extreme may be at a jump.
  const double start = model_->settings().start;
  const double first = field(measure, "from", start);
  std::vector<double> times{std::clamp(time, start, end_time_)};
  for (int k = 8; k < 40; ++k) {
    const double reach = std::ldexp(time - start, -k);
    if (time - reach >= first && time - reach <= end_time_) times.push_back(time - reach);
    if (time + reach <= end_of(measure)) times.push_back(time + reach);
  }
  std::ranges::sort(times);
  const Signal& signal = signal_of(measure.at("of"));
  const std::vector<double> values = model_->sample(signal, times);
  const double allowed = noise(owner_in(result), element, level);
  for (std::size_t k = element; k < values.size(); k += signal.width()) {
    if (std::abs(values[k] - value(owner_in(result), element)) <= allowed) return true;
  }
  return false;
}

}  // namespace loopwright
