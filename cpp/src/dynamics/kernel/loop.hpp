#pragma once

// The time loop. It is the velocity form of Verlet's method, with the velocity extrapolated for the forces:
//   x′ = x + h (v + ½ h a),   a′ = a(x′, v + h a),   v′ = v + ½ h (a + a′).
// That is one evaluation a step, second order, and fourth order in the modes' frequencies. The controller
// reads the state at the end of each step, and its demands hold through the next.

#include "dynamics/kernel/channels.hpp"
#include "dynamics/kernel/energy.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

inline constexpr double kSettlingDamping = 1.0;  // 1/s, which ends the start's ringing within seconds

// Beyond these the model's small deflections have no meaning, and a run has diverged.
inline constexpr double kMostFlexure = 0.4;  // of the blade's length
inline constexpr double kMostSway = 0.1;     // of the tower's height
inline constexpr double kMostSpeed = 2.0;    // of the top speed

/// The shaft starts twisted under its torque, and all else as the case says.
inline Motion first_motion(const Job& job) {
  const Model& model = job.model;
  const Drivetrain& drivetrain = model.turbine.drivetrain;
  Motion motion;
  motion.place[kRotor] = job.run.azimuth;
  motion.place[kGenerator] = job.run.azimuth;
  if (drivetrain.stiffness > 0.0) motion.place[kGenerator] -= job.start.loads.torque / drivetrain.stiffness;
  motion.rate[kRotor] = job.start.speed;
  motion.rate[kGenerator] = job.start.speed;

  // A mode that is rigid has no shape, and cannot be displaced.
  const float unit_fore_aft = model.tower.x[kFirstForeAft];
  const float unit_side_side = model.tower.y[kFirstSideSide];
  if (unit_fore_aft != 0.0F) motion.place[kFirstForeAft] = job.run.sway[0] / unit_fore_aft;
  if (unit_side_side != 0.0F) motion.place[kFirstSideSide] = job.run.sway[1] / unit_side_side;
  const auto& [flap, edge] = model.blade.unit_flexure;
  for (std::size_t b = 0; b < kBlades; ++b) {
    for (std::size_t k = 0; k < kBladeModes; ++k) {
      motion.place[blade_freedom(b, k)] = job.run.flexure[0] * flap[k] + job.run.flexure[1] * edge[k];
    }
  }
  return motion;
}

WINDTWIN_INLINE float squared_tip_deflection(const Stations& marks, const BladePose& pose) {
  float x = 0.0F;
  float y = 0.0F;
  for (std::size_t k = 0; k < kBladeModes; ++k) {
    x += marks.x[k][kTipLane] * pose.q[k];
    y += marks.y[k][kTipLane] * pose.q[k];
  }
  return x * x + y * y;
}

/// What has left its bounds, or null. Each test is written so that a value that is no number fails it.
WINDTWIN_INLINE const char* divergence(const Mechanics& now, const Motion& motion) {
  const Turbine& turbine = now.model.turbine;
  const double squared_limit = square(kMostFlexure * turbine.rotor.span.back());
  for (const BladePose& pose : now.poses) {
    const bool bounded = squared_tip_deflection(now.model.blade.marks, pose) < squared_limit;
    if (!bounded) return "a blade's deflection grew without bound";
  }
  const float sway = std::abs(now.top_place.x) + std::abs(now.top_place.y);
  if (!(sway < kMostSway * now.model.tower.top)) return "the tower's sway grew without bound";
  const double speed = std::abs(motion.rate[kRotor]);
  if (!(speed < kMostSpeed * turbine.controller.max_speed)) return "the rotor's speed ran away";
  return nullptr;
}

inline void require_bounded(const Mechanics& now, const Motion& motion, double time) {
  const char* cause = divergence(now, motion);
  if (cause == nullptr) return;
  throw InputError("the run diverged at " + rounded(time) + " s: " + cause +
                   "; check the wind, the structure's stiffness and the controller's gains");
}

/// The state of one run.
class Integration {
 public:
  explicit Integration(const Job& job)
      : mechanics_(job.model, job.run, job.step),
        air_(job.model, job.run, job.wind, job.step),
        job_(job),
        yaw_(Turn::of(job.run.yaw)),
        middle_twist_(Turn::of(job.model.blade.middle_twist)),
        motion_(first_motion(job)) {
    readings_.step = job.step;
    readings_.yaw_error = job.run.yaw;
    readings_.pitch.fill(job.start.pitch);
    readings_.torque = job.start.loads.torque;
  }

  /// Moves on to step `n` from the one before. Step 0 only finds the accelerations at the start.
  WINDTWIN_INLINE void advance(std::size_t n) {
    const double step = job_.step;
    const double time = static_cast<double>(n) * step;
    if (n > 0) {
      for (std::size_t i = 0; i < kFreedoms; ++i) {
        motion_.place[i] += step * (motion_.rate[i] + 0.5 * step * acceleration_[i]);
        motion_.rate[i] += step * acceleration_[i];
      }
    }
    const Freedoms next = accelerations_at(time);
    if (n > 0) {
      for (std::size_t i = 0; i < kFreedoms; ++i)
        motion_.rate[i] += 0.5 * step * (next[i] - acceleration_[i]);
    }
    acceleration_ = next;
    take_readings(time);
  }

  WINDTWIN_INLINE void record(Recorder out) {
    record_operation(job_.model, air_, readings_, job_.run.yaw, out);
    const Wrench rotor = record_rotor(mechanics_, air_, middle_twist_, out);
    record_tower(mechanics_, air_, rotor, yaw_, out);
    if (job_.run.energy) {
      mechanics_.move(motion_, readings_.pitch);  // with the corrected velocities
      out.put({"Energy"}, "kJ", kToKilo * energy(mechanics_, motion_));
    }
  }

  WINDTWIN_INLINE void regulate() {
    const control::Demands demands = job_.sequencer.update(readings_);
    readings_.pitch = demands.pitch;
    readings_.torque = demands.torque;
  }

 private:
  WINDTWIN_INLINE Freedoms accelerations_at(double time) {
    job_.wind.advance(time);
    mechanics_.move(motion_, readings_.pitch);
    require_bounded(mechanics_, motion_, time);
    air_.update(mechanics_, motion_.rate[kRotor]);
    const bool settling = job_.run.settle && time < 0.5 * job_.run.transient;
    return mechanics_.accelerate(air_.loads, readings_.torque, settling ? kSettlingDamping : 0.0);
  }

  WINDTWIN_INLINE void take_readings(double time) {
    const double revolutions = std::floor(motion_.place[kRotor] / (2.0 * kPi));
    readings_.time = time;
    readings_.azimuth = motion_.place[kRotor] - 2.0 * kPi * revolutions;
    readings_.rotor_speed = motion_.rate[kRotor];
    readings_.generator_speed = motion_.rate[kGenerator];
    readings_.hub_wind = air_.hub_wind.x;
    const std::array<Wrench, kBlades> loads = mechanics_.blade_loads();
    for (std::size_t b = 0; b < kBlades; ++b) {
      const Turn unpitch = -mechanics_.poses[b].pitch;
      readings_.root_moment[b] = unpitch(mechanics_.root_moment(loads[b])).y;
    }
    const Vector top_acceleration = mechanics_.top_move(mechanics_.shared);
    readings_.top_acceleration = {top_acceleration.x, top_acceleration.y};
  }

  Mechanics mechanics_;
  Air air_;
  const Job& job_;
  const Turn yaw_;
  const Turn middle_twist_;
  Motion motion_;
  Freedoms acceleration_{};
  control::Readings readings_;  // its pitch and torque are the last demands
};

inline Series run_loop(const Job& job) {
  const Case& run = job.run;
  const auto skipped = static_cast<std::size_t>(std::lround(run.transient / run.output_step));
  Series series;
  series.start = static_cast<double>(skipped) * run.output_step;
  series.step = run.output_step;
  series.integration_step = job.step;
  series.samples = static_cast<std::size_t>(std::lround(run.seconds / run.output_step)) + 1;

  Integration integration(job);
  std::size_t sample = 0;
  for (std::size_t n = 0; sample < series.samples; ++n) {
    integration.advance(n);
    if (n == (skipped + sample) * job.steps_per_sample) {
      integration.record(Recorder(series, sample));
      ++sample;
    }
    integration.regulate();
  }
  return series;
}

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
