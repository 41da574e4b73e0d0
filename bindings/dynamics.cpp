// The solver in time: its turbine, its wind and its load cases.

#include <optional>

#include "arrays.hpp"
#include "topics.hpp"
#include "windtwin/dynamics/simulate.hpp"

namespace windtwin::bindings {
namespace {

/// Each mode's frequency and polynomial.
std::vector<std::pair<double, dynamics::Polynomial>> blade_mode_pairs(const dynamics::Blade& blade,
                                                                      double hub_radius, double speed) {
  std::vector<std::pair<double, dynamics::Polynomial>> pairs;
  for (const auto& mode : dynamics::blade_modes(blade, hub_radius, speed)) {
    pairs.emplace_back(mode.frequency, mode.shape);
  }
  return pairs;
}

/// The channels' names and units, the first time, the integration's step, and the values.
/// Without a `library`, the turbine's own regulator is in control.
py::tuple run_case(const dynamics::Solver& solver, const dynamics::Case& load_case,
                   const dynamics::Wind& wind, const control::BladedLibrary* library) {
  dynamics::Series series = unlocked([&] {
    const auto regulator = library != nullptr ? control::make_bladed_regulator(*library) : nullptr;
    return solver.run(load_case, wind, regulator.get());
  });
  py::list channels;
  for (const auto& [name, unit] : series.channels) channels.append(py::make_tuple(name, unit));
  return py::make_tuple(channels, series.start, series.integration_step, to_numpy(std::move(series.values)));
}

// The constructors below take their struct's members in order.
void bind_turbine(py::module_& m) {
  using dynamics::Aerodynamics, dynamics::Blade, dynamics::Drivetrain, dynamics::Tower;
  py::class_<Blade>(m, "BladeBeam")
      .def(py::init<std::vector<double>, std::vector<double>, std::vector<double>, std::vector<double>,
                    std::vector<double>, double, std::vector<dynamics::Polynomial>, std::array<double, 3>,
                    std::array<double, 3>, std::array<bool, 3>>(),
           "span"_a, "mass"_a, "flap_stiffness"_a, "edge_stiffness"_a, "twist"_a, "tip_mass"_a, "shapes"_a,
           "damping"_a, "stiffness_factor"_a, "free"_a);
  py::class_<Drivetrain>(m, "Drivetrain")
      .def(py::init<double, double, double, double, double, double, double, double>(), "gear_ratio"_a,
           "gearbox_efficiency"_a, "hub_mass"_a, "hub_inertia"_a, "generator_inertia"_a, "stiffness"_a,
           "damping"_a, "shaft_gauge"_a);
  py::class_<Tower>(m, "Support")
      .def(py::init<structure::Model, double, double, std::array<double, 4>, std::array<bool, 4>,
                    std::vector<double>>(),
           "beam"_a, "overhang"_a, "drag_coefficient"_a, "damping"_a, "free"_a, "sections"_a);
  py::class_<dynamics::PolarCap>(m, "PolarCap")
      .def(py::init<double, double, double, double>(), "slope"_a, "zero_lift"_a, "drag"_a, "recovery"_a);
  py::class_<Aerodynamics>(m, "Aerodynamics")
      .def(py::init<bool, bool, double, double, bool, double, bool, bool, int,
                    std::vector<dynamics::PolarCap>>(),
           "induction"_a, "dynamic_inflow"_a, "inflow_time"_a, "openfast_step"_a, "unsteady_airfoils"_a,
           "unsteady_from"_a, "skewed_wake"_a, "tower_influence"_a, "elements"_a, "polar_caps"_a);
  m.def("blade_modes", &blade_mode_pairs, "blade"_a, "hub_radius"_a, "speed"_a);
  m.def("turning_inertia", &dynamics::turning_inertia, "rotor"_a, "blade"_a, "drivetrain"_a);
}

void bind_wind(py::module_& m) {
  using dynamics::Grid, dynamics::Wind;
  py::class_<Grid>(m, "Grid").def(py::init<int, int, double, double, double>(), "across"_a, "up"_a,
                                  "spacing_across"_a, "spacing_up"_a, "bottom"_a);
  // The samples are borrowed, so they must be of the right type already, and live as long as the wind.
  py::class_<Wind>(m, "Wind").def(
      py::init([](const Array<float>& samples, const Array<std::int16_t>& packed, std::size_t plane_size,
                  const Grid& grid, double step, double start, double speed, bool periodic,
                  std::array<double, 3> scale, std::array<double, 3> offset, double profile_speed,
                  double shear) {
        return Wind{view(samples), view(packed), plane_size, grid,   step,          start,
                    speed,         periodic,     scale,      offset, profile_speed, shear};
      }),
      "samples"_a.noconvert(), "packed"_a.noconvert(), "plane_size"_a, "grid"_a, "step"_a, "start"_a,
      "speed"_a, "periodic"_a, "scale"_a, "offset"_a, "profile_speed"_a, "shear"_a, py::keep_alive<1, 2>(),
      py::keep_alive<1, 3>());
  m.def(
      "kaimal_turbulence",
      [](double hub_height, double radius, double speed, double seconds, std::uint64_t seed, int points,
         double longest_step) {
        auto box = unlocked([&] {
          return dynamics::kaimal_turbulence(
              {hub_height, radius, speed, seconds, seed, points, longest_step});
        });
        const Grid& grid = box.grid;
        return py::make_tuple(to_numpy(std::move(box.samples)), grid.across, grid.spacing_across,
                              grid.spacing_up, grid.bottom, box.step);
      },
      "hub_height"_a, "radius"_a, "speed"_a, "seconds"_a, "seed"_a, "points"_a, "longest_step"_a);
}

void bind_case(py::module_& m) {
  using dynamics::Case;
  py::class_<Case>(m, "Case").def(
      py::init([](int state, double transient, double seconds, double output_step, double longest_step,
                  double density, double gravity, double yaw, double power_share, double event_time,
                  double pitch_rate, std::optional<double> generator_off, double feather,
                  bool static_airfoils, bool settle, double azimuth, std::optional<double> speed,
                  std::array<double, 2> sway, std::array<double, 2> flexure, bool energy) {
        return Case{.state = static_cast<dynamics::State>(state),
                    .transient = transient,
                    .seconds = seconds,
                    .output_step = output_step,
                    .longest_step = longest_step,
                    .density = density,
                    .gravity = gravity,
                    .yaw = yaw,
                    .power_share = power_share,
                    .event_time = event_time,
                    .pitch_rate = pitch_rate,
                    .generator_off = generator_off,
                    .feather = feather,
                    .static_airfoils = static_airfoils,
                    .settle = settle,
                    .azimuth = azimuth,
                    .speed = speed,
                    .sway = sway,
                    .flexure = flexure,
                    .energy = energy};
      }),
      "state"_a, "transient"_a, "seconds"_a, "output_step"_a, "longest_step"_a, "density"_a, "gravity"_a,
      "yaw"_a, "power_share"_a, "event_time"_a, "pitch_rate"_a, "generator_off"_a, "feather"_a,
      "static_airfoils"_a, "settle"_a, "azimuth"_a, "speed"_a, "sway"_a, "flexure"_a, "energy"_a);
}

void bind_bladed_library(py::module_& m) {
  py::class_<control::BladedLibrary>(m, "BladedLibrary")
      .def(py::init([](std::uintptr_t address, std::string settings_file, std::string output_root,
                       double gear_ratio, double gearbox_efficiency, double generator_efficiency) {
             // NOLINTNEXTLINE(performance-no-int-to-ptr): ctypes gives a function as its address
             return control::BladedLibrary{reinterpret_cast<control::BladedFunction>(address),
                                           std::move(settings_file),
                                           std::move(output_root),
                                           gear_ratio,
                                           gearbox_efficiency,
                                           generator_efficiency};
           }),
           "address"_a, "settings_file"_a, "output_root"_a, "gear_ratio"_a, "gearbox_efficiency"_a,
           "generator_efficiency"_a);
}

}  // namespace

void bind_dynamics(py::module_& m) {
  bind_turbine(m);
  bind_wind(m);
  bind_case(m);
  bind_bladed_library(m);
  py::class_<dynamics::Solver>(m, "Solver")
      .def(py::init([](const aero::Rotor& rotor, const dynamics::Blade& blade,
                       const dynamics::Drivetrain& drivetrain, const dynamics::Tower& tower,
                       const dynamics::Aerodynamics& aerodynamics, const control::Controller& controller,
                       const control::Gains& gains) {
             return unlocked([&] {
               return dynamics::Solver({rotor, blade, drivetrain, tower, aerodynamics, controller, gains});
             });
           }),
           "rotor"_a, "blade"_a, "drivetrain"_a, "tower"_a, "aerodynamics"_a, "controller"_a, "gains"_a)
      .def("run", &run_case, "case"_a, "wind"_a, "library"_a);
}

}  // namespace windtwin::bindings
