#include "sensing/kernels.hpp"

#include "core/octet.hpp"

namespace windtwin::sensing {
namespace {

WINDTWIN_INLINE void apply(std::span<const Line> lines, const float* gains, std::size_t sensors,
                           const Batches& in, const Batches& out) {
  std::vector<float> spectrum(2 * in.count() * kReal);
  float* const re = spectrum.data();
  float* const im = re + in.count() * kReal;
  for (const auto& [here, mirror, first] : lines) {
    if (first == kSilent) {
      for (std::size_t b = 0; b < out.count(); ++b) out[b][here] = out[b][mirror] = Lanes{};
      continue;
    }
    for (std::size_t b = 0; b < in.count(); ++b) {
      const float* z = in[b][here].value.data();
      const float* w = in[b][mirror].value.data();
      (Octet::load(z) + Octet::load(w)).store(re + b * kReal);
      (Octet::load(z + kComplex) - Octet::load(w + kComplex)).store(im + b * kReal);
      (Octet::load(z + kComplex) + Octet::load(w + kComplex)).store(re + b * kReal + kComplex);
      (Octet::load(w) - Octet::load(z)).store(im + b * kReal + kComplex);
    }
    const float* gain = gains + first;
    for (std::size_t b = 0; b < out.count(); ++b) {
      Octet x_re{};
      Octet x_im{};
      Octet y_re{};
      Octet y_im{};
      for (std::size_t s = 0; s < sensors; ++s, gain += kReal) {
        x_re = x_re + Octet::load(gain) * re[s];
        x_im = x_im + Octet::load(gain) * im[s];
        y_re = y_re + Octet::load(gain + kComplex) * re[s];
        y_im = y_im + Octet::load(gain + kComplex) * im[s];
      }
      (x_re + y_im).store(out[b][mirror].value.data());
      (y_re - x_im).store(&out[b][mirror].value[kComplex]);
      (x_re - y_im).store(out[b][here].value.data());
      (y_re + x_im).store(&out[b][here].value[kComplex]);
    }
  }
}

WINDTWIN_INLINE void weighted_sums(const float* signals, std::size_t rank, const float* weights,
                                   std::size_t length, float* rows) {
  for (std::size_t t = 0; t < length; t += 8) {
    std::array<Octet, kRows> sums{};
    for (std::size_t r = 0; r < rank; ++r, signals += 8) {
      const Octet signal = Octet::load(signals);
      for (std::size_t k = 0; k < kRows; ++k) sums[k] = sums[k] + signal * weights[r * kRows + k];
    }
    for (std::size_t k = 0; k < kRows; ++k) sums[k].store(rows + k * length + t);
  }
}

WINDTWIN_INLINE void to_lanes(const float* rows, std::size_t length, Lanes* out, std::size_t lane) {
  std::size_t t = 0;
  for (; t + 8 <= length; t += 8) {
    std::array<Octet, 8> tile;
    for (std::size_t k = 0; k < 8; ++k) tile[k] = Octet::load(rows + k * length + t);
    transpose(tile);
    for (std::size_t k = 0; k < 8; ++k) tile[k].store(&out[t + k].value[lane]);
  }
  for (; t < length; ++t) {
    for (std::size_t k = 0; k < 8; ++k) out[t].value[lane + k] = rows[k * length + t];
  }
}

WINDTWIN_INLINE void to_runs(const Lanes* in, std::size_t length, float cos, float sin, std::size_t count,
                             std::size_t rank, float* runs) {
  for (std::size_t t = 0; t < length; t += 8, runs += 8 * rank) {
    std::array<Octet, 8> tile;
    for (std::size_t k = 0; k < 8; ++k)
      tile[k] = Octet::load(in[t + k].value.data()) * cos + Octet::load(&in[t + k].value[kComplex]) * sin;
    transpose(tile);
    for (std::size_t k = 0; k < count; ++k) tile[k].store(runs + 8 * k);
  }
}

template <auto kKernel, class... Arguments>
WINDTWIN_AVX2 void with_avx2(Arguments... arguments) {
  kKernel(arguments...);
}

template <auto kKernel, class... Arguments>
void dispatch(Arguments... arguments) {
  use_avx2() ? with_avx2<kKernel>(arguments...) : kKernel(arguments...);
}

}  // namespace

void interleave(const float* rows, std::size_t length, Lanes* out, std::size_t lane) {
  dispatch<to_lanes>(rows, length, out, lane);
}

void apply_gains(std::span<const Line> lines, const float* gains, std::size_t sensors, const Batches& in,
                 const Batches& out) {
  dispatch<apply>(lines, gains, sensors, in, out);
}

void towards(const Lanes* in, std::size_t length, float cos, float sin, std::size_t count, std::size_t rank,
             float* runs) {
  dispatch<to_runs>(in, length, cos, sin, count, rank, runs);
}

void combine(const float* signals, std::size_t rank, const float* weights, std::size_t length, float* rows) {
  dispatch<weighted_sums>(signals, rank, weights, length, rows);
}

}  // namespace windtwin::sensing
