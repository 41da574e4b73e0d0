#pragma once

// The wind that a run meets: a frozen box that travels downwind. y is to the left, and z up from the ground.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace windtwin::dynamics {

/// Evenly spaced points in the rotor's plane, centred on the tower in y.
struct Grid {
  int across = 0;  ///< points in y
  int up = 0;      ///< points in z
  double spacing_across = 0.0;
  double spacing_up = 0.0;
  double bottom = 0.0;  ///< the height of the lowest row
};

/// Borrowed samples, by time, z, y and component (u, v, w). A component is its sample · scale + offset, and
/// u has the power-law profile added. With no samples, the wind is that profile alone.
struct Wind {
  std::span<const float> samples;
  std::span<const std::int16_t> packed;  ///< in the place of `samples`, as TurbSim stores them
  std::size_t plane_size = 0;            ///< samples from one time to the next, if more than the grid's
  Grid grid;
  double step = 0.0;   ///< between planes, s
  double start = 0.0;  ///< when the first plane is at the tower's axis
  double speed = 0.0;  ///< at which the box travels: the mean wind at the hub
  bool periodic = false;
  std::array<double, 3> scale{1.0, 1.0, 1.0};
  std::array<double, 3> offset{};
  double profile_speed = 0.0;  ///< at the hub
  double shear = 0.0;          ///< the profile's exponent
};

/// The power-law profile with `speed` at the hub, and no turbulence.
Wind steady_wind(double speed, double shear);

/// A periodic box of zero mean, whose u has a deviation of 1 m/s, v of 0.8 and w of 0.5.
struct Turbulence {
  Grid grid;
  double step = 0.0;
  std::vector<float> samples;

  /// The wind with this mean `speed`, deviation `sigma` of u and `shear`. It borrows the samples.
  [[nodiscard]] Wind wind(double speed, double sigma, double shear) const;
};

struct TurbulenceOptions {
  double hub_height = 0.0;
  double radius = 0.0;  ///< of the rotor, which the grid covers with room for its motion
  double speed = 0.0;   ///< the mean wind at the hub
  double seconds = 600.0;
  std::uint64_t seed = 1;
  int points = 0;              ///< each way, and odd; 0 chooses them by the rotor's size
  double longest_step = 0.25;  ///< s
};

/// Kaimal turbulence after IEC 61400-1, by Veers's method: u has the standard's coherence, and v and w have
/// none, as in TurbSim. At the hub the spectra and deviations are met exactly, and elsewhere on average.
Turbulence kaimal_turbulence(const TurbulenceOptions& options);

}  // namespace windtwin::dynamics
