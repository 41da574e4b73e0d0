// The engine through its C++ interface.
#include <cstdio>
#include <windtwin/control/steady.hpp>
#include <windtwin/core/error.hpp>
#include <windtwin/dynamics/simulate.hpp>
#include <windtwin/fatigue/cycles.hpp>
#include <windtwin/fatigue/damage.hpp>
#include <windtwin/scan/blade.hpp>
#include <windtwin/scan/refine.hpp>
#include <windtwin/sensing/expansion.hpp>
#include <windtwin/structure/modes.hpp>

#include "problem.h"

using namespace windtwin;

namespace {

template <std::size_t N>
std::vector<double> listed(const double (&values)[N]) {
  return {values, values + N};
}

void count(const Problem& p) {
  const std::array exponents{4.0};
  const std::array channels{Signal<double>(p.signals, SAMPLES)};
  fatigue::DamageCounter damage(exponents);
  for (int first = 0; first < SAMPLES; first += 100) damage.add(Signal<double>(p.signals + first, 100));
  fatigue::CycleCounter cycles;
  const std::size_t closed = cycles.add(channels[0]).size();
  std::printf("del_m %.12g\nstreamed_del_m %.12g\ncycles %zu\n",
              fatigue::equivalent_loads(channels, exponents, 200)[0], damage.equivalent_loads(200)[0],
              closed + cycles.rest().size());
}

structure::Model tower_of(const Problem& p) {
  structure::Model tower;
  for (int k = 0; k < TUBES; ++k)
    tower.segments.push_back(
        structure::tube(p.z[k], p.z[k + 1], p.diameter[k], p.wall[k], {2.1e11, 8.1e10, 8500}));
  tower.top = {.mass = 1.2e5, .centre = {-1, 0, 2}, .inertia = {4e6, 3e6, 3e6}};
  return tower;
}

void sense(const Problem& p) {
  const structure::Model tower = tower_of(p);
  std::vector<sensing::Sensor> sensors;
  std::vector<Signal<double>> signals;
  for (int k = 0; k < SENSORS; ++k) {
    sensors.push_back({{sensing::Quantity::kDisplacement, p.sensor_z[k]}, p.sensor_direction[k], 1e-3});
    signals.emplace_back(p.signals + k * SAMPLES, SAMPLES);
  }
  const std::array base{sensing::Probe{sensing::Quantity::kMoment, 0.0}};
  const std::array downwind{0.0};
  const sensing::Expansion expansion(tower, sensors, base, {}, 0.1,
                                     sensing::Expansion::padded_length(SAMPLES, 0.1));
  std::printf("first_mode_hz %.12g\nbase_del_nm %.12g\nbase_moment_nm %.12g\n",
              structure::find_modes(tower, 1, {})[0].frequency,
              expansion.equivalent_loads(signals, downwind, 4, 300)[0],
              expansion.histories(signals, downwind)[1000]);
}

void fit(const Problem& p) {
  const std::vector<float> xyz(std::begin(p.cloud), std::end(p.cloud));
  const std::vector<std::uint16_t> scans(POINTS);
  const scan::Library library{aero::normalise_outline(p.outline)};
  scan::Frame frame;  // scan::find_frame finds it in a cloud of the whole turbine
  frame.span_axis = {0, 0, 1};
  frame.downwind_axis = {1, 0, 0};
  auto stations = scan::cut_stations({xyz, scans}, frame, {.blade_length = LENGTH});
  scan::orient(stations, library, 0.0);
  const scan::Blade blade = scan::smooth_blade(scan::fit_jointly(stations, library), frame);
  std::printf("chord_m %.12g\ntwist_rad %.12g\n", blade.chord[10], blade.twist[10]);
}

aero::Rotor rotor_of(const Problem& p) {
  const aero::Polar polar{listed(p.alpha), listed(p.cl), listed(p.cd), std::vector<double>(ANGLES)};
  return {.span = listed(p.span),
          .chord = listed(p.chord),
          .twist = listed(p.twist),
          .prebend = listed(p.prebend),
          .polars = std::vector(NODES, polar),
          .hub_radius = 1.5,
          .hub_height = 80,
          .precone = 0.04,
          .shaft_tilt = 0.08};
}

control::Controller set_points() {
  return {
      .rated_power = 1.5e6, .efficiency = 0.92, .min_speed = 0.9, .max_speed = 1.8, .tip_speed_ratio = 7.5};
}

void solve(const Problem& p) {
  const aero::Rotor rotor = rotor_of(p);
  const aero::Air air{.shear = 0.2};
  const control::Controller controller = set_points();
  const auto curve = control::steady_curve(rotor, air, controller, std::array{8.0, 16.0});
  std::printf("thrust_n %.12g\npower_w %.12g\npitch_rad %.12g\n",
              aero::BladeElementSolver(rotor, air).loads(9, 1.6, 0).thrust, curve[0].power, curve[1].pitch);
}

/// Ten minutes in turbulent wind, with tuned gains.
void simulate(const Problem& p) {
  dynamics::Turbine turbine;
  aero::Rotor& rotor = turbine.rotor;
  rotor = rotor_of(p);
  rotor.mass = listed(p.mass);
  rotor.flap_stiffness = listed(p.flap_stiffness);
  rotor.edge_stiffness = listed(p.edge_stiffness);
  turbine.blade = {.span = rotor.span,
                   .mass = rotor.mass,
                   .flap_stiffness = rotor.flap_stiffness,
                   .edge_stiffness = rotor.edge_stiffness,
                   .twist = rotor.twist};
  turbine.drivetrain = {.gear_ratio = 90,
                        .gearbox_efficiency = 0.97,
                        .hub_mass = 1.5e4,
                        .hub_inertia = 3e4,
                        .generator_inertia = 5e5};
  turbine.tower = {.beam = tower_of(p), .overhang = 4};
  turbine.controller = set_points();
  const aero::Air air{.shear = 0.2};
  const double inertia = dynamics::turning_inertia(rotor, turbine.blade, turbine.drivetrain);
  turbine.gains =
      control::tune(rotor, air, turbine.controller, inertia, turbine.drivetrain.gearbox_efficiency);

  const dynamics::Turbulence box =
      dynamics::kaimal_turbulence({.hub_height = rotor.hub_height, .radius = rotor.radius(), .speed = 16});
  const dynamics::Series series = dynamics::Solver(turbine).run({}, box.wind(16, 2, air.shear));
  fatigue::DamageCounter damage(std::array{4.0});
  damage.add(Signal<float>(series["TwrBsMyt"]));
  std::printf("simulated_del_knm %.12g\n", damage.equivalent_loads(600)[0]);
}

}  // namespace

int main() try {
  const Problem& p = *problem();
  count(p);
  sense(p);
  fit(p);
  solve(p);
  simulate(p);
} catch (const InputError& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 2;
}
