#include "kernel/flips.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>
#include <utility>

#include "core/split_mix.h"
#include "core/word.h"

namespace tfun::kernel {
namespace {

template <class Word>
constexpr Width flip_lane_bits = std::countr_zero(line_bytes / sizeof(Word));

/// Narrower functions do not fill a cube.
template <class Word>
bool fills_cubes(Width width) {
  return width >= cube_bits + flip_lane_bits<Word>;
}

/// 64 bits of words that each have this one bit set.
template <class Word>
std::uint64_t bit_in_each_word(Width bit) {
  return (~std::uint64_t{0} / std::numeric_limits<Word>::max()) << bit;
}

}  // namespace

template <class Word>
Flips<Word>::Flips(Width width, Map map)
    : width_(width),
      map_(std::move(map)),
      counters_(width),
      pending_(width),
      totals_(width * word_bits) {}

template <class Word>
std::uint64_t Flips<Word>::exact_parts(Width width) {
  if (!fills_cubes<Word>(width)) return exact_pairs(width) / block_size;
  const std::uint64_t passes = (width + cube_bits - 1) / cube_bits;
  return passes << (width - cube_bits - flip_lane_bits<Word>);
}

template <class Word>
std::uint64_t Flips<Word>::exact_pairs(Width width) {
  if (fills_cubes<Word>(width)) return std::uint64_t{1} << (width - 1);
  return std::max(std::size_t{1} << width, block_size);
}

template <class Word>
void Flips<Word>::add_exact(std::uint64_t first_part, std::uint64_t parts) {
  for (std::uint64_t part = first_part; part < first_part + parts; ++part) {
    fills_cubes<Word>(width_) ? add_cube(part) : add_counted_block(part);
  }
}

template <class Word>
void Flips<Word>::add_cube(std::uint64_t part) {
  const Width number_bits = width_ - cube_bits - flip_lane_bits<Word>;
  const auto first_bit = static_cast<Width>(part >> number_bits) * cube_bits;
  // The last pass overlaps the one before it if eight does not divide the width.
  const Width place = std::min(first_bit, width_ - cube_bits);
  const auto first = static_cast<Word>((part & mask64(number_bits)) << flip_lane_bits<Word>);
  const auto below = static_cast<Word>(mask64(place));
  for (std::size_t lane = 0; lane < line_bytes / sizeof(Word); ++lane) {
    const auto others = static_cast<Word>(first + lane);
    cube_[lane] = (others & below) | static_cast<Word>((others & ~below) << cube_bits);
  }
  fill_cube(cube_.data(), bit_in_each_word<Word>(place));
  map_(cube_, cube_);
  for (Width bit = first_bit; bit < place + cube_bits; ++bit) {
    counter(bit).add_cube(cube_.data(), bit - place);
  }
}

/// Each input comes equally often, so the shares are exact.
template <class Word>
void Flips<Word>::add_counted_block(std::uint64_t part) {
  Block inputs;
  std::iota(inputs.begin(), inputs.end(), static_cast<Word>(part * block_size));
  start(inputs);
  for (Width bit = 0; bit < width_; ++bit) add_flip(bit);
  inputs_ = nullptr;
}

template <class Word>
void Flips<Word>::draw(std::uint64_t seed, std::uint64_t number, Block& inputs) {
  constexpr std::size_t words_a_draw = 8 / sizeof(Word);
  SplitMix random = SplitMix::stream(seed, number);
  for (std::size_t i = 0; i < block_size; i += words_a_draw) {
    const std::uint64_t bits = random();
    std::memcpy(&inputs[i], &bits, sizeof bits);
  }
}

template <class Word>
void Flips<Word>::start(const Block& inputs) {
  inputs_ = &inputs;
  map_(inputs, outputs_);
}

template <class Word>
void Flips<Word>::add_flip(Width input_bit) {
  copy_flipped(inputs_->data(), bit_in_each_word<Word>(input_bit), flipped_.data());
  map_(flipped_, flipped_);
  counter(input_bit).add_block(outputs_.data(), flipped_.data());
}

template <class Word>
FlipCounter& Flips<Word>::counter(Width input_bit) {
  if (pending_[input_bit] == FlipCounter::capacity) row(input_bit);
  ++pending_[input_bit];
  return counters_[input_bit];
}

template <class Word>
std::span<const std::uint64_t> Flips<Word>::row(Width input_bit) {
  const std::span totals = std::span(totals_).subspan(input_bit * word_bits, word_bits);
  if (std::exchange(pending_[input_bit], 0) != 0) counters_[input_bit].drain(totals);
  return totals;
}

template <class Word>
const std::vector<std::uint64_t>& Flips<Word>::rows() {
  for (Width bit = 0; bit < width_; ++bit) row(bit);
  return totals_;
}

template <class Word>
void Flips<Word>::clear() {
  rows();
  std::fill(totals_.begin(), totals_.end(), 0);
}

template class Flips<std::uint16_t>;
template class Flips<std::uint32_t>;
template class Flips<std::uint64_t>;

}  // namespace tfun::kernel
