#include "engine/experiment/warnings.hpp"

namespace loopwright {

void RunWarnings::add(const Words& of_one_run) {
  std::map<std::string, Words> added;
  for (const std::string& warning : of_one_run)
    added[warning.substr(0, warning.find(": warning: "))].push_back(warning);
  for (auto& [place, warnings] : added) {
    Words& kept = by_place_[place];
    if (kept.empty() || warnings < kept) kept = std::move(warnings);
  }
}

Words RunWarnings::all() const {
  Words all;
  for (const auto& entry : by_place_)
    all.insert(all.end(), entry.second.begin(), entry.second.end());
  return all;
}

}  // namespace loopwright
