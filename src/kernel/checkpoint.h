// The file in which a call's jobs record how far they have got. docs/sweeps.md gives its format.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>

#include "kernel/ledger.h"

namespace tfun::kernel {

class Checkpoint {
 public:
  /// Reads the file, or starts it if it is missing or empty. Throws InputError, and leaves the file
  /// alone, if it is no checkpoint, is damaged, or belongs to another `call`.
  Checkpoint(std::filesystem::path file, std::uint64_t call);

  [[nodiscard]] std::optional<JobRecord> find(std::uint64_t job) const;
  void update(std::uint64_t job, JobRecord record);

  /// True about once a second; less often if saving is slow.
  [[nodiscard]] bool is_due() const { return std::chrono::steady_clock::now() >= next_save_; }
  /// Replaces the file in one step, if anything was updated.
  void save();

 private:
  void read(std::string_view bytes);

  std::filesystem::path file_;
  std::uint64_t call_;
  std::map<std::uint64_t, JobRecord> records_;
  bool changed_ = false;
  std::chrono::steady_clock::time_point next_save_;
};

}  // namespace tfun::kernel
