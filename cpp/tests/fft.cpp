// The batched FFT against the definition of the discrete Fourier transform, summed in long double.

#include "numerics/fft.hpp"

#include <complex>
#include <limits>
#include <numbers>
#include <random>

#include "check.hpp"

namespace windtwin::test {
namespace fft_tests {

using numerics::BatchFft;
using numerics::Lanes;
using Exact = std::complex<long double>;
using Batch = std::vector<Lanes>;

/// Every length that the transform takes, up to `most`. From 288 on, it works block by block.
std::vector<std::size_t> lengths_up_to(std::size_t most) {
  std::vector<std::size_t> lengths;
  for (std::size_t length = 2; length <= most; length = BatchFft::good_size(length + 1)) {
    lengths.push_back(length);
  }
  return lengths;
}

/// A long record for each odd factor, with odd and with even powers of two.
constexpr std::array<std::size_t, 4> kLongLengths{32768, 3 * 16384, 5 * 8192, 9 * 4096};

/// Rounding errors add at random over log₂ n passes. This is the bound on their norm, over
/// that of the result.
long double error_bound(std::size_t length) {
  return 0.5L * std::numeric_limits<float>::epsilon() *
         std::sqrt(std::log2(static_cast<long double>(length)));
}

Exact lane_of(const Lanes& sample, int lane) {
  return {sample.value[lane], sample.value[Lanes::kComplex + lane]};
}

/// White noise, with a signal of its own in each lane.
Batch noise(std::size_t length) {
  std::mt19937 random(length);
  Batch batch(length);
  for (Lanes& sample : batch) {
    for (float& value : sample.value) value = static_cast<float>(random() / 4294967296.0 - 0.5);
  }
  return batch;
}

long double energy(const Batch& batch, int lane) {
  long double sum = 0.0L;
  for (const Lanes& sample : batch) sum += std::norm(lane_of(sample, lane));
  return sum;
}

/// exp(−2πi k / length) for each k.
std::vector<Exact> roots_of_unity(std::size_t length) {
  std::vector<Exact> roots;
  for (std::size_t k = 0; k < length; ++k) {
    roots.push_back(std::polar(1.0L, -2.0L * std::numbers::pi_v<long double> * k / length));
  }
  return roots;
}

Exact plain_dft(const Batch& signal, int lane, std::size_t bin, const std::vector<Exact>& roots) {
  Exact sum = 0.0L;
  std::size_t turn = 0;  // bin · t, modulo the length
  for (const Lanes& sample : signal) {
    sum += lane_of(sample, lane) * roots[turn];
    turn += bin;
    if (turn >= roots.size()) turn -= roots.size();
  }
  return sum;
}

/// Compares every `stride`th bin of the forward transform, in all lanes, with the plain sum.
void check_against_dft(std::size_t length, std::size_t stride) {
  const BatchFft fft(length);
  const Batch signal = noise(length);
  Batch spectrum = signal;
  fft.forward(spectrum);

  const std::vector<Exact> roots = roots_of_unity(length);
  long double error = 0.0L;
  long double size = 0.0L;
  for (std::size_t bin = 0; bin < length; bin += stride) {
    for (int lane = 0; lane < Lanes::kComplex; ++lane) {
      const Exact expected = plain_dft(signal, lane, bin, roots);
      error += std::norm(lane_of(spectrum[fft.place(bin)], lane) - expected);
      size += std::norm(expected);
    }
  }
  check(std::sqrt(error / size) <= error_bound(length), "at the length " + std::to_string(length));
}

/// Checks Parseval's theorem in each lane, and that the backward transform brings the signal back.
void check_round_trip(std::size_t length) {
  const std::string where = "at the length " + std::to_string(length);
  const BatchFft fft(length);
  const Batch signal = noise(length);
  Batch batch = signal;
  fft.forward(batch);
  for (int lane = 0; lane < Lanes::kComplex; ++lane) {
    const long double ratio = energy(batch, lane) / (length * energy(signal, lane));
    check(std::abs(ratio - 1.0L) <= 2.0L * error_bound(length), "Parseval " + where);
  }
  fft.backward(batch);
  for (int lane = 0; lane < Lanes::kComplex; ++lane) {
    long double error = 0.0L;
    for (std::size_t t = 0; t < length; ++t) {
      error +=
          std::norm(lane_of(batch[t], lane) / static_cast<long double>(length) - lane_of(signal[t], lane));
    }
    check(std::sqrt(error / energy(signal, lane)) <= 2.0L * error_bound(length), "the inverse " + where);
  }
}

const Case every_bin("the FFT equals the plain DFT in every bin, at every length up to 1280", [] {
  for (const std::size_t length : lengths_up_to(1280)) check_against_dft(length, 1);
});

const Case long_records("the FFT of a long record equals the plain DFT in scattered bins", [] {
  constexpr std::size_t kStride = 1031;  // a prime, so that the bins come from every branch of the passes
  for (const std::size_t length : kLongLengths) check_against_dft(length, kStride);
});

const Case round_trips("the FFT keeps a signal's energy, and its inverse gives the signal back", [] {
  for (const std::size_t length : lengths_up_to(50000)) check_round_trip(length);
});

const Case places("each frequency has a place of its own", [] {
  for (const std::size_t length : lengths_up_to(5000)) {
    const BatchFft fft(length);
    std::vector<int> uses(length, 0);
    for (std::size_t bin = 0; bin < length; ++bin) ++uses.at(fft.place(bin));
    check(uses == std::vector<int>(length, 1));
  }
});

const Case good_sizes("an awkward length is padded to the next good one, and is refused as it is", [] {
  const auto is_good = [](std::size_t length) {
    if (length < 2 || length % 2 == 1) return false;
    while (length % 2 == 0) length /= 2;
    return length == 1 || length == 3 || length == 5 || length == 9;
  };
  for (std::size_t wanted = 0; wanted <= 3000; ++wanted) {
    std::size_t next = wanted;
    while (!is_good(next)) ++next;
    check(BatchFft::good_size(wanted) == next, "for " + std::to_string(wanted));
  }
  for (const std::size_t length : {0, 1, 3, 7, 30, 1000}) {
    check_refused("good_size", [&] { return BatchFft(length); });
  }
});

}  // namespace fft_tests
}  // namespace windtwin::test
