#include "tfun/file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "tfun/error.h"

namespace tfun {
namespace {

struct FileCloser {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using OpenFile = std::unique_ptr<std::FILE, FileCloser>;

InputError file_error(std::string_view action, const std::filesystem::path& file) {
  return InputError(fmt::format("cannot {} '{}': {}", action, file.string(),
                                std::generic_category().message(errno)));
}

bool write_all(const std::filesystem::path& file, std::string_view content, bool to_disk) {
  const OpenFile out(std::fopen(file.c_str(), "wb"));
  return out && std::fwrite(content.data(), 1, content.size(), out.get()) == content.size() &&
         std::fflush(out.get()) == 0 && (!to_disk || fsync(fileno(out.get())) == 0);
}

}  // namespace

std::string read_file(const std::filesystem::path& file, std::uint64_t most) {
  const OpenFile in(std::fopen(file.c_str(), "rb"));
  if (!in) throw file_error("read", file);
  std::string content;
  while (content.size() < most && std::feof(in.get()) == 0) {
    const std::size_t have = content.size();
    const std::size_t step = std::min<std::uint64_t>(most - have, have / 2 + 4096);
    content.resize(have + step);
    content.resize(have + std::fread(content.data() + have, 1, step, in.get()));
    if (std::ferror(in.get()) != 0) throw file_error("read", file);
  }
  return content;
}

void write_file(const std::filesystem::path& file, std::string_view content) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const bool exists = fs::exists(file, ignored);
  if (exists && !fs::is_regular_file(file, ignored)) {
    if (!write_all(file, content, false)) throw file_error("write", file);
    return;
  }
  // Through a symbolic link, it is the link's target that is replaced.
  const fs::path target = exists ? fs::canonical(file, ignored) : file;
  static std::atomic<unsigned> serial;
  const fs::path partial = fmt::format("{}.{}-{}.partial", target.string(), getpid(), serial++);
  if (!write_all(partial, content, true) || std::rename(partial.c_str(), target.c_str()) != 0) {
    const int cause = errno;
    fs::remove(partial, ignored);
    errno = cause;
    throw file_error("write", file);
  }
}

}  // namespace tfun
