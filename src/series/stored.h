// What the three kinds of table have in common.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/budget.h"
#include "core/program.h"
#include "series/source.h"
#include "series/survey.h"
#include "tfun/table.h"

namespace tfun::expansion {

class Stored : public Lookup {
 public:
  explicit Stored(Width width) : width_(width) {}

  [[nodiscard]] Width width() const { return width_; }
  [[nodiscard]] Width index_bits() const final { return width_; }
  [[nodiscard]] Width value_bits() const final { return width_; }

  [[nodiscard]] virtual Table::Kind kind() const = 0;
  [[nodiscard]] virtual Basis basis() const { return Basis::vdp; }
  [[nodiscard]] virtual Terms terms() const { return {}; }
  [[nodiscard]] virtual std::uint64_t memory() const = 0;
  /// Of every level, from the coefficients as they are held. Nothing if it holds values.
  [[nodiscard]] virtual std::optional<Survey> survey() const = 0;
  /// For a width of at most 32. Inputs are taken mod 2^width; `in` may be `out`.
  virtual void evaluate(ConstRow in, Row out) const = 0;
  /// Appends what follows the header in its file.
  virtual void write(std::string& bytes) const = 0;

 private:
  Width width_;
};

using StoredPointer = std::shared_ptr<const Stored>;

/// The program x -> table(x), and the table of such a program (at any width), else null.
Program program_of(const StoredPointer& table);
StoredPointer table_of(const Program& program);

/// Throws InputError if a dense table of this width is past the limit or the memory.
void require_room_for_dense(Width width, const Budget& budget);
/// Dense for a T-function, else plain.
StoredPointer tabulate(const Source& source, Width width, const Budget& budget);

StoredPointer plain_table(const Source& source, Width width, const Budget& budget);

/// What a sparse table's other coefficients are.
enum class Rest : std::uint8_t { zero, identity };
void require_room_for_sparse(std::uint64_t terms, Width width, const Budget& budget);
/// Coefficients are reduced mod 2^width. Throws InputError for an index out of range.
StoredPointer sparse_table(Basis basis, Width width, Terms terms, Rest rest);

}  // namespace tfun::expansion
