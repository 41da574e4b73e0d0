#pragma once

// The steps of find_frame, from the coarsest to the finest.
//
// Lengths are in metres. So that one set of thresholds serves turbines of every size, most are shares of the
// rotor's radius, which the comments write as R.

#include <optional>

#include "scan/geometry.hpp"
#include "windtwin/scan/frame.hpp"

namespace windtwin::scan {

/// The centroid of each occupied voxel. A voxel with a few points beside one ten times as full
/// mostly holds stray returns, and is dropped.
Points thin(const Points& points, double voxel_size);

struct Circle {
  Vector2d centre;
  double radius = 0.0;
  double scatter = 0.0;  ///< robust deviation of the points from it
};

/// The tallest stack of circles, if there is one.
std::optional<Tower> find_tower(const Points& points, double rotor_radius);

/// Whether `p` lies inside the tower or within `margin` of its wall.
bool touches(const Tower& tower, const Vector3d& p, double margin);

/// The middle lines of up to three blades that radiate from near `hub`, pointing outwards. The one that
/// points down most steeply comes first.
std::vector<Line> find_blades(const Points& points, const Vector3d& hub, double rotor_radius);

struct Shaft {
  Line axis;           ///< points downwind, from about the rotor's apex
  double sigma = 0.0;  ///< standard deviation of its direction, rad
};

/// The axis about which turns of 120° carry the upper blades onto the hanging one, `blades[0]`. The search
/// starts from `rough`. There is no result if the blades do not come to lie on each other.
std::optional<Shaft> fit_shaft(const Points& points, const std::vector<Line>& blades, const Line& rough,
                               double rotor_radius, int threads);

struct RootRing {
  Vector3d centre;             ///< of the ring, level with `axis.point`
  std::optional<double> edge;  ///< where the ring begins along `axis`, if that is in view
  double sigma = 0.0;          ///< standard deviation of the centre
};

/// The cylinder of the blade's root, which starts near `axis.point`, if it is in view.
std::optional<RootRing> fit_root_ring(const Cloud& cloud, const Line& axis, double rotor_radius);

}  // namespace windtwin::scan
