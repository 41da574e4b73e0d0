#pragma once

// Trigonometry for the angles that working sections meet. Other angles go to the standard library.

#include <array>
#include <cmath>

#include "windtwin/core/units.hpp"

namespace windtwin::aero {

/// Sine and cosine, by their Taylor series to 1e-11. Terms are paired, which shortens the chain of waits.
inline std::array<double, 2> quick_sin_cos(double x) {
  constexpr double kSeriesReach = 0.8;  // rad, within which the series are that exact
  if (std::abs(x) > kSeriesReach) return {std::sin(x), std::cos(x)};
  const double x2 = x * x;
  const double x4 = x2 * x2;
  const double sin_tail = (1.0 / 120 - x2 * (1.0 / 5040)) + x4 * (1.0 / 362880 - x2 * (1.0 / 39916800));
  const double cos_end = (1.0 / 40320 - x2 * (1.0 / 3628800)) + x4 * (1.0 / 479001600);
  const double cos_tail = (1.0 / 24 - x2 * (1.0 / 720)) + x4 * cos_end;
  const double sin = x * ((1.0 - x2 * (1.0 / 6)) + x4 * sin_tail);
  const double cos = (1.0 - 0.5 * x2) + x4 * cos_tail;
  return {sin, cos};
}

/// The angle of (x, y), to 1e-9 rad, by the arc tangent's continued fraction. That serves for tangents within
/// ±½, so within 27° of the x axis or of the diagonal.
inline double quick_atan2(double y, double x) {
  constexpr double kReach = 0.5;
  constexpr double kSteepest = (1.0 + kReach) / (1.0 - kReach);
  if (!(y > -kReach * x && y < kSteepest * x)) return std::atan2(y, x);
  const bool from_diagonal = y > kReach * x;
  const double tangent = from_diagonal ? (y - x) / (y + x) : y / x;
  const double t2 = tangent * tangent;
  const double numerator = tangent * (15015.0 + t2 * (19250.0 + t2 * (5943.0 + t2 * 256.0)));
  const double denominator = 15015.0 + t2 * (24255.0 + t2 * (11025.0 + t2 * 1225.0));
  return (from_diagonal ? 0.25 * kPi : 0.0) + numerator / denominator;
}

}  // namespace windtwin::aero
