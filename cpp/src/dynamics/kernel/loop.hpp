#pragma once

// The time loop. It is the velocity form of Verlet's method, with the velocity extrapolated for the forces:
// one evaluation a step, second order, and fourth order in the modes' frequencies.

#include "dynamics/kernel/channels.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

inline constexpr double kSettlingDamping = 1.0;  // 1/s
// Beyond these the model's small deflections have no meaning, and a run has diverged.
inline constexpr double kMostFlexure = 0.4;  // of the blade's length
inline constexpr double kMostSway = 0.1;     // of the tower's height
inline constexpr double kMostSpeed = 2.0;    // of the top speed

inline Motion first_motion(const Job& job) {
  const Model& model = job.model;
  const Drivetrain& drivetrain = model.turbine.drivetrain;
  Motion motion;
  motion.place[kRotor] = job.run.azimuth;
  motion.place[kGenerator] = job.run.azimuth;
  if (drivetrain.stiffness > 0.0) motion.place[kGenerator] -= job.start.loads.torque / drivetrain.stiffness;
  motion.rate[kRotor] = job.start.speed;
  motion.rate[kGenerator] = job.start.speed;
  if (model.tower.x[0] != 0.0F) motion.place[0] = job.run.sway[0] / model.tower.x[0];
  if (model.tower.y[2] != 0.0F) motion.place[2] = job.run.sway[1] / model.tower.y[2];
  const auto& [flap, edge] = model.blade.unit_flexure;
  for (std::size_t i = 0; i < kBlades * kBladeModes; ++i) {
    const std::size_t k = i % kBladeModes;
    motion.place[kFirstBlade + i] = job.run.flexure[0] * flap[k] + job.run.flexure[1] * edge[k];
  }
  return motion;
}

/// Each test is written so that a value that is no number fails it.
inline void require_bounded(const Mechanics& now, const Motion& motion, double time) {
  const Turbine& turbine = now.model.turbine;
  const Stations& marks = now.model.blade.marks;
  const char* cause = nullptr;
  if (!(std::abs(motion.rate[kRotor]) < kMostSpeed * turbine.controller.max_speed)) {
    cause = "the rotor's speed ran away";
  }
  if (!(std::abs(now.top_place.x) + std::abs(now.top_place.y) < kMostSway * now.model.tower.top)) {
    cause = "the tower's sway grew without bound";
  }
  for (const BladePose& pose : now.poses) {
    float x = 0.0F;
    float y = 0.0F;
    for (std::size_t k = 0; k < kBladeModes; ++k) {
      x += marks.x[k][0] * pose.q[k];
      y += marks.y[k][0] * pose.q[k];
    }
    if (!(x * x + y * y < square(kMostFlexure * turbine.rotor.span.back())))
      cause = "a blade's deflection grew without bound";
  }
  if (cause == nullptr) return;
  throw InputError("the run diverged at " + rounded(time) + " s: " + cause +
                   "; check the wind, the structure's stiffness and the controller's gains");
}

inline Series run_loop(const Job& job) {
  const Case& run = job.run;
  const double step = job.step;
  const auto skipped = static_cast<std::size_t>(std::lround(run.transient / run.output_step));
  Series series;
  series.start = static_cast<double>(skipped) * run.output_step;
  series.step = run.output_step;
  series.integration_step = step;
  series.samples = static_cast<std::size_t>(std::lround(run.seconds / run.output_step)) + 1;

  Mechanics mechanics(job.model, run, step);
  Air air(job.model, run, job.wind, step);
  const Turn yaw = Turn::of(run.yaw);
  const Turn middle_twist = Turn::of(job.model.blade.middle_twist);
  Motion motion = first_motion(job);
  Freedoms acceleration{};
  control::Readings readings;
  readings.step = step;
  readings.yaw_error = run.yaw;
  readings.pitch.fill(job.start.pitch);
  readings.torque = job.start.loads.torque;

  const std::size_t last = (skipped + series.samples - 1) * job.steps_per_sample;
  for (std::size_t n = 0, sample = 0, due = skipped * job.steps_per_sample; n <= last; ++n) {
    const double time = static_cast<double>(n) * step;
    for (std::size_t i = 0; n > 0 && i < kFreedoms; ++i) {
      motion.place[i] += step * (motion.rate[i] + 0.5 * step * acceleration[i]);
      motion.rate[i] += step * acceleration[i];
    }
    job.wind.advance(time);
    mechanics.move(motion, readings.pitch);
    require_bounded(mechanics, motion, time);
    air.update(mechanics, motion.rate[kRotor]);
    const bool settling = run.settle && time < 0.5 * run.transient;
    const Freedoms next = mechanics.accelerate(air.loads, readings.torque, settling ? kSettlingDamping : 0.0);
    for (std::size_t i = 0; n > 0 && i < kFreedoms; ++i)
      motion.rate[i] += 0.5 * step * (next[i] - acceleration[i]);
    acceleration = next;

    readings.time = time;
    readings.azimuth = motion.place[kRotor] - 2.0 * kPi * std::floor(motion.place[kRotor] / (2.0 * kPi));
    readings.rotor_speed = motion.rate[kRotor];
    readings.generator_speed = motion.rate[kGenerator];
    readings.hub_wind = air.hub_wind.x;
    const std::array<Wrench, kBlades> loads = mechanics.blade_loads();
    for (std::size_t b = 0; b < kBlades; ++b) {
      readings.root_moment[b] = (-mechanics.poses[b].pitch)(mechanics.root_moment(loads[b])).y;
    }
    const Vector top_acceleration = mechanics.top_move(mechanics.shared);
    readings.top_acceleration = {top_acceleration.x, top_acceleration.y};

    if (n == due) {
      Recorder out(series, sample++);
      due += job.steps_per_sample;
      record_operation(job.model, air, readings, run.yaw, out);
      record_tower(mechanics, air, record_rotor(mechanics, air, middle_twist, out), yaw, out);
      if (run.energy) {
        mechanics.move(motion, readings.pitch);  // with the corrected velocities
        out.put({"Energy"}, "kJ", 1e-3 * energy(mechanics, motion));
      }
    }
    const control::Demands demands = job.sequencer.update(readings);
    readings.pitch = demands.pitch;
    readings.torque = demands.torque;
  }
  return series;
}

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
