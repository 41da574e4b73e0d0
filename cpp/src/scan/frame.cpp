// Finds the hanging blade's frame, from coarse to fine; survey.hpp lists the steps.
//
// The tower comes first, and then the lines that radiate from its top. If all three blades are in view, their
// symmetry gives the shaft. Otherwise the shaft is taken to run through the tower's axis, at the data sheet's
// tilt. The pitch axis runs through the centre of the round root, at the data sheet's cone β:
//
//   span axis = cos β · radial − sin β · downwind.

#include "windtwin/scan/frame.hpp"

#include <algorithm>

#include "numerics/dense.hpp"
#include "scan/sampling.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

// The coarse search. All were chosen by trial.
constexpr std::size_t kSurveySample = 1'000'000;  // points
constexpr double kVoxelsPerRadius = 400.0;        // a voxel is 0.15 m on a rotor of 60 m radius
constexpr double kTowerSkin = 0.004;              // of R: points this near to the wall are the tower's
constexpr double kHubAboveTower = 0.03;           // of R: typical
constexpr double kMostHangingAngle = 45.0 * kDegree;

// Standard deviations of what is given or assumed.
constexpr double kSheetSigma = 0.06;                   // m: a figure that is good to a decimetre
constexpr double kRoughSpanSigma = 3.0 * kSheetSigma;  // m: of a root that is placed from the tip
constexpr double kRootEdgeSigma = 0.02;                // m: of a root whose edge is in view
constexpr double kApexSigma = 0.002;                   // m: of the fitted shaft's place
constexpr double kTowerAxisSigma = 0.02;               // m: of the tower's axis at its top
constexpr double kRoughAxisSigma = 0.7 * kDegree;      // of a pitch axis that rests on the sections' middles

// How far the scan may differ from the data sheet.
constexpr double kMostTiltGap = kDegree;
constexpr double kMostRootShift = 0.2;   // m: an edge farther from the sheet's root is something else
constexpr double kMostExcess = 0.03;     // of R: a longer blade is refused
constexpr double kMostShortfall = 0.15;  // of R: the thin tip is easily missed, so this limit is wider
constexpr double kQuietTipGap = 0.01;    // of R: with the margin below, a tip this far off gives no warning
constexpr double kTipMargin = 0.2;       // m

double rotor_radius_of(const DataSheet& sheet) { return sheet.blade_length + sheet.hub_radius; }

std::string whole_metres(double length) { return std::to_string(std::lround(length)) + " m"; }

void check_sheet(const DataSheet& sheet) {
  constexpr double kMostAngle = 0.5;  // rad: more is surely an angle in degrees
  require(sheet.blade_length >= 5.0 && sheet.blade_length <= 300.0, "the blade's length must be 5 to 300 m");
  require(sheet.hub_radius > 0.0 && sheet.hub_radius < sheet.blade_length,
          "the hub's radius must be positive");
  require(std::abs(sheet.precone) < kMostAngle && std::abs(sheet.shaft_tilt) < kMostAngle,
          "cone and tilt must be under 28°");
}

/// A sample of the cloud's finite points, spread evenly without following its scan lines.
Points sample_of(const Cloud& cloud) {
  const std::size_t stride = stride_for(cloud.size(), kSurveySample);
  Points sample;
  sample.reserve(cloud.size() / stride + 1);
  for (std::size_t i = 0; i + stride <= cloud.size(); i += stride) {
    const Vector3d p = point_at(cloud, scattered_index(i, stride));
    if (p.allFinite()) sample.push_back(p);
  }
  require(!sample.empty(), "the cloud holds no finite points");
  return sample;
}

/// Refuses a cloud whose height shows that it is not in metres, or holds no turbine.
void check_scale(const Points& points, double rotor_radius) {
  // A turbine is about one rotor diameter tall. Each limit lies a factor of three below what it looks for.
  constexpr double kLeastRatio = 0.3;
  constexpr double kCentimetreRatio = 30.0;
  constexpr double kMillimetreRatio = 300.0;
  constexpr std::size_t kSampleSize = 20000;

  const std::size_t stride = stride_for(points.size(), kSampleSize);
  std::vector<double> heights;
  for (std::size_t i = 0; i < points.size(); i += stride) heights.push_back(points[i].z());
  const double top = numerics::quantile(heights, 0.999);
  const double bottom = numerics::quantile(heights, 0.001);
  const double height = top - bottom;
  const double ratio = height / (2.0 * rotor_radius);
  if (ratio > kCentimetreRatio) {
    const char* unit = ratio > kMillimetreRatio ? "millimetres" : "centimetres";
    throw InputError("the cloud is " + std::to_string(std::lround(height)) +
                     " units tall, so it seems to be in " + unit + "; export it in metres");
  }
  if (ratio < kLeastRatio) {
    throw InputError("no blade found: the cloud is " + whole_metres(height) +
                     " tall, and the rotor's radius is " + whole_metres(rotor_radius));
  }
}

/// The shaft as the blades' middle lines give it, if they stand like a rotor's.
std::optional<Line> rough_shaft(const std::vector<Line>& blades, const Vector3d& tower_top) {
  constexpr double kCos120 = -0.5;
  constexpr double kCosineTolerance = 0.15;  // about 10°
  if (blades.size() < 3) return std::nullopt;

  // The apex is the point with the least sum of squared distances to the three lines.
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Vector3d right = Vector3d::Zero();
  for (std::size_t b = 0; b < 3; ++b) {
    const Vector3d& direction = blades[b].direction;
    const double cosine = direction.dot(blades[(b + 1) % 3].direction);
    if (std::abs(cosine - kCos120) > kCosineTolerance) return std::nullopt;
    const Eigen::Matrix3d across = Eigen::Matrix3d::Identity() - direction * direction.transpose();
    normal += across;
    right += across * blades[b].point;
  }
  const Vector3d apex = numerics::solve_symmetric(normal, right);
  const Vector3d to_second = blades[1].direction - blades[0].direction;
  const Vector3d to_third = blades[2].direction - blades[0].direction;
  Line shaft{apex, to_second.cross(to_third).normalized()};
  // The rotor is upwind of the tower.
  if (shaft.along(tower_top) < 0.0) shaft.direction *= -1.0;
  return shaft;
}

/// How far along `axis` the blade reaches: to the first gap among the points near its outer half.
double tip_distance(const Points& points, const Line& axis, double rotor_radius) {
  // All are shares of R, chosen by trial. Inboard, a long gap is a shadow. Near the tip, a short
  // one ends the blade.
  constexpr double kOuterHalf = 0.5;
  constexpr double kTube = 0.08;
  constexpr double kNearTip = 0.9;
  constexpr double kInboardGap = 0.15;
  constexpr double kTipGap = 0.008;

  std::vector<double> spans;
  for (const Vector3d& p : points) {
    const double span = axis.along(p);
    if (span > kOuterHalf * rotor_radius && axis.offset(p).norm() < kTube * rotor_radius)
      spans.push_back(span);
  }
  if (spans.empty()) return 0.0;
  std::sort(spans.begin(), spans.end());
  for (std::size_t i = 0; i + 1 < spans.size(); ++i) {
    const double longest_gap = spans[i] > kNearTip * rotor_radius ? kTipGap : kInboardGap;
    if (spans[i + 1] - spans[i] > longest_gap * rotor_radius) return spans[i];
  }
  return spans.back();
}

/// The shaft that runs from `apex` through the tower's axis, at the given tilt.
Line shaft_through_tower(const Vector3d& apex, const Vector3d& tower_top, double tilt) {
  const Vector3d up = Vector3d::UnitZ();
  const Vector3d level = square_to(tower_top - apex, up);
  return {apex, std::cos(tilt) * level - std::sin(tilt) * up};
}

/// The unit vector `radial`, leant upwind by the cone.
Vector3d coned(const Vector3d& radial, const Vector3d& downwind, double precone) {
  return std::cos(precone) * radial - std::sin(precone) * downwind;
}

/// The coned pitch axis through `point`, starting at the rotor's apex.
Line pitch_axis_through(const Vector3d& point, const Line& shaft, double precone) {
  const Vector3d radial = shaft.offset(point);
  const Vector3d direction = coned(radial.normalized(), shaft.direction, precone);
  return {point - radial.norm() / std::cos(precone) * direction, direction};
}

/// The root's ring, sought where the data sheet puts it on a pitch axis that starts at the apex.
std::optional<RootRing> ring_on(const Line& axis, const Cloud& cloud, const DataSheet& sheet) {
  return fit_root_ring(cloud, {axis.at(sheet.hub_radius), axis.direction}, rotor_radius_of(sheet));
}

/// Where the hanging blade stands.
struct Placement {
  Line axis;          // the pitch axis, from the rotor's apex
  Vector3d downwind;  // along the shaft
  std::optional<RootRing> ring;
};

/// Places the blade from the fitted shaft and the root's ring, or its middle line if the ring is not in view.
Placement place_on_shaft(const Cloud& cloud, const Line& shaft, const Line& hanging, const DataSheet& sheet) {
  constexpr double kAimedSpan = 0.2;  // of R: the innermost point that the middle line was fitted to
  constexpr int kPasses = 2;

  Line axis = pitch_axis_through(hanging.at(kAimedSpan * rotor_radius_of(sheet)), shaft, sheet.precone);
  // The sections' middles lie aft of the pitch axis, so the first search starts from the lines' crossing.
  axis.point = shaft.point;
  std::optional<RootRing> ring;
  for (int pass = 0; pass < kPasses; ++pass) {
    ring = ring_on(axis, cloud, sheet);
    if (!ring) break;
    axis = pitch_axis_through(ring->centre, shaft, sheet.precone);
  }
  return {axis, shaft.direction, ring};
}

/// Places the blade without the upper two. The search for its root starts one rotor radius back from its tip.
Placement place_by_tower(const Cloud& cloud, const Points& points, const Line& hanging,
                         const Vector3d& tower_top, const DataSheet& sheet) {
  constexpr double kAimedSpan = 0.25;  // of R: the pitch axis is aimed at the middle line here
  constexpr int kPasses = 3;

  const double rotor_radius = rotor_radius_of(sheet);
  const double apex_distance = tip_distance(points, hanging, rotor_radius) - rotor_radius;
  Line axis{hanging.at(apex_distance), hanging.direction};
  Line shaft = shaft_through_tower(axis.point, tower_top, sheet.shaft_tilt);
  std::optional<RootRing> ring;
  for (int pass = 0; pass < kPasses; ++pass) {
    ring = ring_on(axis, cloud, sheet);
    if (!ring) {
      throw InputError(
          "neither the upper blades nor the blade's round root are in view, so the rotor plane is unknown; "
          "check the cloud's unit and blade_length_m, or give the frame");
    }
    const Vector3d radial = square_to(hanging.at(kAimedSpan * rotor_radius) - ring->centre, shaft.direction);
    axis.direction = coned(radial, shaft.direction, sheet.precone);
    axis.point = ring->centre - sheet.hub_radius * axis.direction;
    shaft = shaft_through_tower(axis.point, tower_top, sheet.shaft_tilt);
  }
  return {axis, shaft.direction, ring};
}

/// Sets the angles' sigmas and the warnings of a frame that rests on the fitted shaft.
void appraise_on_shaft(Frame& frame, const Placement& placement, const Shaft& shaft, const DataSheet& sheet) {
  frame.twist_sigma = shaft.sigma;
  if (placement.ring) {
    frame.axis_sigma = std::hypot(placement.ring->sigma, kApexSigma) / sheet.hub_radius;
  } else {
    frame.axis_sigma = kRoughAxisSigma;
    frame.warnings.emplace_back("The blade's round root is not in view, so prebend and sweep are rough.");
  }
  const double tilt = std::asin(-placement.downwind.z());
  if (std::abs(tilt - sheet.shaft_tilt) > kMostTiltGap) {
    frame.warnings.emplace_back("The scanned shaft's tilt differs from the data sheet's by more than 1°.");
  }
}

/// The same for a frame that rests on the tower's axis. The shaft's bearing is then only as
/// good as its two ends.
void appraise_by_tower(Frame& frame, const Placement& placement, const Vector3d& tower_top,
                       const DataSheet& sheet) {
  const double overhang = (tower_top - placement.axis.point).head<2>().norm();
  frame.axis_sigma = kRoughAxisSigma;
  frame.twist_sigma = (kRoughAxisSigma * sheet.hub_radius + kTowerAxisSigma) / overhang;
  frame.warnings.emplace_back(
      "The upper blades do not fix the rotor plane, so the zero of twist comes from the tower's axis "
      "and is rough, as are prebend and sweep.");
}

/// Refuses, or warns of, a blade that is `excess` longer than the data sheet's.
void check_length(Frame& frame, double excess, const DataSheet& sheet) {
  const double rotor_radius = rotor_radius_of(sheet);
  if (excess > kMostExcess * rotor_radius || excess < -kMostShortfall * rotor_radius) {
    throw InputError("the scanned blade is " + whole_metres(sheet.blade_length + excess) + " long, not the " +
                     whole_metres(sheet.blade_length) +
                     " of the data sheet; check blade_length_m and the cloud's unit");
  }
  if (std::abs(excess) > kQuietTipGap * rotor_radius + kTipMargin) {
    frame.warnings.emplace_back(
        "The scanned blade's tip is more than 1 % from where the data sheet puts it.");
  }
}

/// How far outboard of the data sheet's root the scanned one begins, if its edge is in view.
std::optional<double> root_shift(const Placement& placement) {
  if (!placement.ring) return std::nullopt;
  const std::optional<double> edge = placement.ring->edge;
  if (edge && std::abs(*edge) < kMostRootShift) return edge;
  return std::nullopt;
}

}  // namespace

Frame find_frame(const Cloud& cloud, const DataSheet& sheet, int threads) {
  require_valid(cloud);
  check_sheet(sheet);
  const double rotor_radius = rotor_radius_of(sheet);
  Points points = sample_of(cloud);
  check_scale(points, rotor_radius);
  points = thin(points, rotor_radius / kVoxelsPerRadius);

  Frame frame;
  frame.tower = find_tower(points, rotor_radius);
  if (!frame.tower) {
    throw InputError(
        "no tower and no blade found: the cloud holds no upright stack of circles; check that it is in "
        "metres with z up, or give the frame");
  }
  const Tower& tower = *frame.tower;
  const Vector3d tower_top(tower.x.back(), tower.y.back(), tower.z.back());
  std::erase_if(points, [&](const Vector3d& p) { return touches(tower, p, kTowerSkin * rotor_radius); });

  const Vector3d hub = tower_top + kHubAboveTower * rotor_radius * Vector3d::UnitZ();
  const std::vector<Line> blades = find_blades(points, hub, rotor_radius);
  require(!blades.empty() && blades[0].direction.z() < -std::cos(kMostHangingAngle),
          "no blade found: there is a tower, but no blade hangs within 45° of straight down beside it");

  const std::optional<Line> rough = rough_shaft(blades, tower_top);
  std::optional<Shaft> shaft;
  if (rough) shaft = fit_shaft(points, blades, *rough, rotor_radius, threads);
  Placement placement;
  if (shaft) {
    placement = place_on_shaft(cloud, shaft->axis, blades[0], sheet);
    appraise_on_shaft(frame, placement, *shaft, sheet);
  } else {
    placement = place_by_tower(cloud, points, blades[0], tower_top, sheet);
    appraise_by_tower(frame, placement, tower_top, sheet);
  }
  const Line& axis = placement.axis;
  const double excess = tip_distance(points, axis, rotor_radius) - rotor_radius;
  check_length(frame, excess, sheet);

  const std::optional<double> shift = root_shift(placement);
  if (shaft) {
    frame.span_sigma = shift ? kRootEdgeSigma : kSheetSigma;
  } else {
    // Without the upper blades, an edge may be only where the cloud was cut.
    frame.span_sigma = std::hypot(kRoughSpanSigma, excess);
  }
  frame.root = to_array(axis.at(sheet.hub_radius + shift.value_or(0.0)));
  frame.span_axis = to_array(axis.direction);
  frame.downwind_axis = to_array(square_to(placement.downwind, axis.direction));
  return frame;
}

}  // namespace windtwin::scan
