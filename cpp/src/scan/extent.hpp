#pragma once

// The rough size and direction of a section, before any airfoil is fitted to it.

#include <span>

#include "scan/geometry.hpp"
#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// The fewest points that a station is fitted from. It is about the number of a station's parameters.
inline constexpr std::size_t kMinPoints = 25;

/// The fewest points of a station that others are started or judged from.
inline constexpr std::size_t kAmplePoints = 4 * kMinPoints;

/// The least chord that a fit starts from, m. It keeps a slab of coincident points from dividing by zero.
inline constexpr double kLeastChord = 0.01;

/// The point of the chord that a section's position refers to, as a share of the chord from the nose.
inline constexpr double kQuarterChord = 0.25;

/// The box that holds a section, stray points aside, in axes that are turned by an angle.
struct Extent {
  /// The share of the points that is taken as stray beyond each face, unless another is given. By trial.
  static constexpr double kStrayShare = 0.004;

  Eigen::Rotation2Dd turn;  ///< from the box's axes to u and v
  Vector2d low;             ///< m, in the box's axes
  Vector2d high;

  Extent(std::span<const SlabPoint> points, double angle, double stray_share = kStrayShare);

  [[nodiscard]] Vector2d size() const { return high - low; }

  /// The u and v of the point at `share` of the box's length, half way up it.
  [[nodiscard]] Vector2d at(double share) const;
};

/// The direction, within ±90°, in which a section is thinnest across. It is close to the chord's.
double long_axis(std::span<const SlabPoint> points);

}  // namespace windtwin::scan
