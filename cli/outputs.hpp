#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>

#include "engine/experiment/workbench.hpp"
#include "engine/report/output_file.hpp"
#include "engine/support/wording.hpp"

namespace loopwright::cli {

// The files that a command writes. They are opened before the work, to fail early, and take their
// places together after it.
class Outputs {
 public:
  // An empty path is one that was not asked for. None may be among `inputs`.
  Outputs(const Words& paths, const std::set<std::filesystem::path>& inputs);

  void write(const std::string& path, std::string_view text);
  // For a person to read. It gives way if a file goes to standard output.
  void print(std::string_view text);
  // Also removes what an earlier run that failed has left beside the files.
  void commit();
  // One more such file.
  void supersede(const std::string& partial_path);
  // Writes the files and then prints. If either fails, the other still has the results.
  void deliver(const std::function<void()>& write_files, std::string_view summary);
  // Keeps what a failed run has written, beside the whole file of an earlier one, and says so.
  void keep_as(const std::string& path, const std::string& partial_path);

 private:
  std::map<std::string, OutputFile> files_;
  std::set<std::filesystem::path> inputs_;
  Words superseded_;
};

// Where unfinished results go instead. Empty for standard output, a device or a pipe.
std::string partial_name(const std::string& path);
// The same for a page, which keeps the ending that a browser goes by.
std::string partial_page_name(const std::string& path);

// The files that have been read, and any that the diagram names for another case or command.
std::set<std::filesystem::path> inputs_of(const Diagram& diagram, const Workbench& workbench);

void refuse_inputs_as_outputs(const Words& paths, const std::set<std::filesystem::path>& inputs);

}  // namespace loopwright::cli
