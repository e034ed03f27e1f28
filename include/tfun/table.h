// A function as data: from a formula, a list of values or the coefficients of a series.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tfun/function.h"

namespace tfun {

namespace expansion {
class Stored;
}

/// The series in which a function is expanded. Coefficient m is
enum class Basis {
  vdp,     ///< van der Put's B_m = f(m) - f(m without its top digit), and f(m) for one digit;
  mahler,  ///< a_m, the m-th forward difference of f at 0;
  anf,     ///< the word whose bit j says if output bit j holds the product of the input bits in m.
};

std::string_view name(Basis basis);
/// Throws InputError for a name that it does not know.
Basis parse_basis(std::string_view name);

/// Coefficients by their index.
using Terms = std::map<Integer, Integer>;

/// No function is enumerated past this width.
inline constexpr Width max_dense_width = 32;

struct TableOptions {
  std::optional<Width> width{};
  /// That of the coefficients which are given.
  Basis basis = Basis::vdp;
  Limits limits{};
};

/// Immutable and cheap to copy. A table that would not fit Limits::memory is refused with an
/// InputError before anything is allocated.
class Table {
 public:
  enum class Kind {
    dense,   ///< A T-function's van der Put coefficients, packed into about 2 bits each.
    sparse,  ///< Some coefficients, at any width. The rest are the identity's, or 0.
    plain,   ///< The values of a function that is no T-function.
  };

  /// Dense or plain. A function that is a table already gives that table.
  static Table from_function(const Function& function, const TableOptions& options = {});
  /// f(0) .. f(2^w - 1). Dense or plain.
  static Table from_values(std::span<const std::uint32_t> values, const TableOptions& options = {});
  /// The first coefficients; the rest are 0. Above 20 bits the table is sparse, unless all are
  /// given. Without a width they must be all 2^w.
  static Table from_coefficients(std::span<const Integer> coefficients,
                                 const TableOptions& options = {});
  /// Sparse: the coefficients that are not given are those of the identity. Needs a width.
  static Table from_terms(const Terms& terms, const TableOptions& options);

  /// Whether these bytes are a table's file, or what is left of one.
  static bool is_file(std::string_view bytes);
  /// Both throw an InputError that says whether the file is truncated, altered or too new.
  static Table from_bytes(std::string_view bytes);
  static Table load(const std::filesystem::path& file);
  [[nodiscard]] std::string to_bytes() const;
  /// The file is replaced whole or not at all.
  void save(const std::filesystem::path& file) const;

  [[nodiscard]] Kind kind() const;
  [[nodiscard]] Width width() const;
  /// The bytes of memory that it holds.
  [[nodiscard]] std::uint64_t memory() const;
  /// The basis in which its coefficients are held; `vdp` unless it is sparse.
  [[nodiscard]] Basis basis() const;
  /// The coefficients that a sparse table lists. Empty for the other kinds.
  [[nodiscard]] Terms terms() const;
  /// For check(), invert() and everything else that takes a function.
  [[nodiscard]] Function function() const;

  /// Inputs are taken modulo 2^width.
  Integer operator()(const Integer& x) const;
  /// Knapsack evaluation in bulk, on the calling thread. `in` and `out` may be one array.
  void evaluate(std::span<const std::uint32_t> in, std::span<std::uint32_t> out) const;
  void evaluate(std::span<const std::uint64_t> in, std::span<std::uint64_t> out) const;

  /// For tfun's own sources.
  explicit Table(std::shared_ptr<const expansion::Stored> stored) : stored_(std::move(stored)) {}

 private:
  std::shared_ptr<const expansion::Stored> stored_;
};

std::string_view name(Table::Kind kind);

/// What settles a list that could be read in two ways.
struct ListOptions {
  std::optional<Width> width{};
  /// Of the numbers that have no prefix: 2, 8, 10 or 16. With 0 the list decides.
  unsigned radix = 0;
  /// The column that holds the numbers, counted from 1. With 0 the list decides.
  std::size_t column = 0;
  Limits limits{};
};

template <class Numbers>
struct List {
  Numbers numbers{};
  /// How the text was understood: "256 hexadecimal numbers, with row and column labels".
  std::string read_as{};
};

// These read a list as people save it: an array in source code, JSON, CSV or plain text, with or
// without a title, a header and labels. They throw InputError, also where it is ambiguous.

/// 2^w values, each below 2^w.
List<std::vector<std::uint32_t>> read_values(std::string_view text, const ListOptions& = {});
/// Any number of coefficients, from the first on.
List<std::vector<Integer>> read_coefficients(std::string_view text, const ListOptions& = {});
/// Pairs of an index and a coefficient.
List<Terms> read_terms(std::string_view text, const ListOptions& = {});

}  // namespace tfun
