// From outputs back to inputs. All of it works at the width of Function::at_finite().
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tfun/emit.h"
#include "tfun/function.h"

namespace tfun {

struct InvertOptions {
  std::optional<Width> width{};
  /// The most preimages to give for one output; at least 1.
  std::uint64_t limit = 16;
  Limits limits{};
};

struct Preimages {
  /// In rising order. For a function of n words, each preimage is n values in a row.
  std::vector<Integer> values{};
  /// It is proved that there are no others.
  bool complete = true;
};

/// The inputs at which any function, permutation or not, has the output `y`. Throws NoAnswer if
/// there are none, and OutOfBudget if none is found in time.
Preimages invert(const Function& function, const Integer& y, const InvertOptions& options = {});
/// For several outputs, each of output_count() words in a row. One that has no preimage gets an
/// empty list.
std::vector<Preimages> invert_each(const Function& function, std::span<const Integer> outputs,
                                   const InvertOptions& options = {});

struct InverseOptions {
  std::optional<Width> width{};
  Limits limits{};
};

/// The inverse of a permutation, worked out once. Immutable and cheap to copy.
class Inverse {
 public:
  /// Throws NoAnswer, naming a collision, if the function is no permutation, and OutOfBudget if
  /// that is not decided. Free parameters are allowed, for function() and emit() alone.
  explicit Inverse(const Function& function, const InverseOptions& options = {});

  [[nodiscard]] Width width() const;
  /// The preimage of `y`, which is taken mod 2^width.
  Integer operator()(const Integer& y, const Limits& limits = {}) const;
  /// The same for several words.
  std::vector<Integer> operator()(std::span<const Integer> words, const Limits& limits = {}) const;
  /// The preimages of many outputs. `in` and `out` may be one array.
  void evaluate(std::span<const std::uint32_t> in, std::span<std::uint32_t> out,
                const Limits& limits = {}) const;
  void evaluate(std::span<const std::uint64_t> in, std::span<std::uint64_t> out,
                const Limits& limits = {}) const;

  /// The inverse as a function in its own right, with its loops unrolled. Throws OutOfBudget if a
  /// step can only be undone by search, or the result would pass the limit on operations.
  [[nodiscard]] Function function() const;
  /// Straight-line code where the steps have closed forms, and short loops elsewhere. The width in
  /// `options` is not read.
  [[nodiscard]] std::string emit(const EmitOptions& options = {}) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace tfun
