#pragma once

// Hot loops are compiled twice on x86-64, and the processor's own features choose between them at run time.
// Both do the same operations in the same order, so their results are identical.

#include <cstdlib>

#if defined(__x86_64__) && defined(__GNUC__)
#define WINDTWIN_HAS_AVX2 1
#define WINDTWIN_AVX2 __attribute__((target("avx2,bmi,popcnt")))
#define WINDTWIN_INLINE __attribute__((always_inline)) inline
#else
#define WINDTWIN_HAS_AVX2 0
#define WINDTWIN_AVX2
#define WINDTWIN_INLINE inline
#endif

namespace windtwin {

/// Whether to use AVX2. Setting WINDTWIN_NO_SIMD turns it off, so that tests reach the other path.
inline bool use_avx2() {
#if WINDTWIN_HAS_AVX2
  static const bool usable = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                             std::getenv("WINDTWIN_NO_SIMD") == nullptr;
  return usable;
#else
  return false;
#endif
}

}  // namespace windtwin
