#pragma once

// One flexible blade. A point at r, moving at v within the blade's frame, which spins at ω, accelerates by
//   ω × (ω × r + 2 v) + ω̇ × r + Σ (∂r/∂q) q̈ − (q̇ᵀ · shortening · q̇) z,
// beside the apex's own. The terms without a freedom's acceleration count as loads. The others are the
// blade's inertia. Both are sums over eight points of mass, one in each lane.

#include "dynamics/kernel/vectors.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

/// A value for each of a blade's modes.
using Modal = std::array<float, kBladeModes>;

/// How a blade lies and moves. Its vectors are in its own frame.
struct BladePose {
  Frame frame;
  Turn pitch;
  Vector velocity;  // of the apex
  Vector spin;      // of the frame
  Vector gravity;
  Vector precession;  // the angular acceleration of a steady spin on a tilting tower
  Modal q;            // the modes' amplitudes
  Modal rate;
};

/// Points of a bent blade, relative to its frame.
struct Bent {
  Vectors place;
  Vectors velocity;
  std::array<Vectors, kBladeModes> by_mode;  // the velocity for a unit rate of each
};

/// Σ row · value over the blade's modes.
WINDTWIN_INLINE Pack over_blade_modes(const std::array<Row, kBladeModes>& rows, const Modal& values) {
  return Pack(rows[0]) * values[0] + Pack(rows[1]) * values[1] + Pack(rows[2]) * values[2];
}

/// `offset` is the points' distance downwind of the pitch axis, which turns with the axis's slope.
WINDTWIN_INLINE Bent bend(const Stations& at, const BladePose& pose, const Pack& offset = 0.0F) {
  Bent bent{.place = {offset, 0.0F, at.radius}, .velocity = {}, .by_mode = {}};
  for (std::size_t k = 0; k < kBladeModes; ++k) {
    const Pack shortening = over_blade_modes(at.shortening[k], pose.q);
    const Pack tipping = offset * at.slope_x[k];
    bent.by_mode[k] = {at.x[k], at.y[k], -(shortening + tipping)};
    bent.place = bent.place + Vectors{at.x[k], at.y[k], -(0.5F * shortening + tipping)} * pose.q[k];
    bent.velocity = bent.velocity + bent.by_mode[k] * pose.rate[k];
  }
  return bent;
}

/// Forces on a blade: their sum and moment about the apex in its frame, and their work on its modes.
template <class T>
struct Loads {
  Vec<T> force{};
  Vec<T> moment{};
  std::array<T, kBladeModes> modal{};
};

WINDTWIN_INLINE void add_forces(const Bent& at, const Vectors& force, Loads<Pack>& loads) {
  loads.force = loads.force + force;
  loads.moment = loads.moment + cross(at.place, force);
  for (std::size_t k = 0; k < kBladeModes; ++k) loads.modal[k] = loads.modal[k] + dot(at.by_mode[k], force);
}

/// The points' acceleration less gravity's, but for what the freedoms' own accelerations add.
WINDTWIN_INLINE Vectors steady_acceleration(const Stations& at, const Bent& bent, const BladePose& pose) {
  const Vectors carried = cross(pose.spin, bent.place) + bent.velocity * 2.0F;
  Vectors acceleration = cross(pose.spin, carried) + cross(pose.precession, bent.place) - pose.gravity;
  for (std::size_t k = 0; k < kBladeModes; ++k) {
    acceleration.z = acceleration.z - over_blade_modes(at.shortening[k], pose.rate) * pose.rate[k];
  }
  return acceleration;
}

/// A blade's inertia about the apex as it is bent now, and all loads that no acceleration of a freedom
/// causes.
struct BladeBody {
  float mass;
  Vector first_moment;
  Frame inertia;                            // a symmetric tensor
  std::array<Vector, kBladeModes> linear;   // the momentum for a unit rate of each mode
  std::array<Vector, kBladeModes> angular;  // and the angular momentum
  Loads<float> loads;

  // For the apex's velocity `move` and the frame's spin `turn`. Accelerations give a force and a moment.
  template <class T>
  [[nodiscard]] WINDTWIN_INLINE Vec<T> momentum(const Vec<T>& move, const Vec<T>& turn) const {
    return move * mass + cross(turn, first_moment);
  }
  template <class T>
  [[nodiscard]] WINDTWIN_INLINE Vec<T> angular_momentum(const Vec<T>& move, const Vec<T>& turn) const {
    return cross(first_moment, move) + inertia.into(turn);
  }
};

/// Sums over the points of mass, and over the lanes of the `air`'s loads. Eight sums cost no more than one,
/// so unrelated ones share a call.
WINDTWIN_INLINE BladeBody weigh(const BladeModel& model, const BladePose& pose, const Loads<Pack>& air) {
  Loads<Pack> loads = air;
  const MassPoints& points = model.whole;
  const Pack mass = points.mass;
  const Bent bent = bend(points.stations, pose);
  add_forces(bent, steady_acceleration(points.stations, bent, pose) * -mass, loads);
  const Vectors r = bent.place;
  const Vectors first = r * mass;

  BladeBody body;
  body.mass = static_cast<float>(model.mass);
  const auto& [force, moment, modal] = loads;
  const Row linear_sums = sums({force.x, force.y, force.z, moment.x, moment.y, moment.z, first.x, first.y});
  const Row square_sums = sums(
      {first.z, first.x * r.x, first.y * r.y, first.z * r.z, first.x * r.y, first.x * r.z, first.y * r.z});
  body.loads.force = vector_at(linear_sums, 0);
  body.loads.moment = vector_at(linear_sums, 3);
  body.first_moment = {linear_sums[6], linear_sums[7], square_sums[0]};
  const auto [xx, yy, zz] = vector_at(square_sums, 1);
  const auto [xy, xz, yz] = vector_at(square_sums, 4);
  body.inertia.x = {yy + zz, -xy, -xz};
  body.inertia.y = {-xy, xx + zz, -yz};
  body.inertia.z = {-xz, -yz, xx + yy};
  for (std::size_t k = 0; k < kBladeModes; ++k) {
    const Vectors linear = bent.by_mode[k] * mass;
    const Vectors angular = cross(r, linear);
    const Row mode_sums = sums({linear.x, linear.y, linear.z, angular.x, angular.y, angular.z, modal[k]});
    body.linear[k] = vector_at(mode_sums, 0);
    body.angular[k] = vector_at(mode_sums, 3);
    body.loads.modal[k] = mode_sums[6];
  }
  return body;
}

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
