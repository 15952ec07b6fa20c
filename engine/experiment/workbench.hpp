#pragma once

#include <functional>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "engine/experiment/needs.hpp"
#include "engine/experiment/report.hpp"
#include "engine/experiment/variation.hpp"
#include "engine/experiment/warnings.hpp"

namespace loopwright {

// What the experiments of one command share, across threads: each stage runs only once.
class Workbench {
 public:
  // The report of that run, by this thread unless another has it or is at it. The file is read,
  // unless its diagram is given.
  Report report_of(const Request& request, const Environment& environment,
                   const Diagram* diagram = nullptr);

  // One on which every experiment is varied so.
  Workbench& for_repeats(Variation variation);
  Variation variation() const { return variation_; }
  Workbench& unvaried() { return unvaried_ != nullptr ? *unvaried_ : *this; }

  // The names and sizes of a run's results, without running it. `chain` holds the runs that wait
  // for this one. Throws its input errors, and if it needs itself.
  Values outline_of(const Request& request, const Environment& environment,
                    const std::vector<Request>& chain);

  // Keeps the files that a model has read, and its warnings.
  void note(const Model& model);
  void note_warnings(const Words& of_one_run);
  void note_file(const std::filesystem::path& file);
  std::set<std::filesystem::path> files() const;
  std::set<std::string> warnings() const;

 private:
  mutable std::mutex mutex_;
  std::map<std::string, std::shared_future<Report>> reports_;
  std::map<std::string, Values> outlines_;
  std::set<std::filesystem::path> files_;
  std::set<std::string> warnings_;
  RunWarnings run_warnings_;
  Variation variation_ = Variation::None;
  Workbench* unvaried_ = nullptr;
  std::map<Variation, std::unique_ptr<Workbench>> repeats_;
};

}  // namespace loopwright
