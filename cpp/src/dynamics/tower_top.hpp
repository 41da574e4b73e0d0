#pragma once

#include <array>

#include "dynamics/model.hpp"

namespace windtwin::dynamics {

using Offset = std::array<double, 3>;  ///< from the tower's top, m

struct Rigid {
  double mass = 0.0;  ///< kg
  Offset centre{};
  Square<double, 3> inertia{};  ///< about its centre, kg m²
};

/// What the tower carries, as rigid bodies.
struct TopBodies {
  Rigid blades;   ///< all three, undeflected
  Rigid nacelle;  ///< all the rest, with the hub
  Rigid whole;    ///< both together
};

/// Parts the stated rotor and nacelle, on a tower whose top is at the height `top`. Throws InputError if they
/// hardly weigh more than the blades.
TopBodies top_bodies(const Turbine& turbine, const BladeModel& blade, double top);

/// The top's displacement and rotation in a mode.
struct TopMotion {
  double x = 0.0;
  double y = 0.0;
  double about_x = 0.0;
  double about_y = 0.0;
};

/// The body's part of the matrix of modal mass, between two modes.
double mass_between(const Rigid& body, const TopMotion& a, const TopMotion& b);

}  // namespace windtwin::dynamics
