#include "fatigue/kernels.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "core/cpu.hpp"

#if WINDTWIN_HAS_AVX2
#include <immintrin.h>
#endif

namespace windtwin::fatigue {
namespace {

template <class T>
Turns turns_plain(const T* x, std::size_t n, Turns turns, double* out) {
  for (std::size_t i = 0; i < n; ++i) {
    const bool rising = x[i + 1] > x[i];
    out[turns.count] = x[i];
    turns.count += static_cast<std::size_t>(rising != turns.rising);
    turns.rising = rising;
    turns.finite &= std::abs(double{x[i + 1]}) < 1e300;
  }
  return turns;
}

struct Sweep {
  std::size_t next = 1;  // the reversal to look at
  std::size_t closed = 0;
  unsigned paired = 0;  // 1 if it is the second of a pair
};

std::size_t sweep_plain(const double* r, std::size_t n, double* kept, double* ranges, Sweep s) {
  double* out = kept + s.next - 2 * s.closed + s.paired;
  for (; s.next + 2 < n; ++s.next) {
    const double* p = r + s.next;
    const double range = std::abs(p[1] - p[0]);
    const unsigned closes = static_cast<unsigned>(range < std::abs(p[0] - p[-1])) &
                            static_cast<unsigned>(range <= std::abs(p[2] - p[1]));
    ranges[s.closed] = range;
    s.closed += closes;
    *out = p[0];
    out += 1U - (closes | s.paired);
    s.paired = closes;
  }
  std::copy(r + s.next + s.paired, r + n, out);
  return s.closed;
}

/// xᴹ by squaring.
template <unsigned M>
WINDTWIN_INLINE double power(double x) {
  if constexpr (M == 1) {
    return x;
  } else {
    return (M % 2 == 1 ? x : 1.0) * power<M / 2>(x * x);
  }
}

template <unsigned M = 16>
WINDTWIN_INLINE double powers_plain(const double* ranges, std::size_t n, double gate, double factor,
                                    double m) {
  std::array<double, kLanes> sums{};
  if constexpr (M == 0) {
    for (std::size_t i = 0; i < n; ++i)
      sums[0] += ranges[i] >= gate && ranges[i] > 0.0 ? std::pow(factor * ranges[i], m) : 0.0;
  } else {
    if (m != M) return powers_plain<M - 1>(ranges, n, gate, factor, m);
    for (std::size_t i = 0; i < n; i += kLanes) {
      for (std::size_t k = 0; k < kLanes; ++k)
        sums[k] += power<M>(factor * (ranges[i + k] >= gate ? ranges[i + k] : 0.0));
    }
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

#if WINDTWIN_HAS_AVX2

/// For each choice among four doubles, the shuffle that packs the chosen ones to the front.
alignas(32) constexpr auto kPacking = [] {
  std::array<std::array<std::int32_t, 8>, 16> table{};
  for (unsigned mask = 0; mask < 16; ++mask) {
    for (int lane = 0, to = 0; lane < 8; ++lane) {
      if ((mask >> (static_cast<unsigned>(lane) / 2U) & 1U) != 0) table[mask][to++] = lane;
    }
  }
  return table;
}();

WINDTWIN_AVX2 WINDTWIN_INLINE double* pack(double* out, __m256d values, unsigned mask) {
  const __m256i order = _mm256_load_si256(reinterpret_cast<const __m256i*>(kPacking[mask].data()));
  _mm256_storeu_pd(out, _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(values), order)));
  return out + std::popcount(mask);
}

WINDTWIN_AVX2 WINDTWIN_INLINE __m256d load(const double* x) { return _mm256_loadu_pd(x); }
WINDTWIN_AVX2 WINDTWIN_INLINE __m256d load(const float* x) { return _mm256_cvtps_pd(_mm_loadu_ps(x)); }

/// A bit for each of 64 steps, set where it rises. `doubt` gathers the samples that are NaN.
WINDTWIN_AVX2 WINDTWIN_INLINE std::uint64_t rises(const double* x, __m256& doubt) {
  std::uint64_t bits = 0;
#pragma GCC unroll 8
  for (unsigned k = 0; k < 64; k += 8) {
    const __m256d low = load(x + k + 1);
    const __m256d high = load(x + k + 5);
    const auto first = static_cast<unsigned>(_mm256_movemask_pd(_mm256_cmp_pd(low, load(x + k), _CMP_GT_OQ)));
    const auto second =
        static_cast<unsigned>(_mm256_movemask_pd(_mm256_cmp_pd(high, load(x + k + 4), _CMP_GT_OQ)));
    bits |= std::uint64_t{first | second << 4U} << k;
    doubt = _mm256_or_ps(doubt, _mm256_castpd_ps(_mm256_cmp_pd(low, high, _CMP_UNORD_Q)));
  }
  return bits;
}

WINDTWIN_AVX2 WINDTWIN_INLINE std::uint64_t rises(const float* x, __m256& doubt) {
  std::uint64_t bits = 0;
#pragma GCC unroll 8
  for (unsigned k = 0; k < 64; k += 8) {
    const __m256 next = _mm256_loadu_ps(x + k + 1);
    bits |= std::uint64_t{static_cast<unsigned>(
                _mm256_movemask_ps(_mm256_cmp_ps(next, _mm256_loadu_ps(x + k), _CMP_GT_OQ)))}
            << k;
    doubt = _mm256_or_ps(doubt, _mm256_cmp_ps(next, next, _CMP_UNORD_Q));
  }
  return bits;
}

template <class T>
WINDTWIN_AVX2 Turns turns_avx2(const T* x, std::size_t n, bool rising, double* const first) {
  __m256 doubt = _mm256_setzero_ps();
  auto carry = static_cast<std::uint64_t>(rising);
  double* out = first;
  for (; n > 64; n -= 64, x += 64) {
    for (std::size_t line = 0; line < sizeof(T); ++line) {
      // An address past the signal's end is harmless to a prefetch, so it is formed as a number.
      const auto ahead = reinterpret_cast<std::uintptr_t>(x) + 2048 + 64 * line;
      _mm_prefetch(reinterpret_cast<const char*>(ahead), _MM_HINT_T0);  // NOLINT(performance-no-int-to-ptr)
    }
    const std::uint64_t up = rises(x, doubt);
    std::uint64_t turns = up ^ (up << 1U | carry);
    carry = up >> 63U;
    const int count = std::popcount(turns);
    if (count > 16) {
#pragma GCC unroll 16
      for (unsigned k = 0; k < 64; k += 4) out = pack(out, load(x + k), turns >> k & 15U);
      continue;
    }
    // A fixed number of writes, some of them idle, costs less than a loop whose end is mispredicted.
    for (int done = 0; done == 0 || done < count; done += 8) {
#pragma GCC unroll 8
      for (int k = 0; k < 8; ++k, turns &= turns - 1) out[done + k] = x[_tzcnt_u64(turns)];
    }
    out += count;
  }
  // An infinite sample is a peak or a valley, so it is among the reversals.
  const auto count = static_cast<std::size_t>(out - first);
  const __m256d sign = _mm256_set1_pd(-0.0);
  _mm256_storeu_pd(out, sign);
  for (const double* p = first; p < out; p += 4) {
    const __m256d huge = _mm256_cmp_pd(_mm256_andnot_pd(sign, load(p)), _mm256_set1_pd(1e300), _CMP_GE_OQ);
    doubt = _mm256_or_ps(doubt, _mm256_castpd_ps(huge));
  }
  const bool finite = _mm256_movemask_ps(doubt) == 0 && std::abs(double{*x}) < 1e300;  // or is the last
  return turns_plain(x, n, {count, carry != 0, finite}, first);
}

WINDTWIN_AVX2 std::size_t sweep_avx2(const double* r, std::size_t n, double* kept, double* ranges) {
  const __m256d sign = _mm256_set1_pd(-0.0);
  Sweep s;
  double* out = kept + 1;
  double* closed = ranges;
  for (; s.next + 5 < n; s.next += 4) {
    const double* p = r + s.next;
    const __m256d here = load(p);
    const __m256d next = load(p + 1);
    const __m256d before = _mm256_andnot_pd(sign, _mm256_sub_pd(here, load(p - 1)));
    const __m256d range = _mm256_andnot_pd(sign, _mm256_sub_pd(next, here));
    const __m256d after = _mm256_andnot_pd(sign, _mm256_sub_pd(load(p + 2), next));
    const auto closes = static_cast<unsigned>(_mm256_movemask_pd(
        _mm256_and_pd(_mm256_cmp_pd(range, before, _CMP_LT_OQ), _mm256_cmp_pd(range, after, _CMP_LE_OQ))));
    closed = pack(closed, range, closes);
    out = pack(out, here, ~(closes | closes << 1U | s.paired) & 15U);
    s.paired = closes >> 3U;
  }
  s.closed = static_cast<std::size_t>(closed - ranges);
  return sweep_plain(r, n, kept, ranges, s);
}

WINDTWIN_AVX2 double powers_avx2(const double* ranges, std::size_t n, double gate, double factor, double m) {
  return powers_plain(ranges, n, gate, factor, m);
}

#endif

template <class T>
Turns turns_of(const T* x, std::size_t n, bool rising, double* out) {
#if WINDTWIN_HAS_AVX2
  if (use_avx2()) return turns_avx2(x, n, rising, out);
#endif
  return turns_plain(x, n, {0, rising, true}, out);
}

}  // namespace

Turns find_turns(const double* x, std::size_t n, bool rising, double* out) {
  return turns_of(x, n, rising, out);
}
Turns find_turns(const float* x, std::size_t n, bool rising, double* out) {
  return turns_of(x, n, rising, out);
}

std::size_t sweep_cycles(const double* reversals, std::size_t n, double* kept, double* ranges) {
  kept[0] = reversals[0];
#if WINDTWIN_HAS_AVX2
  if (use_avx2()) return sweep_avx2(reversals, n, kept, ranges);
#endif
  return sweep_plain(reversals, n, kept, ranges, {});
}

double sum_powers(const double* ranges, std::size_t n, double gate, double factor, double m) {
#if WINDTWIN_HAS_AVX2
  if (use_avx2()) return powers_avx2(ranges, n, gate, factor, m);
#endif
  return powers_plain(ranges, n, gate, factor, m);
}

double largest(const double* values, std::size_t n) {
  std::array<double, kLanes> peaks{};
  for (std::size_t i = 0; i < n; i += kLanes) {
    for (std::size_t k = 0; k < kLanes; ++k) peaks[k] = peaks[k] > values[i + k] ? peaks[k] : values[i + k];
  }
  return std::ranges::max(peaks);
}

}  // namespace windtwin::fatigue
