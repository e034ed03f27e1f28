// Latin squares of order 2^width, whose entries are computed when they are asked for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tfun/check.h"
#include "tfun/function.h"

namespace tfun {

struct LatinOptions {
  /// Unset, the functions decide. A square needs a finite width, so "all" becomes 64 bits.
  std::optional<Width> width{};
  Limits limits{};
};

/// F(x, y) is the entry in row x and column y. Each value of this type is known to be Latin.
/// Immutable and cheap to copy.
///
/// Wherever a function of two words is wanted, one of one word with one free parameter will do, as
/// in `x + 3*y`: the parameter is the column.
class LatinSquare {
 public:
  // These two throw NoAnswer, with a witness, if the square is not Latin, and OutOfBudget if that
  // cannot be decided.
  static LatinSquare from_function(const Function& function, const LatinOptions& options = {});
  /// f(x) + g(y), for permutations f and g.
  static LatinSquare from_functions(const Function& f, const Function& g,
                                    const LatinOptions& options = {});
  /// The same for two random bijective T-functions. A seed gives one square on every platform.
  static LatinSquare from_seed(std::uint64_t seed, const LatinOptions& options = {});

  /// f(x) ^ g(y) and f(x) ^ t(g(y)), where t is multiplication by z modulo z^width + z + 1. Also
  /// throws NoAnswer at 1 bit: no two squares of order 2 are orthogonal.
  static std::pair<LatinSquare, LatinSquare> orthogonal_pair(const Function& f, const Function& g,
                                                             const LatinOptions& options = {});
  static std::pair<LatinSquare, LatinSquare> orthogonal_pair(std::uint64_t seed,
                                                             const LatinOptions& options = {});

  [[nodiscard]] Width width() const { return function_.width(); }
  /// 2^width.
  [[nodiscard]] Integer order() const { return Integer(1) << width(); }
  /// From two words to one.
  [[nodiscard]] const Function& function() const { return function_; }

  // Rows, columns and entries are taken modulo the order.

  Integer operator()(const Integer& x, const Integer& y) const;
  /// `count` entries of row `x`, from column `first`; unset, all that follow. Throws InputError
  /// if they would not fit Limits::memory.
  [[nodiscard]] std::vector<Integer> row(const Integer& x, const Integer& first = 0,
                                         std::optional<std::uint64_t> count = {},
                                         const Limits& limits = {}) const;
  /// The y with F(x, y) = z.
  [[nodiscard]] Integer left_divide(const Integer& x, const Integer& z,
                                    const Limits& limits = {}) const;
  /// The x with F(x, y) = z.
  [[nodiscard]] Integer right_divide(const Integer& z, const Integer& y,
                                     const Limits& limits = {}) const;
  /// The whole square, a line a row, in decimal. Throws InputError if it would not fit
  /// Limits::memory.
  [[nodiscard]] std::string csv(const Limits& limits = {}) const;

 private:
  explicit LatinSquare(Function function) : function_(std::move(function)) {}
  Function function_;
};

/// `function` as one from two words to one. Throws InputError if it is not.
Function as_square(const Function& function);
/// f(x) + g(y), whether or not it is Latin.
Function square_of(const Function& f, const Function& g);
/// Both at `width`; if that is unset, at the one finite width that they have, or at all widths.
std::pair<Function, Function> at_one_width(const Function& a, const Function& b,
                                           std::optional<Width> width = {});

// These two work at all widths too, and with free parameters: `yes` then means for every value.

/// Whether no row or column holds a value twice. A witness is two cells with one entry.
Finding check_latin(const Function& function, const LatinOptions& options = {});
/// Whether no two cells agree in both squares; that each is Latin is a question of its own.
Finding check_orthogonal(const Function& first, const Function& second,
                         const LatinOptions& options = {});

}  // namespace tfun
