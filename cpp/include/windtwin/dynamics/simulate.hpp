#pragma once

// The time-domain solver: a flexible three-bladed turbine with its controller, in turbulent wind.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "windtwin/dynamics/turbine.hpp"
#include "windtwin/dynamics/wind.hpp"

namespace windtwin::dynamics {

/// What the turbine does in a run.
enum class State : std::uint8_t {
  kRunning,  ///< producing power under its controller
  kIdling,   ///< feathered, and free to turn
  kStart,    ///< idling until `event_time`; then it runs up, pitching at `pitch_rate` at most
  kStop,     ///< running until `event_time`; then the blades feather at `pitch_rate`
  kParked,   ///< feathered, and held by the brake
};

/// One run. It starts at time 0 of the wind, undeflected, at the steady operating point of the mean wind.
/// Times count from the start of the transient.
struct Case {
  State state = State::kRunning;  ///< what the turbine does
  double transient = 60.0;        ///< the time that is run before the record begins, s
  double seconds = 600.0;         ///< the time that is recorded, s
  double output_step = 0.1;       ///< between the record's samples, s
  double longest_step = 0.0;      ///< of the integration, s; 0 leaves it to the turbine's quickest mode
  double density = 1.225;         ///< of the air, kg/m³; 0 is a vacuum
  double gravity = kGravity;      ///< m/s², not negative
  double yaw = 0.0;               ///< of the nacelle from the wind, rad, anticlockwise seen from above
  double power_share = 1.0;       ///< of rated power, in (0, 1], for the built-in controller

  double event_time = 0.0;              ///< when a start or a stop begins, s
  double pitch_rate = 4.0 * kDegree;    ///< of a start or a stop, rad/s, positive
  std::optional<double> generator_off;  ///< when a stop drops the torque, s; else after 16° of pitch
  double feather = 90.0 * kDegree;      ///< the pitch of feathered blades, rad
  bool static_airfoils = false;         ///< turns unsteady airfoils off, in spite of the turbine's setting

  /// Damps the structure through the first half of the transient, so that no ringing of the start is left.
  bool settle = false;
  double azimuth = 0.0;             ///< of blade 1 at the start, rad from straight up
  std::optional<double> speed;      ///< of the rotor at the start, rad/s; else the operating point's, or 0
  std::array<double, 2> sway{};     ///< of the tower's top at the start, m: fore-aft and side-side
  std::array<double, 2> flexure{};  ///< of the blades' tips at the start, m: flap and edge
  bool energy = false;              ///< adds the channel Energy: kinetic, elastic and gravitational
};

/// One quantity of a record.
struct Channel {
  std::string name;  ///< OpenFAST's, such as "TwrBsMyt"
  std::string unit;  ///< as OpenFAST spells it, such as "kN-m"
};

/// A run's record. As an exception to the engine's SI, it has OpenFAST's channel names, units and signs.
struct Series {
  std::vector<Channel> channels;  ///< in the order of `values`
  double start = 0.0;             ///< the time of the first sample, s
  double step = 0.0;              ///< between samples, s
  double integration_step = 0.0;  ///< that the solver took, s
  std::size_t samples = 0;        ///< of each channel
  std::vector<float> values;      ///< each channel's samples in turn

  /// @param name A channel's name.
  /// @return Its samples, which are borrowed from `values`.
  /// @throws InputError If there is no such channel.
  [[nodiscard]] std::span<const float> operator[](const std::string& name) const;
};

struct Model;  ///< internal to the solver

/// A turbine, reduced once to its modes and tables. Copies share those, and threads may share a solver.
class Solver {
 public:
  /// @param turbine The turbine, which is copied.
  /// @throws InputError If the turbine is incomplete or unsound.
  explicit Solver(const Turbine& turbine);

  /// Makes one run, on the calling thread.
  /// @param run What the turbine does, and for how long.
  /// @param wind The wind. Its samples are borrowed for the call.
  /// @param regulator A fresh controller to take the place of the built-in one, or null.
  /// @return The record, from the end of the transient.
  /// @throws InputError If the case, the wind or the gains are unsound, if the wind does not cover the rotor
  ///   or the run, or if the run diverges.
  [[nodiscard]] Series run(const Case& run, const Wind& wind, control::Regulator* regulator = nullptr) const;

 private:
  std::shared_ptr<const Model> model_;
};

}  // namespace windtwin::dynamics
