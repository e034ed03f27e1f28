// A function given as data: a constant array in the text, or a table's file.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/word.h"

namespace tfun {

class Lookup {
 public:
  Lookup() = default;
  Lookup(const Lookup&) = delete;
  Lookup& operator=(const Lookup&) = delete;
  virtual ~Lookup() = default;

  /// The table has 2^index_bits entries, each in 0 .. 2^value_bits - 1.
  [[nodiscard]] virtual Width index_bits() const = 0;
  [[nodiscard]] virtual Width value_bits() const = 0;
  /// True only if the table is known to be a T-function of its index.
  [[nodiscard]] virtual bool is_t_function() const { return false; }
  /// `index` is below 2^index_bits.
  [[nodiscard]] virtual Integer at(const Integer& index) const = 0;
  /// Replaces each index by its entry mod 2^64. Safe to call from several threads.
  virtual void map(std::span<std::uint64_t> words) const {
    for (std::uint64_t& word : words) word = low64(at(word));
  }
};

class ArrayLookup final : public Lookup {
 public:
  /// Pads `entries` with zeros to a power of two, of at least 2.
  ArrayLookup(std::vector<std::uint64_t> entries, Width value_bits)
      : entries_(std::move(entries)), value_bits_(value_bits) {
    while ((std::size_t{1} << index_bits_) < entries_.size()) ++index_bits_;
    entries_.resize(std::size_t{1} << index_bits_);
  }

  [[nodiscard]] Width index_bits() const override { return index_bits_; }
  [[nodiscard]] Width value_bits() const override { return value_bits_; }
  [[nodiscard]] Integer at(const Integer& index) const override { return entries_[low64(index)]; }
  void map(std::span<std::uint64_t> words) const override {
    for (std::uint64_t& word : words) word = entries_[word];
  }

 private:
  std::vector<std::uint64_t> entries_;
  Width value_bits_;
  Width index_bits_ = 1;
};

}  // namespace tfun
