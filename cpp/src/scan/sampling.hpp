#pragma once

// Ways to take a repeatable sample of a long list of points.

#include <cstddef>
#include <span>
#include <vector>

#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// The stride that takes at most about `wanted` of `count` items.
inline std::size_t stride_for(std::size_t count, std::size_t wanted) { return count / wanted + 1; }

/// An index among the `stride` that start at `first`, chosen by a multiplicative hash. A fixed stride could
/// fall into step with the scan lines, and pick the same place on each.
inline std::size_t scattered_index(std::size_t first, std::size_t stride) {
  constexpr unsigned kGoldenRatio = 2654435761U;  // a prime near 2³² / φ
  const std::size_t hash = first * kGoldenRatio >> 16U;
  return first + hash % stride;
}

/// At most about `wanted` of the points, in their order, spread without following the scan lines.
inline std::vector<SlabPoint> subsample(std::span<const SlabPoint> points, std::size_t wanted) {
  const std::size_t stride = stride_for(points.size(), wanted);
  std::vector<SlabPoint> sample;
  for (std::size_t i = 0; i + stride <= points.size(); i += stride) {
    sample.push_back(points[scattered_index(i, stride)]);
  }
  return sample;
}

}  // namespace windtwin::scan
