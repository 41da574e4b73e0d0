// The kernel, compiled for AVX2. Where the processor's family has none, its functions are the plain ones.

#include "dynamics/job.hpp"

#if WINDTWIN_HAS_AVX2
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2")
#endif

#define WINDTWIN_KERNEL avx2
#include "dynamics/kernel/pack_avx2.hpp"
// The kernel builds on whichever pack came before it.
#include "dynamics/kernel/loop.hpp"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

namespace windtwin::dynamics::avx2 {
void tabulate_induction(BladeModel& blade) { tabulate(blade); }
Series integrate(const Job& job) { return run_loop(job); }
}  // namespace windtwin::dynamics::avx2

#else

namespace windtwin::dynamics::avx2 {
void tabulate_induction(BladeModel& blade) { plain::tabulate_induction(blade); }
Series integrate(const Job& job) { return plain::integrate(job); }
}  // namespace windtwin::dynamics::avx2

#endif
