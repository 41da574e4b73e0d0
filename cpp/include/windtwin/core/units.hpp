#pragma once

#include <numbers>

namespace windtwin {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kDegree = kPi / 180.0;
inline constexpr double kGravity = 9.80665;  // m/s²

constexpr double square(double x) { return x * x; }

}  // namespace windtwin
