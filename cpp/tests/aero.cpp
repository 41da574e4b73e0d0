#include "check.hpp"
#include "rotors.hpp"
#include "windtwin/control/steady.hpp"

namespace windtwin::test {
namespace {

using namespace aero;

const Case glauert("Glauert's optimum rotor reaches its closed-form power", [] {
  // Cp = 8/λ² ∫ a'(1 − a) x³ dx, with a = cos φ / (1 + 2 cos φ) and a' = (1 − 3a) / (4a − 1).
  double expected = 0.0;
  for (int i = 0; i < 7000; ++i) {
    const double x = 0.001 * (i + 0.5);
    const double cos = std::cos(2.0 / 3.0 * std::atan(1.0 / x));
    const double a = cos / (1.0 + 2.0 * cos);
    expected += 8.0 / 49.0 * (1.0 - 3.0 * a) / (4.0 * a - 1.0) * (1.0 - a) * x * x * x * 0.001;
  }
  const auto loads = BladeElementSolver(ideal_rotor(), {}).loads(10.0, 1.4, 0.0);
  check_near(loads.torque * 1.4 / (0.5 * 1.225 * kPi * 2500.0 * 1000.0), expected, 2e-4);
});

const Case converges("loads are finite, and free of the last solution, at any speed and pitch", [] {
  Rotor rotor = ideal_rotor();
  rotor.tip_loss = rotor.hub_loss = true;
  rotor.shaft_tilt = 0.1;
  const Air air{1.2, 0.3, 0.5};
  BladeElementSolver solver(rotor, air);
  for (const double wind : {0.1, 4.0, 40.0}) {
    for (const double speed : {0.0, 0.01, 1.0, 5.0}) {
      for (const double pitch : {-0.5, 0.0, 0.4, 1.6})
        check(std::isfinite(solver.loads(wind, speed, pitch).torque));
    }
  }
  const double fresh = BladeElementSolver(rotor, air).loads(9.0, 1.3, 0.02).thrust;
  check_near(solver.loads(9.0, 1.3, 0.02).thrust / fresh, 1.0, 1e-5);
  check_refused([&] { solver.loads(NAN, 1.0, 0.0); });
  check_refused([] { BladeElementSolver(Rotor{}, {}); });
});

const Case bending("a parked blade bends as a cantilever under an even load", [] {
  Rotor rotor = ideal_rotor();
  const std::size_t n = rotor.span.size();
  rotor.chord.assign(n, 2.0);
  rotor.twist.assign(n, 0.0);
  rotor.polars.assign(n, {{-kPi, kPi}, {0, 0}, {1, 1}, {0, 0}});
  rotor.mass.assign(n, 100.0);
  rotor.flap_stiffness.assign(n, 1e9);
  rotor.edge_stiffness.assign(n, 5e9);
  BladeElementSolver solver(rotor, {});
  solver.loads(10.0, 0.0, 0.0);
  const BladeState state = solver.bend();
  check_near(state.root_out_of_plane / (122.5 * square(49.5) / 2.0), 1.0, 1e-9);
  check_near(state.tip_deflection / (122.5 * std::pow(49.5, 4.0) / 8e9), 1.0, 1e-3);
});

const Case regions("the controller holds each region's set point, alike on any number of threads", [] {
  const control::Controller law{
      .rated_power = 3e6, .efficiency = 0.9, .min_speed = 0.7, .max_speed = 1.3, .tip_speed_ratio = 7.0};
  const std::vector winds{4.0, 7.0, 10.0, 18.0};
  const auto curve = control::steady_curve(ideal_rotor(), {}, law, winds, 1);
  check(curve[0].speed == 0.7 && curve[2].speed == 1.3 && curve[2].pitch == 0.0 && curve[3].pitch > 0.1);
  check_near(curve[1].speed, 0.98, 1e-12);
  check_near(curve[3].power, 3e6, 100.0);
  const auto again = control::steady_curve(ideal_rotor(), {}, law, winds, 3);
  for (std::size_t i = 0; i < winds.size(); ++i) check(again[i].loads.thrust == curve[i].loads.thrust);

  // Where power is a cubic, gusts raise its mean by 3 TI².
  const auto gusty = control::turbulent_curve(ideal_rotor(), {}, law, std::vector{7.0}, std::vector{0.07});
  check_near(gusty[0].power / curve[1].power, 1.0 + 3.0 * 0.0049, 3e-4);
});

}  // namespace
}  // namespace windtwin::test
