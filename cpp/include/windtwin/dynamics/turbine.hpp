#pragma once

// All that the time-domain solver needs of a turbine. SI units and radians; x is downwind, y left and z up.

#include <array>
#include <vector>

#include "windtwin/control/regulator.hpp"
#include "windtwin/structure/model.hpp"

namespace windtwin::dynamics {

/// A mode's shape: the coefficients of x² to x⁶, where x runs from 0 at the root to 1 at the tip.
using Polynomial = std::array<double, 5>;

/// A blade's structure, at two spans or more. Arrays of three are for the first flap, second flap and first
/// edge mode.
struct Blade {
  std::vector<double> span;            ///< from the root to the tip, m, increasing
  std::vector<double> mass;            ///< kg/m, positive
  std::vector<double> flap_stiffness;  ///< EI, N m², positive
  std::vector<double> edge_stiffness;  ///< EI, N m², positive
  std::vector<double> twist;           ///< of the principal axes, rad, positive to feather
  double tip_mass = 0.0;               ///< a point mass at the tip, kg
  std::vector<Polynomial> shapes;      ///< three, or none to have them found at top speed

  std::array<double, 3> damping{0.01, 0.01, 0.01};        ///< shares of critical
  std::array<double, 3> stiffness_factor{1.0, 1.0, 1.0};  ///< on each mode's elastic stiffness
  std::array<bool, 3> free{true, true, true};             ///< a mode that is not is rigid
};

/// A natural mode of a blade.
struct BladeMode {
  double frequency = 0.0;  ///< Hz
  Polynomial shape{};      ///< 1 at the tip
};

/// Finds the modes of a turning blade, without its twist.
/// @param blade Its structure.
/// @param hub_radius From the shaft to the blade's root, m, not negative.
/// @param speed Of the rotor, rad/s.
/// @return The first flap, the second flap and the first edge mode.
/// @throws InputError If the blade is incomplete or unsound, or a number is not finite.
std::array<BladeMode, 3> blade_modes(const Blade& blade, double hub_radius, double speed);

/// Inertias and the spring are about the rotor's shaft.
struct Drivetrain {
  double gear_ratio = 1.0;          ///< the generator's speed over the rotor's
  double gearbox_efficiency = 1.0;  ///< in (0, 1]
  double hub_mass = 0.0;            ///< at the apex, kg; part of the tower's top mass, and of shaft loads
  double hub_inertia = 0.0;         ///< kg m²
  double generator_inertia = 0.0;   ///< its own times the gear ratio squared, kg m²
  double stiffness = 0.0;           ///< N m/rad; 0 for a rigid drivetrain
  double damping = 0.0;             ///< N m s/rad
  double shaft_gauge = 0.0;         ///< where the shaft's bending is reported, m downwind of the apex
};

/// Arrays of four are for the first and second fore-aft mode, then the first and second side-side mode.
struct Tower {
  /// Its `top` is the rotor and nacelle together. An inertia less than the blades' own is taken as theirs.
  structure::Model beam;
  double overhang = 0.0;          ///< of the rotor's apex, m upwind of the tower's axis
  double drag_coefficient = 0.5;  ///< on its diameter

  /// Shares of critical, of the tower without its top.
  std::array<double, 4> damping{0.01, 0.01, 0.01, 0.01};
  std::array<bool, 4> free{true, true, true, true};  ///< a mode that is not is rigid

  /// The heights at which moments are reported, m. The first is the base, and with none there is only that.
  std::vector<double> sections;
};

/// The line of attached flow that an airfoil's file states to OpenFAST. Its Beddoes-Leishman models cap the
/// normal force and the nose's suction at this line, in steady flow too, but take the induction from the
/// polar as it is.
struct PolarCap {
  double slope = 0.0;      ///< of the normal force, per radian; 0 for no cap
  double zero_lift = 0.0;  ///< the angle at which the line is zero, rad
  double drag = 0.0;       ///< the coefficient of friction, which is neither force
  double recovery = 1.0;   ///< the share of the ideal suction that is reached
};

/// Which aerodynamic effects are modelled, and how finely.
struct Aerodynamics {
  bool induction = true;       ///< whether the wake slows the wind at all
  bool dynamic_inflow = true;  ///< whether it lags, by Øye's model
  double inflow_time = 0.0;    ///< Øye's τ₁, s; 0 has it follow the wind and the induction

  /// If positive, Øye's model is stepped as OpenFAST 4 and 5 step it with this time step, in seconds. In
  /// turbulence, that lowers the mean induction, and so raises power and thrust below rated wind.
  double openfast_step = 0.0;
  bool unsteady_airfoils = true;  ///< the shed wake and dynamic stall, after Beddoes and Leishman
  double unsteady_from = 0.0;     ///< the share of the radius inside which polars are static
  bool skewed_wake = true;        ///< Pitt and Peters' correction for yaw and tilt
  bool tower_influence = true;    ///< potential flow round the tower

  /// Of each blade: 8, 16, 24 and so on to 64. A rotor with fewer nodes keeps its own.
  int elements = 16;
  std::vector<PolarCap> polar_caps{};  ///< none, or one for each node of the rotor
};

/// A whole turbine, with its rotor upwind of the tower.
struct Turbine {
  aero::Rotor rotor;               ///< of three blades. Its own structure serves only for a run's start
  Blade blade;                     ///< as long as the rotor's blades, to within 2 %
  Drivetrain drivetrain;           ///< from the hub to the generator
  Tower tower;                     ///< with its foundation, and the mass of its top
  Aerodynamics aerodynamics;       ///< the effects that are modelled
  control::Controller controller;  ///< the set points
  control::Gains gains;            ///< of the built-in controller, as from `control::tune`
};

/// Finds the inertia that a controller is tuned for.
/// @param rotor For its number of blades, hub radius and cone.
/// @param blade For its mass.
/// @param drivetrain For the hub's and the generator's inertia.
/// @return The inertia of the blades, hub and generator about the rotor's shaft, kg m².
/// @throws InputError If the blade is incomplete or unsound.
double turning_inertia(const aero::Rotor& rotor, const Blade& blade, const Drivetrain& drivetrain);

}  // namespace windtwin::dynamics
