#pragma once

// A wind field from lidar samples. x is downwind, y left and z up from the ground.

#include <cstddef>
#include <span>
#include <vector>

namespace windtwin::inflow {

/// Samples of the free wind, each at the time when its air reaches the rotor plane, in order of that time.
struct Samples {
  std::span<const double> time, y, z;
  std::span<const double> speed;  ///< along the beam, towards the lidar
  /// The speed that a unit wind along x gives on that beam, and one along y.
  std::span<const double> along_x, along_y;
};

/// The three-parameter model: u = speed · (z / hub height)^shear, and v = u · tan(direction).
struct Profile {
  std::span<const double> speed, direction, shear;
};

struct Grid {
  std::span<const double> y, z;  ///< increasing
  double hub_height = 0.0;
};

/// u on the grid at times k · `step`, by time, then z, then y; `profile` has a value for each of those times.
///
/// It is the profile plus a local mean of the samples' departures from it, weighted by Gaussians of
/// `width` in space and `duration` in time. Away from the samples the departure fades to nothing, so the
/// measured field meets the extrapolated one without a seam.
std::vector<double> grid_samples(const Samples& samples, const Profile& profile, const Grid& grid,
                                 double step, double width, double duration, int threads = 0);

}  // namespace windtwin::inflow
