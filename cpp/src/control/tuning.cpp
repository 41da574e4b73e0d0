// Pole placement on the rigid drivetrain, J dΩ/dt = Q(Ω, pitch) − generator torque. For a natural frequency
// ω and a damping ζ, a loop whose output changes the torque by B gets
//   proportional = (2 ζ ω J + ∂Q/∂Ω) / B   and   integral = ω² J / B.
// For the torque loop B is 1, and the air's own damping is left out. For the pitch loop B = −∂Q/∂pitch, which
// is found along the steady curve above rated wind and smoothed by a straight line.

#include <algorithm>
#include <numeric>

#include "windtwin/control/regulator.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/core/parallel.hpp"

namespace windtwin::control {
namespace {

/// Evenly spaced values, with both ends.
struct Steps {
  double first;
  double last;
  double step;
};

// The derivatives are differences over these changes, which are large enough to span a polar's corners.
constexpr double kPitchProbe = 0.5 * kDegree;
constexpr double kSpeedProbe = 0.02;  // of the speed

constexpr Steps kTuningWinds{.first = 4.0, .last = 26.0, .step = 0.5};  // m/s: a usual working range
constexpr double kAtRated = 0.999;           // of rated power, which the steady solver meets more closely
constexpr std::size_t kFewestScheduled = 3;  // pitches, for a straight line to mean something
constexpr double kLeastOwnDamping = 0.3;     // the share that the loop gives, whatever the air adds
constexpr double kLeastSensitivity = 0.3;  // of B's mean; near fine pitch B vanishes, and gains would not end
constexpr double kWakeRelief = 0.8;        // what induction typically leaves of a blade's lift slope

// The wind estimator's table covers a running turbine, from a storm to the lightest wind.
constexpr Steps kTableRatios{.first = 1.5, .last = 14.5, .step = 0.5};
constexpr double kTableBelowFine = 2.0 * kDegree;
constexpr double kTableAboveFine = 44.0 * kDegree;
constexpr double kTableWind = 0.9;  // of rated wind, for the blades' bending

std::vector<double> listed(const Steps& steps) {
  const auto intervals = static_cast<std::size_t>(std::lround((steps.last - steps.first) / steps.step));
  std::vector<double> values(intervals + 1);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = steps.first + steps.step * static_cast<double>(i);
  return values;
}

/// The least-squares line through the sensitivities y, at each x, and kept away from zero.
std::vector<double> straightened(const std::vector<double>& x, const std::vector<double>& y) {
  const auto count = static_cast<double>(x.size());
  const double mean_x = std::accumulate(x.begin(), x.end(), 0.0) / count;
  const double mean_y = std::accumulate(y.begin(), y.end(), 0.0) / count;
  double variance = 0.0;
  double covariance = 0.0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    variance += square(x[i] - mean_x);
    covariance += (x[i] - mean_x) * (y[i] - mean_y);
  }
  const double slope = covariance / variance;
  std::vector<double> line;
  for (const double at : x)
    line.push_back(std::max(mean_y + slope * (at - mean_x), kLeastSensitivity * mean_y));
  return line;
}

/// The fall of a blade's root moment with its own pitch, in N m/rad, from a thin airfoil's lift slope of 2π.
double root_moment_sensitivity(const aero::Rotor& rotor, double density, double speed) {
  double sum = 0.0;
  for (std::size_t i = 1; i < rotor.span.size(); ++i) {
    const double span = 0.5 * (rotor.span[i] + rotor.span[i - 1]);
    const double area = 0.5 * (rotor.chord[i] + rotor.chord[i - 1]) * (rotor.span[i] - rotor.span[i - 1]);
    sum += area * span * square(speed * (rotor.hub_radius + span));
  }
  return kWakeRelief * kPi * density * sum;
}

/// The torque's derivatives along the steady curve.
struct Sensitivities {
  std::vector<double> pitch;     // where they are found, increasing
  std::vector<double> by_pitch;  // −∂Q/∂pitch
  std::vector<double> by_speed;  // ∂Q/∂Ω
};

Sensitivities probe_torque(const aero::Rotor& rotor, const aero::Air& air,
                           std::span<const OperatingPoint> points) {
  aero::BladeElementSolver solver(rotor, air);
  Sensitivities found;
  for (const OperatingPoint& at : points) {
    if (!found.pitch.empty() && at.pitch <= found.pitch.back()) continue;
    const double torque = solver.bent_loads(at.wind, at.speed, at.pitch).torque;
    const double pitched = solver.loads(at.wind, at.speed, at.pitch + kPitchProbe).torque;
    const double faster = solver.loads(at.wind, at.speed * (1.0 + kSpeedProbe), at.pitch).torque;
    found.pitch.push_back(at.pitch);
    found.by_pitch.push_back((torque - pitched) / kPitchProbe);
    found.by_speed.push_back((faster - torque) / (kSpeedProbe * at.speed));
  }
  return found;
}

/// `frequency` is ω, and `damping_ratio` ζ.
void schedule_pitch(const Sensitivities& torque, double inertia, double frequency, double damping_ratio,
                    Gains& gains) {
  require(torque.pitch.size() >= kFewestScheduled,
          "the rotor hardly reaches rated power, so no controller can be tuned");
  const std::vector<double> by_pitch = straightened(torque.pitch, torque.by_pitch);
  const double damping = 2.0 * damping_ratio * frequency * inertia;
  gains.schedule = torque.pitch;
  for (std::size_t i = 0; i < by_pitch.size(); ++i) {
    const double lacking = damping + std::min(torque.by_speed[i], 0.0);
    gains.pitch_proportional.push_back(std::max(lacking, kLeastOwnDamping * damping) / by_pitch[i]);
    gains.pitch_integral.push_back(square(frequency) * inertia / by_pitch[i]);
  }
}

/// The estimator sees the torque after the gearbox, so its model of the rotor is taken there too.
void move_past_gearbox(Estimator& estimator, double efficiency) {
  for (double& power : estimator.table.power) power *= efficiency;
  estimator.inertia *= efficiency;
  estimator.gearbox_efficiency = efficiency;
}

}  // namespace

RotorTable rotor_table(const aero::Rotor& rotor, const aero::Air& air, std::vector<double> tip_speed_ratios,
                       std::vector<double> pitches, double top_speed, double wind, int threads) {
  require_increasing(tip_speed_ratios, "the table's tip-speed ratio");
  require_increasing(pitches, "the table's pitch");
  const aero::BladeElementSolver fresh(rotor, air);
  const std::size_t rows = tip_speed_ratios.size();
  const std::size_t columns = pitches.size();
  RotorTable table{.tip_speed_ratio = std::move(tip_speed_ratios),
                   .pitch = std::move(pitches),
                   .power = std::vector<double>(rows * columns),
                   .thrust = std::vector<double>(rows * columns)};
  parallel_for(rows, threads, [&](std::size_t row) {
    aero::BladeElementSolver solver = fresh;
    const double ratio = table.tip_speed_ratio[row];
    const double row_wind = std::min(top_speed * rotor.radius() / ratio, wind);
    const double speed = ratio * row_wind / rotor.radius();
    const double wind_force = 0.5 * air.density * kPi * square(rotor.radius() * row_wind);
    for (std::size_t column = 0; column < columns; ++column) {
      const aero::RotorLoads loads = solver.bent_loads(row_wind, speed, table.pitch[column]);
      table.power[row * columns + column] = loads.torque * speed / (wind_force * row_wind);
      table.thrust[row * columns + column] = loads.thrust / wind_force;
    }
  });
  return table;
}

Gains tune(const aero::Rotor& rotor, const aero::Air& air, const Controller& controller, double inertia,
           double gearbox_efficiency, const Tuning& tuning, int threads) {
  require(inertia > 0.0 && gearbox_efficiency > 0.0 && gearbox_efficiency <= 1.0,
          "tuning needs a positive inertia, and a gearbox efficiency of at most 1");
  const double least_aim = std::min({tuning.pitch_frequency, tuning.pitch_damping, tuning.torque_frequency,
                                     tuning.torque_damping, tuning.speed_filter});
  require(least_aim > 0.0, "the loops' frequencies and dampings must be positive");
  const auto curve = steady_curve(rotor, air, controller, listed(kTuningWinds), threads);
  const auto rated = std::ranges::find_if(
      curve, [&](const OperatingPoint& point) { return point.power > kAtRated * controller.rated_power; });
  require(rated != curve.end(), "the rotor never reaches rated power, so no controller can be tuned");

  const double top = controller.max_speed;
  const Sensitivities torque = probe_torque(rotor, air, {rated, curve.end()});
  Gains gains;
  schedule_pitch(torque, inertia, tuning.pitch_frequency * rated->speed, tuning.pitch_damping, gains);
  gains.speed_filter = tuning.speed_filter * top;
  gains.torque_law = controller.torque_gain > 0.0 ? TorqueLaw::kPower : TorqueLaw::kEstimatedWind;
  gains.torque_proportional = 2.0 * tuning.torque_damping * tuning.torque_frequency * top * inertia;
  gains.torque_integral = square(tuning.torque_frequency * top) * inertia;
  gains.cyclic[0].integral = tuning.cyclic_frequency * top / root_moment_sensitivity(rotor, air.density, top);

  const double fine = std::floor(std::ranges::min(controller.pitch) / kDegree) * kDegree;
  gains.lowest_pitch += std::min(fine, 0.0);
  const Steps pitches{.first = fine - kTableBelowFine, .last = fine + kTableAboveFine, .step = kDegree};
  Estimator& estimator = gains.estimator;
  estimator.table =
      rotor_table(rotor, air, listed(kTableRatios), listed(pitches), top, kTableWind * rated->wind, threads);
  estimator.inertia = inertia;
  estimator.density = air.density;
  estimator.radius = rotor.radius();
  move_past_gearbox(estimator, gearbox_efficiency);
  return gains;
}

}  // namespace windtwin::control
