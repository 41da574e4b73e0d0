#pragma once

// The small turbine of turbines.hpp, described again through the C interface alone.

#include <algorithm>
#include <memory>

#include "c_message.hpp"
#include "check.hpp"
#include "turbines.hpp"

namespace windtwin::test {

/// A handle that is freed when it goes out of scope.
template <class Handle>
using Owned = std::unique_ptr<Handle, void (*)(Handle*)>;

inline void succeeds(int32_t status, Where at = Where::current()) { check(status == WT_OK, message(), at); }

/// The message must hold these `words`.
inline void is_refused(int32_t status, const char* words, Where at = Where::current()) {
  check(status == WT_BAD_INPUT, "the status is " + std::to_string(status), at);
  check(message().find(words) != std::string::npos, message(), at);
}

/// Calls one of the functions that make a handle, which is their last argument.
template <class Handle, class Create, class... Arguments>
Owned<Handle> owned(void (*destroy)(Handle*), Create create, Arguments... arguments) {
  Handle* handle = nullptr;
  succeeds(create(arguments..., &handle));
  return {handle, destroy};
}

inline Owned<wt_rotor> rigid_c_rotor() {
  const aero::Rotor& own = SmallTurbine::tuned().rotor;
  auto rotor = owned(wt_rotor_destroy, wt_rotor_create, own.span.data(), own.chord.data(), own.twist.data(),
                     own.prebend.data(), SmallTurbine::kNodes, own.hub_radius, own.hub_height, own.precone,
                     own.shaft_tilt);
  for (int node = 0; node < SmallTurbine::kNodes; ++node) {
    const aero::Polar& polar = own.polars[node];
    succeeds(wt_rotor_set_polar(rotor.get(), node, polar.alpha.data(), polar.cl.data(), polar.cd.data(),
                                SmallTurbine::kAngles));
  }
  return rotor;
}

inline Owned<wt_tower> c_tower() {
  constexpr structure::Material kSteel = SmallTurbine::kSteel;
  auto tower =
      owned(wt_tower_destroy, wt_tower_create, SmallTurbine::kHeights.data(), SmallTurbine::kDiameters.data(),
            SmallTurbine::kWalls.data(), std::ssize(SmallTurbine::kWalls), kSteel.youngs_modulus,
            kSteel.shear_modulus, kSteel.density);
  const structure::Body& top = SmallTurbine::tuned().tower.beam.top;
  succeeds(wt_tower_set_top(tower.get(), top.mass, top.centre.data(), top.inertia.data()));
  return tower;
}

/// The small turbine. Its rotor and tower are destroyed on return, as it holds copies.
inline Owned<wt_turbine> c_turbine() {
  const dynamics::Turbine& own = SmallTurbine::tuned();
  const auto rotor = rigid_c_rotor();
  succeeds(wt_rotor_set_structure(rotor.get(), own.rotor.mass.data(), own.rotor.flap_stiffness.data(),
                                  own.rotor.edge_stiffness.data()));
  auto turbine =
      owned(wt_turbine_destroy, wt_turbine_create, rotor.get(), c_tower().get(), own.tower.overhang);
  const dynamics::Drivetrain& train = own.drivetrain;
  succeeds(wt_turbine_set_drivetrain(turbine.get(), train.gear_ratio, train.gearbox_efficiency,
                                     train.hub_mass, train.hub_inertia, train.generator_inertia,
                                     train.stiffness, train.damping));
  succeeds(wt_turbine_set_aerodynamics(turbine.get(), WT_ALL_EFFECTS, SmallTurbine::kElements,
                                       own.tower.drag_coefficient));
  const control::Controller& law = own.controller;
  succeeds(wt_turbine_set_controller(turbine.get(), law.rated_power, law.efficiency, law.min_speed,
                                     law.max_speed, law.tip_speed_ratio, law.pitch[0]));
  return turbine;
}

inline Owned<wt_solver> c_solver(const Owned<wt_turbine>& turbine) {
  return owned(wt_solver_destroy, wt_solver_create, turbine.get(), /*threads=*/0);
}

/// Made once, as tuning takes most of a test's time.
inline const Owned<wt_solver>& tuned_c_solver() {
  static const Owned<wt_solver> solver = c_solver(c_turbine());
  return solver;
}

inline Owned<wt_case> c_case(const dynamics::Case& run) {
  return owned(wt_case_destroy, wt_case_create, static_cast<int32_t>(run.state), run.transient, run.seconds,
               run.output_step);
}

/// All that a C host can read of a run.
inline dynamics::Series c_record(const Owned<wt_solver>& solver, const Owned<wt_case>& run,
                                 const Owned<wt_wind>& wind) {
  const auto series = owned(wt_series_destroy, wt_solver_run, solver.get(), run.get(), wind.get());
  dynamics::Series read;
  int64_t channels = 0;
  int64_t samples = 0;
  succeeds(wt_series_size(series.get(), &channels, &samples, &read.start, &read.step));
  read.samples = samples;
  std::vector<double> values(samples);
  for (int64_t k = 0; k < channels; ++k) {
    std::array<char, WT_NAME_ROOM> name{};
    std::array<char, WT_NAME_ROOM> unit{};
    succeeds(wt_series_channel(series.get(), k, name.data(), unit.data()));
    succeeds(wt_series_values(series.get(), name.data(), values.data()));
    read.channels.push_back({name.data(), unit.data()});
    for (const double value : values) read.values.push_back(static_cast<float>(value));
  }
  return read;
}

/// To the bit.
inline void check_same(const dynamics::Series& a, const dynamics::Series& b, Where at = Where::current()) {
  const auto alike = [](const auto& x, const auto& y) { return x.name == y.name && x.unit == y.unit; };
  check(std::ranges::equal(a.channels, b.channels, alike), "the channels differ", at);
  check(a.start == b.start && a.step == b.step, "the times differ", at);
  check(a.values == b.values, "the values differ", at);
}

}  // namespace windtwin::test
