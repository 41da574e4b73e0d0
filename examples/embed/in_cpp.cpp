// The engine through its C++ interface. Each part stands alone, and prints the same numbers as in_c.c.
#include <algorithm>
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

void show(const char* name, double value) { std::printf("%s %.12g\n", name, value); }

/// The first sensor's damage equivalent range: at once, and then in pieces as from a live logger.
void count_fatigue(const Problem& p) {
  const Signal<double> signal(p.sensors.signals, SAMPLES);
  const std::array exponents{p.wohler_exponent};
  show("del_m", fatigue::equivalent_loads(std::array{signal}, exponents, EQUIVALENT_CYCLES)[0]);

  fatigue::DamageCounter damage(exponents);
  for (int first = 0; first < SAMPLES; first += PIECE) damage.add(Signal<double>(signal.data + first, PIECE));
  show("streamed_del_m", damage.equivalent_loads(EQUIVALENT_CYCLES)[0]);

  fatigue::CycleCounter cycles;
  const std::size_t closed = cycles.add(signal).size();
  show("cycles", static_cast<double>(closed + cycles.rest().size()));
}

structure::Model tower_of(const TowerData& data) {
  const structure::Material steel{
      .youngs_modulus = data.youngs_modulus, .shear_modulus = data.shear_modulus, .density = data.density};
  structure::Model tower;
  for (int k = 0; k < TUBES; ++k) {
    tower.segments.push_back(
        structure::tube(data.z[k], data.z[k + 1], data.diameter[k], data.wall[k], steel));
  }
  tower.top.mass = data.top_mass;
  std::ranges::copy(data.top_centre, tower.top.centre.begin());
  std::ranges::copy(data.top_inertia, tower.top.inertia.begin());
  return tower;
}

/// The tower's first mode, and the moment at its base from the sensors above it.
void expand_sensors(const Problem& p) {
  const structure::Model tower = tower_of(p.tower);
  show("first_mode_hz", structure::find_modes(tower, /*count=*/1, /*heights=*/{})[0].frequency);

  const SensorData& data = p.sensors;
  std::vector<sensing::Sensor> sensors;
  std::vector<Signal<double>> signals;
  for (int k = 0; k < SENSORS; ++k) {
    const sensing::Probe probe{.quantity = sensing::Quantity::kDisplacement, .z = data.z[k]};
    sensors.push_back({.probe = probe, .direction = data.direction[k], .noise = data.noise[k]});
    signals.emplace_back(data.signals + k * SAMPLES, SAMPLES);
  }
  const std::array base{sensing::Probe{.quantity = sensing::Quantity::kMoment, .z = 0.0}};
  const std::size_t length = sensing::Expansion::padded_length(SAMPLES, data.time_step);
  const sensing::Expansion expansion(tower, sensors, base, sensing::Method{}, data.time_step, length);
  const std::array downwind{0.0};
  show("base_del_nm", expansion.equivalent_loads(signals, downwind, p.wohler_exponent, TRIM)[0]);
  show("base_moment_nm", expansion.histories(signals, downwind)[SHOWN_SAMPLE]);
}

/// The blade's chord and twist from its scan.
void fit_blade(const ScanData& data) {
  const std::vector<float> xyz(std::begin(data.cloud), std::end(data.cloud));
  const std::vector<std::uint16_t> scans(POINTS);  // all points are of scan 0
  const scan::Library library{aero::normalise_outline(data.outline)};
  scan::Frame frame;  // scan::find_frame finds it in a cloud of the whole turbine
  frame.span_axis = {0, 0, 1};
  frame.downwind_axis = {1, 0, 0};
  auto stations = scan::cut_stations({xyz, scans}, frame, {.blade_length = LENGTH});
  scan::orient(stations, library, /*pitch=*/0.0);
  const scan::Blade blade = scan::smooth_blade(scan::fit_jointly(stations, library), frame);
  show("chord_m", blade.chord[SHOWN_STATION]);
  show("twist_rad", blade.twist[SHOWN_STATION]);
}

/// With rigid blades.
aero::Rotor rotor_of(const RotorData& data) {
  const aero::Polar polar{.alpha = listed(data.alpha),
                          .cl = listed(data.cl),
                          .cd = listed(data.cd),
                          .cm = std::vector<double>(ANGLES)};
  return {.span = listed(data.span),
          .chord = listed(data.chord),
          .twist = listed(data.twist),
          .prebend = listed(data.prebend),
          .polars = std::vector(NODES, polar),
          .hub_radius = data.hub_radius,
          .hub_height = data.hub_height,
          .precone = data.precone,
          .shaft_tilt = data.shaft_tilt};
}

aero::Air air_of(const Problem& p) { return {.density = p.air_density, .shear = p.shear}; }

control::Controller controller_of(const ControllerData& data) {
  return {.rated_power = data.rated_power,
          .efficiency = data.efficiency,
          .min_speed = data.min_speed,
          .max_speed = data.max_speed,
          .tip_speed_ratio = data.tip_speed_ratio,
          .pitch = {data.fine_pitch}};
}

/// The loads at one operating point, and where the controller settles below and above rated wind.
void solve_steady(const Problem& p) {
  const aero::Rotor rotor = rotor_of(p.rotor);
  aero::BladeElementSolver solver(rotor, air_of(p));
  show("thrust_n", solver.loads(/*wind=*/9, /*speed=*/1.6, /*pitch=*/0).thrust);

  const std::array winds{8.0, 16.0};
  const auto curve = control::steady_curve(rotor, air_of(p), controller_of(p.controller), winds);
  show("power_w", curve[0].power);
  show("pitch_rad", curve[1].pitch);
}

/// With flexible blades, a rigid drivetrain and tuned gains.
dynamics::Turbine turbine_of(const Problem& p) {
  dynamics::Turbine turbine;
  aero::Rotor& rotor = turbine.rotor;
  rotor = rotor_of(p.rotor);
  rotor.mass = listed(p.rotor.mass);
  rotor.flap_stiffness = listed(p.rotor.flap_stiffness);
  rotor.edge_stiffness = listed(p.rotor.edge_stiffness);
  turbine.blade = {.span = rotor.span,
                   .mass = rotor.mass,
                   .flap_stiffness = rotor.flap_stiffness,
                   .edge_stiffness = rotor.edge_stiffness,
                   .twist = rotor.twist};
  turbine.drivetrain = {.gear_ratio = p.drivetrain.gear_ratio,
                        .gearbox_efficiency = p.drivetrain.gearbox_efficiency,
                        .hub_mass = p.drivetrain.hub_mass,
                        .hub_inertia = p.drivetrain.hub_inertia,
                        .generator_inertia = p.drivetrain.generator_inertia};
  turbine.tower = {.beam = tower_of(p.tower), .overhang = p.rotor.overhang};
  turbine.controller = controller_of(p.controller);
  const double inertia = dynamics::turning_inertia(rotor, turbine.blade, turbine.drivetrain);
  turbine.gains =
      control::tune(rotor, air_of(p), turbine.controller, inertia, turbine.drivetrain.gearbox_efficiency);
  return turbine;
}

/// Ten minutes in turbulent wind, and the fatigue of the tower's base.
void simulate(const Problem& p) {
  constexpr double kMeanWind = 16.0;  // m/s
  constexpr double kSigma = 2.0;      // m/s
  const dynamics::Turbine turbine = turbine_of(p);
  const dynamics::Turbulence box = dynamics::kaimal_turbulence(
      {.hub_height = turbine.rotor.hub_height, .radius = turbine.rotor.radius(), .speed = kMeanWind});
  const dynamics::Case run;  // by default, it records ten minutes of production
  const dynamics::Series series = dynamics::Solver(turbine).run(run, box.wind(kMeanWind, kSigma, p.shear));

  fatigue::DamageCounter damage(std::array{p.wohler_exponent});
  damage.add(Signal<float>(series["TwrBsMyt"]));
  show("simulated_del_knm", damage.equivalent_loads(/*n_eq=*/run.seconds)[0]);
}

}  // namespace

int main() {
  try {
    const Problem& p = *problem();
    count_fatigue(p);
    expand_sensors(p);
    fit_blade(p.scan);
    solve_steady(p);
    simulate(p);
  } catch (const InputError& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 2;
  }
}
