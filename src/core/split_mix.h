// SplitMix64: random numbers that are the same everywhere, from a state that costs nothing to seed.
#pragma once

#include <cstdint>

#include "core/word.h"

namespace tfun {

class SplitMix {
 public:
  explicit SplitMix(std::uint64_t seed) : state_(seed) {}
  /// One of many generators that come from one seed and have nothing to do with each other.
  static SplitMix stream(std::uint64_t seed, std::uint64_t number) {
    return SplitMix(SplitMix(SplitMix(seed)() + number)());
  }

  std::uint64_t operator()() {
    std::uint64_t word = state_ += 0x9e3779b97f4a7c15U;
    word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9U;
    word = (word ^ (word >> 27)) * 0x94d049bb133111ebU;
    return word ^ (word >> 31);
  }
  /// Near enough to uniform for a small `bound`.
  std::uint64_t below(std::uint64_t bound) { return (*this)() % bound; }

 private:
  std::uint64_t state_;
};

inline Integer random_integer(SplitMix& random, Width bits) {
  Integer value = 0;
  for (Width done = 0; done < bits; done += 64) value = (value << 64) + random();
  return low_bits(value, bits);
}

}  // namespace tfun
