#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "scan/geometry.hpp"
#include "windtwin/numerics/statistics.hpp"
#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// The fewest points that a station is fitted from.
inline constexpr std::size_t kMinPoints = 25;

/// At most about `wanted` of the points, in their order, spread without following the scan lines.
inline std::vector<SlabPoint> subsample(std::span<const SlabPoint> points, std::size_t wanted) {
  const std::size_t stride = points.size() / wanted + 1;
  std::vector<SlabPoint> few;
  for (std::size_t i = 0; i + stride <= points.size(); i += stride) {
    few.push_back(points[i + (i * 2654435761U >> 16U) % stride]);
  }
  return few;
}

/// The box that holds a section, stray points aside, in axes turned by `angle`.
struct Extent {
  Eigen::Rotation2Dd turn;
  Vector2d low, high;

  Extent(std::span<const SlabPoint> points, double angle, double tail = 0.004) : turn(angle) {
    const Eigen::Matrix2d to_local = turn.inverse().toRotationMatrix();
    for (int axis = 0; axis < 2; ++axis) {
      std::vector<double> values;
      values.reserve(points.size());
      for (const SlabPoint& p : points) values.push_back(to_local(axis, 0) * p.u + to_local(axis, 1) * p.v);
      low[axis] = numerics::quantile(values, tail);
      high[axis] = numerics::quantile(values, 1.0 - tail);
    }
  }

  [[nodiscard]] Vector2d size() const { return high - low; }

  /// The point at share `x` of the box's length, half way up it.
  [[nodiscard]] Vector2d at(double x) const {
    return turn * Vector2d(low.x() + x * size().x(), 0.5 * (low.y() + high.y()));
  }
};

/// The direction, within ±90°, in which a section is thinnest across: close to its chord's.
inline double long_axis(std::span<const SlabPoint> points) {
  const auto few = subsample(points, 500);
  double best = 0.0;
  double thinnest = HUGE_VAL;
  for (int step = -30; step < 30; ++step) {
    const double angle = step * std::acos(-1.0) / 60.0;
    const Vector2d size = Extent(few, angle, 0.01).size();
    if (size.y() / size.x() < thinnest) {
      thinnest = size.y() / size.x();
      best = angle;
    }
  }
  return best;
}

}  // namespace windtwin::scan
