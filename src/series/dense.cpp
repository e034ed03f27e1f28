// Knapsack evaluation: a value is a sum of stored coefficients, whatever the function's formula.
// The sums over the low levels are made once, into a look-up that stays in the cache.
#include "series/dense.h"

#include <algorithm>
#include <array>

#include "series/format.h"

namespace tfun::expansion {
namespace {

/// 256 KiB of sums.
constexpr Width most_merged_levels = 16;

class DenseTable final : public Stored {
 public:
  explicit DenseTable(Packed packed)
      : Stored(packed.width()), packed_(std::move(packed)), upper_(packed_.groups()) {
    low_ = {packed_.start()};
    while (!upper_.empty() && upper_[0].first + upper_[0].levels <= most_merged_levels) {
      merge(upper_[0]);
      upper_ = upper_.subspan(1);
    }
  }

  [[nodiscard]] Table::Kind kind() const override { return Table::Kind::dense; }
  [[nodiscard]] bool is_t_function() const override { return true; }
  [[nodiscard]] std::optional<Survey> survey() const override { return packed_.survey(); }
  void write(std::string& bytes) const override { bytes += packed_.content(); }

  [[nodiscard]] std::uint64_t memory() const override {
    return packed_.content().size() + sizeof(low_[0]) * low_.size();
  }

  [[nodiscard]] Integer at(const Integer& index) const override {
    return value(static_cast<std::uint32_t>(low64(index)));
  }

  void evaluate(ConstRow in, Row out) const override {
    for (std::size_t i = knapsack(packed_, low_, upper_, in, out); i < in.size(); ++i) {
      out[i] = value(in[i]);
    }
  }

  void map(std::span<std::uint64_t> words) const override {
    if (words.size() == 1) {
      words[0] = value(static_cast<std::uint32_t>(words[0]));
      return;
    }
    std::array<std::uint32_t, 1024> buffer;
    for (std::size_t done = 0; done < words.size(); done += buffer.size()) {
      const Row row = Row(buffer).first(std::min(buffer.size(), words.size() - done));
      std::copy_n(&words[done], row.size(), row.begin());
      evaluate(row, row);
      std::copy(row.begin(), row.end(), &words[done]);
    }
  }

 private:
  void merge(const Group& group) {
    low_.resize(group.records() << group.levels);
    for (auto x = static_cast<std::uint32_t>(group.records()); x < low_.size(); ++x) {
      low_[x] = low_[x & (group.records() - 1)] + packed_.steps(group, x);
    }
  }

  [[nodiscard]] std::uint32_t value(std::uint32_t x) const {
    std::uint32_t sum = low_[x & (low_.size() - 1)];
    for (const Group& group : upper_) sum += packed_.steps(group, x);
    return sum & mask64(width());
  }

  Packed packed_;
  /// The groups that are not merged into `low_`.
  std::span<const Group> upper_;
  std::vector<std::uint32_t> low_;
};

}  // namespace

StoredPointer dense_table(Packed packed) { return std::make_shared<DenseTable>(std::move(packed)); }

StoredPointer read_dense(std::string_view payload, Width width) {
  require_well_formed(payload.size() == Packed::bytes_for(width), "length");
  return dense_table(Packed::from_content(payload, width));
}

}  // namespace tfun::expansion
