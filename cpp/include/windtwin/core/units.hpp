#pragma once

#include <numbers>

namespace windtwin {

inline constexpr double kPi = std::numbers::pi;  ///< half a turn, rad
inline constexpr double kDegree = kPi / 180.0;   ///< one degree, rad
inline constexpr double kGravity = 9.80665;      ///< standard gravity, m/s²

/// @param x Any number.
/// @return x².
constexpr double square(double x) { return x * x; }

}  // namespace windtwin
