#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace windtwin::scan {

/// A place or a direction: x, y and z.
using Vector3 = std::array<double, 3>;

/// The most scans that a cloud may hold.
inline constexpr int kMaxScans = 256;

/// A borrowed point cloud in metres, z up. Floats are too coarse for map coordinates, so the caller
/// subtracts an origin near the turbine first. Points that are not finite are ignored.
struct Cloud {
  std::span<const float> xyz;           ///< x, y and z of each point in turn, m
  std::span<const std::uint16_t> scan;  ///< each point's scan, below kMaxScans

  /// @return The number of points.
  [[nodiscard]] std::size_t size() const { return scan.size(); }
};

}  // namespace windtwin::scan
