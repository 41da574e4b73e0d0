#include "windtwin/scan/frame.hpp"

#include <algorithm>

#include "numerics/dense.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

constexpr double kSheetSigma = 0.06;  // m: a figure that is good to a decimetre

/// A sample of the cloud, spread evenly without following its scan lines.
Points sample_of(const Cloud& cloud) {
  const std::size_t stride = cloud.size() / 1'000'000 + 1;
  Points sample;
  sample.reserve(cloud.size() / stride + 1);
  for (std::size_t i = 0; i + stride <= cloud.size(); i += stride) {
    const Vector3d p = point_at(cloud, i + (i * 2654435761U >> 16U) % stride);
    if (p.allFinite()) sample.push_back(p);
  }
  require(!sample.empty(), "the cloud holds no finite points");
  return sample;
}

std::string metres(double length) { return std::to_string(std::lround(length)) + " m"; }

void check_scale(const Points& points, double reach) {
  std::vector<double> z;
  for (std::size_t i = 0; i < points.size(); i += points.size() / 20000 + 1) z.push_back(points[i].z());
  const double height = numerics::quantile(z, 0.999) - numerics::quantile(z, 0.001);
  const double ratio = height / (2.0 * reach);
  if (ratio > 30.0) {
    throw InputError("the cloud is " + std::to_string(std::lround(height)) +
                     " units tall, so it seems to be in " + (ratio > 300.0 ? "millimetres" : "centimetres") +
                     "; export it in metres");
  }
  if (ratio < 0.3) {
    throw InputError("no blade found: the cloud is " + metres(height) + " tall, and the rotor's radius is " +
                     metres(reach));
  }
}

/// The shaft as the blades' middle lines give it, if they stand like a rotor's.
std::optional<Line> rough_shaft(const std::vector<Line>& blades, const Vector3d& tower_top) {
  if (blades.size() < 3) return std::nullopt;
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Vector3d right = Vector3d::Zero();
  for (std::size_t b = 0; b < 3; ++b) {
    if (std::abs(blades[b].direction.dot(blades[(b + 1) % 3].direction) + 0.5) > 0.15) return std::nullopt;
    const Eigen::Matrix3d across =
        Eigen::Matrix3d::Identity() - blades[b].direction * blades[b].direction.transpose();
    normal += across;
    right += across * blades[b].point;
  }
  Line shaft{numerics::solve_symmetric(normal, right), (blades[1].direction - blades[0].direction)
                                                           .cross(blades[2].direction - blades[0].direction)
                                                           .normalized()};
  if (shaft.along(tower_top) < 0.0) shaft.direction *= -1.0;
  return shaft;
}

/// How far along `axis` the blade reaches.
double tip_distance(const Points& points, const Line& axis, double reach) {
  std::vector<double> spans;
  for (const Vector3d& p : points) {
    if (axis.along(p) > 0.5 * reach && axis.offset(p).norm() < 0.08 * reach) spans.push_back(axis.along(p));
  }
  std::ranges::sort(spans);
  const auto gap = std::ranges::adjacent_find(
      spans, [&](double a, double b) { return b - a > (a > 0.9 * reach ? 0.008 : 0.15) * reach; });
  return spans.empty() ? 0.0 : (gap == spans.end() ? spans.back() : *gap);
}

/// Without the upper blades: the shaft runs from the blade's root through the tower's axis.
Line shaft_through_tower(const Vector3d& apex, const Vector3d& tower_top, double tilt) {
  const Vector3d level = square_to(tower_top - apex, Vector3d::UnitZ());
  return {apex, std::cos(tilt) * level - std::sin(tilt) * Vector3d::UnitZ()};
}

/// The coned pitch axis through `point`, starting at the rotor's apex.
Line pitch_axis(const Line& shaft, const Vector3d& point, double precone) {
  const Vector3d radial = shaft.offset(point);
  const Vector3d direction = std::cos(precone) * radial.normalized() - std::sin(precone) * shaft.direction;
  return {point - radial.norm() / std::cos(precone) * direction, direction};
}

/// Sets the pitch axis and the root from the ring's centre and the shaft. Returns the axis from the apex.
Line place_on_shaft(const Cloud& cloud, const Shaft& shaft, const Line& hanging, const DataSheet& sheet,
                    std::optional<RootRing>& ring) {
  const double reach = sheet.blade_length + sheet.hub_radius;
  Line axis = pitch_axis(shaft.axis, hanging.at(0.2 * reach), sheet.precone);
  // The sections' middles lie aft of the pitch axis, so the first search starts from the lines' crossing.
  axis.point = shaft.axis.point;
  for (int pass = 0; pass < 2; ++pass) {
    ring = fit_root_ring(cloud, {axis.at(sheet.hub_radius), axis.direction}, reach);
    if (!ring) break;
    axis = pitch_axis(shaft.axis, ring->centre, sheet.precone);
  }
  return axis;
}

/// The frame from the hanging blade and the tower alone. Returns the shaft's direction and the pitch axis.
std::pair<Vector3d, Line> place_by_tower(const Cloud& cloud, const Points& points, const Line& hanging,
                                         const Vector3d& tower_top, const DataSheet& sheet,
                                         std::optional<RootRing>& ring) {
  const double reach = sheet.blade_length + sheet.hub_radius;
  Line axis{hanging.at(tip_distance(points, hanging, reach) - reach), hanging.direction};
  Line shaft = shaft_through_tower(axis.point, tower_top, sheet.shaft_tilt);
  for (int pass = 0; pass < 3; ++pass) {
    ring = fit_root_ring(cloud, {axis.at(sheet.hub_radius), axis.direction}, reach);
    if (!ring) {
      throw InputError(
          "neither the upper blades nor the blade's round root are in view, so the rotor plane is unknown; "
          "check the cloud's unit and blade_length_m, or give the frame");
    }
    const Vector3d radial = square_to(hanging.at(0.25 * reach) - ring->centre, shaft.direction);
    axis.direction = std::cos(sheet.precone) * radial - std::sin(sheet.precone) * shaft.direction;
    axis.point = ring->centre - sheet.hub_radius * axis.direction;
    shaft = shaft_through_tower(axis.point, tower_top, sheet.shaft_tilt);
  }
  return {shaft.direction, axis};
}

}  // namespace

Frame find_frame(const Cloud& cloud, const DataSheet& sheet, int threads) {
  require_valid(cloud);
  require(sheet.blade_length >= 5.0 && sheet.blade_length <= 300.0, "the blade's length must be 5 to 300 m");
  require(sheet.hub_radius > 0.0 && sheet.hub_radius < sheet.blade_length,
          "the hub's radius must be positive");
  require(std::abs(sheet.precone) < 0.5 && std::abs(sheet.shaft_tilt) < 0.5,
          "cone and tilt must be under 28°");
  const double reach = sheet.blade_length + sheet.hub_radius;
  Points points = sample_of(cloud);
  check_scale(points, reach);
  points = thin(points, reach / 400.0);

  Frame frame;
  frame.tower = find_tower(points, reach);
  if (!frame.tower) {
    throw InputError(
        "no tower and no blade found: the cloud holds no upright stack of circles; check that it is in "
        "metres with z up, or give the frame");
  }
  const Tower& tower = *frame.tower;
  const Vector3d tower_top(tower.x.back(), tower.y.back(), tower.z.back());
  std::erase_if(points, [&](const Vector3d& p) { return touches(tower, p, 0.004 * reach); });
  const std::vector<Line> blades = find_blades(points, tower_top + 0.03 * reach * Vector3d::UnitZ(), reach);
  require(!blades.empty() && blades[0].direction.z() < -std::cos(45.0 * kDegree),
          "no blade found: there is a tower, but no blade hangs within 45° of straight down beside it");

  const auto rough = rough_shaft(blades, tower_top);
  const auto shaft = rough ? fit_shaft(points, blades, *rough, reach, threads) : std::nullopt;
  std::optional<RootRing> ring;
  Line axis;
  Vector3d downwind;
  if (shaft) {
    axis = place_on_shaft(cloud, *shaft, blades[0], sheet, ring);
    downwind = shaft->axis.direction;
    frame.twist_sigma = shaft->sigma;
    frame.axis_sigma = ring ? std::hypot(ring->sigma, 0.002) / sheet.hub_radius : 0.7 * kDegree;
    if (!ring)
      frame.warnings.emplace_back("The blade's round root is not in view, so prebend and sweep are rough.");
    if (std::abs(std::asin(-downwind.z()) - sheet.shaft_tilt) > kDegree) {
      frame.warnings.emplace_back("The scanned shaft's tilt differs from the data sheet's by more than 1°.");
    }
  } else {
    std::tie(downwind, axis) = place_by_tower(cloud, points, blades[0], tower_top, sheet, ring);
    frame.axis_sigma = 0.7 * kDegree;
    frame.twist_sigma =
        (frame.axis_sigma * sheet.hub_radius + 0.02) / (tower_top - axis.point).head<2>().norm();
    frame.warnings.emplace_back(
        "The upper blades do not fix the rotor plane, so the zero of twist comes from the tower's axis and "
        "is "
        "rough, as are prebend and sweep.");
  }

  const double excess = tip_distance(points, axis, reach) - reach;
  if (excess > 0.03 * reach || excess < -0.15 * reach) {
    throw InputError("the scanned blade is " + metres(sheet.blade_length + excess) + " long, not the " +
                     metres(sheet.blade_length) +
                     " of the data sheet; check blade_length_m and the cloud's unit");
  }
  if (std::abs(excess) > 0.01 * reach + 0.2) {
    frame.warnings.emplace_back(
        "The scanned blade's tip is more than 1 % from where the data sheet puts it.");
  }
  const bool edge_seen = ring && ring->edge && std::abs(*ring->edge) < 0.2;
  frame.root = to_array(axis.at(sheet.hub_radius + (edge_seen ? ring->edge.value_or(0.0) : 0.0)));
  // Without the upper blades, an edge may be only where the cloud was cut.
  frame.span_sigma = shaft ? (edge_seen ? 0.02 : kSheetSigma) : std::hypot(3.0 * kSheetSigma, excess);
  frame.span_axis = to_array(axis.direction);
  frame.downwind_axis = to_array(square_to(downwind, axis.direction));
  return frame;
}

}  // namespace windtwin::scan
