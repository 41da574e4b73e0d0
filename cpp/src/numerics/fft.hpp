#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <span>
#include <vector>

namespace windtwin::numerics {

/// One sample of sixteen real signals: the real parts of eight complex ones, then their imaginary parts.
struct alignas(64) Lanes {
  static constexpr int kComplex = 8;
  static constexpr int kReal = 16;
  std::array<float, kReal> value;
};

/// Discrete Fourier transforms of eight complex signals at once, in place.
///
/// Transforming many signals side by side makes every operation a vector operation, which is several times
/// as fast as Eigen's FFT on each in turn. Spectra are left in digit-reversed order: see `place`.
class BatchFft {
 public:
  /// The least even length from `wanted` up that is 1, 3, 5 or 9 times a power of two.
  static std::size_t good_size(std::size_t wanted);

  /// Throws InputError unless `size` is a good one.
  explicit BatchFft(std::size_t size);

  [[nodiscard]] std::size_t size() const { return places_.size(); }
  /// Where a transform leaves the frequency `bin`.
  [[nodiscard]] std::size_t place(std::size_t bin) const { return places_[bin]; }

  /// cos(2π k / size), for k below the size.
  [[nodiscard]] float cosine(std::size_t k) const { return turns_[k].real(); }

  /// X[k] = Σ x[t] exp(−2πi k t / size), on `size()` samples.
  void forward(std::span<Lanes> data) const;
  /// Undoes `forward`, but for a factor of `size()`.
  void backward(std::span<Lanes> data) const;

  /// One sweep of butterflies over a stretch of the samples.
  struct Pass {
    std::size_t first;   ///< the stretch's first sample
    std::size_t length;  ///< of the stretch
    std::size_t size;    ///< of the blocks in it, each of which is split into `radix` parts
    int radix;
  };

 private:
  void plan(std::size_t first, std::size_t size);

  std::vector<Pass> passes_;
  std::vector<std::complex<float>> turns_;  // exp(−2πi k / size)
  std::vector<std::uint32_t> places_;
};

}  // namespace windtwin::numerics
