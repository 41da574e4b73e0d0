#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <random>
#include <vector>

#include "windtwin/core/units.hpp"
#include "windtwin/dynamics/wind.hpp"

namespace windtwin::dynamics {

/// One frequency's amplitude and phase at one point.
using Wave = std::complex<float>;

/// Unit waves of random phase. The engine is specified to the bit, so a seed gives the same wind anywhere.
class Phases {
 public:
  explicit Phases(std::uint64_t seed) : engine_(seed) {
    for (std::size_t i = 0; i < kCount; ++i) {
      waves_[i] = Wave(std::polar(1.0, 2.0 * kPi * static_cast<double>(i) / kCount));
    }
  }

  Wave next() {
    if (left_ < kBits) {
      bits_ = engine_();
      left_ = std::mt19937_64::word_size;
    }
    const Wave wave = waves_[bits_ % kCount];
    bits_ >>= kBits;
    left_ -= kBits;
    return wave;
  }

 private:
  static constexpr unsigned kBits = 9;  // so phases are 0.7° apart, and one draw gives seven
  static constexpr std::size_t kCount = std::size_t{1} << kBits;
  std::mt19937_64 engine_;
  std::array<Wave, kCount> waves_{};
  std::uint64_t bits_ = 0;  // of the last draw
  unsigned left_ = 0;       // how many of those are unused
};

/// The unit waves of u by frequency, from the first, and then by point. They end before `frequencies` where
/// neighbours are no longer coherent. `length` is the coherence's scale, in metres.
std::vector<Wave> coherent_waves(const TurbulenceOptions& options, const Grid& grid, double length,
                                 std::size_t frequencies, Phases& phases);

}  // namespace windtwin::dynamics
