// Describing a turbine. Most values are only stored here, and are checked when a solver is made.

#include "boundary.hpp"
#include "handles.hpp"

using namespace windtwin;
using namespace windtwin::c;

int32_t wt_turbine_create(const wt_rotor* rotor, const wt_tower* tower, double overhang,
                          wt_turbine** turbine) {
  return create(turbine, [&] {
    dynamics::Turbine made;
    made.rotor = at(rotor).rotor;
    require(!made.rotor.mass.empty(), "a turbine's rotor needs its structure; see wt_rotor_set_structure");
    // The rotor's nodes serve the structure too, whose principal axes follow the chord.
    made.blade.span = made.rotor.span;
    made.blade.mass = made.rotor.mass;
    made.blade.flap_stiffness = made.rotor.flap_stiffness;
    made.blade.edge_stiffness = made.rotor.edge_stiffness;
    made.blade.twist = made.rotor.twist;
    made.tower.beam = at(tower).model;
    made.tower.overhang = overhang;
    return made;
  });
}

int32_t wt_turbine_set_damping(wt_turbine* turbine, const double* blade, const double* tower) {
  return guarded([&] {
    dynamics::Turbine& own = at(turbine).turbine;
    const auto of_blade = array(blade, std::ssize(own.blade.damping));
    const auto of_tower = array(tower, std::ssize(own.tower.damping));
    require_not_negative(of_blade, "the blade's damping");
    require_not_negative(of_tower, "the tower's damping");
    std::ranges::copy(of_blade, own.blade.damping.begin());
    std::ranges::copy(of_tower, own.tower.damping.begin());
  });
}

int32_t wt_turbine_set_drivetrain(wt_turbine* turbine, double gear_ratio, double gearbox_efficiency,
                                  double hub_mass, double hub_inertia, double generator_inertia,
                                  double stiffness, double damping) {
  return guarded([&] {
    at(turbine).turbine.drivetrain = {.gear_ratio = gear_ratio,
                                      .gearbox_efficiency = gearbox_efficiency,
                                      .hub_mass = hub_mass,
                                      .hub_inertia = hub_inertia,
                                      .generator_inertia = generator_inertia,
                                      .stiffness = stiffness,
                                      .damping = damping};
  });
}

int32_t wt_turbine_set_sections(wt_turbine* turbine, const double* z, int64_t count) {
  return guarded([&] { at(turbine).turbine.tower.sections = copied(z, count); });
}

int32_t wt_turbine_set_aerodynamics(wt_turbine* turbine, int32_t effects, int32_t elements,
                                    double tower_drag) {
  return guarded([&] {
    dynamics::Turbine& own = at(turbine).turbine;
    require(effects >= 0 && effects <= WT_ALL_EFFECTS, "there is no such aerodynamic effect");
    const auto has = [&](uint32_t effect) { return (static_cast<uint32_t>(effects) & effect) != 0; };
    own.aerodynamics.induction = has(WT_INDUCTION);
    own.aerodynamics.dynamic_inflow = has(WT_DYNAMIC_INFLOW);
    own.aerodynamics.unsteady_airfoils = has(WT_UNSTEADY_AIRFOILS);
    own.aerodynamics.skewed_wake = has(WT_SKEWED_WAKE);
    own.aerodynamics.tower_influence = has(WT_TOWER_INFLUENCE);
    own.aerodynamics.elements = elements;
    own.tower.drag_coefficient = tower_drag;
  });
}

int32_t wt_turbine_set_controller(wt_turbine* turbine, double rated_power, double efficiency,
                                  double min_speed, double max_speed, double tip_speed_ratio,
                                  double fine_pitch) {
  return guarded([&] {
    at(turbine).turbine.controller = {.rated_power = rated_power,
                                      .efficiency = efficiency,
                                      .min_speed = min_speed,
                                      .max_speed = max_speed,
                                      .tip_speed_ratio = tip_speed_ratio,
                                      .pitch = {fine_pitch}};
  });
}

int32_t wt_turbine_set_tuning(wt_turbine* turbine, double density, double shear, double pitch_frequency,
                              double pitch_damping) {
  return guarded([&] {
    require_finite(std::array{density, shear, pitch_frequency, pitch_damping}, "a figure of the tuning");
    at(turbine).regulation =
        TunedGains{.air = {.density = density, .shear = shear},
                   .tuning = {.pitch_frequency = pitch_frequency, .pitch_damping = pitch_damping}};
  });
}

int32_t wt_turbine_set_gains(wt_turbine* turbine, double torque_gain, double torque_proportional,
                             double torque_integral, const double* schedule, const double* pitch_proportional,
                             const double* pitch_integral, int64_t count, double speed_filter,
                             double max_pitch_rate) {
  return guarded([&] {
    control::Gains gains;
    gains.torque_law = torque_gain > 0.0 ? control::TorqueLaw::kSquare : control::TorqueLaw::kEstimatedWind;
    gains.torque_proportional = torque_proportional;
    gains.torque_integral = torque_integral;
    gains.schedule = copied(schedule, count);
    gains.pitch_proportional = copied(pitch_proportional, count);
    gains.pitch_integral = copied(pitch_integral, count);
    gains.speed_filter = speed_filter;
    gains.max_pitch_rate = max_pitch_rate;
    gains.estimator.radius = at(turbine).turbine.rotor.radius();

    require(count > 0, "the gain schedule needs at least one pitch");
    require_increasing(gains.schedule, "the gain schedule's pitch");
    require_not_negative(gains.pitch_proportional, "the pitch loop's proportional gain");
    require_not_negative(gains.pitch_integral, "the pitch loop's integral gain");
    require_not_negative(std::array{torque_gain, torque_proportional, torque_integral}, "a torque gain");
    require_finite(std::array{speed_filter, max_pitch_rate}, "the speed filter's corner or the pitch rate");
    require(speed_filter > 0.0 && max_pitch_rate > 0.0,
            "the speed filter's corner and the pitch rate must be positive");
    turbine->regulation = StatedGains{.torque_gain = torque_gain, .gains = std::move(gains)};
  });
}

int32_t wt_turbine_set_bladed(wt_turbine* turbine, const char* path, const char* procedure,
                              const char* settings_file) {
  return guarded([&] {
    NamedLibrary library;
    library.path = text_of(path);
    library.procedure = text_of(procedure);
    library.settings_file = text_of(settings_file);
    at(turbine).regulation = std::move(library);
  });
}

void wt_turbine_destroy(wt_turbine* turbine) { delete turbine; }
