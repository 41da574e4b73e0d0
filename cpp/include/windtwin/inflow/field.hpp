#pragma once

// A wind field from lidar samples. x is downwind, y left and z up from the ground.

#include <cstddef>
#include <span>
#include <vector>

namespace windtwin::inflow {

/// Samples of the free wind, in order of time. Each member has one value a sample.
struct Samples {
  std::span<const double> time;     ///< when the sample's air reaches the rotor plane, s
  std::span<const double> y;        ///< m
  std::span<const double> z;        ///< m, positive
  std::span<const double> speed;    ///< along the beam, towards the lidar, m/s
  std::span<const double> along_x;  ///< the speed that a unit wind along x gives on that beam
  std::span<const double> along_y;  ///< the same for a unit wind along y
};

/// The three-parameter model: u = speed · (z / hub height)^shear, and v = u · tan(direction).
/// Each member has one value a time step.
struct Profile {
  std::span<const double> speed;      ///< at hub height, m/s
  std::span<const double> direction;  ///< from x towards y, rad
  std::span<const double> shear;      ///< the power law's exponent
};

/// Points in the rotor plane.
struct Grid {
  std::span<const double> y;  ///< increasing, m
  std::span<const double> z;  ///< increasing and positive, m
  double hub_height = 0.0;    ///< m
};

/// Grids the samples: the profile, plus a local mean of the samples' departures from it.
///
/// The mean is weighted by Gaussians in space and in time. Away from the samples the departure fades to
/// nothing, so the measured field meets the extrapolated one without a seam.
///
/// @param samples What the lidar measured.
/// @param profile The fitted wind at the times k · `step`.
/// @param grid Where the wind is wanted.
/// @param step The time step, s.
/// @param width The Gaussian's standard deviation in y and in z, m.
/// @param duration Its standard deviation in time, s.
/// @param threads How many to use; 0 takes every core. The result does not depend on it.
/// @return u in m/s, by time, then z, then y.
/// @throws InputError If sizes differ, a value is not finite or out of order, or a height, step or width
///     is not positive.
std::vector<double> grid_samples(const Samples& samples, const Profile& profile, const Grid& grid,
                                 double step, double width, double duration, int threads = 0);

}  // namespace windtwin::inflow
