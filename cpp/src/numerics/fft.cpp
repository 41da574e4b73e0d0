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

constexpr float kSin60 = 0.5F * std::numbers::sqrt3_v<float>;

struct Values {
  Octet re, im;
};

WINDTWIN_INLINE Values load(const Lanes& at) {
  return {Octet::load(at.value.data()), Octet::load(&at.value[8])};
}
WINDTWIN_INLINE void store(Lanes& at, const Values& v) {
  v.re.store(at.value.data());
  v.im.store(&at.value[8]);
}
WINDTWIN_INLINE Values operator+(const Values& a, const Values& b) { return {a.re + b.re, a.im + b.im}; }
WINDTWIN_INLINE Values operator-(const Values& a, const Values& b) { return {a.re - b.re, a.im - b.im}; }

template <bool kBackward>
WINDTWIN_INLINE Values turned(const Values& v, Turn by) {
  const float sin = kBackward ? -by.imag() : by.imag();
  return {v.re * by.real() - v.im * sin, v.re * sin + v.im * by.real()};
}

/// The transform of `Radix` values. `turns[step]` is its first root of unity.
template <int Radix, bool kBackward>
WINDTWIN_INLINE std::array<Values, Radix> butterfly(const std::array<Values, Radix>& x, const Turn* turns,
                                                    std::size_t step) {
  if constexpr (Radix == 2) {
    return {x[0] + x[1], x[0] - x[1]};
  } else if constexpr (Radix == 3) {
    const Values sum = x[1] + x[2];
    const Values odd = kBackward ? x[2] - x[1] : x[1] - x[2];
    const Values even{x[0].re - sum.re * 0.5F, x[0].im - sum.im * 0.5F};
    const Values side{odd.im * kSin60, odd.re * -kSin60};
    return {x[0] + sum, even + side, even - side};
  } else if constexpr (Radix == 4) {
    const Values even = x[0] - x[2];
    const Values odd = kBackward ? x[3] - x[1] : x[1] - x[3];
    return {(x[0] + x[2]) + (x[1] + x[3]), Values{even.re + odd.im, even.im - odd.re},
            (x[0] + x[2]) - (x[1] + x[3]), Values{even.re - odd.im, even.im + odd.re}};
  } else {
    std::array<Values, Radix> y;
    for (int q = 0; q < Radix; ++q) {
      y[q] = x[0];
      for (int j = 1; j < Radix; ++j)
        y[q] = y[q] + (q == 0 ? x[j] : turned<kBackward>(x[j], turns[j * q % Radix * step]));
    }
    return y;
  }
}

/// One butterfly on values `part` apart. Value j turns by `turns[j * twist]`, unless that is known to be 1.
template <int Radix, bool kBackward, bool kTurns>
WINDTWIN_INLINE void cross(Lanes* at, std::size_t part, const Turn* turns, std::size_t twist,
                           std::size_t root) {
  std::array<Values, Radix> x;
  for (int j = 0; j < Radix; ++j)
    x[j] = kTurns && kBackward && j > 0 ? turned<true>(load(at[j * part]), turns[j * twist])
                                        : load(at[j * part]);
  x = butterfly<Radix, kBackward>(x, turns, root);
  for (int j = 0; j < Radix; ++j)
    store(at[j * part], kTurns && !kBackward && j > 0 ? turned<false>(x[j], turns[j * twist]) : x[j]);
}

/// Decimation in frequency forwards; backwards, the same steps undone.
template <int Radix, bool kBackward>
WINDTWIN_INLINE void run(const BatchFft::Pass& pass, std::span<Lanes> data, const Turn* turns) {
  const std::size_t part = pass.size / Radix;
  const std::size_t stride = data.size() / pass.size;
  const std::size_t end = pass.first + pass.length;
  for (std::size_t block = pass.first; block < end; block += pass.size) {
    cross<Radix, kBackward, false>(&data[block], part, turns, 0, part * stride);
    for (std::size_t i = 1; i < part; ++i)
      cross<Radix, kBackward, true>(&data[block + i], part, turns, i * stride, part * stride);
  }
}

template <bool kBackward>
WINDTWIN_INLINE void run_all(std::span<const BatchFft::Pass> passes, std::span<Lanes> data,
                             const Turn* turns) {
  for (std::size_t k = 0; k < passes.size(); ++k) {
    const BatchFft::Pass& pass = passes[kBackward ? passes.size() - 1 - k : k];
    if (pass.radix == 2) run<2, kBackward>(pass, data, turns);
    if (pass.radix == 3) run<3, kBackward>(pass, data, turns);
    if (pass.radix == 4) run<4, kBackward>(pass, data, turns);
    if (pass.radix == 5) run<5, kBackward>(pass, data, turns);
  }
}

template <bool kBackward>
WINDTWIN_AVX2 void run_avx2(std::span<const BatchFft::Pass> passes, std::span<Lanes> data,
                            const Turn* turns) {
  run_all<kBackward>(passes, data, turns);
}

int radix_of(std::size_t size) {
  for (const int radix : {5, 3, 4}) {
    if (size % radix == 0) return radix;
  }
  return 2;
}

}  // namespace

std::size_t BatchFft::good_size(std::size_t wanted) {
  std::size_t best = std::bit_ceil(std::max<std::size_t>(wanted, 2));
  for (const std::size_t odd : {3, 5, 9})
    best = std::min(best, odd * std::bit_ceil(std::max<std::size_t>((wanted + odd - 1) / odd, 2)));
  return best;
}

BatchFft::BatchFft(std::size_t size) : turns_(size), places_(size) {
  require(size == good_size(size), "the transform's length must come from good_size");
  for (std::size_t k = 0; k < size; ++k) {
    turns_[k] =
        static_cast<Turn>(std::polar(1.0, -2.0 * kPi * static_cast<double>(k) / static_cast<double>(size)));
    for (std::size_t left = size, digits = k; left > 1;) {
      const auto radix = static_cast<std::size_t>(radix_of(left));
      left /= radix;
      places_[k] += static_cast<std::uint32_t>(digits % radix * left);
      digits /= radix;
    }
  }
  plan(0, size);
}

/// Depth first, so that a block is finished while it is in the cache.
void BatchFft::plan(std::size_t first, std::size_t size) {
  if (size <= 256) {
    for (std::size_t block = size; block > 1; block /= radix_of(block))
      passes_.push_back({first, size, block, radix_of(block)});
    return;
  }
  const int radix = radix_of(size);
  passes_.push_back({first, size, size, radix});
  for (int k = 0; k < radix; ++k) plan(first + k * size / radix, size / radix);
}

void BatchFft::forward(std::span<Lanes> data) const {
  use_avx2() ? run_avx2<false>(passes_, data, turns_.data()) : run_all<false>(passes_, data, turns_.data());
}

void BatchFft::backward(std::span<Lanes> data) const {
  use_avx2() ? run_avx2<true>(passes_, data, turns_.data()) : run_all<true>(passes_, data, turns_.data());
}

}  // namespace windtwin::numerics
