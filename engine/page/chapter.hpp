#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/experiment/suite.hpp"
#include "engine/plot/run_figures.hpp"
#include "engine/plot/sweep_table.hpp"

namespace loopwright {

// What a page says about one diagram.
struct Chapter {
  std::string file;
  std::optional<Diagram> diagram = {};  // unless it cannot be read
  std::vector<SuiteEntry> entries = {};
  std::optional<Linearized> analysis = {};
  Words plots = {};  // as SVG
  Words notes = {};
};

// Makes the chapters of one command. Plots of signals cost each case one more run.
class Illustrator {
 public:
  Illustrator(Overrides overrides, Environment environment, Workbench& workbench)
      : overrides_(std::move(overrides)),
        environment_(std::move(environment)),
        workbench_(workbench) {}

  // With `shows_fit`, a fit is shown even if the diagram lists its plots.
  Chapter of_run(const Diagram& diagram, const SuiteEntry& entry, bool shows_fit) const;
  Chapter of_sweep(const Diagram& diagram, const SuiteEntry& entry,
                   const plot::SweepTable& table) const;
  static Chapter of_analysis(const Diagram& diagram, const SuiteEntry& entry,
                             const Linearized& analysis);
  // One for each file. Its sweeps run again too.
  std::vector<Chapter> of_suite(const std::vector<SuiteEntry>& entries, std::size_t jobs) const;

 private:
  plot::Pictures run_pictures(const Diagram& diagram, const SuiteEntry& entry, plot::Detail detail,
                              bool shows_fit) const;
  plot::Figures sweep_figures(const Diagram& diagram, const SuiteEntry& entry,
                              const plot::SweepTable& table) const;
  plot::Pictures suite_pictures(const Diagram& diagram, const SuiteEntry& entry,
                                std::size_t jobs) const;
  void illustrate(Chapter& chapter, std::size_t jobs) const;
  Request request_of(const SuiteEntry& entry) const {
    return {entry.file, entry.case_name, overrides_};
  }

  Overrides overrides_;
  Environment environment_;
  Workbench& workbench_;
};

}  // namespace loopwright
