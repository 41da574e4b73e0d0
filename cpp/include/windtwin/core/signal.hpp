#pragma once

#include <cstddef>
#include <span>

namespace windtwin {

/// Borrowed samples that lie `stride` elements apart, such as a column of a table. They must outlive it.
/// @tparam T float or double.
template <class T>
struct Signal {
  const T* data = nullptr;    ///< the first sample
  std::size_t size = 0;       ///< the number of samples
  std::ptrdiff_t stride = 1;  ///< elements from one sample to the next; it may be negative

  Signal() = default;

  /// @param first The first sample.
  /// @param count The number of samples.
  /// @param step Elements from one sample to the next.
  Signal(const T* first, std::size_t count, std::ptrdiff_t step = 1)
      : data(first), size(count), stride(step) {}

  /// @param samples Samples that lie side by side.
  explicit Signal(std::span<const T> samples) : data(samples.data()), size(samples.size()) {}

  /// @param i A sample's number, below `size`. It is not checked.
  /// @return That sample.
  T operator[](std::size_t i) const { return data[static_cast<std::ptrdiff_t>(i) * stride]; }
};

}  // namespace windtwin
