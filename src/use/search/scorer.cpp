// Nearly every candidate is far worse than the one it is set against, and a small sample shows it.
// So the sample starts at one block and doubles, and after each step the candidate is dropped if
// its score is above the bound by more than the noise explains. The first block is taken a row at a
// time, starting with the row that last sank a candidate: a neighbour is mostly weak in the same
// one.
#include "use/search/scorer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/builder.h"
#include "core/simplify.h"
#include "kernel/flips.h"
#include "kernel/kernel.h"
#include "use/analyze/avalanche.h"
#include "use/search/narrow.h"

namespace tfun::searching {
namespace {

constexpr Width widest_scored_exactly = 20;
/// Not that of the sample on which the winners are measured.
constexpr std::uint64_t choosing_seed = 1;
/// In standard errors. One is enough for a sum, as a candidate on the bound is no loss; the largest
/// of a thousand entries needs more.
constexpr double sum_tolerance = 1;
constexpr double entry_tolerance = 4;
/// A poor candidate's score is plain long before the whole sample is taken. It is accepted from so
/// many inputs on, once the bias is as large as the noise, or the worst entry so many times larger.
/// Either is then known to a few per cent.
constexpr std::uint64_t least_scored_inputs = 1 << 16;
constexpr double plain_entry_ratio = 32;

/// Some rows of a sampled avalanche matrix.
class Deviations {
 public:
  explicit Deviations(std::uint64_t pairs) : pairs_(static_cast<double>(pairs)) {}

  void add(std::span<const std::uint64_t> row) {
    // In integers, as a chain of floating-point additions would cost as much as the counting.
    const auto half = static_cast<std::int64_t>(pairs_ / 2);
    for (const std::uint64_t flips : row) {
      const std::int64_t excess = static_cast<std::int64_t>(flips) - half;
      squares_ += excess * excess;
      largest_square_ = std::max(largest_square_, excess * excess);
    }
    entries_ += static_cast<double>(row.size());
  }

  [[nodiscard]] double largest() const { return 2 * std::sqrt(largest_square_) / pairs_; }
  [[nodiscard]] double sum_of_squares() const {
    return 4 * static_cast<double>(squares_) / (pairs_ * pairs_);
  }

  /// Whether a whole matrix with so many entries, of which these are some, is surely worse.
  [[nodiscard]] bool exceed(Score score, double bound, double all_entries) const {
    if (score == Score::worst) return largest() > bound + entry_tolerance / std::sqrt(pairs_);
    const double allowed = bound * bound * all_entries;
    const double noise = entries_ / pairs_;
    const double variance = (2 * noise + 4 * allowed) / pairs_;
    return sum_of_squares() - noise > allowed + sum_tolerance * std::sqrt(variance);
  }

  [[nodiscard]] bool stand_out(Score score) const {
    if (score == Score::worst) return largest() * std::sqrt(pairs_) >= plain_entry_ratio;
    return sum_of_squares() >= 2 * entries_ / pairs_;
  }

 private:
  double pairs_;
  double entries_ = 0;
  std::int64_t squares_ = 0;
  std::int64_t largest_square_ = 0;
};

/// A family whose members are each compiled.
class CompiledFamily {
 public:
  explicit CompiledFamily(const Program& family) : family_(family) {}

  void choose(const Values& values) {
    member_.emplace(simplify(bind_parameters(family_, assignment(family_, values))));
  }
  template <class Word>
  void map(std::span<const Word> in, std::span<Word> out) const {
    member_->map(in, out);
  }

 private:
  const Program& family_;
  std::optional<kernel::Kernel> member_;
};

template <class Word, class Family>
class StagedScorer final : public Scorer {
  using Flips = kernel::Flips<Word>;

 public:
  StagedScorer(const Program& family, Score score, const Budget& budget)
      : family_(family),
        flips_(family.width,
               [this](std::span<const Word> in, std::span<Word> out) { family_.map(in, out); }),
        budget_(budget),
        score_(score),
        width_(family.width),
        columns_(analysis::output_bits(family)),
        rows_(family.width) {
    std::iota(rows_.begin(), rows_.end(), 0);
    Flips::draw(choosing_seed, 0, first_block_);
  }

  std::optional<double> below(const Values& values, double bound) override {
    family_.choose(values);
    const std::optional<double> result =
        scored_inputs(width_) == 0 ? exact_score(bound) : sampled_score(bound);
    return result && *result < bound ? result : std::nullopt;
  }

 private:
  std::optional<double> exact_score(double bound) {
    // Past this a sample costs more than it saves.
    const std::uint64_t inputs = Flips::exact_pairs(width_) / 16;
    if (Flips::exact_parts(width_) > 2 && !survived_inputs(inputs, bound)) return std::nullopt;
    flips_.clear();
    flips_.add_exact(0, Flips::exact_parts(width_));
    const Deviations all = deviations(Flips::exact_pairs(width_));
    return score_ == Score::worst ? all.largest() : std::sqrt(all.sum_of_squares() / entries());
  }

  /// Where the noise is all there is, the estimate of a square may be negative. Its root keeps the
  /// sign, and so the order.
  std::optional<double> sampled_score(double bound) {
    const auto inputs = survived_inputs(scored_inputs(width_), std::max(bound, 0.0));
    if (!inputs) return std::nullopt;
    const Deviations all = deviations(*inputs);
    if (score_ == Score::worst) return all.largest();
    const double square = analysis::without_noise(all.sum_of_squares() / entries(), *inputs);
    return std::copysign(std::sqrt(std::abs(square)), square);
  }

  /// The size of the sample that was taken, unless the candidate failed on it.
  std::optional<std::uint64_t> survived_inputs(std::uint64_t most, double bound) {
    if (!survives_first_block(bound)) return std::nullopt;
    for (std::uint64_t blocks = 2; blocks * Flips::block_size <= most; blocks *= 2) {
      for (std::uint64_t block = blocks / 2; block < blocks; ++block) {
        if (block % 16 == 0) budget_.enforce("the search");
        Flips::draw(choosing_seed, block, block_);
        flips_.start(block_);
        for (Width bit = 0; bit < width_; ++bit) flips_.add_flip(bit);
      }
      const std::uint64_t inputs = blocks * Flips::block_size;
      const Deviations all = deviations(inputs);
      if (all.exceed(score_, bound, entries())) return std::nullopt;
      if (inputs >= least_scored_inputs && all.stand_out(score_)) return inputs;
    }
    return most;
  }

  bool survives_first_block(double bound) {
    flips_.clear();
    flips_.start(first_block_);
    Deviations seen(Flips::block_size);
    for (auto row = rows_.begin(); row != rows_.end(); ++row) {
      flips_.add_flip(*row);
      seen.add(flips_.row(*row).first(columns_));
      if (seen.exceed(score_, bound, entries())) {
        std::rotate(rows_.begin(), row, row + 1);
        return false;
      }
    }
    return true;
  }

  Deviations deviations(std::uint64_t pairs) {
    Deviations all(pairs);
    for (Width bit = 0; bit < width_; ++bit) all.add(flips_.row(bit).first(columns_));
    return all;
  }

  [[nodiscard]] double entries() const { return width_ * columns_; }

  Family family_;
  Flips flips_;
  typename Flips::Block first_block_{};
  typename Flips::Block block_{};
  const Budget& budget_;
  Score score_;
  Width width_;
  Width columns_;
  std::vector<Width> rows_;
};

}  // namespace

Assignment assignment(const Program& family, const Values& values) {
  Assignment named;
  for (std::size_t i = 0; i < values.size(); ++i) named[family.parameters[i].name] = values[i];
  return named;
}

std::uint64_t scored_inputs(Width width) {
  if (width <= widest_scored_exactly) return 0;
  return std::uint64_t{1} << (width > 32 ? 20 : std::min(width - 3, Width{23}));
}

std::unique_ptr<Scorer> Scorer::make(const Program& family, Score score, const Budget& budget) {
  if (NarrowFamily::takes(family)) {
    return std::make_unique<StagedScorer<std::uint16_t, NarrowFamily>>(family, score, budget);
  }
  if (family.width <= 32) {
    return std::make_unique<StagedScorer<std::uint32_t, CompiledFamily>>(family, score, budget);
  }
  return std::make_unique<StagedScorer<std::uint64_t, CompiledFamily>>(family, score, budget);
}

}  // namespace tfun::searching
