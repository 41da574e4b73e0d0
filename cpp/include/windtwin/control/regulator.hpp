#pragma once

// The controller in time. Speeds and torques are those of the rotor's shaft: a torque is the generator's
// times the gear ratio, over the gearbox's efficiency.

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "windtwin/control/steady.hpp"

namespace windtwin::control {

/// What sets the speed below rated power.
enum class TorqueLaw : std::uint8_t {
  kSquare,         ///< torque = K · speed², with a PI loop at each speed limit
  kEstimatedWind,  ///< a PI loop holds the tip-speed ratio on the estimated wind
  kPower,          ///< a PI loop holds the speed at which K · speed³ is the present power
  kTorque,         ///< a PI loop holds the speed at which K · speed² is the present torque
};

/// The filter (s² + 2 ζ₁ ω s + ω²) / (s² + 2 ζ₂ ω s + ω²).
struct Notch {
  double frequency = 0.0;            ///< ω, rad/s
  double numerator_damping = 0.0;    ///< ζ₁
  double denominator_damping = 0.0;  ///< ζ₂
};

/// A rotor's coefficients on the hub's wind and the tip's radius, by tip-speed ratio and then by pitch.
struct RotorTable {
  std::vector<double> tip_speed_ratio, pitch;  ///< increasing
  std::vector<double> power, thrust;
};

/// An extended Kalman filter that finds the wind from speed, torque and pitch (Abbas et al., 2022).
struct Estimator {
  RotorTable table;                 ///< only its power is read. Without one, the hub's wind is filtered
  double inertia = 0.0;             ///< of all that turns, kg m²
  double density = 1.225;           ///< of the air, as the controller believes it
  double radius = 0.0;              ///< of the rotor, m
  double gearbox_efficiency = 1.0;  ///< the filter sees the torque that is left after the gearbox
  double speed_noise = 5e-4;        ///< variance of the measured speed times its sampling step, rad²/s
};

/// Integral and proportional action on one harmonic of the blades' root moments.
struct CyclicGains {
  double proportional = 0.0;  ///< rad per N m
  double integral = 0.0;      ///< rad/s per N m
  double phase = 0.0;         ///< added to the azimuth
};

/// Gains, filters and limits. Frequencies are in rad/s. Gains are positive: too high a speed raises both
/// pitch and torque.
struct Gains {
  double speed_filter = 2.0;          ///< the corner of the measured speed's low-pass filter
  double speed_filter_damping = 0.0;  ///< 0 makes that filter first-order
  std::vector<Notch> notches;         ///< on the measured speed

  TorqueLaw torque_law = TorqueLaw::kEstimatedWind;
  double torque_proportional = 0.0;  ///< N m per rad/s
  double torque_integral = 0.0;      ///< N m per rad
  double reference_filter = 0.21;    ///< the corner for the speed that the torque loop aims at
  bool constant_power = false;       ///< above rated wind; else the torque is constant
  double max_torque_ratio = 1.1;     ///< over rated torque
  double max_torque_rate = 1.0;      ///< in rated torques a second

  std::vector<double> schedule;            ///< the pitches at which the next two are given
  std::vector<double> pitch_proportional;  ///< rad per rad/s
  std::vector<double> pitch_integral;      ///< rad per rad
  double lowest_pitch = -10.0 * kDegree;   ///< the end stops
  double highest_pitch = 90.0 * kDegree;
  double max_pitch_rate = 8.0 * kDegree;
  double actuator = 0.0;          ///< the pitch actuator's frequency; 0 for an ideal one
  double actuator_damping = 0.0;  ///< 0 makes the actuator first-order

  /// The set-point smoother moves the idle loop's aim away, so that the two loops never fight: by these
  /// shares of top speed for 30° of pitch, and for a whole rated power that is lacking.
  double smoother_pitch = 1.0;
  double smoother_power = 0.001;
  double smoother_filter = 0.63;

  Estimator estimator;
  double wind_filter = 0.21;  ///< the corner for the estimated wind that sets the least pitch

  std::array<CyclicGains, 2> cyclic{};  ///< once and twice a revolution
  double cyclic_ramp = 1.0;             ///< the span of wind over which individual pitch comes in, m/s
  double cyclic_limit = 0.15;           ///< on each of its tilt and yaw parts, rad
  bool cyclic_above_least = false;      ///< whether it must keep each blade above the least pitch
  double cyclic_filter = 0.0;           ///< the corner for its demand; 0 for none
};

/// The closed loops that `tune` aims at. Frequencies are shares of the rotor's top speed, as loops scale
/// with their turbine. The defaults are the middle of ROSCO's published controllers for four reference
/// turbines.
struct Tuning {
  double pitch_frequency = 0.17;
  double pitch_damping = 1.2;
  double torque_frequency = 0.12;
  double torque_damping = 0.45;
  double cyclic_frequency = 0.1;
  double speed_filter = 1.7;
};

/// The coefficients of the bent rotor at these tip-speed ratios and pitches, which must increase. Each is
/// found at the lesser of `wind` and the wind that gives `top_speed`, so the blades bend as in service.
RotorTable rotor_table(const aero::Rotor& rotor, const aero::Air& air, std::vector<double> tip_speed_ratios,
                       std::vector<double> pitches, double top_speed, double wind, int threads = 0);

/// Gains that place the poles of the rigid drivetrain, of `inertia` about the rotor's shaft, at each
/// operating point. Throws InputError if the rotor never reaches rated power.
Gains tune(const aero::Rotor& rotor, const aero::Air& air, const Controller& controller, double inertia,
           double gearbox_efficiency, const Tuning& tuning = {}, int threads = 0);

/// What a controller is told at each step.
struct Readings {
  double time = 0.0;
  double step = 0.0;  ///< the same at every call
  double azimuth = 0.0;
  double rotor_speed = 0.0;
  double generator_speed = 0.0;  ///< over the gear ratio
  double torque = 0.0;
  double hub_wind = 0.0;
  double yaw_error = 0.0;  ///< of the wind from the nacelle, clockwise seen from above
  std::array<double, 3> pitch{};
  std::array<double, 3> root_moment{};       ///< out of the rotor's plane
  std::array<double, 2> top_acceleration{};  ///< fore-aft and side-side
};

struct Demands {
  std::array<double, 3> pitch{};
  double torque = 0.0;
};

/// A controller with its state. One serves one run, and takes its start from its first readings.
class Regulator {
 public:
  Regulator() = default;
  Regulator(const Regulator&) = delete;
  Regulator& operator=(const Regulator&) = delete;
  virtual ~Regulator() = default;

  virtual Demands update(const Readings& readings) = 0;
};

/// The built-in controller. `power_share`, in (0, 1], derates it: the rated torque is multiplied by it.
std::unique_ptr<Regulator> make_regulator(const Controller& controller, const Gains& gains,
                                          double power_share = 1.0);

/// A library's entry point in the Bladed interface: the swap array, a failure flag, the settings file, the
/// root of its output files' names, and room for a message.
using BladedFunction = void (*)(float*, int*, char*, char*, char*);

struct BladedLibrary {
  BladedFunction function = nullptr;
  std::string settings_file;
  std::string output_root;
  double gear_ratio = 1.0;
  double gearbox_efficiency = 1.0;
  double generator_efficiency = 1.0;
};

/// A controller from a library that the caller has loaded. Such libraries keep their state in globals, so
/// each run needs a freshly loaded copy. A failure that it reports becomes an InputError.
std::unique_ptr<Regulator> make_bladed_regulator(const BladedLibrary& library);

}  // namespace windtwin::control
