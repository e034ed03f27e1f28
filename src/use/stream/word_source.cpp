// A state of one machine word. The states come from the serial loop until enough have been asked
// for to pay for a table of differences. The output function is applied to a block at a time,
// while that is in the cache.
#include "use/stream/differences.h"
#include "use/stream/source.h"

namespace tfun::streams {
namespace {

template <class Word>
class WordSource final : public Source {
 public:
  WordSource(const Plan& plan, std::uint64_t seed)
      : plan_(plan),
        step_(plan.generator.function.program()),
        pieces_(seek::find_pieces(plan.generator.function.program())),
        steps_to_table_(cost_of_differences(pieces_, plan.generator.state_bits)),
        state_(seed) {
    if (plan.generator.output) output_.emplace(*plan.generator.output);
  }

  void expect(std::uint64_t steps) override {
    if (!steps_to_table_) return;
    *steps_to_table_ -= std::min(*steps_to_table_, steps);
    if (*steps_to_table_ > 0) return;
    differences_ = Differences<Word>::find(plan_.generator.function, pieces_, state_, plan_.budget);
    steps_to_table_.reset();
  }

  void write(std::byte* out, std::size_t steps, std::size_t slot) override {
    const bool in_place =
        slot == sizeof(Word) && reinterpret_cast<std::uintptr_t>(out) % alignof(Word) == 0;
    // A block that is read again must stay in the cache. Any other is as long as Ctrl-C allows.
    const std::size_t band = band_rows * (differences_ ? differences_->row_length() : 256);
    const std::size_t block = in_place && !output_ && differences_ ? 64 * band : band;
    if (!in_place) scratch_.resize(std::min(block, steps));
    while (steps > 0) {
      plan_.budget.enforce("the stream");
      // Only the first block need start within a cache line.
      const std::size_t skew =
          in_place ? reinterpret_cast<std::uintptr_t>(out) % cache_line / slot : 0;
      const std::size_t count = std::min(steps, block - skew);
      const std::span values(in_place ? reinterpret_cast<Word*>(out) : scratch_.data(), count);
      if (differences_) {
        differences_->next(values);
      } else {
        state_ = run_orbit(step_, state_, values);
      }
      if (output_) output_->map(values, values);
      if (!in_place) pack<Word>(values, out, slot);
      out += count * slot;
      steps -= count;
    }
  }

  [[nodiscard]] std::uint64_t least_share() const override {
    // Copying the table and moving it on costs about as much as a hundred rows.
    return differences_ ? 256 * differences_->row_length() : plan_.steps_worth_a_jump();
  }

  [[nodiscard]] std::unique_ptr<Source> ahead(std::uint64_t steps) const override {
    auto copy = std::make_unique<WordSource>(*this);
    if (copy->differences_) {
      copy->differences_->skip(steps);
    } else {
      copy->state_ = low64(plan_.jump({state_}, steps)[0]);
    }
    return copy;
  }

 private:
  const Plan& plan_;
  kernel::Kernel step_;
  std::optional<kernel::Kernel> output_;
  seek::Pieces pieces_;
  /// How many more steps must be asked for; nothing once the table has been tried for.
  std::optional<std::uint64_t> steps_to_table_;
  /// Once there is a table, it stands for the state.
  std::uint64_t state_;
  std::optional<Differences<Word>> differences_;
  std::vector<Word> scratch_;
};

}  // namespace

std::unique_ptr<Source> word_source(const Plan& plan, std::uint64_t seed) {
  if (plan.generator.state_bits <= 32)
    return std::make_unique<WordSource<std::uint32_t>>(plan, seed);
  return std::make_unique<WordSource<std::uint64_t>>(plan, seed);
}

}  // namespace tfun::streams
