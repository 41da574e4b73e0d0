// A mixed-radix Cooley–Tukey transform, by decimation in frequency.
//
// With ωₙ = exp(−2πi / n), a pass of radix r splits a block of n samples into r parts of m = n / r:
//
//   y[q m + i] = ωₙ^(q i) · Σⱼ x[j m + i] ω_r^(j q).
//
// The transform of part q then holds the frequencies q, q + r, q + 2r and so on. The backward transform
// undoes the same passes in the reverse order, so neither has to sort its samples.

#include "numerics/fft.hpp"

#include <algorithm>
#include <bit>
#include <numbers>

#include "core/octet.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::numerics {
namespace {

using Turn = std::complex<float>;

enum class Sense : std::uint8_t { kForward, kBackward };

constexpr float kSin60 = 0.5F * std::numbers::sqrt3_v<float>;
constexpr std::size_t kCachedBlock = 256;  // samples, or 16 kB, which the first-level cache holds

/// Eight complex numbers.
struct Values {
  Octet re;
  Octet im;
};

WINDTWIN_INLINE Values load(const Lanes& at) {
  return {Octet::load(at.value.data()), Octet::load(&at.value[Lanes::kComplex])};
}

WINDTWIN_INLINE void store(Lanes& at, const Values& v) {
  v.re.store(at.value.data());
  v.im.store(&at.value[Lanes::kComplex]);
}

WINDTWIN_INLINE Values operator+(const Values& a, const Values& b) { return {a.re + b.re, a.im + b.im}; }
WINDTWIN_INLINE Values operator-(const Values& a, const Values& b) { return {a.re - b.re, a.im - b.im}; }

/// `v` times `turn`, or backwards times its conjugate.
template <Sense kSense>
WINDTWIN_INLINE Values turned(const Values& v, Turn turn) {
  const float cos = turn.real();
  const float sin = kSense == Sense::kForward ? turn.imag() : -turn.imag();
  return {v.re * cos - v.im * sin, v.re * sin + v.im * cos};
}

/// a − b, or backwards b − a.
template <Sense kSense>
WINDTWIN_INLINE Values difference(const Values& a, const Values& b) {
  return kSense == Sense::kForward ? a - b : b - a;
}

/// The transform of `kRadix` values. `turns[root]` is its first root of unity.
template <int kRadix, Sense kSense>
WINDTWIN_INLINE std::array<Values, kRadix> butterfly(const std::array<Values, kRadix>& x, const Turn* turns,
                                                     std::size_t root) {
  if constexpr (kRadix == 2) {
    return {x[0] + x[1], x[0] - x[1]};
  } else if constexpr (kRadix == 3) {
    const Values sum = x[1] + x[2];
    const Values odd = difference<kSense>(x[1], x[2]);
    const Values even{x[0].re - sum.re * 0.5F, x[0].im - sum.im * 0.5F};
    const Values side{odd.im * kSin60, odd.re * -kSin60};
    return {x[0] + sum, even + side, even - side};
  } else if constexpr (kRadix == 4) {
    const Values even_sum = x[0] + x[2];
    const Values odd_sum = x[1] + x[3];
    const Values even = x[0] - x[2];
    const Values odd = difference<kSense>(x[1], x[3]);
    const Values less_i_odd{even.re + odd.im, even.im - odd.re};
    const Values plus_i_odd{even.re - odd.im, even.im + odd.re};
    return {even_sum + odd_sum, less_i_odd, even_sum - odd_sum, plus_i_odd};
  } else {
    // A transform has at most one pass of five, so the plain sum will do.
    std::array<Values, kRadix> y;
    y[0] = x[0];
    for (int j = 1; j < kRadix; ++j) y[0] = y[0] + x[j];
    for (int q = 1; q < kRadix; ++q) {
      y[q] = x[0];
      for (int j = 1; j < kRadix; ++j) y[q] = y[q] + turned<kSense>(x[j], turns[j * q % kRadix * root]);
    }
    return y;
  }
}

/// The first butterfly of a block, on values that lie `part` apart. Its twiddle factors are all one.
template <int kRadix, Sense kSense>
WINDTWIN_INLINE void cross_first(Lanes* at, std::size_t part, const Turn* turns, std::size_t root) {
  std::array<Values, kRadix> x;
  for (int j = 0; j < kRadix; ++j) x[j] = load(at[j * part]);
  x = butterfly<kRadix, kSense>(x, turns, root);
  for (int j = 0; j < kRadix; ++j) store(at[j * part], x[j]);
}

/// Any other butterfly. Value j is turned by `turns[j * twiddle]`: forwards after the
/// butterfly, backwards before.
template <int kRadix, Sense kSense>
WINDTWIN_INLINE void cross(Lanes* at, std::size_t part, const Turn* turns, std::size_t root,
                           std::size_t twiddle) {
  std::array<Values, kRadix> x;
  for (int j = 0; j < kRadix; ++j) {
    x[j] = load(at[j * part]);
    if (kSense == Sense::kBackward && j > 0) x[j] = turned<kSense>(x[j], turns[j * twiddle]);
  }
  x = butterfly<kRadix, kSense>(x, turns, root);
  for (int j = 0; j < kRadix; ++j) {
    if (kSense == Sense::kForward && j > 0) x[j] = turned<kSense>(x[j], turns[j * twiddle]);
    store(at[j * part], x[j]);
  }
}

template <int kRadix, Sense kSense>
WINDTWIN_INLINE void run_pass(const BatchFft::Pass& pass, std::span<Lanes> data, const Turn* turns) {
  const std::size_t part = pass.size / kRadix;
  const std::size_t stride = data.size() / pass.size;  // `turns[stride]` is the block's first root of unity
  const std::size_t root = part * stride;
  const std::size_t end = pass.first + pass.length;
  for (std::size_t block = pass.first; block < end; block += pass.size) {
    cross_first<kRadix, kSense>(&data[block], part, turns, root);
    for (std::size_t i = 1; i < part; ++i)
      cross<kRadix, kSense>(&data[block + i], part, turns, root, i * stride);
  }
}

template <Sense kSense>
WINDTWIN_INLINE void run_passes(std::span<const BatchFft::Pass> passes, std::span<Lanes> data,
                                const Turn* turns) {
  for (std::size_t k = 0; k < passes.size(); ++k) {
    const BatchFft::Pass& pass = passes[kSense == Sense::kForward ? k : passes.size() - 1 - k];
    if (pass.radix == 2) run_pass<2, kSense>(pass, data, turns);
    if (pass.radix == 3) run_pass<3, kSense>(pass, data, turns);
    if (pass.radix == 4) run_pass<4, kSense>(pass, data, turns);
    if (pass.radix == 5) run_pass<5, kSense>(pass, data, turns);
  }
}

template <Sense kSense>
WINDTWIN_AVX2 void run_passes_avx2(std::span<const BatchFft::Pass> passes, std::span<Lanes> data,
                                   const Turn* turns) {
  run_passes<kSense>(passes, data, turns);
}

template <Sense kSense>
void run_transform(std::span<const BatchFft::Pass> passes, std::span<Lanes> data, const Turn* turns) {
  if (use_avx2()) {
    run_passes_avx2<kSense>(passes, data, turns);
  } else {
    run_passes<kSense>(passes, data, turns);
  }
}

/// The radix by which a block of `size` is split.
int radix_of(std::size_t size) {
  for (const int radix : {5, 3, 4}) {
    if (size % radix == 0) return radix;
  }
  return 2;
}

/// Where the passes leave the frequency `bin`: its digits, in the passes' radices, reversed.
std::uint32_t digit_reversed(std::size_t bin, std::size_t size) {
  std::size_t place = 0;
  while (size > 1) {
    const auto radix = static_cast<std::size_t>(radix_of(size));
    size /= radix;
    place += bin % radix * size;
    bin /= radix;
  }
  return static_cast<std::uint32_t>(place);
}

}  // namespace

std::size_t BatchFft::good_size(std::size_t wanted) {
  std::size_t best = SIZE_MAX;
  for (const std::size_t odd : {1, 3, 5, 9}) {
    const std::size_t least_factor = std::max<std::size_t>((wanted + odd - 1) / odd, 2);
    best = std::min(best, odd * std::bit_ceil(least_factor));
  }
  return best;
}

BatchFft::BatchFft(std::size_t size) : turns_(size), places_(size) {
  require(size == good_size(size), "the transform's length must come from good_size");
  for (std::size_t k = 0; k < size; ++k) {
    const double angle = -2.0 * kPi * static_cast<double>(k) / static_cast<double>(size);
    turns_[k] = static_cast<Turn>(std::polar(1.0, angle));
    places_[k] = digit_reversed(k, size);
  }
  plan(0, size);
}

/// Depth first, so that a block is finished while it is in the cache.
void BatchFft::plan(std::size_t first, std::size_t size) {
  if (size <= kCachedBlock) {
    for (std::size_t block = size; block > 1; block /= radix_of(block)) {
      passes_.push_back({.first = first, .length = size, .size = block, .radix = radix_of(block)});
    }
    return;
  }
  const int radix = radix_of(size);
  passes_.push_back({.first = first, .length = size, .size = size, .radix = radix});
  for (int k = 0; k < radix; ++k) plan(first + k * size / radix, size / radix);
}

void BatchFft::forward(std::span<Lanes> data) const {
  run_transform<Sense::kForward>(passes_, data, turns_.data());
}

void BatchFft::backward(std::span<Lanes> data) const {
  run_transform<Sense::kBackward>(passes_, data, turns_.data());
}

}  // namespace windtwin::numerics
