#include "engine/report/sweep_file.hpp"

#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <charconv>
#include <fstream>

#include "engine/report/csv.hpp"
#include "solvers/random.hpp"

namespace loopwright {
namespace {

namespace fs = std::filesystem;
constexpr std::string_view kMarkerFormat = "loopwright sweep 1";

std::uint64_t hash_file(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string block(1U << 16U, '\0');
  std::uint64_t key = 0;
  while (file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
    key = mix(key, hash_text({block.data(), static_cast<std::size_t>(file.gcount())}));
  }
  return key;
}

std::string line_of(const SweepRow& row) {
  std::string line;
  append_csv_numbers(line, row.values);
  return line + csv_text(row.note) + '\n';
}

// Nothing unless the line is exactly what would be written for the row.
std::optional<SweepRow> row_of(const std::string& line, std::size_t columns) {
  SweepRow row{std::vector(columns, kNotANumber), ""};
  std::size_t at = 0;
  for (double& value : row.values) {
    const std::size_t comma = line.find(',', at);
    if (comma == std::string::npos) return std::nullopt;
    std::from_chars(&line[at], &line[comma], value);
    at = comma + 1;
  }
  const bool is_quoted = line[at] == '"';
  for (std::size_t k = is_quoted ? at + 1 : at; k + (is_quoted ? 1 : 0) < line.size(); ++k) {
    row.note += line[k];
    if (is_quoted && line[k] == '"') ++k;
  }
  return line_of(row) == line + '\n' ? std::optional(row) : std::nullopt;
}

// Returns how many bytes are good. A kill may have cut the last line short.
std::size_t restore_rows(const std::string& path, const std::string& header, Sweep& sweep,
                         const std::function<void(const SweepRow&)>& see) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  if (!std::getline(file, line) || file.eof() || line + '\n' != header) return 0;
  std::size_t good = header.size();
  const std::size_t columns = sweep.columns().size();
  for (std::uint64_t k = 0; k < sweep.size() && std::getline(file, line) && !file.eof(); ++k) {
    const std::optional<SweepRow> row = row_of(line, columns);
    if (!row || !sweep.is_row(k, *row)) break;
    sweep.restore(*row);
    see(*row);
    good += line.size() + 1;
  }
  return good;
}

}  // namespace

std::string fingerprint(const Request& request, const std::set<fs::path>& files) {
  // Without the paths, so that the folder can be moved.
  std::set<std::uint64_t> contents;
  for (const fs::path& file : files) contents.insert(hash_file(file));
  std::uint64_t key = mix(hash_file(request.file), hash_text(request.case_name));
  for (const std::uint64_t content : contents) key = mix(key, content);
  for (const Override& change : request.overrides)
    key = mix(key, hash_text(change.key + "=" + change.value.text));
  return fmt::format("{:016x}", key);
}

SweepFile::SweepFile(const std::string& path, const std::string& fingerprint, bool resumes,
                     Sweep& sweep, const std::function<void(const SweepRow&)>& see_restored)
    : path_(path), partial_(path + ".partial"), marker_(path + ".resume") {
  Words names = sweep.columns();
  names.emplace_back("run.note");
  const std::string header = csv_header(names);
  std::error_code ignored;
  if (is_stream(path)) {
    if (resumes)
      throw InputError({}, "only a sweep into a file can be resumed", "name one with --csv");
    direct_.emplace(path).write(header);
    return;
  }
  if (fs::exists(path, ignored)) path_ = fs::canonical(path, ignored).string();
  if (fs::exists(path, ignored) && access(path.c_str(), W_OK) != 0) throw OutputError(path);
  const bool has_rows = fs::exists(partial_, ignored) && fs::file_size(partial_, ignored) > 0;
  file_.reset(std::fopen(partial_.c_str(), "ab"));
  if (!file_) throw OutputError(path);
  if (flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError({}, fmt::format("another sweep is writing '{}'", path),
                     "wait for it, or choose another name");
  }

  const std::string marker = fmt::format("{}\n{}\n", kMarkerFormat, fingerprint);
  std::size_t good = 0;
  if (resumes && has_rows) {
    std::ifstream old(marker_, std::ios::binary);
    if (std::string(std::istreambuf_iterator<char>(old), {}) != marker) {
      throw InputError(
          {},
          fmt::format("cannot resume '{}': the diagram, its data or the command has changed since "
                      "the sweep began",
                      partial_),
          "undo the change, or leave out --resume to start again");
    }
    good = restore_rows(partial_, header, sweep, see_restored);
    starts_again_ = good == 0;
  }
  if (ftruncate(fileno(file_.get()), static_cast<off_t>(good)) != 0) throw OutputError(partial_);
  if (good > 0) return;
  OutputFile marker_file(marker_);
  marker_file.write(marker);
  marker_file.commit();
  put(header);
}

void SweepFile::put(const std::string& text) {
  if (direct_) return direct_->write(text);
  if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size() ||
      std::fflush(file_.get()) != 0) {
    throw OutputError(partial_);
  }
}

void SweepFile::write(const std::vector<SweepRow>& rows) {
  std::string text;
  for (const SweepRow& row : rows) text += line_of(row);
  put(text);
}

void SweepFile::commit() {
  if (direct_) return direct_->commit();
  if (fsync(fileno(file_.get())) != 0 || std::rename(partial_.c_str(), path_.c_str()) != 0)
    throw OutputError(path_);
  std::error_code ignored;
  fs::remove(marker_, ignored);
}

}  // namespace loopwright
