// The steady rotor, against closed forms.

#include "check.hpp"
#include "rotors.hpp"

namespace windtwin::test {
namespace {

constexpr double kDefaultDensity = aero::Air{}.density;

/// Cp = 8/λ² ∫ a′ (1 − a) x³ dx over the local speed ratio x, with a = cos φ / (1 + 2 cos φ) and
/// a′ = (1 − 3a) / (4a − 1).
double glauert_power_coefficient(double tip_speed_ratio) {
  constexpr int kSteps = 7000;
  const double width = tip_speed_ratio / kSteps;
  double integral = 0.0;
  for (int i = 0; i < kSteps; ++i) {
    const double x = width * (i + 0.5);
    const double cos = std::cos(glauert_inflow(x));
    const double axial = cos / (1.0 + 2.0 * cos);
    const double swirl = (1.0 - 3.0 * axial) / (4.0 * axial - 1.0);
    integral += swirl * (1.0 - axial) * x * x * x * width;
  }
  return 8.0 / square(tip_speed_ratio) * integral;
}

const Case glauert("Glauert's optimum rotor reaches its closed-form power", [] {
  constexpr double kWind = 10.0;
  constexpr double kSpeed = kIdealRatio * kWind / kIdealRadius;
  const auto loads = aero::BladeElementSolver(ideal_rotor(), {}).loads(kWind, kSpeed, /*pitch=*/0.0);
  const double wind_power = 0.5 * kDefaultDensity * kPi * square(kIdealRadius) * std::pow(kWind, 3.0);
  check_near(loads.torque * kSpeed / wind_power, glauert_power_coefficient(kIdealRatio), 2e-4);
});

const Case converges("loads are finite, and free of the last solution, at any speed and pitch", [] {
  aero::Rotor rotor = ideal_rotor();
  rotor.tip_loss = true;
  rotor.hub_loss = true;
  rotor.shaft_tilt = 0.1;
  const aero::Air air{.density = 1.2, .shear = 0.3, .yaw = 0.5};
  aero::BladeElementSolver solver(rotor, air);
  for (const double wind : {0.1, 4.0, 40.0}) {
    for (const double speed : {0.0, 0.01, 1.0, 5.0}) {
      for (const double pitch : {-0.5, 0.0, 0.4, 1.6}) {
        check(std::isfinite(solver.loads(wind, speed, pitch).torque));
      }
    }
  }
  const auto thrust = [](aero::BladeElementSolver& own) {
    return own.loads(/*wind=*/9.0, /*speed=*/1.3, /*pitch=*/0.02).thrust;
  };
  aero::BladeElementSolver fresh(rotor, air);
  check_near(thrust(solver) / thrust(fresh), 1.0, 1e-5);
  check_refused([&] { solver.loads(/*wind=*/NAN, /*speed=*/1.0, /*pitch=*/0.0); });
  check_refused([] { aero::BladeElementSolver(aero::Rotor{}, {}); });
});

const Case bending("a parked blade bends as a cantilever under an even load", [] {
  constexpr double kWind = 10.0;
  constexpr double kChord = 2.0;
  constexpr double kFlapStiffness = 1e9;
  const aero::Polar only_drag{.alpha = {-kPi, kPi}, .cl = {0, 0}, .cd = {1, 1}, .cm = {0, 0}};
  aero::Rotor rotor = ideal_rotor();
  const std::size_t nodes = rotor.span.size();
  rotor.chord.assign(nodes, kChord);
  rotor.twist.assign(nodes, 0.0);
  rotor.polars.assign(nodes, only_drag);
  rotor.mass.assign(nodes, 100.0);
  rotor.flap_stiffness.assign(nodes, kFlapStiffness);
  rotor.edge_stiffness.assign(nodes, 5e9);
  aero::BladeElementSolver solver(rotor, {});
  solver.loads(kWind, /*speed=*/0.0, /*pitch=*/0.0);
  const aero::BladeState state = solver.bend();

  const double load = 0.5 * kDefaultDensity * square(kWind) * kChord;  // N/m
  const double length = rotor.span.back();
  check_near(state.root_out_of_plane / (load * square(length) / 2.0), 1.0, 1e-9);
  check_near(state.tip_deflection / (load * std::pow(length, 4.0) / (8.0 * kFlapStiffness)), 1.0, 1e-3);
});

}  // namespace
}  // namespace windtwin::test
