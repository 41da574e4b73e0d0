#pragma once

// The loops of an expansion that touch every sample.

#include <algorithm>
#include <cstdint>

#include "numerics/fft.hpp"

namespace windtwin::sensing {

using numerics::Lanes;

inline constexpr std::size_t kComplex = Lanes::kComplex;
inline constexpr std::size_t kReal = Lanes::kReal;
inline constexpr std::size_t kRows = 8;

/// Batches of signals over one padded length, in storage that a thread keeps between records.
class Batches {
 public:
  Batches(std::vector<Lanes>& storage, std::size_t count, std::size_t length)
      : count_(count), length_(length) {
    storage.resize(std::max(storage.size(), count * length));
    data_ = storage.data();
  }
  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] std::span<Lanes> operator[](std::size_t batch) const {
    return {data_ + batch * length_, length_};
  }

 private:
  std::size_t count_, length_;
  Lanes* data_;
};

/// A frequency's places in a transform, and where its gains begin.
struct Line {
  std::uint32_t here, mirror;
  std::size_t gains;
};
inline constexpr std::size_t kSilent = SIZE_MAX;  // above the highest frequency that is expanded

/// Eight signals of `length` samples, one after another, into the lanes from `lane` on.
void interleave(const float* rows, std::size_t length, Lanes* out, std::size_t lane);

/// Applies each frequency's gains. Two real signals share each complex lane, so their spectra are parted
/// through the mirrored frequency first, and the outputs' joined through it afterwards.
void apply_gains(std::span<const Line> lines, const float* gains, std::size_t sensors, const Batches& in,
                 const Batches& out);

/// cos · x + sin · y of the first `count` lanes, in runs of eight samples, `rank` runs apart.
void towards(const Lanes* in, std::size_t length, float cos, float sin, std::size_t count, std::size_t rank,
             float* runs);

/// Eight weighted sums of `rank` signals that come in such runs.
void combine(const float* signals, std::size_t rank, const float* weights, std::size_t length, float* rows);

}  // namespace windtwin::sensing
