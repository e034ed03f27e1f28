// A table that lists only some coefficients, and so may have any width.
//
// The others are 0, or those of the identity. Either way a level's criterion follows from the
// terms that it lists and the first that it does not, so no level is ever enumerated.
#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "series/format.h"

namespace tfun::expansion {
namespace {

/// One value of a Mahler series costs a product for each index up to the last.
constexpr Width most_mahler_levels = 16;

/// About what a term takes in memory, with its place in the map and its copy for evaluation.
constexpr std::uint64_t sparse_term_bytes(Width width) { return 256 + width / 2; }

/// The van der Put terms of one level, in order, less what an unlisted term would be.
template <class Word>
struct ListedLevel {
  Width level;
  std::vector<Word> indices{};
  std::vector<Word> excesses{};

  void add_excess(const Word& m, Word& sum) const {
    const auto found = std::lower_bound(indices.begin(), indices.end(), m);
    if (found != indices.end() && *found == m) sum += excesses[found - indices.begin()];
  }
};

class SparseTable final : public Stored {
 public:
  /// Only a van der Put series has a rest other than 0.
  SparseTable(Basis basis, Width width, Terms terms, Rest rest)
      : Stored(width),
        basis_(basis),
        rest_(rest),
        terms_(std::move(terms)),
        survey_(make_survey()) {
    if (basis == Basis::vdp) sort_into_levels();
    if (basis == Basis::mahler) weigh_binomials();
  }

  [[nodiscard]] Table::Kind kind() const override { return Table::Kind::sparse; }
  [[nodiscard]] Basis basis() const override { return basis_; }
  [[nodiscard]] Terms terms() const override { return terms_; }
  [[nodiscard]] bool is_t_function() const override { return !survey_.indivisible; }
  [[nodiscard]] std::optional<Survey> survey() const override { return survey_; }
  [[nodiscard]] std::uint64_t memory() const override {
    return terms_.size() * sparse_term_bytes(width());
  }

  [[nodiscard]] Integer at(const Integer& index) const override {
    const Integer sum = basis_ == Basis::vdp      ? vdp_value(index)
                        : basis_ == Basis::mahler ? mahler_value(index)
                                                  : anf_value(index);
    return low_bits(sum, width());
  }

  void map(std::span<std::uint64_t> words) const override {
    for (std::uint64_t& word : words) word = low_value(word);
  }

  void evaluate(ConstRow in, Row out) const override {
    std::transform(in.begin(), in.end(), out.begin(),
                   [&](std::uint32_t x) { return low_value(x); });
  }

  void write(std::string& bytes) const override {
    append_word(bytes, static_cast<std::uint64_t>(basis_), 1);
    append_word(bytes, static_cast<std::uint64_t>(rest_), 1);
    for (const auto& [m, coefficient] : terms_) {
      append_integer(bytes, m, bytes_of(width()));
      append_integer(bytes, coefficient, bytes_of(width()));
    }
  }

 private:
  [[nodiscard]] Integer unlisted(const Integer& m) const {
    return rest_ == Rest::identity && m != 0 ? power_of_two(level_of(m)) : Integer(0);
  }

  [[nodiscard]] Integer term(const Integer& m) const {
    const auto found = terms_.find(m);
    return found != terms_.end() ? found->second : unlisted(m);
  }

  [[nodiscard]] Survey make_survey() const {
    const Integer start = basis_ == Basis::vdp ? term(0) : Integer(0);
    Survey result{.basis = basis_, .starts_odd = bit_at(term(0), 0)};
    if (!bit_at(term(1) - start, 0)) result.stuck = 1;
    result.residues.push_back(low64(term(1) + start) & 3);
    for (Width level = 1; level < width(); ++level) survey_level(level, result);
    return result;
  }

  void survey_level(Width level, Survey& result) const {
    const Integer top = power_of_two(level);
    const Integer end = 2 * top;
    const auto note = [&](const Integer& m, const Integer& coefficient) {
      if (!result.indivisible && low_bits(coefficient, level) != 0) result.indivisible = m;
      const bool is_stuck = bit_at(coefficient, level) != identity_has(basis_, level, m == top);
      if (is_stuck && (!result.stuck || m < *result.stuck)) result.stuck = m;
    };
    const Integer usual = unlisted(top);
    // Unlisted, the 2^level entries sum to 2 mod 4 on level 1, and to 0 above it.
    Integer sum = level == 1 ? 2 * usual : Integer(0);
    Integer gap = top;
    for (auto it = terms_.lower_bound(top); it != terms_.end() && it->first < end; ++it) {
      note(it->first, it->second);
      sum += it->second - usual;
      if (it->first == gap) ++gap;
    }
    if (gap < end) note(gap, usual);
    if (basis_ != Basis::vdp) sum = term(end - 1);
    result.residues.push_back(low64(sum >> level) & 3);
  }

  void sort_into_levels() {
    for (const auto& [m, coefficient] : terms_) {
      const Width level = level_of(m);
      const Integer excess = coefficient - unlisted(m);
      if (levels_.empty() || levels_.back().level != level) {
        levels_.push_back({level});
        if (level < 64) word_levels_.push_back({level});
      }
      levels_.back().indices.push_back(m);
      levels_.back().excesses.push_back(excess);
      if (level >= 64) continue;
      word_levels_.back().indices.push_back(low64(m));
      word_levels_.back().excesses.push_back(low64(excess));
    }
  }

  /// a_i over the odd part of i!, for every i up to the last that is listed.
  void weigh_binomials() {
    const std::uint64_t count = terms_.empty() ? 0 : low64(terms_.rbegin()->first) + 1;
    Integer factorial = 1;
    for (std::uint64_t i = 0; i < count; ++i) {
      if (i > 0) factorial = low_bits(factorial * (i >> std::countr_zero(i)), width());
      const Integer coefficient = term(i);
      weights_.push_back(coefficient == 0
                             ? coefficient
                             : low_bits(coefficient * odd_inverse(factorial, width()), width()));
    }
  }

  [[nodiscard]] Integer vdp_value(const Integer& x) const {
    Integer sum = rest_ == Rest::identity ? x : Integer(0);
    for (const ListedLevel<Integer>& listed : levels_) {
      listed.add_excess(low_bits(x, listed.level + 1), sum);
    }
    return sum;
  }

  /// C(x, i) is kept as the odd part of x (x - 1) ... (x - i + 1) and a power of two.
  [[nodiscard]] Integer mahler_value(Integer x) const {
    Integer sum;
    Integer odd_part = 1;
    Width twos = 0;
    for (std::uint64_t i = 0; i < weights_.size(); ++i, --x) {
      if (twos < width()) sum += (weights_[i] * odd_part) << twos;
      if (x == 0) break;
      twos += trailing_zeros(x) - std::countr_zero(i + 1);
      odd_part = low_bits(odd_part * (x >> trailing_zeros(x)), width());
    }
    return sum;
  }

  [[nodiscard]] Integer anf_value(const Integer& x) const {
    Integer sum;
    for (const auto& [m, coefficient] : terms_) {
      if ((x & m) == m) sum ^= coefficient;
    }
    return sum;
  }

  [[nodiscard]] std::uint64_t low_value(std::uint64_t x) const {
    x &= mask64(width());
    if (basis_ != Basis::vdp) return low64(at(x));
    std::uint64_t sum = rest_ == Rest::identity ? x : 0;
    for (const ListedLevel<std::uint64_t>& listed : word_levels_) {
      listed.add_excess(x & mask64(listed.level + 1), sum);
    }
    return sum & mask64(width());
  }

  Basis basis_;
  Rest rest_;
  Terms terms_;
  Survey survey_;
  std::vector<ListedLevel<Integer>> levels_;
  /// The levels that an input of 64 bits can reach.
  std::vector<ListedLevel<std::uint64_t>> word_levels_;
  std::vector<Integer> weights_;
};

}  // namespace

void require_room_for_sparse(std::uint64_t terms, Width width, const Budget& budget) {
  budget.require_memory(static_cast<double>(terms) * static_cast<double>(sparse_term_bytes(width)),
                        fmt::format("a sparse table of {} terms", terms));
}

StoredPointer sparse_table(Basis basis, Width width, Terms terms, Rest rest) {
  const Width levels = basis == Basis::mahler ? std::min(width, most_mahler_levels) : width;
  for (auto& [m, coefficient] : terms) {
    if (m < 0 || level_of(m) >= levels) {
      throw InputError(fmt::format("the index {} is outside this sparse table's 0 to 2^{} - 1",
                                   to_hex(m), levels));
    }
    coefficient = low_bits(coefficient, width);
  }
  if (rest == Rest::identity && basis != Basis::vdp) {
    // Here the identity has few terms, so they are listed too.
    for (Width level = 0; level < width && identity_has(basis, level, true); ++level) {
      terms.try_emplace(power_of_two(level), power_of_two(level));
    }
    rest = Rest::zero;
  }
  return std::make_shared<SparseTable>(basis, width, std::move(terms), rest);
}

StoredPointer read_sparse(std::string_view payload, Width width) {
  const std::size_t size = bytes_of(width);
  require_well_formed(payload.size() >= 2 && (payload.size() - 2) % (2 * size) == 0, "length");
  const std::uint64_t basis = take_word(payload, 1);
  const std::uint64_t rest = take_word(payload, 1);
  require_well_formed(basis <= static_cast<std::uint64_t>(Basis::anf) &&
                          rest <= static_cast<std::uint64_t>(Rest::identity),
                      "basis");
  Terms terms;
  while (!payload.empty()) {
    Integer m = take_integer(payload, size);
    require_well_formed(terms.empty() || terms.rbegin()->first < m, "order of terms");
    terms.emplace_hint(terms.end(), std::move(m), take_integer(payload, size));
  }
  return sparse_table(static_cast<Basis>(basis), width, std::move(terms), static_cast<Rest>(rest));
}

}  // namespace tfun::expansion
