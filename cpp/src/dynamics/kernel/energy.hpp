#pragma once

// The structure's energy. Without air and damping it is constant, which tests the equations of motion.

#include "dynamics/kernel/mechanics.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

/// vᵀ A v, over the tower's modes.
inline float quadratic_form(const std::array<Row, kTowerModes>& matrix, const Row& values) {
  return over_modes(over_modes(matrix, values).row(), values);
}

/// Kinetic and elastic, and gravity's from the height of the hub, in J.
inline double energy(const Mechanics& now, const Motion& motion) {
  const Model& model = now.model;
  const TowerModel& tower = model.tower;
  const Drivetrain& drivetrain = model.turbine.drivetrain;
  // The quadratic terms are summed twice over, and halved at the end.
  double twice = quadratic_form(tower.mass, now.sway_rate);
  twice += quadratic_form(tower.stiffness, now.sway);
  twice -= now.gravity * quadratic_form(tower.weight, now.sway);
  twice += drivetrain.hub_inertia * square(motion.rate[kRotor]);
  twice += drivetrain.generator_inertia / drivetrain.gearbox_efficiency * square(motion.rate[kGenerator]);
  twice += drivetrain.stiffness * square(motion.place[kRotor] - motion.place[kGenerator]);

  const double top_height = 0.5 * now.top_move(now.sway).z + tower.top - model.turbine.rotor.hub_height;
  double potential = now.gravity * tower.nacelle_mass * (top_height + now.to_nacelle.z);
  for (std::size_t b = 0; b < kBlades; ++b) {
    const BladePose& pose = now.poses[b];
    const BladeBody& body = now.bodies[b];
    twice += dot(pose.velocity, body.momentum(pose.velocity, pose.spin));
    twice += dot(pose.spin, body.angular_momentum(pose.velocity, pose.spin));
    for (std::size_t k = 0; k < kBladeModes; ++k) {
      const float coupled = dot(body.linear[k], pose.velocity) + dot(body.angular[k], pose.spin);
      twice += pose.rate[k] * (pose.rate[k] + 2.0F * coupled);
      for (std::size_t l = 0; l < kBladeModes; ++l) {
        twice += pose.q[k] * model.blade.stiffness[k][l] * pose.q[l];
      }
    }
    potential +=
        now.gravity * body.mass * (top_height + now.to_apex.z) - dot(pose.gravity, body.first_moment);
  }
  return 0.5 * twice + potential;
}

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
