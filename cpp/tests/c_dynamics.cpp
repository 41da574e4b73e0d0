#include <algorithm>
#include <memory>

#include "c_message.hpp"
#include "check.hpp"
#include "turbines.hpp"
#include "windtwin/core/parallel.hpp"

namespace windtwin::test {
namespace {

template <class Handle>
using Owned = std::unique_ptr<Handle, void (*)(Handle*)>;

void succeeds(int32_t status, Where at = Where::current()) { check(status == WT_OK, message(), at); }

/// The message must hold these `words`.
void is_refused(int32_t status, const char* words, Where at = Where::current()) {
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

Owned<wt_rotor> rigid_c_rotor() {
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

Owned<wt_tower> c_tower() {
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
Owned<wt_turbine> c_turbine() {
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

Owned<wt_solver> c_solver(const Owned<wt_turbine>& turbine) {
  return owned(wt_solver_destroy, wt_solver_create, turbine.get(), 0);
}

const Owned<wt_solver>& tuned_c_solver() {
  static const Owned<wt_solver> solver = c_solver(c_turbine());
  return solver;
}

Owned<wt_case> c_case(const dynamics::Case& run) {
  return owned(wt_case_destroy, wt_case_create, static_cast<int32_t>(run.state), run.transient, run.seconds,
               run.output_step);
}

/// All that a C host can read of a run.
dynamics::Series c_record(const Owned<wt_solver>& solver, const Owned<wt_case>& run,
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

void check_same(const dynamics::Series& a, const dynamics::Series& b, Where at = Where::current()) {
  const auto alike = [](const auto& x, const auto& y) { return x.name == y.name && x.unit == y.unit; };
  check(std::ranges::equal(a.channels, b.channels, alike), "the channels differ", at);
  check(a.start == b.start && a.step == b.step, "the times differ", at);
  check(a.values == b.values, "the values differ", at);
}

const Case c_states("C: each state gives the bits of C++, in turbulence with tuned gains", [] {
  const auto turbine = c_turbine();
  const auto& solver = tuned_c_solver();
  const auto wind = owned(wt_wind_destroy, wt_wind_create_kaimal, turbine.get(), 13.0, 1.5, 0.2, 8.0, 5);
  const dynamics::Turbulence box = SmallTurbine::turbulence(13.0, 8.0, 5);
  for (const int32_t state : {WT_RUNNING, WT_IDLING, WT_START, WT_STOP, WT_PARKED}) {
    dynamics::Case run = short_case(static_cast<dynamics::State>(state), 0.5, 2.0);
    run.static_airfoils = state == WT_IDLING || state == WT_PARKED;
    if (state == WT_START) run.pitch_rate = 2.0 * kDegree;
    check_same(c_record(solver, c_case(run), wind),
               SmallTurbine::solver().run(run, box.wind(13.0, 1.5, 0.2)));
  }
});

const Case c_settings("C: every setting of a turbine and a case reaches the solver", [] {
  dynamics::Turbine own = SmallTurbine::untuned();
  own.blade.damping = {0.02, 0.03, 0.04};
  own.tower.damping = {0.02, 0.03, 0.04, 0.05};
  own.tower.sections = {5.0, 40.0};
  own.tower.drag_coefficient = 0.8;
  own.aerodynamics = {.dynamic_inflow = false, .skewed_wake = false, .elements = 8};
  const double inertia = dynamics::turning_inertia(own.rotor, own.blade, own.drivetrain);
  own.gains = control::tune(own.rotor, {1.1, 0.1}, own.controller, inertia, own.drivetrain.gearbox_efficiency,
                            {.pitch_frequency = 0.25, .pitch_damping = 0.9});
  const auto turbine = c_turbine();
  succeeds(wt_turbine_set_damping(turbine.get(), own.blade.damping.data(), own.tower.damping.data()));
  succeeds(wt_turbine_set_sections(turbine.get(), own.tower.sections.data(), 2));
  succeeds(wt_turbine_set_aerodynamics(turbine.get(), WT_ALL_EFFECTS - WT_DYNAMIC_INFLOW - WT_SKEWED_WAKE, 8,
                                       0.8));
  succeeds(wt_turbine_set_tuning(turbine.get(), 1.1, 0.1, 0.25, 0.9));

  dynamics::Case run = short_case(dynamics::State::kStop, 1.0, 7.0);
  const auto stop = c_case(run);
  const auto set = [&](int32_t setting, auto& field, double value) {
    field = value;
    succeeds(wt_case_set(stop.get(), setting, value));
  };
  set(WT_CASE_DENSITY, run.density, 1.1);
  set(WT_CASE_YAW, run.yaw, 0.1);
  set(WT_CASE_POWER_SHARE, run.power_share, 0.8);
  set(WT_CASE_EVENT_TIME, run.event_time, 3.0);
  set(WT_CASE_PITCH_RATE, run.pitch_rate, 0.15);
  set(WT_CASE_GENERATOR_OFF, run.generator_off, 4.0);
  set(WT_CASE_FEATHER, run.feather, 0.7);
  set(WT_CASE_AZIMUTH, run.azimuth, 0.5);
  set(WT_CASE_LONGEST_STEP, run.longest_step, 0.01);
  const auto wind = owned(wt_wind_destroy, wt_wind_create_steady, 15.0, 0.1);
  check_same(c_record(c_solver(turbine), stop, wind),
             dynamics::Solver(own).run(run, dynamics::steady_wind(15.0, 0.1)));
});

const Case c_box("C: a host's own box and gains give the bits of C++", [] {
  constexpr int kPlanes = 20;
  constexpr dynamics::Grid kGrid{
      .across = 3, .up = 4, .spacing_across = 50.0, .spacing_up = 35.0, .bottom = 30.0};
  std::vector<float> samples(3 * kGrid.across * kGrid.up * kPlanes);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const float mean = i % 3 == 0 ? 11.0F : 0.0F;
    samples[i] = mean + std::sin(static_cast<float>(i));
  }
  dynamics::Wind box;
  box.samples = samples;
  box.grid = kGrid;
  box.step = 0.5;
  box.start = -1.0;
  box.speed = 11.0;
  const auto wind =
      owned(wt_wind_destroy, wt_wind_create_box, samples.data(), kPlanes, kGrid.up, kGrid.across,
            kGrid.bottom, kGrid.spacing_up, kGrid.spacing_across, box.step, box.start, box.speed, 0);

  dynamics::Turbine own = SmallTurbine::untuned();
  control::Gains& gains = own.gains;
  gains.torque_proportional = 2e6;
  gains.torque_integral = 4e5;
  gains.schedule = {0.0, 0.4};
  gains.pitch_proportional = {1.2, 0.5};
  gains.pitch_integral = {0.3, 0.1};
  gains.speed_filter = 3.0;
  gains.max_pitch_rate = 0.1;
  gains.estimator.radius = own.rotor.radius();
  const dynamics::Case run = short_case(dynamics::State::kRunning, 1.0, 2.0);
  const auto turbine = c_turbine();
  const auto too_long = c_case(short_case(dynamics::State::kRunning, 1.0, 9.0));
  for (const double torque_gain : {0.0, 2.5e5}) {
    own.controller.torque_gain = torque_gain;
    if (torque_gain > 0.0) gains.torque_law = control::TorqueLaw::kSquare;
    succeeds(wt_turbine_set_gains(turbine.get(), torque_gain, gains.torque_proportional,
                                  gains.torque_integral, gains.schedule.data(),
                                  gains.pitch_proportional.data(), gains.pitch_integral.data(), 2,
                                  gains.speed_filter, gains.max_pitch_rate));
    const auto solver = c_solver(turbine);
    check_same(c_record(solver, c_case(run), wind), dynamics::Solver(own).run(run, box));
    wt_series* series = nullptr;
    is_refused(wt_solver_run(solver.get(), too_long.get(), wind.get(), &series), "too short");
  }
});

const Case c_bladed("C: each run gets a fresh copy of a controller library, whose failures are reported", [] {
  constexpr const char* kLibrary = WINDTWIN_TEST_CONTROLLER;
  constexpr const char* kSettings = kLibrary;  // it reads none, so any file serves
  constexpr double kPitchPerCall = 1e-4;       // as in controller/discon.cpp
  const auto turbine = c_turbine();
  const auto wind = owned(wt_wind_destroy, wt_wind_create_steady, 16.0, 0.0);
  const auto run = c_case(short_case(dynamics::State::kRunning, 0.0, 2.0));
  succeeds(wt_case_set(run.get(), WT_CASE_LONGEST_STEP, 0.01));
  succeeds(wt_turbine_set_bladed(turbine.get(), kLibrary, "DISCON", kSettings));
  const auto solver = c_solver(turbine);
  std::array<dynamics::Series, 2> records;
  parallel_for(records.size(), 2, [&](std::size_t i) { records[i] = c_record(solver, run, wind); });
  check_same(records[0], records[1]);
  const auto pitch = records[0]["BldPitch1"];
  check_near((pitch.back() - pitch.front()) * kDegree / kPitchPerCall, 200.0, 0.1);
  check_near(records[0]["GenTq"].back() / records[0]["GenTq"].front(), 1.0, 1e-6);

  wt_series* series = nullptr;
  succeeds(wt_turbine_set_bladed(turbine.get(), kLibrary, "DISCON", ""));
  is_refused(wt_solver_run(c_solver(turbine).get(), run.get(), wind.get(), &series), "failed: no settings");
  succeeds(wt_case_set(run.get(), WT_CASE_POWER_SHARE, 0.5));
  is_refused(wt_solver_run(solver.get(), run.get(), wind.get(), &series), "derated");

  const auto create_with = [&](const char* path, const char* procedure, const char* settings) {
    succeeds(wt_turbine_set_bladed(turbine.get(), path, procedure, settings));
    wt_solver* none = nullptr;
    return wt_solver_create(turbine.get(), 0, &none);
  };
  is_refused(create_with(kLibrary, "DISCON", "absent.in"), "'absent.in' cannot be read");
  is_refused(create_with(kLibrary, "OTHER", kSettings), "no procedure 'OTHER'");
  is_refused(create_with("absent.so", "DISCON", kSettings), "'absent.so' cannot be read");
  is_refused(create_with(WINDTWIN_TEST_CONTROLLER_SOURCE, "DISCON", kSettings), "cannot be loaded");
});

const Case c_unsound_turbine("C: a null or unsound turbine is refused with a message", [] {
  const auto owner = c_turbine();
  wt_turbine* const turbine = owner.get();
  const std::array ones{1.0, 1.0, 1.0, 1.0};
  const std::array unsound{1.0, double{NAN}, 1.0, 1.0};
  const double* one = ones.data();
  wt_turbine* made = turbine;
  is_refused(wt_turbine_create(nullptr, c_tower().get(), 4, &made), "NULL");
  check(made == nullptr);
  is_refused(wt_turbine_create(rigid_c_rotor().get(), c_tower().get(), 4, &made), "structure");
  is_refused(wt_turbine_create(rigid_c_rotor().get(), c_tower().get(), 4, nullptr), "NULL");
  is_refused(wt_turbine_set_damping(nullptr, one, one), "NULL");
  is_refused(wt_turbine_set_damping(turbine, one, nullptr), "NULL");
  is_refused(wt_turbine_set_damping(turbine, unsound.data(), one), "not finite");
  is_refused(wt_turbine_set_drivetrain(nullptr, 1, 1, 0, 0, 0, 0, 0), "NULL");
  is_refused(wt_turbine_set_sections(turbine, nullptr, 1), "NULL");
  is_refused(wt_turbine_set_sections(turbine, one, -1), "negative");
  is_refused(wt_turbine_set_aerodynamics(turbine, WT_ALL_EFFECTS + 1, 16, 0.5), "no such");
  is_refused(wt_turbine_set_controller(nullptr, 1, 1, 0, 1, 7, 0), "NULL");
  is_refused(wt_turbine_set_tuning(turbine, 1.2, 0, 0.2, NAN), "not finite");
  is_refused(wt_turbine_set_gains(nullptr, 0, 1, 1, one, one, one, 1, 1, 1), "NULL");
  is_refused(wt_turbine_set_gains(turbine, 0, 1, 1, one, one, one, 0, 1, 1), "at least one");
  is_refused(wt_turbine_set_gains(turbine, 0, 1, 1, one, one, one, 2, 1, 1), "does not increase");
  is_refused(wt_turbine_set_gains(turbine, 0, -1, 1, one, one, one, 1, 1, 1), "negative");
  is_refused(wt_turbine_set_gains(turbine, 0, 1, 1, one, one, one, 1, 0, 1), "positive");
  is_refused(wt_turbine_set_bladed(turbine, nullptr, "DISCON", ""), "NULL");

  wt_solver* solver = nullptr;
  is_refused(wt_solver_create(nullptr, 0, &solver), "NULL");
  succeeds(wt_turbine_set_controller(turbine, 0, 0.9, 0.9, 1.8, 7.5, 0));
  is_refused(wt_solver_create(turbine, 0, &solver), "needs its controller");
  succeeds(wt_turbine_set_controller(turbine, 1e9, 0.9, 0.9, 1.8, 7.5, 0));
  is_refused(wt_solver_create(turbine, 0, &solver), "never reaches rated power");
});

const Case c_unsound_run("C: a null or unsound wind, case or record is refused with a message", [] {
  const auto turbine = c_turbine();
  std::array<float, 24> box{};
  wt_wind* no_wind = nullptr;
  is_refused(wt_wind_create_steady(-1, 0, &no_wind), "negative");
  is_refused(wt_wind_create_kaimal(nullptr, 10, 1, 0, 10, 1, &no_wind), "NULL");
  is_refused(wt_wind_create_kaimal(turbine.get(), 10, -1, 0, 10, 1, &no_wind), "negative");
  is_refused(wt_wind_create_kaimal(turbine.get(), 10, 1, 0, 0, 1, &no_wind), "must last");
  is_refused(wt_wind_create_box(nullptr, 2, 2, 2, 1, 1, 1, 1, 0, 10, 1, &no_wind), "NULL");
  is_refused(wt_wind_create_box(box.data(), 2, -2, -2, 1, 1, 1, 1, 0, 10, 1, &no_wind), "two points");
  is_refused(wt_wind_create_box(box.data(), 2, INT32_MAX, INT32_MAX, 1, 1, 1, 1, 0, 10, 1, &no_wind),
             "million");
  const auto small = owned(wt_wind_destroy, wt_wind_create_box, box.data(), 2, 2, 2, 1, 1, 1, 1, 0, 10, 1);
  box.back() = NAN;
  is_refused(wt_wind_create_box(box.data(), 2, 2, 2, 1, 1, 1, 1, 0, 10, 1, &no_wind), "not finite");

  wt_case* no_case = nullptr;
  const auto run = c_case(short_case(dynamics::State::kRunning, 0.0, 1.0));
  is_refused(wt_case_create(WT_PARKED + 1, 0, 1, 0.1, &no_case), "no such state");
  is_refused(wt_case_create(-1, 0, 1, 0.1, &no_case), "no such state");
  is_refused(wt_case_set(nullptr, WT_CASE_YAW, 0), "NULL");
  is_refused(wt_case_set(run.get(), -1, 0), "no such setting");

  const auto& solver = tuned_c_solver();
  const auto wind = owned(wt_wind_destroy, wt_wind_create_steady, 10.0, 0.0);
  wt_series* no_series = nullptr;
  is_refused(wt_solver_run(nullptr, run.get(), wind.get(), &no_series), "NULL");
  is_refused(wt_solver_run(solver.get(), nullptr, wind.get(), &no_series), "NULL");
  is_refused(wt_solver_run(solver.get(), run.get(), nullptr, &no_series), "NULL");
  is_refused(wt_solver_run(solver.get(), run.get(), wind.get(), nullptr), "NULL");
  is_refused(wt_solver_run(solver.get(), run.get(), small.get(), &no_series), "too small");

  const auto series = owned(wt_series_destroy, wt_solver_run, solver.get(), run.get(), wind.get());
  int64_t channels = 0;
  double value = 0.0;
  succeeds(wt_series_size(series.get(), &channels, nullptr, nullptr, nullptr));
  succeeds(wt_series_channel(series.get(), channels - 1, nullptr, nullptr));
  is_refused(wt_series_size(nullptr, &channels, nullptr, nullptr, nullptr), "NULL");
  is_refused(wt_series_channel(series.get(), channels, nullptr, nullptr), "no such channel");
  is_refused(wt_series_channel(series.get(), -1, nullptr, nullptr), "no such channel");
  is_refused(wt_series_values(series.get(), "Nothing", &value), "no channel 'Nothing'");
  is_refused(wt_series_values(series.get(), nullptr, &value), "NULL");
  is_refused(wt_series_values(series.get(), "GenPwr", nullptr), "NULL");
});

}  // namespace
}  // namespace windtwin::test
