// One way to seek along the orbits of a function. Each has a file, which says why it works.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "use/jump/stepper.h"

namespace tfun::seek {

/// States are reduced. A Method may keep what it has computed, so it serves one call at a time.
class Method {
 public:
  Method() = default;
  Method(const Method&) = delete;
  Method& operator=(const Method&) = delete;
  virtual ~Method() = default;

  [[nodiscard]] virtual std::string_view name() const = 0;
  /// `steps` is negative only if the function is a permutation.
  virtual State jump(const State& x, const Integer& steps, const Budget& budget) = 0;
  /// The two states differ. Nothing if the orbit of `from` never meets `to`.
  virtual std::optional<Integer> distance(const State& from, const State& to,
                                          const Budget& budget) = 0;
  virtual Integer period(const State& seed, const Budget& budget) = 0;
};

}  // namespace tfun::seek
