#pragma once

// The loops of an expansion that touch every sample.

#include <cstdint>

#include "numerics/fft.hpp"
#include "windtwin/core/signal.hpp"

namespace windtwin::sensing {

using numerics::Lanes;

inline constexpr std::size_t kComplex = Lanes::kComplex;
inline constexpr std::size_t kReal = Lanes::kReal;
inline constexpr std::size_t kRun = 8;   ///< samples of one signal that lie together in one vector
inline constexpr std::size_t kRows = 8;  ///< targets that are summed at once, as the vector registers allow

/// Batches of signals over one padded length. It borrows its samples.
class Batches {
 public:
  Batches(Lanes* data, std::size_t count, std::size_t length) : count_(count), length_(length), data_(data) {}

  [[nodiscard]] std::size_t count() const { return count_; }

  [[nodiscard]] std::span<Lanes> operator[](std::size_t batch) const {
    return {data_ + batch * length_, length_};
  }

 private:
  std::size_t count_;
  std::size_t length_;
  Lanes* data_;
};

/// What each sensor adds to each shape's amplitude, at every frequency.
struct Gains {
  /// One frequency.
  struct Line {
    std::uint32_t here;    ///< its place in a transform
    std::uint32_t mirror;  ///< that of its negative
    std::uint32_t count;   ///< of its sensors, each with a term for each batch of shapes
    std::size_t first;     ///< of its terms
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
  double mean;
  double scale;
};

/// Lays up to sixteen equally long signals each into its lane. The lanes that are left get zeros.
void interleave(std::span<const Centred> signals, Lanes* out);

/// Applies each frequency's gains to the sensors' spectra `in`, which gives the shapes' spectra `out`, with x
/// as the real part and y as the imaginary one. `out` may lie over `in`.
void apply_gains(const Gains& gains, const Batches& in, const Batches& out);

/// A horizontal direction.
struct Bearing {
  float cos;
  float sin;
};

/// Writes cos · x + sin · y of the first `count` lanes as runs. Each signal's next run lies
/// `rank` runs further on.
void towards(const Lanes* in, std::size_t length, Bearing bearing, std::size_t count, std::size_t rank,
             float* runs);

/// Writes kRows weighted sums of `rank` signals that come in such runs, each as a row of `length` samples.
/// `weights` holds kRows values for each signal in turn.
void combine(const float* runs, std::size_t rank, const float* weights, std::size_t length, float* rows);

}  // namespace windtwin::sensing
