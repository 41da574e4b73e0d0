#pragma once

#include <optional>
#include <string>
#include <vector>

#include "windtwin/scan/cloud.hpp"

namespace windtwin::scan {

/// What a data sheet says of the turbine; lengths are good to a decimetre.
struct DataSheet {
  double blade_length = 0.0;
  double hub_radius = 0.0;
  double shaft_tilt = 0.0;  ///< positive: the hub is raised
  double precone = 0.0;     ///< positive: the blades lean upwind
};

/// A tower as a stack of circles.
struct Tower {
  std::vector<double> z, x, y, radius;
};

/// OpenFAST's blade frame at zero pitch, in the cloud's coordinates.
struct Frame {
  Vector3 root{};
  Vector3 span_axis{};       ///< along the pitch axis, towards the tip
  Vector3 downwind_axis{};   ///< square to the pitch axis
  double twist_sigma = 0.0;  ///< uncertainty of the turn about the pitch axis
  double axis_sigma = 0.0;   ///< uncertainty of the pitch axis's direction
  double span_sigma = 0.0;   ///< uncertainty of the root along it
  std::optional<Tower> tower;
  std::vector<std::string> warnings;
};

/// Finds the tower, the rotor plane and the hanging blade of a parked three-bladed upwind turbine.
/// Throws InputError, naming what is missing, if the cloud holds no such turbine.
Frame find_frame(const Cloud& cloud, const DataSheet& sheet, int threads = 0);

}  // namespace windtwin::scan
