#pragma once

#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "engine/page/chapter.hpp"

namespace loopwright::cli {

// What --html and --svg ask for.
class PictureFiles {
 public:
  // Makes the folder, to fail early. The page must be among `outputs`, which commit it.
  PictureFiles(std::string command, const Options& options, const Environment& environment,
               Workbench& workbench, Outputs& outputs);

  bool are_wanted() const { return !options_.html.empty() || !options_.svg.empty(); }
  Illustrator illustrator() const { return {options_.overrides(), environment_, workbench_}; }
  void write(const Chapter& chapter, bool is_partial = false);
  void write_suite(std::vector<Chapter> chapters);

 private:
  std::string plot_path(const std::string& name, std::size_t number) const;
  void write_plots(const std::string& name, const Words& plots);

  std::string command_;
  const Options& options_;
  const Environment& environment_;
  Workbench& workbench_;
  Outputs& outputs_;
  std::map<std::string, std::size_t> counts_;  // of the files with each name
};

}  // namespace loopwright::cli
