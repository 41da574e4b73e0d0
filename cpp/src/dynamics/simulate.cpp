// Chooses a run's step and its start, and hands it to the time loop.
//
// The step is the least of three: one that resolves the rotor's turn, and two that keep the explicit loop
// stable, under the structure's highest frequency and under the air's strongest damping.

#include "windtwin/dynamics/simulate.hpp"

#include "dynamics/checks.hpp"
#include "dynamics/job.hpp"

namespace windtwin::dynamics {
namespace {

// The loop is stable while ω · step < 2 and damping rate · step < 1. These keep inside both.
constexpr double kLongestPhase = 1.2;           // rad, of the quickest mode in one step
constexpr double kLongestDecay = 0.8;           // the damping rate times the step
constexpr double kLongestTurn = 4.0 * kDegree;  // of the rotor in one step, so that the tower's passage shows

// The air damps most on a fast rotor on a cold day.
constexpr double kOverspeed = 1.2;  // of top speed
constexpr double kDenseAir = 1.35;  // kg/m³

constexpr double kMostSteps = 2e8;      // minutes of computing; only a wrong stiffness or inertia needs more
constexpr double kStepRounding = 1e-9;  // so that a step which divides the output step is not shortened

/// The quickest decay that lift, at a slope of 2π, can give a blade's mode, in 1/s.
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

double stable_step(const Model& model) {
  const double for_turning = kLongestTurn / model.turbine.controller.max_speed;
  const double for_damping = kLongestDecay / air_damping(model);
  const double for_vibration = kLongestPhase / plain::highest_frequency(model);
  return std::min({for_turning, for_damping, for_vibration});
}

/// Where the turbine would run in the mean wind. One that only idles needs none.
control::OperatingPoint running_point(const Turbine& turbine, const Case& run, const Wind& wind) {
  if (never_runs(run)) return {};
  require(wind.speed > 0.0 && run.density > 0.0, "a running turbine needs wind and air");
  require(run.power_share > 0.0 && run.power_share <= 1.0,
          "a derated power must be positive, and at most rated");
  control::Controller derated = turbine.controller;
  derated.rated_power *= run.power_share;
  const aero::Air air{.density = run.density, .shear = wind.shear, .yaw = run.yaw};
  control::OperatingPoint point =
      control::steady_curve(turbine.rotor, air, derated, std::array{wind.speed}, /*threads=*/1)[0];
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
  const auto channel = static_cast<std::size_t>(found - channels.begin());
  return std::span(values).subspan(channel * samples, samples);
}

Solver::Solver(const Turbine& turbine) {
  check_turbine(turbine);
  const auto model = std::make_shared<Model>();
  model->turbine = turbine;
  model->blade = reduce_blade(turbine);
  model->tower = reduce_tower(turbine, model->blade);
  if (use_avx2()) {
    avx2::tabulate_induction(model->blade);
  } else {
    plain::tabulate_induction(model->blade);
  }
  model->longest_step = stable_step(*model);
  model_ = model;
}

Series Solver::run(const Case& run, const Wind& wind, control::Regulator* regulator) const {
  check_case(run);
  // A whole number of steps makes one output step, so that no sample is interpolated.
  const double longest = run.longest_step > 0.0 ? run.longest_step : model_->longest_step;
  const double steps_per_sample = std::max(std::ceil(run.output_step / longest - kStepRounding), 1.0);
  const double step = run.output_step / steps_per_sample;
  require((run.transient + run.seconds) / step < kMostSteps,
          "the run needs too many steps; check the drivetrain's stiffness and inertia");

  WindPlanes planes(wind, model_->turbine, run);
  const control::OperatingPoint running = running_point(model_->turbine, run, wind);
  Sequencer sequencer(model_->turbine, run, running, regulator);
  const Job job{.model = *model_,
                .run = run,
                .wind = planes,
                .sequencer = sequencer,
                .start = starting_point(run, running),
                .step = step,
                .steps_per_sample = static_cast<std::size_t>(steps_per_sample)};
  Series series = use_avx2() ? avx2::integrate(job) : plain::integrate(job);
  require(std::ranges::all_of(series.values, [](float value) { return std::isfinite(value); }),
          "the run diverged: a result is not finite; check the wind");
  return series;
}

}  // namespace windtwin::dynamics
