// Matrices over GF(2). A vector is an Integer, whose bit i is its entry i.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/word.h"

namespace tfun {

/// Elimination and products take about rows * columns * size / 64 steps and cannot be stopped
/// midway: a second or so at 4,096 bits.
class BitMatrix {
 public:
  BitMatrix() = default;
  /// All zeros.
  BitMatrix(Width rows, Width columns);
  static BitMatrix identity(Width size);

  [[nodiscard]] Width rows() const { return rows_; }
  [[nodiscard]] Width columns() const { return columns_; }
  [[nodiscard]] bool at(Width row, Width column) const {
    return (words(row)[column / 64] >> column % 64 & 1) != 0;
  }
  void flip(Width row, Width column) { words(row)[column / 64] ^= std::uint64_t{1} << column % 64; }
  /// A row's entries, 64 to a word. Those past columns() must stay 0.
  [[nodiscard]] std::span<const std::uint64_t> words(Width row) const {
    return {words_.data() + row * stride_, stride_};
  }
  std::span<std::uint64_t> words(Width row) { return {words_.data() + row * stride_, stride_}; }
  [[nodiscard]] Integer row(Width index) const;
  /// The image of the vector 2^index.
  [[nodiscard]] Integer column(Width index) const;

  bool operator==(const BitMatrix&) const = default;
  /// `vector` is in 0 .. 2^columns - 1.
  Integer operator*(const Integer& vector) const;
  BitMatrix operator*(const BitMatrix& right) const;
  BitMatrix operator+(const BitMatrix& other) const;
  /// Of a square matrix, to an exponent of 0 or more.
  [[nodiscard]] BitMatrix power(const Integer& exponent) const;

  [[nodiscard]] Width rank() const;
  /// A basis of the vectors that are sent to 0.
  [[nodiscard]] std::vector<Integer> kernel() const;
  /// One vector other than 0 that is sent to 0.
  [[nodiscard]] std::optional<Integer> kernel_vector() const;
  /// One vector that is sent to `image`.
  [[nodiscard]] std::optional<Integer> solve(const Integer& image) const;
  /// Nothing unless the matrix is square and of full rank.
  [[nodiscard]] std::optional<BitMatrix> inverse() const;

 private:
  /// Brings the matrix to reduced echelon form, doing the same to the rows of `beside` if there
  /// is one. Returns the column of each row's leading 1.
  std::vector<Width> eliminate(BitMatrix* beside);
  /// In reduced echelon form: the kernel's vector for a column that leads no row.
  [[nodiscard]] Integer dependency(std::span<const Width> pivots, Width free_column) const;

  Width rows_ = 0;
  Width columns_ = 0;
  std::size_t stride_ = 0;
  std::vector<std::uint64_t> words_;
};

}  // namespace tfun
