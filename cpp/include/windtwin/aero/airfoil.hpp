#pragma once

// Airfoil outlines on one shared grid, so that they can be compared and blended point by point.
// All lengths are shares of the chord.

#include <array>
#include <span>

namespace windtwin::aero {

/// Points on each side of an outline. The sides share the nose, so 200 segments run round it.
inline constexpr int kSidePoints = 101;

/// One value at each point of a side, from the nose to the trailing edge.
using Side = std::array<double, kSidePoints>;

/// @return The chordwise positions from the nose (0) to the trailing edge (1), in cosine spacing.
const Side& chord_grid();

/// A level outline of unit chord on `chord_grid()`.
struct Airfoil {
  Side upper{};  ///< the suction side's height above the chord line, over the chord
  Side lower{};  ///< the pressure side's, which is mostly negative

  /// @return The largest distance between the sides, over the chord.
  [[nodiscard]] double thickness() const;
};

/// Brings an outline to unit chord, level, and on to the grid.
///
/// Direction, scale, position, tilt and repeated points make no difference. The chord runs from the
/// middle of the trailing edge to the point farthest from it.
/// @param xy At least ten (x, y) pairs in any one unit: a loop that starts and ends at the trailing edge,
///   with the suction side up.
/// @return The airfoil.
/// @throws InputError If the points are not finite, double back, start at the nose or enclose no thickness.
Airfoil normalise_outline(std::span<const double> xy);

/// @return The section of a blade's cylindrical root.
Airfoil circle();

/// Mixes two airfoils point by point.
/// @param a The airfoil at a share of 0.
/// @param b The airfoil at a share of 1.
/// @param share The weight of `b`. Outside [0, 1] it extrapolates.
/// @return (1 − share) · a + share · b.
Airfoil blend(const Airfoil& a, const Airfoil& b, double share);

/// Stretches an airfoil about its camber line.
/// @param airfoil The shape to start from.
/// @param thickness The wanted thickness over the chord.
/// @return An airfoil of that thickness and the same camber.
/// @throws InputError Unless both thicknesses are positive.
Airfoil with_thickness(const Airfoil& airfoil, double thickness);

}  // namespace windtwin::aero
