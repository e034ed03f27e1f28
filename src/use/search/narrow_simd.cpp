#include "kernel/simd.h"
#include "use/search/narrow.h"
#define HWY_TARGET_INCLUDE "use/search/narrow_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tfun::searching::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<std::uint16_t, kernel::line_bytes / sizeof(std::uint16_t)> tag;
using Vector = hn::Vec<decltype(tag)>;

template <Op op>
HWY_INLINE Vector apply(Vector a, Vector b, int amount) {
  if constexpr (op == Op::add) return hn::Add(a, b);
  if constexpr (op == Op::sub) return hn::Sub(a, b);
  if constexpr (op == Op::mul) return hn::Mul(a, b);
  if constexpr (op == Op::bit_and) return hn::And(a, b);
  if constexpr (op == Op::bit_or) return hn::Or(a, b);
  if constexpr (op == Op::bit_xor) return hn::Xor(a, b);
  if constexpr (op == Op::shl) return hn::ShiftLeftSame(a, amount);
  if constexpr (op == Op::shr) return hn::ShiftRightSame(a, amount);
  if constexpr (op == Op::less) return hn::IfThenElseZero(hn::Lt(a, b), hn::Set(tag, 1));
  if constexpr (op == Op::equal) return hn::IfThenElseZero(hn::Eq(a, b), hn::Set(tag, 1));
}

/// As many vectors as leave some registers free, so that decoding a step costs little beside them.
constexpr std::size_t held = HWY_TARGET == HWY_AVX3 ? 16 : 8;

HWY_INLINE void load_strip(Vector* accumulator, const std::uint16_t* from) {
#pragma GCC unroll 16
  for (std::size_t i = 0; i < held; ++i) accumulator[i] = hn::Load(tag, from + i * hn::Lanes(tag));
}

HWY_INLINE void store_strip(const Vector* accumulator, std::uint16_t* to) {
#pragma GCC unroll 16
  for (std::size_t i = 0; i < held; ++i) hn::Store(accumulator[i], tag, to + i * hn::Lanes(tag));
}

template <Op op>
HWY_INLINE void apply_step(Vector* accumulator, NarrowStep step, const NarrowStrip* places) {
  if (op == Op::shl || op == Op::shr || step.immediate) {
    const Vector operand = hn::Set(tag, step.b);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < held; ++i)
      accumulator[i] = apply<op>(accumulator[i], operand, step.b);
  } else {
    const std::uint16_t* b = places[step.b].data();
#pragma GCC unroll 16
    for (std::size_t i = 0; i < held; ++i) {
      accumulator[i] = apply<op>(accumulator[i], hn::Load(tag, b + i * hn::Lanes(tag)), 0);
    }
  }
}

}  // namespace

void run_tape(std::span<const NarrowStep> tape, std::span<const std::uint16_t> in,
              std::span<std::uint16_t> out, NarrowStrip* places) {
  for (std::size_t first = 0; first < in.size(); first += held * hn::Lanes(tag)) {
    Vector words[held];
    load_strip(words, &in[first]);
    store_strip(words, places[narrow_input_place].data());
    for (const NarrowStep step : tape) {
      if (step.a != 0) load_strip(words, places[step.a].data());
      switch (step.op) {
        case Op::add: apply_step<Op::add>(words, step, places); break;
        case Op::sub: apply_step<Op::sub>(words, step, places); break;
        case Op::mul: apply_step<Op::mul>(words, step, places); break;
        case Op::bit_and: apply_step<Op::bit_and>(words, step, places); break;
        case Op::bit_or: apply_step<Op::bit_or>(words, step, places); break;
        case Op::bit_xor: apply_step<Op::bit_xor>(words, step, places); break;
        case Op::shl: apply_step<Op::shl>(words, step, places); break;
        case Op::shr: apply_step<Op::shr>(words, step, places); break;
        case Op::less: apply_step<Op::less>(words, step, places); break;
        default: apply_step<Op::equal>(words, step, places); break;
      }
      if (step.result != 0) store_strip(words, places[step.result].data());
    }
    store_strip(words, &out[first]);
  }
}

}  // namespace tfun::searching::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tfun::searching {

void run_tape(std::span<const NarrowStep> tape, std::span<const std::uint16_t> in,
              std::span<std::uint16_t> out, NarrowStrip* places) {
  TFUN_DISPATCH(run_tape)(tape, in, out, places);
}

}  // namespace tfun::searching
#endif
