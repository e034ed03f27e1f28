// The table of a function that is no T-function: its values, one by one.
#include <fmt/core.h>

#include <cmath>

#include "series/format.h"

namespace tfun::expansion {
namespace {

class PlainTable final : public Stored {
 public:
  PlainTable(Width width, std::vector<std::uint32_t> values)
      : Stored(width), values_(std::move(values)) {}

  [[nodiscard]] Table::Kind kind() const override { return Table::Kind::plain; }
  [[nodiscard]] std::uint64_t memory() const override {
    return sizeof(values_[0]) * values_.size();
  }
  [[nodiscard]] std::optional<Survey> survey() const override { return std::nullopt; }
  [[nodiscard]] Integer at(const Integer& index) const override { return entry(low64(index)); }

  void map(std::span<std::uint64_t> words) const override {
    for (std::uint64_t& word : words) word = entry(word);
  }

  void evaluate(ConstRow in, Row out) const override {
    for (std::size_t i = 0; i < in.size(); ++i) out[i] = entry(in[i]);
  }

  void write(std::string& bytes) const override {
    for (const std::uint32_t value : values_) append_word(bytes, value, bytes_of(width()));
  }

 private:
  [[nodiscard]] std::uint32_t entry(std::uint64_t x) const {
    return values_[x & (values_.size() - 1)];
  }

  std::vector<std::uint32_t> values_;
};

}  // namespace

StoredPointer plain_table(const Source& source, Width width, const Budget& budget) {
  budget.require_memory(
      std::ldexp(sizeof(std::uint32_t), static_cast<int>(width)),
      fmt::format("a table of {} bits that is no T-function, and so cannot be packed,", width));
  return std::make_shared<PlainTable>(width,
                                      first_values(source, std::uint64_t{1} << width, budget));
}

StoredPointer read_plain(std::string_view payload, Width width) {
  require_well_formed(payload.size() == bytes_of(width) << width, "length");
  std::vector<std::uint32_t> values(std::size_t{1} << width);
  for (std::uint32_t& value : values) {
    value = static_cast<std::uint32_t>(take_word(payload, bytes_of(width)));
  }
  require_well_formed(tally(values).any < values.size(), "values");
  return std::make_shared<PlainTable>(width, std::move(values));
}

}  // namespace tfun::expansion
