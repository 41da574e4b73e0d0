#pragma once

#include <array>
#include <memory>
#include <vector>

#include "windtwin/aero/polar.hpp"

namespace windtwin::aero {

/// A rotor that turns clockwise seen from upwind. Nodes run from the root to the tip; SI units, radians.
struct Rotor {
  std::vector<double> span;  ///< from the root, along the pitch axis
  std::vector<double> chord;
  std::vector<double> twist;    ///< positive to feather
  std::vector<double> prebend;  ///< positive downwind, at zero pitch
  std::vector<Polar> polars;    ///< one a node, from −180° to 180°
  std::vector<double> mass;     ///< per metre; this and the stiffnesses are empty for a rigid blade
  std::vector<double> flap_stiffness;
  std::vector<double> edge_stiffness;
  int blades = 3;
  double hub_radius = 0.0;
  double hub_height = 0.0;
  double precone = 0.0;     ///< positive: the blades lean upwind
  double shaft_tilt = 0.0;  ///< positive: the hub is raised
  bool tip_loss = true;
  bool hub_loss = true;

  [[nodiscard]] double radius() const { return hub_radius + span.back(); }
};

struct Air {
  double density = 1.225;
  double shear = 0.0;  ///< power-law exponent
  double yaw = 0.0;    ///< of the shaft from the wind, anticlockwise seen from above; within ±60°
};

/// Aerodynamic loads at the rotor's apex in the shaft's axes (downwind, left, up), as means over a
/// revolution.
struct RotorLoads {
  double thrust = 0.0;
  double torque = 0.0;
  double side_force = 0.0;
  double up_force = 0.0;
  double tilt_moment = 0.0;  ///< about the left axis: positive tips the rotor's top downwind
  double yaw_moment = 0.0;
};

/// One blade's static state.
struct BladeState {
  double tip_deflection = 0.0;  ///< out of plane, downwind, from its prebent place
  double root_out_of_plane = 0.0;
  double root_in_plane = 0.0;
  double mass_shift = 0.0;  ///< Σ mass · deflection, over all the blades
};

/// Steady blade element momentum theory, as one equation in the inflow angle (Ning, 2014).
///
/// Copies share the rotor's tables. Each keeps its last solution as the start of the next, so give each
/// thread its own copy.
class BladeElementSolver {
 public:
  BladeElementSolver(const Rotor& rotor, const Air& air);

  /// `wind` is at hub height and positive; `speed` is in rad/s and not negative.
  RotorLoads loads(double wind, double speed, double pitch);

  /// Bends the blades under the last loads. Later loads are those of the bent rotor.
  BladeState bend();

  /// Pitches each blade once a revolution, so that later loads keep only 1 − `share` of the hub's tilt and
  /// yaw moments at this operating point: what individual pitch control settles at.
  void trim(double wind, double speed, double pitch, double share);

  /// The loads once the blades have bent under them.
  RotorLoads bent_loads(double wind, double speed, double pitch);

 private:
  struct Tables;
  struct Place {
    double radius, downwind, width, sin_cone, cos_cone;
  };
  struct Memory {
    double share = 0.85;  // of the inflow angle without induction
    double slope = 1.5;   // of the residual
  };
  void place(const std::vector<double>& deflection);

  std::shared_ptr<const Tables> tables_;
  std::vector<Place> places_;
  std::vector<Memory> memory_;
  std::vector<std::array<double, 2>> forces_;  // normal and driving, by node
  std::array<double, 2> cyclic_{};             // pitch with the blade up, and with it to the right
  double speed_ = 0.0;
  double pitch_ = 0.0;
};

}  // namespace windtwin::aero
