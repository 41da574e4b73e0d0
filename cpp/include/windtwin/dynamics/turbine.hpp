#pragma once

// All that the time-domain solver needs of a turbine. SI units and radians; x is downwind, y left and z up.

#include <array>
#include <vector>

#include "windtwin/control/regulator.hpp"
#include "windtwin/structure/model.hpp"

namespace windtwin::dynamics {

/// Coefficients of x² to x⁶, where x runs from 0 at the root to 1 at the tip.
using Polynomial = std::array<double, 5>;

/// A blade's structure. Arrays of three are for the first flap, second flap and first edge mode.
struct Blade {
  std::vector<double> span;  ///< from the root to the tip, increasing
  std::vector<double> mass;  ///< per metre
  std::vector<double> flap_stiffness, edge_stiffness;
  std::vector<double> twist;  ///< of the principal axes, positive to feather
  double tip_mass = 0.0;
  std::vector<Polynomial> shapes;                   ///< three, or none to have them found at top speed
  std::array<double, 3> damping{0.01, 0.01, 0.01};  ///< shares of critical
  std::array<double, 3> stiffness_factor{1.0, 1.0, 1.0};
  std::array<bool, 3> free{true, true, true};  ///< a mode that is not is rigid
};

struct BladeMode {
  double frequency = 0.0;  ///< Hz
  Polynomial shape{};      ///< 1 at the tip
};

/// The two flap modes and the edge mode of the untwisted blade, turning at `speed` on a hub of `hub_radius`.
std::array<BladeMode, 3> blade_modes(const Blade& blade, double hub_radius, double speed);

/// Inertias and the spring are about the rotor's shaft: the generator's is its own times the ratio squared.
struct Drivetrain {
  double gear_ratio = 1.0;
  double gearbox_efficiency = 1.0;
  double hub_mass = 0.0;  ///< at the apex; it is part of the tower's top mass, and counts in shaft loads
  double hub_inertia = 0.0;
  double generator_inertia = 0.0;
  double stiffness = 0.0;    ///< N m/rad; 0 for a rigid drivetrain
  double damping = 0.0;      ///< N m s/rad
  double shaft_gauge = 0.0;  ///< where the shaft's bending is reported, downwind of the apex
};

/// Arrays of four are for the first and second fore-aft mode, then the first and second side-side mode.
struct Tower {
  /// Its `top` is the rotor and nacelle together. An inertia less than the blades' own is taken as theirs.
  structure::Model beam;
  double overhang = 0.0;  ///< of the rotor's apex, upwind of the tower's axis
  double drag_coefficient = 0.5;
  std::array<double, 4> damping{0.01, 0.01, 0.01,
                                0.01};  ///< shares of critical, of the tower without its top
  std::array<bool, 4> free{true, true, true, true};
  std::vector<double> sections;  ///< heights at which moments are reported; the first is the base
};

/// The line of attached flow that an airfoil's file states to OpenFAST. Its Beddoes-Leishman models cap the
/// normal force and the nose's suction at this line, in steady flow too, but take the induction from the
/// polar as it is.
struct PolarCap {
  double slope = 0.0;      ///< of the normal force, per radian; 0 for no cap
  double zero_lift = 0.0;  ///< the angle at which the line is zero
  double drag = 0.0;       ///< the friction, which is neither force
  double recovery = 1.0;   ///< the share of the ideal suction that is reached
};

struct Aerodynamics {
  bool induction = true;
  bool dynamic_inflow = true;
  double inflow_time = 0.0;  ///< Øye's τ₁ in seconds; 0 has it follow the wind and the induction
  /// If positive, Øye's model is stepped as OpenFAST 4 and 5 step it with this time step. In turbulence, that
  /// lowers the mean induction, and so raises power and thrust below rated wind.
  double openfast_step = 0.0;
  bool unsteady_airfoils = true;
  double unsteady_from = 0.0;  ///< the share of the radius inside which polars are static
  bool skewed_wake = true;
  bool tower_influence = true;
  int elements = 16;  ///< a blade: 8, 16, 24 and so on to 64. A rotor with fewer nodes keeps its own
  std::vector<PolarCap> polar_caps{};  ///< none, or one for each node of the rotor
};

struct Turbine {
  aero::Rotor rotor;  ///< of three blades
  Blade blade;
  Drivetrain drivetrain;
  Tower tower;
  Aerodynamics aerodynamics;
  control::Controller controller;
  control::Gains gains;
};

/// Of the rotor, hub and generator about the rotor's shaft: what a controller is tuned for.
double turning_inertia(const aero::Rotor& rotor, const Blade& blade, const Drivetrain& drivetrain);

}  // namespace windtwin::dynamics
