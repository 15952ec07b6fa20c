#include "cli/outputs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "engine/support/errors.hpp"
#include "engine/support/text_file.hpp"

namespace loopwright::cli {

namespace fs = std::filesystem;

namespace {

// A parameter or a case may hold the name of a file, so any text with an ending may be one.
void add_named_files(const Yaml& value, std::set<fs::path>& files) {
  const std::size_t dot = value.text.rfind('.');
  if (dot != std::string::npos && value.text.size() - dot <= 5 && !is_digit(value.text.back()))
    files.insert(path_from(value.place, value.text));
  for (const Yaml& item : value.items) add_named_files(item, files);
  for (const YamlEntry& entry : value.entries) add_named_files(entry.value, files);
}

}  // namespace

std::set<fs::path> inputs_of(const Diagram& diagram, const Workbench& workbench) {
  std::set<fs::path> files = workbench.files();
  add_named_files(diagram.root, files);
  return files;
}

std::string partial_name(const std::string& path) {
  return path.empty() || is_stream(path) ? "" : path + ".partial";
}

std::string partial_page_name(const std::string& path) {
  return partial_name(path).empty() ? ""
                                    : fs::path(path).replace_extension(".partial.html").string();
}

void refuse_inputs_as_outputs(const Words& paths, const std::set<fs::path>& inputs) {
  std::set<fs::path> taken;
  for (const std::string& path : paths) {
    if (path.empty() || path == "/dev/null") continue;
    std::error_code ignored;
    if (!taken.insert(fs::weakly_canonical(fs::absolute(path), ignored)).second) {
      throw InputError({}, fmt::format("two outputs go to '{}'", path), "give each its own file");
    }
    for (const fs::path& input : inputs) {
      for (const std::string& written : {path, partial_name(path)}) {
        if (!fs::equivalent(written, input, ignored)) continue;
        throw InputError({}, fmt::format("the output '{}' is also an input", written),
                         "choose another name");
      }
    }
  }
}

Outputs::Outputs(const Words& paths, const std::set<fs::path>& inputs) : inputs_(inputs) {
  refuse_inputs_as_outputs(paths, inputs);
  for (const std::string& path : paths) {
    // The rows of a sweep that can still be resumed are not a failed run's.
    std::error_code ignored;
    if (!fs::exists(path + ".resume", ignored)) supersede(partial_name(path));
    if (!path.empty()) files_.try_emplace(path, path);
  }
  // With no file to keep them, the results need standard output.
  if (files_.empty()) print("");
}

void Outputs::write(const std::string& path, std::string_view text) {
  if (!path.empty()) files_.at(path).write(text);
}

void Outputs::print(std::string_view text) {
  if (files_.contains("-")) return;
  OutputFile terminal("-");
  terminal.write(text);
  terminal.commit();
}

void Outputs::keep_as(const std::string& path, const std::string& partial_path) {
  if (path.empty() || !files_.at(path).commit_as(partial_path)) return;
  fmt::print(stderr, "what came before the failure is kept in '{}'\n", partial_path);
}

void Outputs::deliver(const std::function<void()>& write_files, std::string_view summary) {
  try {
    write_files();
    commit();
  } catch (const OutputError&) {
    print(summary);
    throw;
  }
  print(summary);
}

void Outputs::commit() {
  for (auto& entry : files_) entry.second.flush();
  for (auto& entry : files_) entry.second.commit();
  for (const std::string& path : superseded_) {
    std::error_code ignored;
    const auto is_same = [&](const fs::path& other) {
      return fs::equivalent(path, other, ignored);
    };
    if (fs::is_regular_file(path, ignored) && std::ranges::none_of(inputs_, is_same) &&
        std::ranges::none_of(std::views::keys(files_), is_same))
      fs::remove(path, ignored);
  }
}

void Outputs::supersede(const std::string& partial_path) {
  if (!partial_path.empty()) superseded_.push_back(partial_path);
}

}  // namespace loopwright::cli
