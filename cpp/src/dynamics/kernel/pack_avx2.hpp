#pragma once

// Eight floats in one AVX2 register. pack_plain.hpp says what each operation means.

namespace windtwin::dynamics::avx2 {

struct alignas(32) Pack {
  __m256 lanes{};

  Pack() = default;
  WINDTWIN_INLINE Pack(__m256 all) : lanes(all) {}
  WINDTWIN_INLINE Pack(float each) : lanes(_mm256_set1_ps(each)) {}
  WINDTWIN_INLINE Pack(const Row& row) : lanes(_mm256_load_ps(row.data())) {}

  static WINDTWIN_INLINE Pack load(const float* from) { return _mm256_loadu_ps(from); }

  [[nodiscard]] WINDTWIN_INLINE Row row() const {
    Row values;
    _mm256_store_ps(values.data(), lanes);
    return values;
  }

  [[nodiscard]] WINDTWIN_INLINE std::array<int, kLanes> integers() const {
    std::array<int, kLanes> values;
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(values.data()), _mm256_cvttps_epi32(lanes));
    return values;
  }
};

WINDTWIN_INLINE Pack operator+(Pack a, Pack b) { return _mm256_add_ps(a.lanes, b.lanes); }
WINDTWIN_INLINE Pack operator-(Pack a, Pack b) { return _mm256_sub_ps(a.lanes, b.lanes); }
WINDTWIN_INLINE Pack operator*(Pack a, Pack b) { return _mm256_mul_ps(a.lanes, b.lanes); }
WINDTWIN_INLINE Pack operator/(Pack a, Pack b) { return _mm256_div_ps(a.lanes, b.lanes); }
WINDTWIN_INLINE Pack operator-(Pack a) { return _mm256_xor_ps(a.lanes, _mm256_set1_ps(-0.0F)); }
WINDTWIN_INLINE Pack min(Pack a, Pack b) { return _mm256_min_ps(a.lanes, b.lanes); }
WINDTWIN_INLINE Pack max(Pack a, Pack b) { return _mm256_max_ps(a.lanes, b.lanes); }
WINDTWIN_INLINE Pack abs(Pack a) { return _mm256_andnot_ps(_mm256_set1_ps(-0.0F), a.lanes); }
WINDTWIN_INLINE Pack sqrt(Pack a) { return _mm256_sqrt_ps(a.lanes); }
WINDTWIN_INLINE Pack floor(Pack a) { return _mm256_floor_ps(a.lanes); }

WINDTWIN_INLINE Pack if_less(Pack a, Pack b, Pack then, Pack otherwise) {
  return _mm256_blendv_ps(otherwise.lanes, then.lanes, _mm256_cmp_ps(a.lanes, b.lanes, _CMP_LT_OQ));
}

using Block = std::array<Pack, kLanes>;

// What a shuffle takes from each of its two registers: a pair from each half, or a whole half.
inline constexpr int kLowPairs = 0x44;
inline constexpr int kHighPairs = 0xEE;
inline constexpr int kLowHalves = 0x20;
inline constexpr int kHighHalves = 0x31;

/// In three rounds: single lanes are interleaved, then pairs, then halves.
WINDTWIN_INLINE Block transposed(const Block& rows) {
  Block pairs;
  Block fours;
  Block columns;
  for (std::size_t k = 0; k < kLanes; k += 2) {
    pairs[k] = _mm256_unpacklo_ps(rows[k].lanes, rows[k + 1].lanes);
    pairs[k + 1] = _mm256_unpackhi_ps(rows[k].lanes, rows[k + 1].lanes);
  }
  for (std::size_t k = 0; k < 4; ++k) {
    const std::size_t from = k / 2 * 4 + k % 2;
    fours[2 * k] = _mm256_shuffle_ps(pairs[from].lanes, pairs[from + 2].lanes, kLowPairs);
    fours[2 * k + 1] = _mm256_shuffle_ps(pairs[from].lanes, pairs[from + 2].lanes, kHighPairs);
  }
  for (std::size_t k = 0; k < 4; ++k) {
    columns[k] = _mm256_permute2f128_ps(fours[k].lanes, fours[k + 4].lanes, kLowHalves);
    columns[k + 4] = _mm256_permute2f128_ps(fours[k].lanes, fours[k + 4].lanes, kHighHalves);
  }
  return columns;
}

WINDTWIN_INLINE Row sums(const Block& rows) {
  // Of four packs from the k-th, the sums of their lower halves and then those of their upper halves.
  const auto halves = [&](std::size_t k) {
    return _mm256_hadd_ps(_mm256_hadd_ps(rows[k].lanes, rows[k + 1].lanes),
                          _mm256_hadd_ps(rows[k + 2].lanes, rows[k + 3].lanes));
  };
  const __m256 first = halves(0);
  const __m256 second = halves(4);
  const Pack lower = _mm256_permute2f128_ps(first, second, kLowHalves);
  const Pack upper = _mm256_permute2f128_ps(first, second, kHighHalves);
  return (lower + upper).row();
}

}  // namespace windtwin::dynamics::avx2
