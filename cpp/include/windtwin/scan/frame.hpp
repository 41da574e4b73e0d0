#pragma once

#include <optional>
#include <string>
#include <vector>

#include "windtwin/scan/cloud.hpp"

namespace windtwin::scan {

/// What a data sheet says of the turbine. Its lengths are taken as good to a decimetre.
struct DataSheet {
  double blade_length = 0.0;  ///< from the root to the tip, 5 to 300 m
  double hub_radius = 0.0;    ///< from the rotor's apex to the root, m
  double shaft_tilt = 0.0;    ///< positive where the hub is raised, rad
  double precone = 0.0;       ///< positive where the blades lean upwind, rad
};

/// A tower as a stack of circles, from the bottom up, in the cloud's coordinates.
struct Tower {
  std::vector<double> z;       ///< height of each circle, m
  std::vector<double> x;       ///< of its centre, m
  std::vector<double> y;       ///< of its centre, m
  std::vector<double> radius;  ///< m
};

/// OpenFAST's blade frame at zero pitch, in the cloud's coordinates. Sigmas are standard deviations.
struct Frame {
  Vector3 root{};                     ///< the centre of the blade's root, m
  Vector3 span_axis{};                ///< unit vector along the pitch axis, towards the tip
  Vector3 downwind_axis{};            ///< unit vector, square to the pitch axis
  double twist_sigma = 0.0;           ///< of the turn about the pitch axis, rad
  double axis_sigma = 0.0;            ///< of the pitch axis's direction, rad
  double span_sigma = 0.0;            ///< of the root's place along the pitch axis, m
  std::optional<Tower> tower;         ///< if known, its points are kept out of the stations
  std::vector<std::string> warnings;  ///< sentences for the user on what made the frame less sure
};

/// Finds the tower, the rotor plane and the hanging blade of a parked three-bladed upwind turbine.
///
/// @param cloud The whole turbine. It need not be cropped.
/// @param sheet The turbine's main dimensions.
/// @param threads How many to use; 0 takes every core. The result does not depend on it.
/// @return The frame of the blade that hangs down.
/// @throws InputError If the data sheet is out of range, or the cloud holds no such turbine. The message
///     names what is missing.
Frame find_frame(const Cloud& cloud, const DataSheet& sheet, int threads = 0);

}  // namespace windtwin::scan
