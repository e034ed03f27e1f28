// Running other programs, and a place for their files.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace tfun::test {

struct Outcome {
  /// The exit code; 128 + the signal if it was killed; 127 if it could not be started.
  int status = 0;
  std::string out;
  std::string err;
  long peak_kibibytes = 0;
};

/// No shell is involved. The program is looked up on the PATH.
Outcome run(const std::vector<std::string>& command, std::string_view input = {});
Outcome run_tfun(std::vector<std::string> arguments, std::string_view input = {});
bool is_installed(const std::string& program);

/// A folder that is removed with this object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] std::string path(std::string_view name) const { return folder_ / name; }
  /// Returns the new file's path.
  [[nodiscard]] std::string write(std::string_view name, std::string_view content) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace tfun::test
