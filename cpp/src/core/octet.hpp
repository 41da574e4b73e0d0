#pragma once

// Eight floats as one value. GCC and Clang have vector types for it, and other compilers get plain loops.

#include <array>
#include <cstring>

#include "core/cpu.hpp"

namespace windtwin {

/// Eight floats that are worked on as one, in whatever vector registers the calling function has.
struct Octet {
#ifdef __GNUC__
  // GCC would split a memcpy into halves, and pass them through the stack.
  using InMemory [[gnu::vector_size(32), gnu::aligned(4), gnu::may_alias]] = float;
  float lanes __attribute__((vector_size(32), aligned(16)));

  static WINDTWIN_INLINE Octet load(const float* from) { return {*reinterpret_cast<const InMemory*>(from)}; }
  WINDTWIN_INLINE void store(float* to) const { *reinterpret_cast<InMemory*>(to) = lanes; }
#else
  float lanes[8];

  static WINDTWIN_INLINE Octet load(const float* from) {
    Octet result;
    std::memcpy(&result.lanes, from, sizeof result.lanes);
    return result;
  }
  WINDTWIN_INLINE void store(float* to) const { std::memcpy(to, &lanes, sizeof lanes); }
#endif
};

#ifdef __GNUC__
WINDTWIN_INLINE Octet operator+(const Octet& a, const Octet& b) { return {a.lanes + b.lanes}; }
WINDTWIN_INLINE Octet operator-(const Octet& a, const Octet& b) { return {a.lanes - b.lanes}; }
WINDTWIN_INLINE Octet operator*(const Octet& a, float b) { return {a.lanes * b}; }
#else
inline Octet operator+(Octet a, const Octet& b) {
  for (int k = 0; k < 8; ++k) a.lanes[k] += b.lanes[k];
  return a;
}
inline Octet operator*(Octet a, float b) {
  for (float& lane : a.lanes) lane *= b;
  return a;
}
inline Octet operator-(const Octet& a, const Octet& b) { return a + b * -1.0F; }
#endif

/// Swaps rows and lanes, in three rounds: single lanes are interleaved, then pairs, then halves. A shuffle's
/// indices 0 to 7 take from its first argument, and 8 to 15 from its second.
WINDTWIN_INLINE void transpose(std::array<Octet, 8>& rows) {
#if defined(__clang__) || __GNUC__ >= 12
  std::array<Octet, 8> pairs;
  std::array<Octet, 8> fours;
  for (int k = 0; k < 8; k += 2) {
    pairs[k].lanes = __builtin_shufflevector(rows[k].lanes, rows[k + 1].lanes, 0, 8, 1, 9, 4, 12, 5, 13);
    pairs[k + 1].lanes =
        __builtin_shufflevector(rows[k].lanes, rows[k + 1].lanes, 2, 10, 3, 11, 6, 14, 7, 15);
  }
  for (int k = 0; k < 4; ++k) {
    const int from = k / 2 * 4 + k % 2;
    fours[2 * k].lanes =
        __builtin_shufflevector(pairs[from].lanes, pairs[from + 2].lanes, 0, 1, 8, 9, 4, 5, 12, 13);
    fours[2 * k + 1].lanes =
        __builtin_shufflevector(pairs[from].lanes, pairs[from + 2].lanes, 2, 3, 10, 11, 6, 7, 14, 15);
  }
  for (int k = 0; k < 4; ++k) {
    rows[k].lanes = __builtin_shufflevector(fours[k].lanes, fours[k + 4].lanes, 0, 1, 2, 3, 8, 9, 10, 11);
    rows[k + 4].lanes =
        __builtin_shufflevector(fours[k].lanes, fours[k + 4].lanes, 4, 5, 6, 7, 12, 13, 14, 15);
  }
#else
  const std::array<Octet, 8> before = rows;
  for (int k = 0; k < 64; ++k) rows[k / 8].lanes[k % 8] = before[k % 8].lanes[k / 8];
#endif
}

}  // namespace windtwin
