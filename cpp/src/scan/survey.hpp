#pragma once

// The steps of find_frame, from the coarsest to the finest.

#include <optional>

#include "scan/geometry.hpp"
#include "windtwin/scan/frame.hpp"

namespace windtwin::scan {

/// The centroid of each occupied voxel. A voxel with a few points beside one ten times as full
/// mostly holds stray returns, and is dropped.
Points thin(const Points& points, double voxel);

struct Circle {
  Vector2d centre;
  double radius = 0.0;
  double scatter = 0.0;
};

/// A robust circle through points; its scatter is infinite if they fix none.
Circle fit_circle(const std::vector<Vector2d>& points);

/// The tallest stack of circles. `reach` is the rotor's radius, which sets the scale.
std::optional<Tower> find_tower(const Points& points, double reach);

/// Whether `p` lies inside the tower or within `margin` of its wall.
bool touches(const Tower& tower, const Vector3d& p, double margin);

/// The middle lines of up to three blades that radiate from near `hub`, pointing outwards.
std::vector<Line> find_blades(const Points& points, const Vector3d& hub, double reach);

struct Shaft {
  Line axis;           ///< points downwind, from about the rotor's apex
  double sigma = 0.0;  ///< uncertainty of its direction
};

/// The axis about which turns of 120° carry the upper blades onto the hanging one, `blades[0]`.
std::optional<Shaft> fit_shaft(const Points& points, const std::vector<Line>& blades, const Line& rough,
                               double reach, int threads);

struct RootRing {
  Vector3d centre;             ///< of the ring, level with `axis.point`
  std::optional<double> edge;  ///< where the ring begins along `axis`, if that is in view
  double sigma = 0.0;          ///< uncertainty of the centre
};

/// The cylinder of the blade's root, which starts near `axis.point`.
std::optional<RootRing> fit_root_ring(const Cloud& cloud, const Line& axis, double reach);

}  // namespace windtwin::scan
