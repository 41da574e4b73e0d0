// The C interface adds no arithmetic, so each run through it must give the very bits of the same run in C++.

#include "c_turbine.hpp"
#include "windtwin/core/parallel.hpp"

namespace windtwin::test {
namespace {

const Case c_states("C: each state gives the bits of C++, in turbulence with tuned gains", [] {
  const auto turbine = c_turbine();
  const auto& solver = tuned_c_solver();
  constexpr double kSpeed = 13.0;
  constexpr double kSigma = 1.5;
  constexpr double kShear = 0.2;
  constexpr double kSeconds = 8.0;
  constexpr int kSeed = 5;
  const auto wind =
      owned(wt_wind_destroy, wt_wind_create_kaimal, turbine.get(), kSpeed, kSigma, kShear, kSeconds, kSeed);
  const dynamics::Turbulence box = SmallTurbine::turbulence(kSpeed, kSeconds, kSeed);
  for (const int32_t state : {WT_RUNNING, WT_IDLING, WT_START, WT_STOP, WT_PARKED}) {
    dynamics::Case run = short_case(static_cast<dynamics::State>(state), /*transient=*/0.5, /*seconds=*/2.0);
    // C's defaults depend on the state.
    run.static_airfoils = state == WT_IDLING || state == WT_PARKED;
    if (state == WT_START) run.pitch_rate = 2.0 * kDegree;
    check_same(c_record(solver, c_case(run), wind),
               SmallTurbine::solver().run(run, box.wind(kSpeed, kSigma, kShear)));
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
  const aero::Air air{.density = 1.1, .shear = 0.1};
  const control::Tuning tuning{.pitch_frequency = 0.25, .pitch_damping = 0.9};
  own.gains =
      control::tune(own.rotor, air, own.controller, inertia, own.drivetrain.gearbox_efficiency, tuning);

  const auto turbine = c_turbine();
  succeeds(wt_turbine_set_damping(turbine.get(), own.blade.damping.data(), own.tower.damping.data()));
  succeeds(wt_turbine_set_sections(turbine.get(), own.tower.sections.data(), std::ssize(own.tower.sections)));
  const int32_t effects = WT_ALL_EFFECTS - WT_DYNAMIC_INFLOW - WT_SKEWED_WAKE;
  succeeds(wt_turbine_set_aerodynamics(turbine.get(), effects, own.aerodynamics.elements,
                                       own.tower.drag_coefficient));
  succeeds(wt_turbine_set_tuning(turbine.get(), air.density, air.shear, tuning.pitch_frequency,
                                 tuning.pitch_damping));

  dynamics::Case run = short_case(dynamics::State::kStop, /*transient=*/1.0, /*seconds=*/7.0);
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
             dynamics::Solver(own).run(run, dynamics::steady_wind(15.0, /*shear=*/0.1)));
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
  const auto wind = owned(wt_wind_destroy, wt_wind_create_box, samples.data(), kPlanes, kGrid.up,
                          kGrid.across, kGrid.bottom, kGrid.spacing_up, kGrid.spacing_across, box.step,
                          box.start, box.speed, /*periodic=*/0);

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
  const dynamics::Case run = short_case(dynamics::State::kRunning, /*transient=*/1.0, /*seconds=*/2.0);
  const auto turbine = c_turbine();
  const auto too_long = c_case(short_case(dynamics::State::kRunning, /*transient=*/1.0, /*seconds=*/9.0));
  for (const double torque_gain : {0.0, 2.5e5}) {
    own.controller.torque_gain = torque_gain;
    if (torque_gain > 0.0) gains.torque_law = control::TorqueLaw::kSquare;
    succeeds(wt_turbine_set_gains(turbine.get(), torque_gain, gains.torque_proportional,
                                  gains.torque_integral, gains.schedule.data(),
                                  gains.pitch_proportional.data(), gains.pitch_integral.data(),
                                  std::ssize(gains.schedule), gains.speed_filter, gains.max_pitch_rate));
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
  const auto run = c_case(short_case(dynamics::State::kRunning, /*transient=*/0.0, /*seconds=*/2.0));
  succeeds(wt_case_set(run.get(), WT_CASE_LONGEST_STEP, 0.01));
  succeeds(wt_turbine_set_bladed(turbine.get(), kLibrary, "DISCON", kSettings));
  const auto solver = c_solver(turbine);
  // Runs that shared the library's globals would start from different pitches.
  std::array<dynamics::Series, 2> records;
  parallel_for(records.size(), 2, [&](std::size_t i) { records[i] = c_record(solver, run, wind); });
  check_same(records[0], records[1]);
  const auto pitch = records[0]["BldPitch1"];
  const double calls = (pitch.back() - pitch.front()) * kDegree / kPitchPerCall;
  check_near(calls, 200.0, 0.1);  // one for each step of 0.01 s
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

}  // namespace
}  // namespace windtwin::test
