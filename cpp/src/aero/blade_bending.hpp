#pragma once

#include <span>
#include <vector>

#include "windtwin/aero/rotor.hpp"

namespace windtwin::aero {

/// A node's share of the aerodynamic load, as a mean over the revolution.
struct NodeLoad {
  double normal = 0.0;   ///< square to the coned pitch axis and downwind, N
  double driving = 0.0;  ///< in the direction of rotation, N
};

struct BentBlade {
  std::vector<double> deflection;  ///< out of plane at each node, m
  double root_out_of_plane = 0.0;  ///< N m
  double root_in_plane = 0.0;      ///< N m
  double mass_shift = 0.0;         ///< Σ mass · deflection, kg m
};

/// The static bending of one blade under the wind, its rotation and the weight along the tilted shaft.
/// A rotor without stiffness stays straight, and has only the wind's moments.
BentBlade bend_blade(const Rotor& rotor, std::span<const NodeLoad> loads, double speed, double pitch);

}  // namespace windtwin::aero
