#include "scan/extent.hpp"

#include <cmath>
#include <vector>

#include "scan/sampling.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {

Extent::Extent(std::span<const SlabPoint> points, double angle, double stray_share) : turn(angle) {
  const Eigen::Matrix2d to_local = turn.inverse().toRotationMatrix();
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double> places;
    places.reserve(points.size());
    for (const SlabPoint& point : points) {
      places.push_back(to_local(axis, 0) * point.u + to_local(axis, 1) * point.v);
    }
    low[axis] = numerics::quantile(places, stray_share);
    high[axis] = numerics::quantile(places, 1.0 - stray_share);
  }
}

Vector2d Extent::at(double share) const {
  const double along = low.x() + share * size().x();
  const double across = 0.5 * (low.y() + high.y());
  return turn * Vector2d(along, across);
}

double long_axis(std::span<const SlabPoint> points) {
  // Steps of 3° on a small sample are enough, as the result only starts a fit.
  constexpr int kDirections = 60;
  constexpr std::size_t kSampleSize = 500;
  constexpr double kStrayShare = 0.01;  // five points of that sample

  const std::vector<SlabPoint> sample = subsample(points, kSampleSize);
  double best_angle = 0.0;
  double least_ratio = HUGE_VAL;
  for (int step = -kDirections / 2; step < kDirections / 2; ++step) {
    const double angle = step * kPi / kDirections;
    const Vector2d size = Extent(sample, angle, kStrayShare).size();
    const double ratio = size.y() / size.x();
    if (ratio < least_ratio) {
      least_ratio = ratio;
      best_angle = angle;
    }
  }
  return best_angle;
}

}  // namespace windtwin::scan
