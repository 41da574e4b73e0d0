#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "windtwin/aero/rotor.hpp"

namespace windtwin::control {

/// A variable-speed controller that pitches to feather. Speeds are the rotor's, in rad/s.
struct Controller {
  double rated_power = 0.0;  ///< electrical, W
  double efficiency = 1.0;   ///< electrical over aerodynamic power
  double min_speed = 0.0;
  double max_speed = 0.0;
  double tip_speed_ratio = 0.0;  ///< tracked in region 2, on the hub's wind and the tip's radius
  double torque_gain = 0.0;  ///< if positive, region 2 holds the aerodynamic torque at this · speed² instead
  std::vector<double> pitch_wind{0.0};  ///< the least pitch against wind speed
  std::vector<double> pitch{0.0};
  double individual_pitch_wind = HUGE_VAL;  ///< individual pitch control comes in over 1 m/s from here
};

struct OperatingPoint {
  double wind = 0.0;
  double power = 0.0;  ///< electrical
  double pitch = 0.0;
  double speed = 0.0;
  aero::RotorLoads loads;
  aero::BladeState blade;
};

/// Calls `visit(name, field)` for every number of an operating point.
template <class Point, class Visit>
void for_each_field(Point& p, const Visit& visit) {
  visit("wind", p.wind);
  visit("power", p.power);
  visit("pitch", p.pitch);
  visit("speed", p.speed);
  visit("thrust", p.loads.thrust);
  visit("torque", p.loads.torque);
  visit("side_force", p.loads.side_force);
  visit("up_force", p.loads.up_force);
  visit("tilt_moment", p.loads.tilt_moment);
  visit("yaw_moment", p.loads.yaw_moment);
  visit("tip_deflection", p.blade.tip_deflection);
  visit("root_out_of_plane", p.blade.root_out_of_plane);
  visit("root_in_plane", p.blade.root_in_plane);
  visit("mass_shift", p.blade.mass_shift);
}

/// Where the controller settles in each steady wind, in regions 1.5 to 3. Where the wind cannot hold the
/// minimum speed, the rotor idles at no torque.
std::vector<OperatingPoint> steady_curve(const aero::Rotor& rotor, const aero::Air& air,
                                         const Controller& controller, std::span<const double> winds,
                                         int threads = 0);

/// Ten-minute means: the steady curve averaged over a normal distribution of wind with the given
/// turbulence intensity, one for each mean wind. The turbine is taken to follow its steady curve.
std::vector<OperatingPoint> turbulent_curve(const aero::Rotor& rotor, const aero::Air& air,
                                            const Controller& controller, std::span<const double> winds,
                                            std::span<const double> intensities, int threads = 0);

}  // namespace windtwin::control
