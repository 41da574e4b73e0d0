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

enum class State : std::uint8_t {
  kRunning,
  kIdling,  ///< feathered, and free to turn
  kStart,   ///< idling until `event_time`; then it runs up, pitching at `pitch_rate` at most
  kStop,    ///< running until `event_time`; then the blades feather at `pitch_rate`
  kParked,  ///< feathered, and held by the brake
};

/// One run. It starts at time 0 of the wind, undeflected, at the steady operating point of the mean wind.
struct Case {
  State state = State::kRunning;
  double transient = 60.0;  ///< seconds that are run before the record begins
  double seconds = 600.0;   ///< that are recorded
  double output_step = 0.1;
  double longest_step = 0.0;  ///< of the integration; 0 leaves it to the turbine's quickest mode
  double density = 1.225;     ///< of the air; 0 is a vacuum
  double gravity = kGravity;
  double yaw = 0.0;          ///< of the nacelle from the wind, anticlockwise seen from above
  double power_share = 1.0;  ///< of rated power, for the built-in controller
  double event_time = 0.0;
  double pitch_rate = 4.0 * kDegree;
  std::optional<double> generator_off;  ///< when a stop drops the torque; else after 16° of pitch
  double feather = 90.0 * kDegree;
  bool static_airfoils = false;  ///< in spite of the turbine's setting
  /// Damps the structure through the first half of the transient, so that no ringing of the start is left.
  bool settle = false;
  double azimuth = 0.0;             ///< of blade 1 at the start, from straight up
  std::optional<double> speed;      ///< of the rotor at the start
  std::array<double, 2> sway{};     ///< of the tower's top at the start: fore-aft and side-side
  std::array<double, 2> flexure{};  ///< of the blades' tips at the start: flap and edge
  bool energy = false;              ///< adds the channel Energy: kinetic, elastic and gravitational
};

struct Channel {
  std::string name, unit;
};

/// A run's record. As an exception to the engine's SI, it has OpenFAST's channel names, units and signs.
struct Series {
  std::vector<Channel> channels;
  double start = 0.0;  ///< the time of the first sample
  double step = 0.0;
  double integration_step = 0.0;
  std::size_t samples = 0;
  std::vector<float> values;  ///< each channel's samples in turn

  /// Throws InputError if there is no such channel.
  [[nodiscard]] std::span<const float> operator[](const std::string& name) const;
};

struct Model;

/// A turbine, reduced once to its modes and tables. Copies share those, and threads may share a solver.
class Solver {
 public:
  /// Throws InputError if the turbine is incomplete or unsound.
  explicit Solver(const Turbine& turbine);

  /// Throws InputError if the wind does not cover the rotor or the run, or if the run diverges. `regulator`
  /// takes the place of the built-in controller.
  [[nodiscard]] Series run(const Case& run, const Wind& wind, control::Regulator* regulator = nullptr) const;

 private:
  std::shared_ptr<const Model> model_;
};

}  // namespace windtwin::dynamics
