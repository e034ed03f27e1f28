#include "support/texts.h"

#include <fstream>
#include <iterator>
#include <set>
#include <sstream>

#include "support/paths.h"

namespace tfun::test {

ReadOptions read_options(const std::vector<std::string>& flags) {
  ReadOptions options;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    const std::string& flag = flags[i];
    if (flag == "--math" || flag == "--pattern") {
      options.notation = flag == "--math" ? Notation::math : Notation::pattern;
      continue;
    }
    const std::string& value = flags.at(++i);
    if (flag == "-w") {
      options.width = value == "all" ? all_widths : static_cast<Width>(std::stoul(value));
    } else if (flag == "--lang") {
      options.language = parse_language(value);
    } else if (flag == "--var") {
      options.variable = value;
    } else if (flag == "--let") {
      options.let.emplace_back(value.substr(0, value.find('=')), value.substr(value.find('=') + 1));
    } else if (flag == "--prime" || flag == "--modulus") {
      (flag == "--prime" ? options.prime : options.modulus) = Integer(value);
    } else {
      throw std::invalid_argument("not a flag for reading: " + flag);
    }
  }
  return options;
}

std::vector<TextCase> text_cases() {
  const std::filesystem::directory_iterator folder(source_dir() / "tests/data/texts");
  std::vector<TextCase> cases;
  for (const auto& path : std::set<std::filesystem::path>(begin(folder), end(folder))) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
      const std::string rest = line.substr(std::min<std::size_t>(4, line.size()));
      if (line.starts_with("### ")) {
        cases.push_back({path.stem().string() + ": " + rest});
      } else if (line.starts_with(">>> ")) {
        std::istringstream words(rest);
        cases.back().options = read_options({std::istream_iterator<std::string>(words), {}});
      } else if (line.starts_with("=== ")) {
        cases.back().same_as = rest;
      } else if (line.starts_with("??? ")) {
        cases.back().hint = rest;
      } else if (line.starts_with("!!! ")) {
        cases.back().error = rest;
      } else {
        cases.back().text += line + "\n";
      }
    }
  }
  return cases;
}

}  // namespace tfun::test
