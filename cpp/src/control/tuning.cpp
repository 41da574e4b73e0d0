// Pole placement on the rigid drivetrain, J dΩ/dt = Q(Ω, pitch) − generator torque. For a natural frequency
// ω and a damping ζ, a loop whose output changes the torque by B gets
//   proportional = (2 ζ ω J + ∂Q/∂Ω) / B   and   integral = ω² J / B.

#include <algorithm>
#include <numeric>

#include "windtwin/control/regulator.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/core/parallel.hpp"

namespace windtwin::control {
namespace {

constexpr double kPitchProbe = 0.5 * kDegree;
constexpr double kSpeedProbe = 0.02;  // of the speed
constexpr double kAtRated = 0.999;    // of rated power
constexpr double kLeastOwnDamping =
    0.3;  // the share of the damping that the loop gives, whatever the air adds
constexpr double kLeastSensitivity =
    0.3;                             // of its mean; near fine pitch it vanishes, and gains would not end
constexpr double kWakeRelief = 0.8;  // what induction leaves of a blade's lift slope
constexpr double kTablePitchSpan = 44.0 * kDegree;

std::vector<double> evenly(double first, double last, double step) {
  std::vector<double> values(static_cast<std::size_t>(std::lround((last - first) / step)) + 1);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = first + step * static_cast<double>(i);
  return values;
}

/// The least-squares line through the points, at each of them.
std::vector<double> straightened(const std::vector<double>& x, const std::vector<double>& y) {
  const auto count = static_cast<double>(x.size());
  const double mean_x = std::accumulate(x.begin(), x.end(), 0.0) / count;
  const double mean_y = std::accumulate(y.begin(), y.end(), 0.0) / count;
  double spread = 0.0;
  double together = 0.0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    spread += square(x[i] - mean_x);
    together += (x[i] - mean_x) * (y[i] - mean_y);
  }
  std::vector<double> line;
  for (const double at : x) {
    line.push_back(std::max(mean_y + together / spread * (at - mean_x), kLeastSensitivity * mean_y));
  }
  return line;
}

/// The fall of a blade's root moment with its own pitch, from the lift slope of a thin airfoil.
double root_moment_sensitivity(const aero::Rotor& rotor, double density, double speed) {
  double sum = 0.0;
  for (std::size_t i = 1; i < rotor.span.size(); ++i) {
    const double span = 0.5 * (rotor.span[i] + rotor.span[i - 1]);
    const double area = 0.5 * (rotor.chord[i] + rotor.chord[i - 1]) * (rotor.span[i] - rotor.span[i - 1]);
    sum += area * span * square(speed * (rotor.hub_radius + span));
  }
  return kWakeRelief * kPi * density * sum;
}

void schedule_pitch(const aero::Rotor& rotor, const aero::Air& air, std::span<const OperatingPoint> points,
                    double inertia, const Tuning& tuning, Gains& gains) {
  aero::BladeElementSolver solver(rotor, air);
  std::vector<double> by_pitch;
  std::vector<double> by_speed;
  for (const OperatingPoint& at : points) {
    if (!gains.schedule.empty() && at.pitch <= gains.schedule.back()) continue;
    const double torque = solver.bent_loads(at.wind, at.speed, at.pitch).torque;
    const double pitched = solver.loads(at.wind, at.speed, at.pitch + kPitchProbe).torque;
    const double faster = solver.loads(at.wind, at.speed * (1.0 + kSpeedProbe), at.pitch).torque;
    gains.schedule.push_back(at.pitch);
    by_pitch.push_back((torque - pitched) / kPitchProbe);
    by_speed.push_back((faster - torque) / (kSpeedProbe * at.speed));
  }
  require(gains.schedule.size() >= 3, "the rotor hardly reaches rated power, so no controller can be tuned");
  by_pitch = straightened(gains.schedule, by_pitch);
  const double frequency = tuning.pitch_frequency * points[0].speed;
  const double damping = 2.0 * tuning.pitch_damping * frequency * inertia;
  for (std::size_t i = 0; i < by_pitch.size(); ++i) {
    const double own = std::max(damping + std::min(by_speed[i], 0.0), kLeastOwnDamping * damping);
    gains.pitch_proportional.push_back(own / by_pitch[i]);
    gains.pitch_integral.push_back(square(frequency) * inertia / by_pitch[i]);
  }
}

}  // namespace

RotorTable rotor_table(const aero::Rotor& rotor, const aero::Air& air, std::vector<double> tip_speed_ratios,
                       std::vector<double> pitches, double top_speed, double wind, int threads) {
  require_increasing(tip_speed_ratios, "the table's tip-speed ratio");
  require_increasing(pitches, "the table's pitch");
  const aero::BladeElementSolver fresh(rotor, air);
  const std::size_t cells = tip_speed_ratios.size() * pitches.size();
  RotorTable table{std::move(tip_speed_ratios), std::move(pitches), std::vector<double>(cells),
                   std::vector<double>(cells)};
  parallel_for(table.tip_speed_ratio.size(), threads, [&](std::size_t row) {
    aero::BladeElementSolver solver = fresh;
    const double ratio = table.tip_speed_ratio[row];
    const double at = std::min(top_speed * rotor.radius() / ratio, wind);
    const double speed = ratio * at / rotor.radius();
    const double force = 0.5 * air.density * kPi * square(rotor.radius() * at);
    for (std::size_t column = 0; column < table.pitch.size(); ++column) {
      const aero::RotorLoads loads = solver.bent_loads(at, speed, table.pitch[column]);
      table.power[row * table.pitch.size() + column] = loads.torque * speed / (force * at);
      table.thrust[row * table.pitch.size() + column] = loads.thrust / force;
    }
  });
  return table;
}

Gains tune(const aero::Rotor& rotor, const aero::Air& air, const Controller& controller, double inertia,
           double gearbox_efficiency, const Tuning& tuning, int threads) {
  require(inertia > 0.0 && gearbox_efficiency > 0.0 && gearbox_efficiency <= 1.0,
          "tuning needs a positive inertia, and a gearbox efficiency of at most 1");
  require(std::min({tuning.pitch_frequency, tuning.pitch_damping, tuning.torque_frequency,
                    tuning.torque_damping, tuning.speed_filter}) > 0.0,
          "the loops' frequencies and dampings must be positive");
  const auto curve = steady_curve(rotor, air, controller, evenly(4.0, 26.0, 0.5), threads);
  const auto rated = std::ranges::find_if(
      curve, [&](const OperatingPoint& point) { return point.power > kAtRated * controller.rated_power; });
  require(rated != curve.end(), "the rotor never reaches rated power, so no controller can be tuned");

  const double top = controller.max_speed;
  Gains gains;
  schedule_pitch(rotor, air, {rated, curve.end()}, inertia, tuning, gains);
  gains.speed_filter = tuning.speed_filter * top;
  gains.torque_law = controller.torque_gain > 0.0 ? TorqueLaw::kPower : TorqueLaw::kEstimatedWind;
  gains.torque_proportional = 2.0 * tuning.torque_damping * tuning.torque_frequency * top * inertia;
  gains.torque_integral = square(tuning.torque_frequency * top) * inertia;
  gains.cyclic[0].integral = tuning.cyclic_frequency * top / root_moment_sensitivity(rotor, air.density, top);

  const double fine = std::floor(std::ranges::min(controller.pitch) / kDegree) * kDegree;
  gains.lowest_pitch += std::min(fine, 0.0);
  Estimator& estimator = gains.estimator;
  estimator.table = rotor_table(rotor, air, evenly(1.5, 14.5, 0.5),
                                evenly(fine - 2.0 * kDegree, fine + kTablePitchSpan, kDegree), top,
                                0.9 * rated->wind, threads);
  // The estimator sees the torque after the gearbox, so its model of the rotor is taken there too.
  for (double& power : estimator.table.power) power *= gearbox_efficiency;
  estimator.inertia = inertia * gearbox_efficiency;
  estimator.density = air.density;
  estimator.radius = rotor.radius();
  estimator.gearbox_efficiency = gearbox_efficiency;
  return gains;
}

}  // namespace windtwin::control
