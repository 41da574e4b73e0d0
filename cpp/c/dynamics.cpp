#include <optional>
#include <string>
#include <tuple>
#include <variant>

#include "boundary.hpp"
#include "private_library.hpp"
#include "rotor.hpp"
#include "tower.hpp"
#include "windtwin/dynamics/simulate.hpp"

using namespace windtwin;
using namespace windtwin::c;

namespace windtwin::c {

struct TunedGains {
  aero::Air air;
  control::Tuning tuning;
};

struct StatedGains {
  double torque_gain = 0.0;
  control::Gains gains;
};

struct NamedLibrary {
  std::string path, procedure, settings_file;
};

}  // namespace windtwin::c

struct wt_turbine {
  dynamics::Turbine turbine;
  /// It is applied when a solver is made, so that the order of the setters does not matter.
  std::variant<TunedGains, StatedGains, NamedLibrary> regulation{};
};

struct wt_solver {
  dynamics::Solver solver;
  std::optional<NamedLibrary> library;
  control::BladedLibrary bladed;  // but for the function and the output's root, which are each run's own
};

struct wt_wind {
  dynamics::Wind wind;  // but for its samples, which each run borrows from here
  std::vector<float> samples{};
};

struct wt_case {
  dynamics::Case run;
};

struct wt_series {
  dynamics::Series series;
};

static_assert(WT_RUNNING == static_cast<int>(dynamics::State::kRunning));
static_assert(WT_IDLING == static_cast<int>(dynamics::State::kIdling));
static_assert(WT_START == static_cast<int>(dynamics::State::kStart));
static_assert(WT_STOP == static_cast<int>(dynamics::State::kStop));
static_assert(WT_PARKED == static_cast<int>(dynamics::State::kParked));

namespace {

constexpr double kStartPitchRate = 2.0 * kDegree;  // a second
constexpr int64_t kWindComponents = 3;
constexpr int64_t kMostPlanePoints = 1'000'000;  // as in the solver; it also keeps a box's size in 64 bits

std::string text_of(const char* text) {
  require(text != nullptr, "a text is NULL");
  return text;
}

/// Writes to an output of WT_NAME_ROOM bytes that may be NULL.
void put_name(char* out, const std::string& name) {
  if (out == nullptr) return;
  const std::size_t length = name.copy(out, WT_NAME_ROOM - 1);
  out[length] = '\0';
}

void require_not_negative(std::span<const double> values, const char* name) {
  require_finite(values, name);
  if (std::ranges::any_of(values, [](double value) { return value < 0.0; })) {
    throw InputError(std::string(name) + " must not be negative");
  }
}

/// A Fortran library may end the whole process if it cannot open its settings.
void require_settings(const NamedLibrary& library) {
  if (!library.settings_file.empty()) require_readable(library.settings_file);
}

/// Loads the library once, so that a wrong name is refused before any run.
void require_usable(const NamedLibrary& library) {
  require_settings(library);
  std::ignore = PrivateLibrary(library.path).function(library.procedure);
}

dynamics::Turbine with_gains(const wt_turbine& described, int threads) {
  dynamics::Turbine turbine = described.turbine;
  require(turbine.controller.rated_power > 0.0,
          "the turbine needs its controller, with a positive rated power");
  if (const auto* stated = std::get_if<StatedGains>(&described.regulation)) {
    turbine.gains = stated->gains;
    turbine.controller.torque_gain = stated->torque_gain;
  }
  if (const auto* tuned = std::get_if<TunedGains>(&described.regulation)) {
    const double inertia = dynamics::turning_inertia(turbine.rotor, turbine.blade, turbine.drivetrain);
    turbine.gains = control::tune(turbine.rotor, tuned->air, turbine.controller, inertia,
                                  turbine.drivetrain.gearbox_efficiency, tuned->tuning, threads);
  }
  return turbine;
}

}  // namespace

int32_t wt_turbine_create(const wt_rotor* rotor, const wt_tower* tower, double overhang,
                          wt_turbine** turbine) {
  return create(turbine, [&] {
    dynamics::Turbine made;
    made.rotor = at(rotor).rotor;
    require(!made.rotor.mass.empty(), "a turbine's rotor needs its structure; see wt_rotor_set_structure");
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
    turbine->regulation = StatedGains{torque_gain, std::move(gains)};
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

int32_t wt_wind_create_steady(double speed, double shear, wt_wind** wind) {
  return create(wind, [&] {
    require_not_negative(std::array{speed}, "the wind's speed");
    return dynamics::steady_wind(speed, shear);
  });
}

int32_t wt_wind_create_kaimal(const wt_turbine* turbine, double speed, double sigma, double shear,
                              double seconds, int64_t seed, wt_wind** wind) {
  return create(wind, [&] {
    const aero::Rotor& rotor = at(turbine).turbine.rotor;
    require_not_negative(std::array{sigma}, "the wind's deviation");
    dynamics::Turbulence box = dynamics::kaimal_turbulence({.hub_height = rotor.hub_height,
                                                            .radius = rotor.radius(),
                                                            .speed = speed,
                                                            .seconds = seconds,
                                                            .seed = static_cast<std::uint64_t>(seed)});
    wt_wind made{box.wind(speed, sigma, shear)};
    made.samples = std::move(box.samples);
    return made;
  });
}

int32_t wt_wind_create_box(const float* samples, int64_t planes, int32_t up, int32_t across, double bottom,
                           double spacing_up, double spacing_across, double step, double start, double speed,
                           int32_t periodic, wt_wind** wind) {
  return create(wind, [&] {
    const int64_t points = int64_t{up} * across;
    require(planes >= 2 && up >= 2 && across >= 2 && points < kMostPlanePoints,
            "a wind box needs at least two planes and two points each way, and under a million in a plane");
    const auto given = array(samples, planes, kWindComponents * points);
    require(std::ranges::all_of(given, [](float sample) { return std::isfinite(sample); }),
            "a sample of the wind box is not finite");
    wt_wind made;
    made.samples.assign(given.begin(), given.end());
    made.wind.grid = {.across = across,
                      .up = up,
                      .spacing_across = spacing_across,
                      .spacing_up = spacing_up,
                      .bottom = bottom};
    made.wind.step = step;
    made.wind.start = start;
    made.wind.speed = speed;
    made.wind.periodic = periodic != 0;
    return made;
  });
}

void wt_wind_destroy(wt_wind* wind) { delete wind; }

int32_t wt_case_create(int32_t state, double transient, double seconds, double output_step, wt_case** run) {
  return create(run, [&] {
    require(state >= WT_RUNNING && state <= WT_PARKED, "there is no such state");
    dynamics::Case made;
    made.state = static_cast<dynamics::State>(state);
    made.transient = transient;
    made.seconds = seconds;
    made.output_step = output_step;
    made.static_airfoils = state == WT_IDLING || state == WT_PARKED;
    if (state == WT_START) made.pitch_rate = kStartPitchRate;
    return made;
  });
}

int32_t wt_case_set(wt_case* run, int32_t setting, double value) {
  return guarded([&] {
    dynamics::Case& own = at(run).run;
    switch (setting) {
      case WT_CASE_DENSITY:
        own.density = value;
        break;
      case WT_CASE_YAW:
        own.yaw = value;
        break;
      case WT_CASE_POWER_SHARE:
        own.power_share = value;
        break;
      case WT_CASE_EVENT_TIME:
        own.event_time = value;
        break;
      case WT_CASE_PITCH_RATE:
        own.pitch_rate = value;
        break;
      case WT_CASE_GENERATOR_OFF:
        own.generator_off = value;
        break;
      case WT_CASE_FEATHER:
        own.feather = value;
        break;
      case WT_CASE_AZIMUTH:
        own.azimuth = value;
        break;
      case WT_CASE_LONGEST_STEP:
        own.longest_step = value;
        break;
      default:
        throw InputError("a case has no such setting");
    }
  });
}

void wt_case_destroy(wt_case* run) { delete run; }

int32_t wt_solver_create(const wt_turbine* turbine, int32_t threads, wt_solver** solver) {
  return create(solver, [&] {
    const dynamics::Turbine whole = with_gains(at(turbine), threads);
    const auto* library = std::get_if<NamedLibrary>(&turbine->regulation);
    if (library != nullptr) require_usable(*library);
    wt_solver made{dynamics::Solver(whole), std::nullopt, {}};
    if (library != nullptr) {
      made.library = *library;
      made.bladed.settings_file = library->settings_file;
      made.bladed.gear_ratio = whole.drivetrain.gear_ratio;
      made.bladed.gearbox_efficiency = whole.drivetrain.gearbox_efficiency;
      made.bladed.generator_efficiency = whole.controller.efficiency / whole.drivetrain.gearbox_efficiency;
    }
    return made;
  });
}

int32_t wt_solver_run(const wt_solver* solver, const wt_case* run, const wt_wind* wind, wt_series** series) {
  return create(series, [&] {
    const wt_solver& own = at(solver);
    const dynamics::Case& settings = at(run).run;
    dynamics::Wind borrowed = at(wind).wind;
    borrowed.samples = wind->samples;
    if (!own.library) return own.solver.run(settings, borrowed);

    require(settings.power_share == 1.0,
            "a controller library cannot be derated from outside; derate it in its settings");
    require_settings(*own.library);
    const PrivateLibrary loaded(own.library->path);
    control::BladedLibrary bladed = own.bladed;
    bladed.function = loaded.function(own.library->procedure);
    bladed.output_root = loaded.output_root();
    // The regulator makes a last call as it ends, so it must end before the library is unloaded.
    const auto regulator = control::make_bladed_regulator(bladed);
    return own.solver.run(settings, borrowed, regulator.get());
  });
}

void wt_solver_destroy(wt_solver* solver) { delete solver; }

int32_t wt_series_size(const wt_series* series, int64_t* channels, int64_t* samples, double* start,
                       double* step) {
  return guarded([&] {
    const dynamics::Series& own = at(series).series;
    if (channels != nullptr) *channels = std::ssize(own.channels);
    if (samples != nullptr) *samples = static_cast<int64_t>(own.samples);
    if (start != nullptr) *start = own.start;
    if (step != nullptr) *step = own.step;
  });
}

int32_t wt_series_channel(const wt_series* series, int64_t channel, char* name, char* unit) {
  return guarded([&] {
    const auto& channels = at(series).series.channels;
    require(channel >= 0 && channel < std::ssize(channels), "the record has no such channel");
    put_name(name, channels[channel].name);
    put_name(unit, channels[channel].unit);
  });
}

int32_t wt_series_values(const wt_series* series, const char* name, double* values) {
  return guarded([&] { put(&at(values), at(series).series[text_of(name)]); });
}

void wt_series_destroy(wt_series* series) { delete series; }
