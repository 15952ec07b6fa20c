#include "cli/ranks.hpp"

#include <dlfcn.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <future>
#include <thread>

namespace loopwright::cli {
namespace {

bool has_company() {
  // Open MPI's own launcher, and Slurm's.
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    const char* size = std::getenv(name);
    const bool starts_mpi = name[0] != 'S' || std::getenv("PMIX_RANK") != nullptr;
    if (size != nullptr && starts_mpi) return std::strtol(size, nullptr, 10) > 1;
  }
  return false;
}

Messenger* load_messenger() {
  const std::filesystem::path library =
      std::filesystem::read_symlink("/proc/self/exe").parent_path() / "loopwright_mpi.so";
  // Open MPI's components look for its symbols among the global ones.
  void* handle = dlopen(library.c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* entry = handle != nullptr ? dlsym(handle, kMessengerEntry) : nullptr;
  if (entry == nullptr) {
    throw InputError({}, std::string("this build cannot use MPI: ") + dlerror(),
                     "install libopenmpi-dev, and configure and build again");
  }
  Messenger* messenger = reinterpret_cast<MessengerEntry*>(entry)();
  if (messenger == nullptr) throw InputError({}, "this MPI cannot be called from threads");
  return messenger;
}

// Ranks run on like machines, as the same bits need anyway, so numbers travel as they lie in
// memory.
template <class Number>
void put(std::string& message, Number number) {
  message.append(reinterpret_cast<const char*>(&number), sizeof number);
}

template <class Number>
Number take(std::string_view& message) {
  Number number{};
  message.copy(reinterpret_cast<char*>(&number), sizeof number);
  message.remove_prefix(std::min(sizeof number, message.size()));
  return number;
}

void put_text(std::string& message, const std::string& text) {
  put(message, text.size());
  message += text;
}

std::string take_text(std::string_view& message) {
  const auto length = take<std::size_t>(message);
  std::string text(message.substr(0, length));
  message.remove_prefix(text.size());
  return text;
}

std::string packed(const std::vector<SweepRow>& rows) {
  std::string message;
  for (const SweepRow& row : rows) {
    put(message, row.values.size());
    for (const double value : row.values) put(message, value);
    put_text(message, row.note);
    put(message, row.warnings.size());
    for (const std::string& warning : row.warnings) put_text(message, warning);
  }
  return message;
}

std::vector<SweepRow> unpacked(std::string_view message) {
  std::vector<SweepRow> rows;
  while (!message.empty()) {
    SweepRow& row = rows.emplace_back();
    row.values.resize(take<std::size_t>(message));
    for (double& value : row.values) value = take<double>(message);
    row.note = take_text(message);
    row.warnings.resize(take<std::size_t>(message));
    for (std::string& warning : row.warnings) warning = take_text(message);
  }
  return rows;
}

}  // namespace

Ranks::Ranks(std::size_t jobs, std::function<void()> poll)
    : messenger_(has_company() ? load_messenger() : nullptr),
      jobs_(std::max<std::size_t>(jobs, 1)),
      poll_(std::move(poll)) {}

// After a failure in the middle of the work, others may still be busy. Ending without a word stops
// them.
Ranks::~Ranks() {
  if (!are_several() || is_enlisted_) return;
  for (int rank = 1; is_first() && rank < messenger_->size(); ++rank) messenger_->send(rank, 0, "");
  messenger_->finish();
}

std::string Ranks::await(int from, int channel) {
  using namespace std::chrono_literals;
  for (auto pause = 20us;; pause = std::min(pause + pause / 4, 2000us)) {
    if (std::optional<std::string> message = messenger_->receive(from, channel)) return *message;
    poll_();
    std::this_thread::sleep_for(pause);
  }
}

std::vector<Sweep::Worker> Ranks::enlist(const std::string& fingerprint) {
  std::vector<Sweep::Worker> workers;
  is_enlisted_ = true;
  for (int rank = 1; are_several() && rank < messenger_->size(); ++rank) {
    messenger_->send(rank, 0, fingerprint);
    for (int channel = 1; channel <= static_cast<int>(jobs_); ++channel) {
      workers.emplace_back([this, rank, channel](std::uint64_t first, std::uint64_t count) {
        std::string order;
        put(order, std::array{first, count});
        messenger_->send(rank, channel, order);
        return unpacked(await(rank, channel));
      });
    }
  }
  return workers;
}

void Ranks::dismiss() {
  if (!are_several()) return;
  for (int rank = 1; rank < messenger_->size(); ++rank) {
    for (int channel = 1; channel <= static_cast<int>(jobs_); ++channel)
      messenger_->send(rank, channel, "");
  }
  messenger_->finish();
}

std::string Ranks::await_fingerprint() {
  is_enlisted_ = true;
  std::string fingerprint = await(0, 0);
  is_enlisted_ = !fingerprint.empty();
  return fingerprint;
}

void Ranks::serve(Sweep& sweep) {
  int channels = 0;
  std::atomic<bool> has_failed = false;
  poll_ = [&has_failed, outer = poll_] {
    outer();
    if (has_failed) throw Interrupted();
  };
  std::vector<std::future<void>> threads(jobs_);
  for (std::future<void>& thread : threads) {
    thread = std::async(std::launch::async, [&, channel = ++channels] {
      try {
        const Sweep::Worker worker = sweep.worker();
        for (std::string order; !(order = await(0, channel)).empty();) {
          std::string_view rest = order;
          const auto [first, count] = take<std::array<std::uint64_t, 2>>(rest);
          messenger_->send(0, channel, packed(worker(first, count)));
        }
      } catch (...) {
        has_failed = true;
        throw;
      }
    });
  }
  for (std::future<void>& thread : threads) thread.get();
  messenger_->finish();
}

}  // namespace loopwright::cli
