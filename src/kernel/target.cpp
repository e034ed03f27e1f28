#include "kernel/target.h"

#include <array>
#include <atomic>

namespace tfun::kernel {
namespace {

/// The features are those that Highway compiles each target with.
Simd best_simd() {
#ifdef __x86_64__
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("aes");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (avx2) return avx512 ? Simd::avx512 : Simd::avx2;
#endif
  return Simd::portable;
}

/// Clang calls into libatomic for anything that is aligned to less than its size.
struct alignas(sizeof(Target)) AlignedTarget : Target {};

std::atomic<AlignedTarget>& chosen_target() {
  static std::atomic<AlignedTarget> target = [] {
    const Simd simd = best_simd();
    return AlignedTarget{
        {simd, simd == Simd::portable ? Generate::never : Generate::where_it_pays}};
  }();
  return target;
}

}  // namespace

Target current_target() { return chosen_target().load(std::memory_order_relaxed); }

std::vector<Target> supported_targets() {
  std::vector<Target> targets{{Simd::portable, Generate::never}};
  for (const Simd simd : {Simd::avx2, Simd::avx512}) {
    if (simd > best_simd()) break;
    targets.push_back({simd, Generate::never});
    targets.push_back({simd, Generate::always});
  }
  return targets;
}

std::string name(Target target) {
  static constexpr std::array names{"portable", "AVX2", "AVX-512"};
  return std::string(names.at(static_cast<std::size_t>(target.simd))) +
         (target.generate == Generate::never ? " blocks" : " code");
}

ScopedTarget::ScopedTarget(Target target) : previous_(chosen_target().exchange({target})) {}
ScopedTarget::~ScopedTarget() { chosen_target().store({previous_}); }

}  // namespace tfun::kernel
