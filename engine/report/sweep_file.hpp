#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "engine/experiment/sweep.hpp"
#include "engine/report/output_file.hpp"

namespace loopwright {

// Names everything that a sweep's rows depend on: the content of its files, its case and its
// settings.
std::string fingerprint(const Request& request, const std::set<std::filesystem::path>& files);

// The CSV of a sweep. Its rows go to OUT.partial, which becomes OUT when all are there, and
// OUT.resume holds the fingerprint meanwhile.
class SweepFile {
 public:
  // With `resumes`, the finished rows of an earlier attempt go into the sweep.
  SweepFile(const std::string& path, const std::string& fingerprint, bool resumes, Sweep& sweep,
            const std::function<void(const SweepRow&)>& see_restored);

  // False for standard output, a device or a pipe.
  bool can_resume() const { return !direct_; }
  // Whether the earlier rows have other columns, as after an upgrade, so that they are run again.
  bool starts_again() const { return starts_again_; }
  const std::string& partial_path() const { return partial_; }

  void write(const std::vector<SweepRow>& rows);
  void commit();

 private:
  void put(const std::string& text);

  std::string path_, partial_, marker_;
  std::optional<OutputFile> direct_;
  FileHandle file_;
  bool starts_again_ = false;
};

}  // namespace loopwright
