#pragma once

#include <cstdint>
#include <vector>

#include "windtwin/core/units.hpp"

namespace windtwin::aero {

/// Coefficients against a strictly increasing angle of attack, in radians.
struct Polar {
  std::vector<double> alpha, cl, cd, cm;
};

/// Throws InputError unless the columns are finite, equally long and increasing in angle.
void check(const Polar& polar);

enum class StallDelay : std::uint8_t { kDuSelig, kSnel };

struct Rotation {
  double radius_ratio = 0.0;     ///< r/R, in (0, 1]
  double chord_ratio = 0.0;      ///< c/r
  double tip_speed_ratio = 0.0;  ///< read by Du–Selig alone
  StallDelay model = StallDelay::kDuSelig;
  double linear_range = 5.0 * kDegree;  ///< the lift slope is fitted within ± this
  double max_lift_change = 0.25;
};

/// The polar of a section on a turning blade: lift by Du–Selig or Snel, drag by Eggers.
/// The change fades out from 25° to 45°, and drag stays positive.
Polar correct_for_rotation(const Polar& polar, const Rotation& rotation);

/// Viterna's extension to ±180°. The polar must run from below 0° to between 0° and 90°.
Polar extend_to_full_circle(const Polar& polar, double max_drag);

}  // namespace windtwin::aero
