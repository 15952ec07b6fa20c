#include "cli/pictures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "engine/page/page.hpp"

namespace loopwright::cli {
namespace {

namespace fs = std::filesystem;

bool is_plain(char letter, std::string_view others) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
         others.find(letter) != std::string_view::npos;
}

std::string shell_word(const std::string& word) {
  if (std::ranges::all_of(word, [](char letter) { return is_plain(letter, "_-+=.,:/"); }))
    return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

// With the flags that bear on the results, and so the same for any number of jobs.
std::string command_line(const std::string& command, const Options& options) {
  std::string line = "loopwright " + command;
  const auto add = [&](const std::string& flag, const std::string& value) {
    if (!value.empty()) line += (flag.empty() ? " " : " --" + flag + " ") + shell_word(value);
  };
  add("", options.file);
  for (const std::string& path : options.paths) add("", path);
  add("case", options.case_name);
  for (const std::string& assignment : options.sets) add("set", assignment);
  for (const auto& [key, texts] : options.keys) {
    std::string flag = key.substr(key.find('.') + 1);
    std::ranges::replace(flag, '_', '-');
    for (const std::string& text : texts) add(flag == "equations" ? "equation" : flag, text);
  }
  for (const auto& [flag, text] : options.taps) add(flag, text);
  for (const std::string& blocks : options.as_unity) add("as-unity", blocks);
  if (options.verifies) line += " --verify";
  add("filter", options.filter);
  if (options.time_limit < kInfinity) add("time-limit", fmt::format("{}", options.time_limit));
  for (const std::string& plugin : options.plugins) add("plugin", plugin);
  return line;
}

std::string file_name(std::string text) {
  const auto is_unfit = [](char letter) {
    return static_cast<unsigned char>(letter) < 0x80 && !is_plain(letter, "_-");
  };
  std::ranges::replace_if(text, is_unfit, '_');
  return text;
}

}  // namespace

PictureFiles::PictureFiles(std::string command, const Options& options,
                           const Environment& environment, Workbench& workbench, Outputs& outputs)
    : command_(std::move(command)),
      options_(options),
      environment_(environment),
      workbench_(workbench),
      outputs_(outputs) {
  if (!options.html.empty()) time_of_making();  // to fail early
  outputs.supersede(partial_page_name(options.html));
  if (options.svg.empty()) return;
  std::error_code error;
  fs::create_directories(options.svg, error);
  if (error) {
    throw InputError({},
                     fmt::format("cannot make the folder '{}': {}", options.svg, error.message()));
  }
  // The names of the plots are known only after the run.
  const OutputFile trial((fs::path(options.svg) / "*.svg").string());
}

std::string PictureFiles::plot_path(const std::string& name, std::size_t number) const {
  return (fs::path(options_.svg) / fmt::format("{}-{}.svg", file_name(name), number)).string();
}

void PictureFiles::write_plots(const std::string& name, const Words& plots) {
  if (options_.svg.empty()) return;
  for (const std::string& plot : plots) {
    const std::string path = plot_path(name, ++counts_[file_name(name)]);
    Outputs file({path}, workbench_.files());
    file.write(path, plot);
    file.commit();
  }
}

void PictureFiles::write(const Chapter& chapter, bool is_partial) {
  std::string name = fs::path(chapter.file).stem().string();
  if (!options_.case_name.empty()) name += "-" + options_.case_name;
  const std::string ending = command_ == "run" ? "" : "-" + command_;
  write_plots(name + (is_partial ? "-partial" : "") + ending, chapter.plots);
  for (std::size_t k = 1; !is_partial && !options_.svg.empty(); ++k) {
    const std::string stale = plot_path(name + "-partial" + ending, k);
    std::error_code ignored;
    if (!fs::exists(stale, ignored)) break;
    outputs_.supersede(stale);
  }
  if (!options_.svg.empty() && chapter.plots.empty())
    fmt::print(stderr, "warning: there is no plot to write into '{}'\n", options_.svg);
  if (options_.html.empty()) return;
  const Provenance provenance{command_line(command_, options_), LOOPWRIGHT_VERSION,
                              workbench_.files(), time_of_making()};
  outputs_.write(options_.html, diagram_page(chapter, provenance, *environment_.library));
}

void PictureFiles::write_suite(std::vector<Chapter> chapters) {
  for (const Chapter& chapter : chapters) {
    const fs::path file = fs::path(chapter.file).lexically_normal();
    const std::string folder = file.parent_path().filename().string();
    write_plots((folder.empty() ? "" : folder + "-") + file.stem().string(), chapter.plots);
  }
  if (options_.html.empty()) return;
  const Provenance provenance{command_line(command_, options_), LOOPWRIGHT_VERSION,
                              workbench_.files(), time_of_making()};
  outputs_.write(options_.html, suite_page(std::move(chapters), provenance, *environment_.library));
}

}  // namespace loopwright::cli
