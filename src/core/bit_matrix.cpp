#include "core/bit_matrix.h"

#include <algorithm>
#include <bit>

namespace tfun {
namespace {

void add_row(std::span<std::uint64_t> to, std::span<const std::uint64_t> from) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] ^= from[i];
}

void swap_rows(BitMatrix& matrix, Width one, Width other) {
  const std::span<std::uint64_t> row = matrix.words(one);
  if (one != other) std::swap_ranges(row.begin(), row.end(), matrix.words(other).begin());
}

}  // namespace

BitMatrix::BitMatrix(Width rows, Width columns)
    : rows_(rows), columns_(columns), stride_((columns + 63) / 64), words_(rows * stride_) {}

BitMatrix BitMatrix::identity(Width size) {
  BitMatrix result(size, size);
  for (Width i = 0; i < size; ++i) result.flip(i, i);
  return result;
}

Integer BitMatrix::row(Width index) const {
  Integer result;
  mpz_import(result.get_mpz_t(), stride_, -1, sizeof(std::uint64_t), 0, 0, words(index).data());
  return result;
}

Integer BitMatrix::column(Width index) const {
  Integer result;
  for (Width i = rows_; i-- > 0;) {
    if (at(i, index)) mpz_setbit(result.get_mpz_t(), i);
  }
  return result;
}

Integer BitMatrix::operator*(const Integer& vector) const {
  const std::span limbs(mpz_limbs_read(vector.get_mpz_t()),
                        std::min(mpz_size(vector.get_mpz_t()), stride_));
  Integer result;
  for (Width i = rows_; i-- > 0;) {
    std::uint64_t terms = 0;
    for (std::size_t k = 0; k < limbs.size(); ++k) terms ^= words(i)[k] & limbs[k];
    if (__builtin_parityll(terms) != 0) mpz_setbit(result.get_mpz_t(), i);
  }
  return result;
}

BitMatrix BitMatrix::operator*(const BitMatrix& right) const {
  BitMatrix result(rows_, right.columns_);
  for (Width i = 0; i < rows_; ++i) {
    for (std::size_t k = 0; k < stride_; ++k) {
      for (std::uint64_t rest = words(i)[k]; rest != 0; rest &= rest - 1) {
        add_row(result.words(i), right.words(64 * k + std::countr_zero(rest)));
      }
    }
  }
  return result;
}

BitMatrix BitMatrix::operator+(const BitMatrix& other) const {
  BitMatrix result = *this;
  add_row(result.words_, other.words_);
  return result;
}

BitMatrix BitMatrix::power(const Integer& exponent) const {
  BitMatrix result = identity(rows_);
  for (Width k = bit_length(exponent); k-- > 0;) {
    result = result * result;
    if (bit_at(exponent, k)) result = *this * result;
  }
  return result;
}

std::vector<Width> BitMatrix::eliminate(BitMatrix* beside) {
  std::vector<Width> pivots;
  for (Width lead = 0; lead < columns_ && pivots.size() < rows_; ++lead) {
    const auto top = static_cast<Width>(pivots.size());
    Width found = top;
    while (found < rows_ && !at(found, lead)) ++found;
    if (found == rows_) continue;
    swap_rows(*this, top, found);
    if (beside != nullptr) swap_rows(*beside, top, found);
    for (Width i = 0; i < rows_; ++i) {
      if (i == top || !at(i, lead)) continue;
      add_row(words(i).subspan(lead / 64), words(top).subspan(lead / 64));
      if (beside != nullptr) add_row(beside->words(i), beside->words(top));
    }
    pivots.push_back(lead);
  }
  return pivots;
}

Integer BitMatrix::dependency(std::span<const Width> pivots, Width free_column) const {
  Integer result = power_of_two(free_column);
  for (Width i = 0; i < pivots.size(); ++i) {
    if (at(i, free_column)) mpz_setbit(result.get_mpz_t(), pivots[i]);
  }
  return result;
}

Width BitMatrix::rank() const {
  return static_cast<Width>(BitMatrix(*this).eliminate(nullptr).size());
}

std::vector<Integer> BitMatrix::kernel() const {
  BitMatrix reduced = *this;
  const std::vector<Width> pivots = reduced.eliminate(nullptr);
  std::vector<Integer> basis;
  for (Width i = 0; i < columns_; ++i) {
    if (!std::binary_search(pivots.begin(), pivots.end(), i)) {
      basis.push_back(reduced.dependency(pivots, i));
    }
  }
  return basis;
}

std::optional<Integer> BitMatrix::kernel_vector() const {
  const std::vector<Integer> basis = kernel();
  if (basis.empty()) return std::nullopt;
  return basis.front();
}

std::optional<Integer> BitMatrix::solve(const Integer& image) const {
  BitMatrix right(rows_, 1);
  for (Width i = 0; i < rows_; ++i) {
    if (bit_at(image, i)) right.flip(i, 0);
  }
  const std::vector<Width> pivots = BitMatrix(*this).eliminate(&right);
  Integer result;
  for (Width i = 0; i < rows_; ++i) {
    if (!right.at(i, 0)) continue;
    if (i >= pivots.size()) return std::nullopt;
    mpz_setbit(result.get_mpz_t(), pivots[i]);
  }
  return result;
}

std::optional<BitMatrix> BitMatrix::inverse() const {
  if (rows_ != columns_) return std::nullopt;
  BitMatrix result = identity(rows_);
  if (BitMatrix(*this).eliminate(&result).size() < rows_) return std::nullopt;
  return result;
}

}  // namespace tfun
