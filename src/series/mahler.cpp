// The Mahler transform of n values mod 2^w in O(w n log n), where the table of differences takes
// n^2 / 2.
//
// Let D(s) be the difference operator of step s: D(s) f(x) = f(x + s) - f(x). Lay the words out in
// rows of s, so that row i holds D(s)^i f at 0 .. s - 1. For s = n that is the values, and for
// s = 1 the coefficients. To halve the step, use D(2s) = D(s)^2 + 2 D(s), by which
//
//   D(2s)^k = sum over t of C(k, t) 2^t D(s)^(2k - t).
//
// The old row k is two rows of s words. Its first half is the new row 2k plus those multiples of
// earlier new rows, and the difference of its halves is the same for the new row 2k + 1. Only the
// terms with t < w survive mod 2^w, so each word costs fewer than w products for each halving.
#include <algorithm>
#include <vector>

#include "series/transform.h"

namespace tfun::expansion {
namespace {

constexpr std::string_view mahler_task = "the Mahler transform";

void reduce_word(std::uint32_t& word, Width width) { word &= mask64(width); }
void reduce_word(Integer& word, Width width) {
  mpz_fdiv_r_2exp(word.get_mpz_t(), word.get_mpz_t(), width);
}

/// C(k, t) 2^t for t = 1, 2, ..., as k steps up or down: the coefficients of (1 + 2z)^k.
template <class Word>
class Band {
 public:
  explicit Band(Width width) : width_(width) {}

  [[nodiscard]] std::span<const Word> factors() const { return std::span(terms_).subspan(1); }

  void raise() {
    ++power_;
    if (terms_.size() < width_) terms_.emplace_back(0);
    for (std::size_t t = terms_.size() - 1; t > 0; --t) {
      terms_[t] += 2 * terms_[t - 1];
      reduce_word(terms_[t], width_);
    }
  }

  void lower() {
    if (terms_.size() > power_--) terms_.pop_back();
    for (std::size_t t = 1; t < terms_.size(); ++t) terms_[t] -= 2 * terms_[t - 1];
  }

 private:
  Width width_;
  std::size_t power_ = 0;
  std::vector<Word> terms_{Word(1)};
};

void subtract_band(Row row, ConstRow factors, Width /*width*/) {
  add_earlier_rows(row, factors, true);
}

void subtract_band(std::span<Integer> row, std::span<const Integer> factors, Width width) {
  for (Integer& word : row) {
    const Integer* earlier = &word;
    for (const Integer& factor : factors) {
      earlier -= row.size();
      mpz_submul(word.get_mpz_t(), factor.get_mpz_t(), earlier->get_mpz_t());
    }
    reduce_word(word, width);
  }
}

/// `patience` is the number of words between two looks at the clock, a power of two.
template <class Word>
void halve_steps(std::span<Word> words, Width width, std::size_t patience, const Budget& budget) {
  for (std::size_t step = words.size() / 2; step > 0; step /= 2) {
    Band<Word> band(width);
    for (std::size_t at = 0; at < words.size(); at += 2 * step, band.raise()) {
      if ((at & (patience - 1)) == 0) budget.enforce(mahler_task);
      for (std::size_t i = at; i < at + step; ++i) words[i + step] -= words[i];
      subtract_band(words.subspan(at, step), band.factors(), width);
      subtract_band(words.subspan(at + step, step), band.factors(), width);
    }
  }
  for (Word& word : words) reduce_word(word, width);
}

constexpr std::size_t word_patience = std::size_t{1} << 16;

}  // namespace

void mahler_expand(Row words, Width width, const Budget& budget) {
  halve_steps(words, width, word_patience, budget);
}

void mahler_expand(std::span<Integer> words, Width width, const Budget& budget) {
  halve_steps(words, width, 1, budget);
}

void mahler_sum(Row words, Width width, const Budget& budget) {
  for (std::size_t step = 1; step < words.size(); step *= 2) {
    Band<std::uint32_t> band(width);
    for (std::size_t at = 0; at < words.size(); at += 2 * step) band.raise();
    for (std::size_t at = words.size(); at > 0;) {
      if (at % word_patience == 0) budget.enforce(mahler_task);
      at -= 2 * step;
      band.lower();
      add_earlier_rows(words.subspan(at + step, step), band.factors(), false);
      add_earlier_rows(words.subspan(at, step), band.factors(), false);
      for (std::size_t i = at; i < at + step; ++i) words[i + step] += words[i];
    }
  }
  for (std::uint32_t& word : words) reduce_word(word, width);
}

}  // namespace tfun::expansion
