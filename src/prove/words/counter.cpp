#include "prove/words/counter.h"

#include <bit>

#include "core/evaluator.h"
#include "core/simplify.h"
#include "prove/words/layout.h"

namespace tfun::prove::words {
namespace {

constexpr std::size_t most_labelled_words = 12;

/// A map of slices to slices.
using SliceMap = std::vector<std::uint64_t>;

/// The slices in the order in which level 0 visits them, if it visits them all.
std::optional<SliceMap> lowest_orbit(const Program& program) {
  Evaluator f(program.at(1));
  std::vector<Integer> state(program.inputs.size());
  const std::size_t size = std::size_t{1} << state.size();
  SliceMap orbit;
  do {
    orbit.push_back(slice_of(state, 0));
    state = f.words(state);
  } while (slice_of(state, 0) != 0 && orbit.size() < size);
  if (orbit.size() < size || slice_of(state, 0) != 0) return std::nullopt;
  return orbit;
}

/// Bit k of a label may be any bit that differs from bit k of the time by a function of the
/// time's lower bits. One of the words' own keeps the program short.
SliceMap labels_of(const SliceMap& orbit, Width words) {
  SliceMap labels(orbit.size());
  for (Width k = 0; k < words; ++k) {
    const auto serves = [&](Width word) {
      for (std::uint64_t time = 0; time < orbit.size(); ++time) {
        const std::uint64_t change = orbit[time] ^ orbit[time & mask64(k)];
        if ((change >> word & 1) != (time >> k & 1)) return false;
      }
      return true;
    };
    Width word = 0;
    while (word < words && !serves(word)) ++word;
    for (std::uint64_t time = 0; time < orbit.size(); ++time) {
      labels[orbit[time]] |= ((word < words ? orbit[time] >> word : time >> k) & 1) << k;
    }
  }
  return labels;
}

SliceMap inverse_of(const SliceMap& map) {
  SliceMap inverse(map.size());
  for (std::uint64_t slice = 0; slice < map.size(); ++slice) inverse[map[slice]] = slice;
  return inverse;
}

/// Applies `map`, which fixes 0, to every slice at once, by its algebraic normal form.
std::vector<NodeId> sliced(Builder& b, SliceMap map, const std::vector<NodeId>& words) {
  for (std::size_t bit = 1; bit < map.size(); bit *= 2) {
    for (std::size_t m = 0; m < map.size(); ++m) map[m] ^= (m & bit) != 0 ? map[m ^ bit] : 0;
  }
  std::vector<NodeId> products(map.size());
  std::vector<NodeId> result(words.size(), b.number(0));
  for (std::size_t m = 1; m < map.size(); ++m) {
    const NodeId word = words[std::countr_zero(m)];
    products[m] = std::has_single_bit(m) ? word : b.bit_and(products[m & (m - 1)], word);
    for (std::size_t k = 0; k < words.size(); ++k) {
      if ((map[m] >> k & 1) != 0) result[k] = b.bit_xor(result[k], products[m]);
    }
  }
  return result;
}

/// Moves the bits of a word `stride` places apart and back, in log(width) rounds.
class Spacing {
 public:
  Spacing(Builder& builder, Width width, Width stride)
      : b_(builder), width_(width), stride_(stride) {}

  NodeId spread(NodeId word) {
    word = b_.truncate(word, width_);
    for (Width block = std::bit_ceil(width_) / 2; block > 0; block /= 2) {
      word = b_.bit_and(b_.bit_or(word, b_.shl(word, block * (stride_ - 1))), places(block));
    }
    return word;
  }

  NodeId gather(NodeId word) {
    word = b_.bit_and(word, places(1));
    for (Width block = 1; block < width_; block *= 2) {
      const NodeId lowered = b_.shr(word, block * (stride_ - 1), width_ * stride_);
      word = b_.bit_and(b_.bit_or(word, lowered), places(2 * block));
    }
    return word;
  }

 private:
  /// Where the bits lie while they are still together in blocks of this size.
  NodeId places(Width block) {
    Integer pattern;
    for (Width i = 0; i < width_; ++i) {
      mpz_setbit(pattern.get_mpz_t(), (i - i % block) * stride_ + i % block);
    }
    return b_.constant(pattern);
  }

  Builder& b_;
  Width width_;
  Width stride_;
};

}  // namespace

std::optional<Program> as_counter(const Program& program) {
  const auto n = static_cast<Width>(program.inputs.size());
  if (n > most_labelled_words) return std::nullopt;
  const std::optional<SliceMap> orbit = lowest_orbit(program);
  if (!orbit) return std::nullopt;
  const SliceMap labels = labels_of(*orbit, n);

  Builder b = joint_builder(program);
  Spacing spacing(b, program.width, n);
  const NodeId state = b.input("state");
  std::vector<NodeId> words;
  for (Width k = 0; k < n; ++k) words.push_back(spacing.gather(b.shr(state, k, n * program.width)));
  words = sliced(b, labels, b.call(program, sliced(b, inverse_of(labels), words)));
  NodeId result = b.number(0);
  for (Width k = 0; k < n; ++k) result = b.bit_xor(result, b.shl(spacing.spread(words[k]), k));
  return simplify(b.finish(result));
}

}  // namespace tfun::prove::words
