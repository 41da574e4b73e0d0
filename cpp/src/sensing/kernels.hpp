#pragma once

// The loops of an expansion that touch every sample.

#include <cstdint>

#include "numerics/fft.hpp"
#include "windtwin/core/signal.hpp"

namespace windtwin::sensing {

using numerics::Lanes;

inline constexpr std::size_t kComplex = Lanes::kComplex;
inline constexpr std::size_t kReal = Lanes::kReal;
inline constexpr std::size_t kRows = 8;

/// Batches of signals over one padded length.
class Batches {
 public:
  Batches(Lanes* data, std::size_t count, std::size_t length) : count_(count), length_(length), data_(data) {}
  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] std::span<Lanes> operator[](std::size_t batch) const {
    return {data_ + batch * length_, length_};
  }

 private:
  std::size_t count_, length_;
  Lanes* data_;
};

/// What each sensor adds to each shape's amplitude, at every frequency.
struct Gains {
  /// A frequency's places in a transform, and its terms: for each batch of shapes, `count` of them.
  struct Line {
    std::uint32_t here, mirror, count;
    std::size_t first;
  };
  std::vector<Line> lines;             ///< in the order of their places; those with equal gains share terms
  std::vector<Lanes> terms;            ///< eight shapes towards x, then eight towards y
  std::vector<std::uint32_t> sensors;  ///< of each term
};

/// Room in `storage` for `count` floats, from the start of a cache line.
float* aligned(std::vector<float>& storage, std::size_t count);

double mean_of(Signal<double> signal);

/// Stands for (samples − mean) · scale.
struct Centred {
  Signal<double> samples;
  double mean, scale;
};

/// Up to sixteen equally long signals, each into its lane. The lanes that are left get zeros.
void interleave(std::span<const Centred> signals, Lanes* out);

/// Applies each frequency's gains. Two real signals share each complex lane, so their spectra are parted
/// through the mirrored frequency first, and the outputs' joined through it afterwards. `out` may lie over
/// `in`.
void apply_gains(const Gains& gains, const Batches& in, const Batches& out);

/// cos · x + sin · y of the first `count` lanes, in runs of eight samples, `rank` runs apart.
void towards(const Lanes* in, std::size_t length, float cos, float sin, std::size_t count, std::size_t rank,
             float* runs);

/// Eight weighted sums of `rank` signals that come in such runs.
void combine(const float* signals, std::size_t rank, const float* weights, std::size_t length, float* rows);

}  // namespace windtwin::sensing
