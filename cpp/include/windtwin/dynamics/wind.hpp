#pragma once

// The wind that a run meets: a frozen box that travels downwind. y is to the left, and z up from the ground.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace windtwin::dynamics {

/// Evenly spaced points in the rotor's plane, centred on the tower in y.
struct Grid {
  int across = 0;               ///< points in y, two or more
  int up = 0;                   ///< points in z, two or more
  double spacing_across = 0.0;  ///< m
  double spacing_up = 0.0;      ///< m
  double bottom = 0.0;          ///< the height of the lowest row, m
};

/// A box of wind, whose samples are borrowed. A component is its sample · scale + offset, and u has the
/// power-law profile added. With no samples, the wind is that profile alone.
struct Wind {
  std::span<const float> samples;              ///< by time, z, y and component (u, v, w)
  std::span<const std::int16_t> packed;        ///< in the place of `samples`, as TurbSim stores them
  std::size_t plane_size = 0;                  ///< samples from one time to the next, if more than the grid's
  Grid grid;                                   ///< of each plane
  double step = 0.0;                           ///< between planes, s
  double start = 0.0;                          ///< when the first plane is at the tower's axis, s
  double speed = 0.0;                          ///< at which the box travels, m/s: the mean wind at the hub
  bool periodic = false;                       ///< whether the first plane follows the last
  std::array<double, 3> scale{1.0, 1.0, 1.0};  ///< of u, v and w, in m/s for a sample of 1
  std::array<double, 3> offset{};              ///< of u, v and w, m/s
  double profile_speed = 0.0;                  ///< of the profile at the hub, m/s
  double shear = 0.0;                          ///< the profile's exponent, within ±1
};

/// Makes a wind without turbulence.
/// @param speed At the hub, m/s.
/// @param shear The exponent of its power-law profile.
/// @return The wind. The run that takes it checks it.
Wind steady_wind(double speed, double shear);

/// A periodic box of zero mean, whose u has a deviation of 1 m/s, v of 0.8 and w of 0.5.
struct Turbulence {
  Grid grid;                   ///< of each plane
  double step = 0.0;           ///< between planes, s
  std::vector<float> samples;  ///< by time, z, y and component (u, v, w), m/s

  /// Scales the box, and adds a mean wind to it.
  /// @param speed The mean wind at the hub, m/s.
  /// @param sigma The standard deviation of u, m/s.
  /// @param shear The exponent of the mean wind's power-law profile.
  /// @return A wind that borrows the samples, and so must not outlive this box.
  [[nodiscard]] Wind wind(double speed, double sigma, double shear) const;
};

/// What a box of turbulence is made for.
struct TurbulenceOptions {
  double hub_height = 0.0;     ///< m, more than the radius
  double radius = 0.0;         ///< of the rotor, m, which the grid covers with room for its motion
  double speed = 0.0;          ///< the mean wind at the hub, m/s
  double seconds = 600.0;      ///< after which the box repeats, s: from 16 to 200,000 of `longest_step`
  std::uint64_t seed = 1;      ///< the same seed gives the same box
  int points = 0;              ///< each way: odd, from 3 to 63; 0 chooses them by the rotor's size
  double longest_step = 0.25;  ///< between planes, s
};

/// Makes Kaimal turbulence after IEC 61400-1, by Veers's method: u has the standard's coherence, and v and w
/// have none, as in TurbSim. At the hub the spectra and deviations are met exactly, and elsewhere on average.
/// @param options The rotor, the mean wind, the length and the seed.
/// @return The box.
/// @throws InputError If an option is outside its domain.
Turbulence kaimal_turbulence(const TurbulenceOptions& options);

}  // namespace windtwin::dynamics
