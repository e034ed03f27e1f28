// tests/data/functions.jsonl: published generators and hashes, with known answers.
#pragma once

#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <vector>

#include "support/paths.h"
#include "tfun/file.h"

namespace tfun::test {

inline std::vector<nlohmann::json> corpus_entries() {
  std::istringstream lines(read_file(source_dir() / "tests/data/functions.jsonl"));
  std::vector<nlohmann::json> entries;
  for (std::string line; std::getline(lines, line);) entries.push_back(nlohmann::json::parse(line));
  return entries;
}

/// The arguments of `tfun COMMAND --json FLAGS TEXT`.
inline std::vector<std::string> corpus_arguments(const std::string& command,
                                                 const nlohmann::json& entry) {
  std::vector<std::string> arguments{command, "--json"};
  for (const std::string flag : entry["flags"]) arguments.push_back(flag);
  arguments.push_back(entry["text"]);
  return arguments;
}

}  // namespace tfun::test
