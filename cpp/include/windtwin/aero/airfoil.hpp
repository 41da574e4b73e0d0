#pragma once

#include <array>
#include <span>

namespace windtwin::aero {

/// Points on each side of an outline. The sides share the nose, so 200 segments run round it.
inline constexpr int kSidePoints = 101;
using Side = std::array<double, kSidePoints>;

/// Chordwise positions from the nose (0) to the trailing edge (1), in cosine spacing.
const Side& chord_grid();

/// A level outline of unit chord on `chord_grid()`. `upper` is the suction side.
struct Airfoil {
  Side upper{};
  Side lower{};

  [[nodiscard]] double thickness() const;
};

/// The airfoil of a loop of (x, y) pairs that starts and ends at the trailing edge, suction side up.
///
/// Direction, scale, position, tilt and repeated points make no difference. The chord runs from the
/// middle of the trailing edge to the point farthest from it.
Airfoil normalise_outline(std::span<const double> xy);

Airfoil circle();

/// (1 − share) · a + share · b.
Airfoil blend(const Airfoil& a, const Airfoil& b, double share);

/// `airfoil` stretched about its camber line to the given thickness ratio.
Airfoil with_thickness(const Airfoil& airfoil, double thickness);

}  // namespace windtwin::aero
