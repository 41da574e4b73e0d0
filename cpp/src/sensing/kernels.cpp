// Two real signals a and b share each complex lane, as z = a + i b. With Z at a frequency and Z′ at its
// negative, their own spectra are
//
//   2 A = Z + conj Z′,     2 B = −i (Z − conj Z′).
//
// The gains act on these. The results X and Y are joined again as X + i Y, and as conj X + i conj Y at the
// negative frequency, so that one backward transform gives both directions.

#include "sensing/kernels.hpp"

#include <algorithm>
#include <memory>
#include <numeric>

#include "core/octet.hpp"

namespace windtwin::sensing {
namespace {

/// Writes twice the spectra of a batch's sixteen real signals, at one frequency.
WINDTWIN_INLINE void part_spectra(const Lanes& here, const Lanes& mirror, float* re, float* im) {
  const Octet here_re = Octet::load(here.value.data());
  const Octet here_im = Octet::load(&here.value[kComplex]);
  const Octet mirror_re = Octet::load(mirror.value.data());
  const Octet mirror_im = Octet::load(&mirror.value[kComplex]);
  (here_re + mirror_re).store(re);
  (here_im - mirror_im).store(im);
  (here_im + mirror_im).store(re + kComplex);
  (mirror_re - here_re).store(im + kComplex);
}

/// The spectra of eight shapes towards x and towards y, at one frequency.
struct ShapeSpectra {
  Octet x_re{};
  Octet x_im{};
  Octet y_re{};
  Octet y_im{};

  /// Adds a sensor whose spectrum is re + i im.
  WINDTWIN_INLINE void add(const Lanes& gains, float re, float im) {
    const Octet to_x = Octet::load(gains.value.data());
    const Octet to_y = Octet::load(&gains.value[kComplex]);
    x_re = x_re + to_x * re;
    x_im = x_im + to_x * im;
    y_re = y_re + to_y * re;
    y_im = y_im + to_y * im;
  }

  WINDTWIN_INLINE void join(Lanes& here, Lanes& mirror) const {
    (x_re + y_im).store(mirror.value.data());
    (y_re - x_im).store(&mirror.value[kComplex]);
    (x_re - y_im).store(here.value.data());
    (y_re + x_im).store(&here.value[kComplex]);
  }
};

WINDTWIN_INLINE void apply_lines(const Gains* gains, const Batches& in, const Batches& out) {
  std::vector<float> spectra;
  float* const re = aligned(spectra, 2 * in.count() * kReal);
  float* const im = re + in.count() * kReal;
  for (const Gains::Line line : gains->lines) {
    if (line.count == 0) {
      for (std::size_t b = 0; b < out.count(); ++b) {
        out[b][line.mirror] = Lanes{};
        out[b][line.here] = Lanes{};
      }
      continue;
    }
    for (std::size_t b = 0; b < in.count(); ++b) {
      part_spectra(in[b][line.here], in[b][line.mirror], re + b * kReal, im + b * kReal);
    }
    const Lanes* terms = &gains->terms[line.first];
    const std::uint32_t* sensors = &gains->sensors[line.first];
    for (std::size_t b = 0; b < out.count(); ++b) {
      ShapeSpectra shapes;
      for (std::size_t k = 0; k < line.count; ++k) shapes.add(terms[k], re[sensors[k]], im[sensors[k]]);
      shapes.join(out[b][line.here], out[b][line.mirror]);
      terms += line.count;
    }
  }
}

WINDTWIN_INLINE void weighted_sums(const float* runs, std::size_t rank, const float* weights,
                                   std::size_t length, float* rows) {
  for (std::size_t t = 0; t < length; t += kRun) {
    std::array<Octet, kRows> sums;
    for (std::size_t k = 0; k < kRows; ++k) sums[k] = Octet::load(runs) * weights[k];
    for (std::size_t r = 1; r < rank; ++r) {
      const Octet run = Octet::load(runs + kRun * r);
      for (std::size_t k = 0; k < kRows; ++k) sums[k] = sums[k] + run * weights[r * kRows + k];
    }
    for (std::size_t k = 0; k < kRows; ++k) sums[k].store(rows + k * length + t);
    runs += kRun * rank;
  }
}

/// Sample t goes into the partial sum t mod 16, whatever the stride, so the total does not
/// depend on the stride.
WINDTWIN_INLINE void add_up(Signal<double> signal, double* total) {
  constexpr std::size_t kPartials = 16;
  std::array<double, kPartials> sums{};
  std::size_t t = 0;
  if (signal.stride == 1) {
    for (; t + kPartials <= signal.size; t += kPartials) {
      for (std::size_t k = 0; k < kPartials; ++k) sums[k] += signal.data[t + k];
    }
  }
  for (; t < signal.size; ++t) sums[t % kPartials] += signal[t];
  *total = std::accumulate(sums.begin(), sums.end(), 0.0);
}

constexpr std::size_t kStripLength = 256;  // samples, so that sixteen strips stay in the first-level cache
using Strip = std::array<float, kStripLength>;

/// Writes `count` of a signal's values from `first` on. The loop for adjacent samples is one that vectorises.
WINDTWIN_INLINE void fill_strip(const Centred signal, std::size_t first, std::size_t count, Strip& strip) {
  if (signal.samples.stride == 1) {
    const double* samples = signal.samples.data + first;
    for (std::size_t t = 0; t < count; ++t)
      strip[t] = static_cast<float>((samples[t] - signal.mean) * signal.scale);
    return;
  }
  for (std::size_t t = 0; t < count; ++t) {
    strip[t] = static_cast<float>((signal.samples[first + t] - signal.mean) * signal.scale);
  }
}

/// Turns the first `count` samples of the strips into lanes, in tiles of eight by eight.
WINDTWIN_INLINE void strips_to_lanes(const std::array<Strip, kReal>& strips, std::size_t count, Lanes* out) {
  std::size_t t = 0;
  for (; t + kRun <= count; t += kRun) {
    for (std::size_t lane = 0; lane < kReal; lane += kRun) {
      std::array<Octet, kRun> tile;
      for (std::size_t k = 0; k < kRun; ++k) tile[k] = Octet::load(&strips[lane + k][t]);
      transpose(tile);
      for (std::size_t k = 0; k < kRun; ++k) tile[k].store(&out[t + k].value[lane]);
    }
  }
  for (; t < count; ++t) {
    for (std::size_t lane = 0; lane < kReal; ++lane) out[t].value[lane] = strips[lane][t];
  }
}

WINDTWIN_INLINE void to_lanes(std::span<const Centred> signals, Lanes* out) {
  const std::size_t length = signals[0].samples.size;
  std::array<Strip, kReal> strips{};
  for (std::size_t first = 0; first < length; first += kStripLength) {
    const std::size_t count = std::min(kStripLength, length - first);
    for (std::size_t s = 0; s < signals.size(); ++s) fill_strip(signals[s], first, count, strips[s]);
    strips_to_lanes(strips, count, out + first);
  }
}

WINDTWIN_INLINE void to_runs(const Lanes* in, std::size_t length, Bearing bearing, std::size_t count,
                             std::size_t rank, float* runs) {
  for (std::size_t t = 0; t < length; t += kRun) {
    std::array<Octet, kRun> tile;
    for (std::size_t k = 0; k < kRun; ++k) {
      const Octet x = Octet::load(in[t + k].value.data());
      const Octet y = Octet::load(&in[t + k].value[kComplex]);
      tile[k] = x * bearing.cos + y * bearing.sin;
    }
    transpose(tile);
    for (std::size_t k = 0; k < count; ++k) tile[k].store(runs + kRun * k);
    runs += kRun * rank;
  }
}

template <auto kKernel, class... Arguments>
WINDTWIN_AVX2 void with_avx2(Arguments... arguments) {
  kKernel(arguments...);
}

/// Runs a kernel as compiled for the best instructions that the processor has.
template <auto kKernel, class... Arguments>
void dispatch(Arguments... arguments) {
  if (use_avx2()) {
    with_avx2<kKernel>(arguments...);
  } else {
    kKernel(arguments...);
  }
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
  dispatch<apply_lines>(&gains, in, out);
}

void towards(const Lanes* in, std::size_t length, Bearing bearing, std::size_t count, std::size_t rank,
             float* runs) {
  dispatch<to_runs>(in, length, bearing, count, rank, runs);
}

void combine(const float* runs, std::size_t rank, const float* weights, std::size_t length, float* rows) {
  dispatch<weighted_sums>(runs, rank, weights, length, rows);
}

}  // namespace windtwin::sensing
