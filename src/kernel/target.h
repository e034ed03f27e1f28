// Which instructions this processor has, and whether machine code is generated for them.
#pragma once

#include <string>
#include <vector>

namespace tfun::kernel {

/// `portable` is what the compiler may assume everywhere: NEON on 64-bit ARM, no vectors on x86.
enum class Simd { portable, avx2, avx512 };

enum class Generate { never, where_it_pays, always };

struct Target {
  Simd simd = Simd::portable;
  Generate generate = Generate::never;
};

/// The best that the machine has, unless a ScopedTarget says otherwise.
Target current_target();
/// Each instruction set of this machine, without generated code and, where there is any, with it.
std::vector<Target> supported_targets();
/// "AVX2 code", "AVX-512 blocks".
std::string name(Target target);

/// For tests and benchmarks: sets the whole process's target while it lives. Make and use
/// Kernels within that time.
class ScopedTarget {
 public:
  explicit ScopedTarget(Target target);
  ScopedTarget(const ScopedTarget&) = delete;
  ScopedTarget& operator=(const ScopedTarget&) = delete;
  ~ScopedTarget();

 private:
  Target previous_;
};

}  // namespace tfun::kernel
