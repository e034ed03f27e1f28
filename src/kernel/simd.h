// Highway with tfun's own dispatch. Highway's headers are used, and its library is not: loading
// that calibrates a timer, which takes longer than most answers. So there is no HWY_EXPORT,
// HWY_DYNAMIC_DISPATCH, HWY_ASSERT or AllocateAligned.
//
// Per-target code goes in a file named *_simd.cpp, which is kept out of unity builds:
//
//   #include "kernel/simd.h"
//   #define HWY_TARGET_INCLUDE "series/sum_simd.cpp"
//   #include <hwy/foreach_target.h>
//   #include <hwy/highway.h>
//
//   HWY_BEFORE_NAMESPACE();
//   namespace tfun::series::HWY_NAMESPACE {
//   int sum(std::span<const int> words) { ... }
//   }
//   HWY_AFTER_NAMESPACE();
//
//   #if HWY_ONCE
//   namespace tfun::series {
//   int sum(std::span<const int> words) { return TFUN_DISPATCH(sum)(words); }
//   }
//   #endif
//
// The portable target may have a single lane. Test under each of supported_targets().
#pragma once

#include "kernel/target.h"

// Each target costs a compilation of the file, so only those of `Simd` are kept.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
// Highway's own assertions call into its library.
#define HWY_IS_DEBUG_BUILD 0

/// The version of `function` for the current target.
#define TFUN_DISPATCH(function)                                                       \
  ::tfun::kernel::dispatch(&HWY_STATIC_DISPATCH(function), HWY_CHOOSE_AVX2(function), \
                           HWY_CHOOSE_AVX3(function))

namespace tfun::kernel {

/// A version that was not compiled is null.
template <class Function>
Function* dispatch(Function* portable, decltype(portable) avx2, decltype(portable) avx512) {
  const Simd simd = current_target().simd;
  if (simd == Simd::avx512 && avx512 != nullptr) return avx512;
  return simd != Simd::portable && avx2 != nullptr ? avx2 : portable;
}

}  // namespace tfun::kernel
