#include "engine/experiment/workbench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "engine/experiment/experiment.hpp"

namespace loopwright {
namespace {

constexpr std::size_t kLongestChain = 64;
// A sweep that feeds its stages makes new ones for ever.
constexpr std::size_t kMostKept = 10'000;

void refuse_cycle(const Request& request, const std::vector<Request>& chain) {
  const auto same_run = [&](const Request& other) {
    return Request{other.file, other.case_name}.key() ==
           Request{request.file, request.case_name}.key();
  };
  const auto first = std::ranges::find_if(chain, same_run);
  if (first == chain.end() && chain.size() <= kLongestChain) return;
  if (first == chain.end()) {
    throw InputError(request.asked_at,
                     fmt::format("stages are chained deeper than the limit of {}", kLongestChain));
  }
  std::string path;
  for (auto link = first; link != chain.end(); ++link)
    path += link->file.filename().string() + " -> ";
  throw InputError(request.asked_at,
                   fmt::format("these diagrams need each other in a cycle: {}{}", path,
                               request.file.filename().string()),
                   "a stage cannot use results that come after it");
}

}  // namespace

Report Workbench::report_of(const Request& request, const Environment& environment,
                            const Diagram* diagram) {
  const std::string key = request.key();
  std::packaged_task<Report()> task([&] {
    return diagram != nullptr ? Experiment(*diagram, request, environment, *this).run()
                              : Experiment(request, environment, *this).run();
  });
  std::shared_future<Report> report = task.get_future().share();
  bool is_mine = true;
  {
    const std::lock_guard lock(mutex_);
    if (const auto known = reports_.find(key); known != reports_.end()) {
      report = known->second;
      is_mine = false;
    } else if (reports_.size() < kMostKept) {
      reports_.emplace(key, report);
    }
  }
  if (is_mine) task();
  while (report.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready)
    environment.poll();
  return report.get();
}

Workbench& Workbench::for_repeats(Variation variation) {
  const std::lock_guard lock(mutex_);
  std::unique_ptr<Workbench>& bench = repeats_[variation];
  if (!bench) {
    bench = std::make_unique<Workbench>();
    bench->variation_ = variation;
    bench->unvaried_ = this;
  }
  return *bench;
}

Values Workbench::outline_of(const Request& request, const Environment& environment,
                             const std::vector<Request>& chain) {
  refuse_cycle(request, chain);
  const std::string key = request.key();
  {
    const std::lock_guard lock(mutex_);
    if (const auto known = outlines_.find(key); known != outlines_.end()) return known->second;
  }
  Values outline = Experiment(request, environment, *this, chain).outline();
  const std::lock_guard lock(mutex_);
  return outlines_[key] = std::move(outline);
}

void Workbench::note(const Model& model) {
  for (const std::filesystem::path& file : model.files()) note_file(file);
  const std::lock_guard lock(mutex_);
  warnings_.insert(model.warnings().begin(), model.warnings().end());
}

void Workbench::note_warnings(const Words& of_one_run) {
  if (of_one_run.empty()) return;
  const std::lock_guard lock(mutex_);
  run_warnings_.add(of_one_run);
}

void Workbench::note_file(const std::filesystem::path& file) {
  const std::lock_guard lock(mutex_);
  files_.insert(file);
}

std::set<std::string> Workbench::warnings() const {
  const std::lock_guard lock(mutex_);
  std::set<std::string> all = warnings_;
  for (std::string& warning : run_warnings_.all()) all.insert(std::move(warning));
  return all;
}

std::set<std::filesystem::path> Workbench::files() const {
  const std::lock_guard lock(mutex_);
  return files_;
}

}  // namespace loopwright
