// Checks a turbine and a case, chooses the step and the start, and hands the run to the time loop.

#include "windtwin/dynamics/simulate.hpp"

#include "dynamics/job.hpp"

namespace windtwin::dynamics {
namespace {

// The loop is stable while ω · step < 2 and damping rate · step < 1. These keep inside both.
constexpr double kLongestPhase = 1.2;  // rad, of the quickest mode in one step
constexpr double kLongestDecay = 0.8;
constexpr double kLongestTurn = 4.0 * kDegree;  // of the rotor in one step, so that the tower's passage shows
constexpr double kOverspeed = 1.2;
constexpr double kDenseAir = 1.35;  // kg/m³
constexpr double kMostSteps = 2e8;
constexpr double kMostSamples = 5e6;

/// The quickest decay that lift can give a blade's mode, in 1/s.
double air_damping(const Model& model) {
  double highest = 0.0;
  for (std::size_t k = 0; k < kBladeModes; ++k) {
    double rate = 0.0;
    for (const Elements& row : model.blade.elements) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const double speed = kOverspeed * model.turbine.controller.max_speed * row.stations.radius[lane];
        rate += kPi * kDenseAir * speed * row.area[lane] * square(row.stations.x[k][lane]);
      }
    }
    highest = std::max(highest, rate + model.blade.damping[k][k]);
  }
  return highest;
}

void check(const Turbine& turbine) {
  const aero::BladeElementSolver checked(turbine.rotor, {1.225, 0.1, 0.0});
  require(turbine.rotor.blades == kBlades, "the time-domain solver takes three-bladed rotors");
  require(!turbine.blade.span.empty() &&
              std::abs(turbine.blade.span.back() / turbine.rotor.span.back() - 1.0) < 0.02,
          "the blade's structure must be as long as its planform");
  require(turbine.controller.max_speed > 0.0 && turbine.controller.max_speed < 1e2,
          "the controller needs a positive top speed");
  const Aerodynamics& air = turbine.aerodynamics;
  require_finite(std::array{air.inflow_time, air.openfast_step, air.unsteady_from},
                 "a figure of the aerodynamics");
  require(air.polar_caps.empty() || air.polar_caps.size() == turbine.rotor.span.size(),
          "polar caps are for every node of the rotor, or for none");
  for (const PolarCap& cap : air.polar_caps) {
    require_finite(std::array{cap.slope, cap.zero_lift, cap.drag, cap.recovery}, "a polar's cap");
  }
  const int elements = air.elements;
  require(elements >= 8 && elements <= 64 && elements % 8 == 0,
          "a blade has 8, 16, 24 and so on to 64 elements");
  const Drivetrain& d = turbine.drivetrain;
  const std::array figures{d.gear_ratio,        d.hub_mass,  d.hub_inertia,
                           d.generator_inertia, d.stiffness, d.damping};
  require_finite(figures, "a figure of the drivetrain");
  require(std::ranges::min(figures) >= 0.0 && d.gear_ratio > 0.0 && d.gearbox_efficiency > 0.0 &&
              d.gearbox_efficiency <= 1.0,
          "the drivetrain's figures must not be negative, and its gearbox's efficiency is at most 1");
  require(d.stiffness == 0.0 || d.generator_inertia > 0.0,
          "a flexible drivetrain needs the generator's inertia");
}

void check(const Case& run) {
  require_finite(
      std::array{run.transient, run.seconds, run.output_step, run.longest_step, run.density, run.gravity,
                 run.yaw, run.event_time, run.pitch_rate, run.feather, run.azimuth, run.speed.value_or(0.0),
                 run.generator_off.value_or(0.0), run.sway[0], run.sway[1], run.flexure[0], run.flexure[1]},
      "a figure of the case");
  require(run.output_step > 0.0 && run.seconds >= run.output_step && run.transient >= 0.0 &&
              run.longest_step >= 0.0,
          "a case needs a positive output step, at least one step of record, and no negative transient");
  require(run.seconds / run.output_step < kMostSamples, "a record holds at most five million samples");
  require(run.density >= 0.0 && run.gravity >= 0.0 && run.pitch_rate > 0.0,
          "density and gravity must not be negative, and the pitch rate must be positive");
}

/// Where the turbine would run in the mean wind. One that only idles needs none.
control::OperatingPoint running_point(const Turbine& turbine, const Case& run, const Wind& wind) {
  if (run.state == State::kIdling || run.state == State::kParked) return {};
  require(wind.speed > 0.0 && run.density > 0.0, "a running turbine needs wind and air");
  require(run.power_share > 0.0 && run.power_share <= 1.0,
          "a derated power must be positive, and at most rated");
  control::Controller derated = turbine.controller;
  derated.rated_power *= run.power_share;
  const aero::Air air{run.density, wind.shear, run.yaw};
  control::OperatingPoint point =
      control::steady_curve(turbine.rotor, air, derated, std::array{wind.speed}, 1)[0];
  point.loads.torque = std::max(point.loads.torque, 0.0);
  return point;
}

control::OperatingPoint starting_point(const Case& run, const control::OperatingPoint& running) {
  control::OperatingPoint point;
  point.pitch = run.feather;
  if (run.state == State::kRunning || run.state == State::kStop) point = running;
  if (run.state != State::kParked) point.speed = run.speed.value_or(point.speed);
  return point;
}

}  // namespace

std::span<const float> Series::operator[](const std::string& name) const {
  const auto found = std::ranges::find(channels, name, &Channel::name);
  if (found == channels.end()) throw InputError("there is no channel '" + name + "'");
  return std::span(values).subspan((found - channels.begin()) * samples, samples);
}

Solver::Solver(const Turbine& turbine) {
  check(turbine);
  const auto model = std::make_shared<Model>();
  model->turbine = turbine;
  model->blade = reduce_blade(turbine);
  model->tower = reduce_tower(turbine, model->blade);
  (use_avx2() ? avx2::tabulate_induction : plain::tabulate_induction)(model->blade);
  model->longest_step =
      std::min({kLongestTurn / turbine.controller.max_speed, kLongestDecay / air_damping(*model),
                kLongestPhase / plain::highest_frequency(*model)});
  model_ = model;
}

Series Solver::run(const Case& run, const Wind& wind, control::Regulator* regulator) const {
  check(run);
  const double longest = run.longest_step > 0.0 ? run.longest_step : model_->longest_step;
  const double steps_per_sample = std::max(std::ceil(run.output_step / longest - 1e-9), 1.0);
  const double step = run.output_step / steps_per_sample;
  require((run.transient + run.seconds) / step < kMostSteps,
          "the run needs too many steps; check the drivetrain's stiffness and inertia");
  WindPlanes planes(wind, model_->turbine, run);
  const control::OperatingPoint running = running_point(model_->turbine, run, wind);
  Sequencer sequencer(model_->turbine, run, running, regulator);
  const Job job{*model_,
                run,
                planes,
                sequencer,
                starting_point(run, running),
                step,
                static_cast<std::size_t>(steps_per_sample)};
  Series series = use_avx2() ? avx2::integrate(job) : plain::integrate(job);
  require(std::ranges::all_of(series.values, [](float value) { return std::isfinite(value); }),
          "the run diverged: a result is not finite; check the wind");
  return series;
}

}  // namespace windtwin::dynamics
