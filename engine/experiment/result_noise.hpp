#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "engine/experiment/experiment.hpp"
#include "engine/experiment/signal_noise.hpp"

namespace loopwright {

// How much of each result of one run is noise, by the sizes of the signals that it is taken from.
// It runs the diagram again, and so is only for results that have moved.
class ResultNoise {
 public:
  // `results` has the measures, and what the searches have found with the `given` parameters.
  ResultNoise(Experiment experiment, Numbers given, const NamedValues& results);

  double noise(const std::string& result, std::size_t element, NoiseLevel level);
  // The result without which this one means nothing, as a phase without an amplitude; or "".
  std::string rests_on(const std::string& result) const;
  // Whether this is the time of an extreme, and the signal comes as far near the other time.
  bool is_tied(const std::string& result, std::size_t element, double time, NoiseLevel level);

 private:
  const Yaml& measure_of(const std::string& result) const;
  const Signal& signal_of(const Yaml& written);
  double field(const Yaml& measure, const char* key, double otherwise);
  double end_of(const Yaml& measure);
  double noise_in(const Yaml& written, double end, std::size_t element, NoiseLevel level);
  double of_measure(const std::string& result, std::size_t element, NoiseLevel level);
  double of_fit(const std::string& result, NoiseLevel level);
  std::vector<double> of_formula(const Yaml& written, NoiseLevel level);
  double value(const std::string& result, std::size_t element) const;

  // The model keeps the addresses of these, so they come first.
  std::map<const Yaml*, Syntax> syntaxes_;
  std::deque<Signal> probes_;

  Experiment experiment_;
  Values results_;
  Values first_guesses_;
  Model* model_;
  double end_time_ = 0;
  std::map<std::pair<const Yaml*, double>, std::vector<double>> known_;  // at each level
};

}  // namespace loopwright
