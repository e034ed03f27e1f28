#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "tfun/emit.h"

namespace tfun::lang::emitting {

/// Hands out identifiers that are distinct, and that mean nothing yet in the target language.
class Names {
 public:
  explicit Names(Target target) : target_(target) {}

  /// `wanted`, or the nearest thing to it that is safe.
  std::string claim(std::string_view wanted);
  /// stem1, stem2, …
  std::string numbered(const std::string& stem);

 private:
  Target target_;
  std::set<std::string> taken_;
  std::map<std::string, std::size_t> counts_;
};

}  // namespace tfun::lang::emitting
