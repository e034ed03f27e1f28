#include "kernel/checkpoint.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <string>
#include <utility>

#include "kernel/digest.h"
#include "tfun/file.h"

namespace tfun::kernel {
namespace {

constexpr std::string_view checkpoint_magic = "tfunckpt";
/// Raise it whenever a job's key comes to mean other chunks or another tally.
constexpr std::uint64_t checkpoint_version = 1;
constexpr std::chrono::seconds save_interval{1};

std::string to_little_endian(std::span<const std::uint64_t> words) {
  std::string bytes(8 * words.size(), '\0');
  for (std::size_t i = 0; i < bytes.size(); ++i)
    bytes[i] = static_cast<char>(words[i / 8] >> i % 8 * 8);
  return bytes;
}

std::vector<std::uint64_t> from_little_endian(std::string_view bytes) {
  std::vector<std::uint64_t> words(bytes.size() / 8);
  for (std::size_t i = 0; i < 8 * words.size(); ++i) {
    words[i / 8] |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << i % 8 * 8;
  }
  return words;
}

InputError refusal(const std::filesystem::path& file, std::string_view why) {
  return InputError(fmt::format("--checkpoint: '{}' {}; name another file, or remove this one",
                                file.string(), why));
}

}  // namespace

Checkpoint::Checkpoint(std::filesystem::path file, std::uint64_t call)
    : file_(std::move(file)),
      call_(call),
      next_save_(std::chrono::steady_clock::now() + save_interval) {
  std::error_code ignored;
  const bool exists = std::filesystem::exists(file_, ignored);
  if (exists && !std::filesystem::is_regular_file(file_, ignored)) {
    throw InputError(fmt::format("--checkpoint: '{}' is not a regular file", file_.string()));
  }
  const std::string start = exists ? read_file(file_, checkpoint_magic.size()) : "";
  if (start.empty()) {
    // A path that cannot be written is reported now, and not after the first second of work.
    changed_ = true;
    save();
  } else if (start == checkpoint_magic) {
    read(std::string_view(read_file(file_)).substr(checkpoint_magic.size()));
  } else {
    throw refusal(file_, "is not a checkpoint");
  }
}

void Checkpoint::read(std::string_view bytes) {
  const std::vector<std::uint64_t> words = from_little_endian(bytes);
  if (bytes.size() % 8 != 0 || words.size() < 3) throw refusal(file_, "is damaged");
  if (words.front() != checkpoint_version) throw refusal(file_, "is from another version of tfun");
  std::span rest(words.data(), words.size() - 1);
  if (Digest().add(rest).value() != words.back()) throw refusal(file_, "is damaged");
  if (words[1] != call_) throw refusal(file_, "belongs to another job");

  const auto next = [&](std::uint64_t count) {
    if (count > rest.size()) throw refusal(file_, "is damaged");
    return std::exchange(rest, rest.subspan(count)).first(count);
  };
  next(2);
  while (!rest.empty()) {
    const auto head = next(3);
    JobRecord& record = records_[head[0]];
    for (std::uint64_t i = 0; i < head[1]; ++i) {
      const auto ends = next(2);
      record.left.push_back({ends[0], ends[1]});
    }
    const auto tally = next(head[2]);
    record.tally.assign(tally.begin(), tally.end());
  }
}

std::optional<JobRecord> Checkpoint::find(std::uint64_t job) const {
  const auto found = records_.find(job);
  return found != records_.end() ? std::optional(found->second) : std::nullopt;
}

void Checkpoint::update(std::uint64_t job, JobRecord record) {
  records_[job] = std::move(record);
  changed_ = true;
}

void Checkpoint::save() {
  if (!changed_) return;
  const auto start = std::chrono::steady_clock::now();
  std::vector<std::uint64_t> words{checkpoint_version, call_};
  for (const auto& [job, record] : records_) {
    words.insert(words.end(), {job, record.left.size(), record.tally.size()});
    for (const Chunks chunks : record.left) words.insert(words.end(), {chunks.first, chunks.end});
    words.insert(words.end(), record.tally.begin(), record.tally.end());
  }
  words.push_back(Digest().add(words).value());
  write_file(file_, std::string(checkpoint_magic) + to_little_endian(words));
  changed_ = false;
  const auto end = std::chrono::steady_clock::now();
  next_save_ = end + std::max<std::chrono::nanoseconds>(save_interval, 20 * (end - start));
}

}  // namespace tfun::kernel
