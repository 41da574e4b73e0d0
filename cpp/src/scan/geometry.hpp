#pragma once

// Points and lines in the cloud's coordinates.

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <vector>

#include "windtwin/core/error.hpp"
#include "windtwin/numerics/statistics.hpp"
#include "windtwin/scan/cloud.hpp"

namespace windtwin::scan {

using Eigen::Vector2d;
using Eigen::Vector3d;
using Points = std::vector<Vector3d>;

/// The least scatter that a robust fit weighs its residuals by, m. A scanner's range noise is no smaller, and
/// points without noise would otherwise give infinite weights.
inline constexpr double kLeastScatter = 1e-3;

inline Vector3d to_eigen(const Vector3& v) { return {v[0], v[1], v[2]}; }
inline Vector3 to_array(const Vector3d& v) { return {v.x(), v.y(), v.z()}; }

inline Vector3d point_at(const Cloud& cloud, std::size_t i) {
  return {cloud.xyz[3 * i], cloud.xyz[3 * i + 1], cloud.xyz[3 * i + 2]};
}

inline void require_valid(const Cloud& cloud) {
  require(cloud.xyz.size() == 3 * cloud.size(),
          "a cloud needs three coordinates and one scan number a point");
  require(cloud.size() > 0, "the cloud holds no points");
}

/// The unit vector along the part of `v` that is square to the unit vector `axis`.
inline Vector3d square_to(const Vector3d& v, const Vector3d& axis) {
  return (v - v.dot(axis) * axis).normalized();
}

/// Half way between the 5 % and the 95 % quantile of `places`, which it reorders. Unlike their mean, this
/// does not lean to the side that was scanned more densely.
inline double robust_middle(std::vector<double>& places) {
  const double low = numerics::quantile(places, 0.05);
  const double high = numerics::quantile(places, 0.95);
  return 0.5 * (low + high);
}

/// A straight line with an origin and a sense.
struct Line {
  Vector3d point;
  Vector3d direction;  ///< a unit vector

  /// How far along the line `p` lies.
  [[nodiscard]] double along(const Vector3d& p) const { return direction.dot(p - point); }
  /// The shortest vector from the line to `p`.
  [[nodiscard]] Vector3d offset(const Vector3d& p) const { return p - point - along(p) * direction; }
  [[nodiscard]] Vector3d at(double distance) const { return point + distance * direction; }
};

}  // namespace windtwin::scan
