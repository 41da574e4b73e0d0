#pragma once

// Airfoil polars, and the two corrections that prepare a wind tunnel's polar for a rotor.

#include <cstdint>
#include <vector>

#include "windtwin/core/units.hpp"

namespace windtwin::aero {

/// An airfoil's coefficients against its angle of attack. All columns are equally long.
struct Polar {
  std::vector<double> alpha;  ///< the angle of attack, rad, strictly increasing
  std::vector<double> cl;     ///< the lift coefficient
  std::vector<double> cd;     ///< the drag coefficient
  std::vector<double> cm;     ///< the moment coefficient about the quarter chord, positive nose up
};

/// Checks that a polar can be interpolated.
/// @param polar The polar.
/// @throws InputError Unless it has two angles or more, and its columns are finite, equally long and
///   increasing in angle.
void check(const Polar& polar);

/// Models of the lift that rotation adds by delaying stall.
enum class StallDelay : std::uint8_t {
  kDuSelig,  ///< Du and Selig's, from c/r, r/R and the tip-speed ratio
  kSnel,     ///< Snel's, which restores 3 (c/r)² of the lift lost to stall
};

/// Where a section of chord c lies, at the radius r on a rotor of radius R, and how it is corrected.
struct Rotation {
  double radius_ratio = 0.0;                ///< r/R, in (0, 1]
  double chord_ratio = 0.0;                 ///< c/r, positive
  double tip_speed_ratio = 0.0;             ///< the rotor's; read by Du–Selig alone
  StallDelay model = StallDelay::kDuSelig;  ///< the model for lift
  double linear_range = 5.0 * kDegree;      ///< the lift slope is fitted within ± this angle, rad
  double max_lift_change = 0.25;            ///< the most by which the lift coefficient may change
};

/// Corrects a polar for the blade's rotation: lift by Du–Selig or Snel, and drag by Eggers.
/// @param polar The two-dimensional polar.
/// @param rotation The section's place, and the model.
/// @return The polar at the same angles. The change fades out from 25° to 45°, and drag stays positive.
///   A cylinder's polar comes back unchanged.
/// @throws InputError If the polar is unsound or has under two angles in the linear range, or if a ratio is
///   outside its domain.
Polar correct_for_rotation(const Polar& polar, const Rotation& rotation);

/// Extends a polar to ±180° by Viterna's method.
/// @param polar A polar from below 0° to above 0°, within ±89°.
/// @param max_drag The drag coefficient at 90°, in (0, 10). The polar's own largest holds if it is more.
/// @return The given points, with others about 2° apart on both sides.
/// @throws InputError If the polar is unsound, or either argument is outside its domain.
Polar extend_to_full_circle(const Polar& polar, double max_drag);

}  // namespace windtwin::aero
