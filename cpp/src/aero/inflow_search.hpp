#pragma once

#include <span>

#include "aero/element.hpp"

namespace windtwin::aero {

inline constexpr double kSingularMargin = 1e-6;  // rad; the residual is singular at 0 and π

// Where a search starts that has no earlier solution. These are typical of a working section.
inline constexpr double kTypicalAngleShare = 0.85;  // of the inflow angle without induction
inline constexpr double kTypicalSlope = 1.5;        // of the residual, per rad

/// One element's flow, and the search for its inflow angle.
struct InflowSearch {
  Element element{};
  double vx = 0.0;          ///< the flow normal to the rotor's plane, m/s
  double vy = 0.0;          ///< the flow against the blade's motion, m/s
  bool induces = false;     ///< if not, there is nothing to search for
  double free_angle = 0.0;  ///< the inflow angle without induction, rad
  double angle = 0.0;       ///< the present estimate, rad
  double slope = 0.0;       ///< of the residual there, per rad
  double step = 0.0;        ///< the last change of the angle; 0 before the first
  Element::Terms terms{};
  Element::State state{};
};

/// Moves each search's `angle` from its start to the residual's root, and leaves the induction in `state`.
/// An element without a root keeps its free angle, and induces nothing.
void solve_inflow(std::span<InflowSearch> searches);

}  // namespace windtwin::aero
