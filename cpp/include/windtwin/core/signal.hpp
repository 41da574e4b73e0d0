#pragma once

#include <cstddef>
#include <span>

namespace windtwin {

/// Borrowed samples that lie `stride` elements apart.
template <class T>
struct Signal {
  const T* data = nullptr;
  std::size_t size = 0;
  std::ptrdiff_t stride = 1;

  Signal() = default;
  Signal(const T* first, std::size_t count, std::ptrdiff_t step = 1)
      : data(first), size(count), stride(step) {}
  explicit Signal(std::span<const T> samples) : data(samples.data()), size(samples.size()) {}

  T operator[](std::size_t i) const { return data[static_cast<std::ptrdiff_t>(i) * stride]; }
};

}  // namespace windtwin
