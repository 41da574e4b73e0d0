#include "sensing/kernels.hpp"

#include <algorithm>
#include <memory>
#include <numeric>

#include "core/octet.hpp"

namespace windtwin::sensing {
namespace {

WINDTWIN_INLINE void apply(const Gains* gains, const Batches& in, const Batches& out) {
  std::vector<float> spectrum;
  float* const re = aligned(spectrum, 2 * in.count() * kReal);
  float* const im = re + in.count() * kReal;
  for (const auto [here, mirror, count, first] : gains->lines) {
    if (count == 0) {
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
    const Lanes* term = &gains->terms[first];
    const std::uint32_t* sensors = &gains->sensors[first];
    for (std::size_t b = 0; b < out.count(); ++b) {
      Octet x_re{};
      Octet x_im{};
      Octet y_re{};
      Octet y_im{};
      for (std::size_t k = 0; k < count; ++k, ++term) {
        const float* gain = term->value.data();
        const std::size_t s = sensors[k];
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
    std::array<Octet, kRows> sums;
    for (std::size_t k = 0; k < kRows; ++k) sums[k] = Octet::load(signals) * weights[k];
    for (std::size_t r = 1; r < rank; ++r) {
      const Octet signal = Octet::load(signals + 8 * r);
      for (std::size_t k = 0; k < kRows; ++k) sums[k] = sums[k] + signal * weights[r * kRows + k];
    }
    signals += 8 * rank;
    for (std::size_t k = 0; k < kRows; ++k) sums[k].store(rows + k * length + t);
  }
}

WINDTWIN_INLINE void add_up(Signal<double> x, double* total) {
  std::array<double, 16> sums{};
  std::size_t t = 0;
  for (; x.stride == 1 && t + sums.size() <= x.size; t += sums.size()) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += x.data[t + k];
  }
  for (; t < x.size; ++t) sums[t % sums.size()] += x[t];
  *total = std::accumulate(sums.begin(), sums.end(), 0.0);
}

WINDTWIN_INLINE void to_lanes(std::span<const Centred> signals, Lanes* out) {
  constexpr std::size_t kRun = 256;  // samples, so that the rows stay in the first-level cache
  std::array<std::array<float, kRun>, kReal> rows{};
  for (std::size_t first = 0; first < signals[0].samples.size; first += kRun) {
    const std::size_t count = std::min(kRun, signals[0].samples.size - first);
    for (std::size_t s = 0; s < signals.size(); ++s) {
      const auto [x, mean, scale] = signals[s];
      for (std::size_t t = 0; t < count && x.stride == 1; ++t)
        rows[s][t] = static_cast<float>((x.data[first + t] - mean) * scale);
      for (std::size_t t = 0; t < count && x.stride != 1; ++t)
        rows[s][t] = static_cast<float>((x[first + t] - mean) * scale);
    }
    std::size_t t = 0;
    for (; t + 8 <= count; t += 8) {
      for (std::size_t lane = 0; lane < kReal; lane += 8) {
        std::array<Octet, 8> tile;
        for (std::size_t k = 0; k < 8; ++k) tile[k] = Octet::load(&rows[lane + k][t]);
        transpose(tile);
        for (std::size_t k = 0; k < 8; ++k) tile[k].store(&out[first + t + k].value[lane]);
      }
    }
    for (; t < count; ++t) {
      for (std::size_t k = 0; k < kReal; ++k) out[first + t].value[k] = rows[k][t];
    }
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

float* aligned(std::vector<float>& storage, std::size_t count) {
  storage.resize(std::max(storage.size(), count + kReal));
  void* first = storage.data();
  std::size_t room = storage.size() * sizeof(float);
  return static_cast<float*>(std::align(alignof(Lanes), count * sizeof(float), first, room));
}

double mean_of(Signal<double> signal) {
  double total = 0.0;
  dispatch<add_up>(signal, &total);
  return total / static_cast<double>(signal.size);
}

void interleave(std::span<const Centred> signals, Lanes* out) { dispatch<to_lanes>(signals, out); }

void apply_gains(const Gains& gains, const Batches& in, const Batches& out) {
  dispatch<apply>(&gains, in, out);
}

void towards(const Lanes* in, std::size_t length, float cos, float sin, std::size_t count, std::size_t rank,
             float* runs) {
  dispatch<to_runs>(in, length, cos, sin, count, rank, runs);
}

void combine(const float* signals, std::size_t rank, const float* weights, std::size_t length, float* rows) {
  dispatch<weighted_sums>(signals, rank, weights, length, rows);
}

}  // namespace windtwin::sensing
