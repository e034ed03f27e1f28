// A function's van der Put, Mahler and ANF coefficients, and what they say about it.
// Table::from_coefficients is the way back.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tfun/check.h"
#include "tfun/table.h"

namespace tfun {

/// One line of a criterion.
struct Condition {
  std::string statement{};
  /// `unknown` if it was not examined for every coefficient that it binds.
  Verdict verdict = Verdict::unknown;
  /// For `no`, the first coefficient that breaks it. For `unknown`, how far it was examined.
  std::string detail{};
};

/// A finding, with the conditions from which it follows.
struct Criterion : Finding {
  std::vector<Condition> conditions{};
};

/// The paper's compatibility, bijectivity and transitivity. The last two presuppose the first.
struct Criteria {
  Criterion t_function{};
  Criterion permutation{};
  Criterion single_cycle{};
  /// The coefficients below 2^checked_up_to (p^checked_up_to on Z_p) were examined.
  Width checked_up_to = 0;
};

struct SeriesOptions {
  Basis basis = Basis::vdp;
  std::optional<Width> width{};
  /// How many coefficients to return. Unset: all of them up to 8 bits, and 16 beyond.
  std::optional<std::uint64_t> terms{};
  Limits limits{};
};

struct Series {
  Basis basis = Basis::vdp;
  /// Always finite: a function of all widths is read as by Function::at_finite.
  Width width = 0;
  /// From the first on, modulo 2^width.
  std::vector<Integer> coefficients{};
  Criteria criteria{};
};

/// The criteria look at more coefficients than are returned: at all of them where that is quick.
Series series(const Function& function, const SeriesOptions& options = {});

/// One coefficient, without the rest. B_m costs two evaluations for any m; a_m costs m + 1, and
/// the ANF's 2^(bits set in m).
Integer coefficient(const Function& function, const Integer& m, const SeriesOptions& options = {});

/// Replaces the 2^w values of a function by its coefficients, and judges them. Of `options`, only
/// `basis` and `limits` are read.
Criteria to_coefficients(std::span<std::uint32_t> values, const SeriesOptions& options = {});
/// The way back, in place too.
void to_values(std::span<std::uint32_t> coefficients, const SeriesOptions& options = {});

struct DecomposeOptions {
  /// `permutation` or `single_cycle`. Unset, the second if the function is one.
  std::optional<Property> form{};
  /// The basis and the number of g's coefficients, as in SeriesOptions.
  Basis basis = Basis::vdp;
  std::optional<std::uint64_t> terms{};
  /// Make g a table also above 16 bits.
  bool table = false;
  std::optional<Width> width{};
  Limits limits{};
};

/// f(x) = d + x + 2 g(x) for `permutation`, and f(x) = 1 + x + 2 (g(x + 1) - g(x)) for
/// `single_cycle`, with a T-function g and g(0) = 0.
struct Decomposition {
  Property form = Property::permutation;
  Integer d{};
  /// f fixes g to one bit fewer than its own width.
  Width g_width = 0;
  std::vector<Integer> coefficients{};
  std::optional<Table> g{};
  /// The identity was checked at each x below this.
  std::uint64_t checked = 0;
};

/// Throws NoAnswer if the function has no such form, and OutOfBudget if that is not known.
Decomposition decompose(const Function& function, const DecomposeOptions& options = {});

}  // namespace tfun
