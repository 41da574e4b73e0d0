#pragma once

// The equations of motion, by Kane's method. The tower's four modes and the rotor's angle are shared by the
// blades, and each blade has three modes of its own. Those have unit mass, so they are eliminated at once,
// which leaves five equations to solve.
//
// The outer frame has the nacelle's heading, and its origin is on the ground under the tower's top. Forces
// and geometry are in single precision, and the state in double.

#include "dynamics/kernel/vectors.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

// The freedoms: the tower's modes, the rotor's angle, the generator's over the gear ratio, and the blades'
// modes.
inline constexpr std::size_t kRotor = kRotorLane;
inline constexpr std::size_t kGenerator = kRotor + 1;
inline constexpr std::size_t kFirstBlade = kGenerator + 1;
inline constexpr std::size_t kFreedoms = kFirstBlade + kBlades * kBladeModes;
using Freedoms = std::array<double, kFreedoms>;
using Modal = std::array<float, kBladeModes>;

struct Motion {
  Freedoms place{}, rate{};
};

/// How a blade lies and moves. Its vectors are in its own frame.
struct BladePose {
  Frame frame;
  Turn pitch;
  Vector velocity, spin;  // of the apex, and of the frame
  Vector gravity;
  Vector precession;  // the angular acceleration of a steady spin on a tilting tower
  Modal q, rate;
};

/// Points of a bent blade, relative to its frame.
struct Bent {
  Vectors place, velocity;
  std::array<Vectors, kBladeModes> by_mode;  // the velocity for a unit rate of each
};

/// `offset` is the points' distance downwind of the pitch axis, which turns with the axis's slope.
WINDTWIN_INLINE Bent bend(const Stations& at, const BladePose& pose, const Pack& offset) {
  Bent bent{{offset, 0.0F, at.radius}, {}, {}};
  for (std::size_t k = 0; k < kBladeModes; ++k) {
    const auto& row = at.shortening[k];
    const Pack shortening = Pack(row[0]) * pose.q[0] + Pack(row[1]) * pose.q[1] + Pack(row[2]) * pose.q[2];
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
  Vec<T> force{}, moment{};
  std::array<T, kBladeModes> modal{};
};

WINDTWIN_INLINE void add_forces(const Bent& at, const Vectors& force, Loads<Pack>& loads) {
  loads.force = loads.force + force;
  loads.moment = loads.moment + cross(at.place, force);
  for (std::size_t k = 0; k < kBladeModes; ++k) loads.modal[k] = loads.modal[k] + dot(at.by_mode[k], force);
}

struct AirLoads {
  std::array<Loads<Pack>, kBlades> blades{};  // still by lane
  Pack drag_x, drag_y;                        // at the tower's points
};

/// The points' acceleration less gravity's, but for what the freedoms' own accelerations add.
WINDTWIN_INLINE Vectors steady_acceleration(const Stations& at, const Bent& bent, const BladePose& pose) {
  const Vectors carried = cross(pose.spin, bent.place) + bent.velocity * 2.0F;
  Vectors acceleration = cross(pose.spin, carried) + cross(pose.precession, bent.place) - pose.gravity;
  for (std::size_t k = 0; k < kBladeModes; ++k) {
    const auto& row = at.shortening[k];
    const Pack rate = Pack(row[0]) * pose.rate[0] + Pack(row[1]) * pose.rate[1] + Pack(row[2]) * pose.rate[2];
    acceleration.z = acceleration.z - rate * pose.rate[k];
  }
  return acceleration;
}

/// A blade's inertia about the apex as it is bent now, and all loads that no acceleration of a freedom
/// causes.
struct BladeBody {
  float mass;
  Vector first_moment;
  Frame inertia;                                    // a symmetric tensor
  std::array<Vector, kBladeModes> linear, angular;  // the momentum for a unit rate of each mode
  Loads<float> loads;

  template <class T>
  [[nodiscard]] WINDTWIN_INLINE Vec<T> momentum(const Vec<T>& move, const Vec<T>& turn) const {
    return move * mass + cross(turn, first_moment);
  }
  template <class T>
  [[nodiscard]] WINDTWIN_INLINE Vec<T> angular_momentum(const Vec<T>& move, const Vec<T>& turn) const {
    return cross(first_moment, move) + inertia.into(turn);
  }
};

WINDTWIN_INLINE BladeBody weigh(const BladeModel& model, const BladePose& pose, const Loads<Pack>& air) {
  Loads<Pack> loads = air;
  const MassPoints& points = model.whole;
  const Pack mass = points.mass;
  const Bent bent = bend(points.stations, pose, 0.0F);
  add_forces(bent, steady_acceleration(points.stations, bent, pose) * -mass, loads);
  const Vectors p = bent.place;
  const Vectors first = p * mass;

  BladeBody body;
  body.mass = static_cast<float>(model.mass);
  const auto& [force, moment, modal] = loads;
  const Row a = sums({force.x, force.y, force.z, moment.x, moment.y, moment.z, first.x, first.y});
  const Row b = sums({first.z, first.x * p.x, first.y * p.y, first.z * p.z, first.x * p.y, first.x * p.z,
                      first.y * p.z, 0.0F});
  body.loads.force = {a[0], a[1], a[2]};
  body.loads.moment = {a[3], a[4], a[5]};
  body.first_moment = {a[6], a[7], b[0]};
  body.inertia = {{b[2] + b[3], -b[4], -b[5]}, {-b[4], b[1] + b[3], -b[6]}, {-b[5], -b[6], b[1] + b[2]}};
  for (std::size_t k = 0; k < kBladeModes; ++k) {
    const Vectors linear = bent.by_mode[k] * mass;
    const Vectors angular = cross(p, linear);
    const Row c = sums({linear.x, linear.y, linear.z, angular.x, angular.y, angular.z, modal[k], 0.0F});
    body.linear[k] = {c[0], c[1], c[2]};
    body.angular[k] = {c[3], c[4], c[5]};
    body.loads.modal[k] = c[6];
  }
  return body;
}

/// Solves the symmetric equations whose rows these are.
inline Row solve(const std::array<Pack, kSharedFreedoms>& rows, const Pack& right) {
  Square<float, kSharedFreedoms> a;
  for (std::size_t i = 0; i < kSharedFreedoms; ++i) {
    const Row row = rows[i].row();
    for (std::size_t j = 0; j < kSharedFreedoms; ++j) a[i][j] = row[j];
  }
  Row x = right.row();
  for (std::size_t k = 0; k < kSharedFreedoms; ++k) {
    const float per_pivot = 1.0F / a[k][k];
    for (std::size_t i = k + 1; i < kSharedFreedoms; ++i) {
      const float factor = a[k][i] * per_pivot;
      for (std::size_t j = i; j < kSharedFreedoms; ++j) a[i][j] -= factor * a[k][j];
      x[i] -= factor * x[k];
      a[k][i] = factor;
    }
    x[k] *= per_pivot;
  }
  for (std::size_t k = kSharedFreedoms; k-- > 0;) {
    for (std::size_t j = k + 1; j < kSharedFreedoms; ++j) x[k] -= a[k][j] * x[j];
  }
  return x;
}

/// Σ row · value over the tower's modes.
WINDTWIN_INLINE float over_modes(const Row& row, const Row& values) {
  return (row[0] * values[0] + row[1] * values[1]) + (row[2] * values[2] + row[3] * values[3]);
}

WINDTWIN_INLINE Pack over_modes(const std::array<Row, kTowerModes>& rows, const Row& values) {
  return (Pack(rows[0]) * values[0] + Pack(rows[1]) * values[1]) +
         (Pack(rows[2]) * values[2] + Pack(rows[3]) * values[3]);
}

/// A force, and its moment about some point.
struct Wrench {
  Vector force, moment;
};

class Mechanics {
 public:
  /// Verlet's method runs a mode's frequency high by (ω · step)² / 24. Adding step² / 12 of its stiffness to
  /// its mass cancels that, and leaves static deflections as they are. A `step` of 0 adds none.
  Mechanics(const Model& turbine, const Case& run, double step)
      : model(turbine),
        gravity(static_cast<float>(run.gravity)),
        tilt_(Turn::of(model.turbine.rotor.shaft_tilt)),
        cone_(Turn::of(-model.turbine.rotor.precone)),
        parked_(run.state == State::kParked),
        tower_mass_(model.tower.mass) {
    const auto share = static_cast<float>(step * step / 12.0);
    for (std::size_t j = 0; j < kTowerModes; ++j) tower_mass_[j][j] += share * model.tower.stiffness[j][j];
    for (std::size_t k = 0; k < kBladeModes; ++k)
      per_mass_[k] = 1.0F / (1.0F + share * model.blade.stiffness[k][k]);
  }

  /// Places all parts.
  void move(const Motion& motion, const std::array<double, kBlades>& pitch) {
    motion_ = motion;
    const TowerModel& tower = model.tower;
    for (std::size_t j = 0; j < kTowerModes; ++j) {
      sway[j] = static_cast<float>(motion.place[j]);
      sway_rate[j] = static_cast<float>(motion.rate[j]);
    }
    sinking_ = over_modes(tower.shortening, sway).row();
    const float rx = over_modes(tower.about_x, sway);
    const float ry = over_modes(tower.about_y, sway);
    top = {{1.0F - 0.5F * ry * ry, 0.5F * rx * ry, -ry},
           {0.5F * rx * ry, 1.0F - 0.5F * rx * rx, rx},
           {ry, -rx, 1.0F - 0.5F * (rx * rx + ry * ry)}};
    top_place = {over_modes(tower.x, sway), over_modes(tower.y, sway),
                 static_cast<float>(tower.top) - 0.5F * over_modes(sinking_, sway)};
    to_apex = top.out_of(Vector{static_cast<float>(-model.turbine.tower.overhang), 0.0F,
                                static_cast<float>(model.turbine.rotor.hub_height - tower.top)});
    const auto& centre = tower.nacelle_centre;
    to_nacelle = top.out_of(
        Vector{static_cast<float>(centre[0]), static_cast<float>(centre[1]), static_cast<float>(centre[2])});
    shaft = top.about_y(tilt_);

    const Vector top_spin = top_turn(sway_rate);
    const Vector rotor_spin = shaft.x * static_cast<float>(motion.rate[kRotor]);
    apex_velocity = top_move(sway_rate) + cross(top_spin, to_apex);
    const double turned =
        motion.place[kRotor] - 2.0 * kPi * std::floor(motion.place[kRotor] / (2.0 * kPi) + 0.5);
    const auto [cosines, sines] =
        cos_and_sin(Row{{static_cast<float>(pitch[0]), static_cast<float>(pitch[1]),
                         static_cast<float>(pitch[2]), static_cast<float>(turned)}});
    azimuth = {cosines[kBlades], sines[kBlades]};
    constexpr Turn kThird{-0.5F, 0.8660254F};
    const std::array<Turn, kBlades> azimuths{azimuth, azimuth + kThird, azimuth + -kThird};
    for (std::size_t b = 0; b < kBlades; ++b) {
      BladePose& pose = poses[b];
      pose.pitch = {cosines[b], sines[b]};
      pose.frame = shaft.about_x(azimuths[b]).about_y(cone_).about_z(-pose.pitch);
      pose.velocity = pose.frame.into(apex_velocity);
      pose.spin = pose.frame.into(top_spin + rotor_spin);
      pose.gravity = Vector{pose.frame.x.z, pose.frame.y.z, pose.frame.z.z} * -gravity;
      pose.precession = pose.frame.into(cross(top_spin, rotor_spin));
      for (std::size_t k = 0; k < kBladeModes; ++k) {
        pose.q[k] = static_cast<float>(motion.place[kFirstBlade + kBladeModes * b + k]);
        pose.rate[k] = static_cast<float>(motion.rate[kFirstBlade + kBladeModes * b + k]);
      }
    }
    pitches = pitch;
  }

  /// Under the air's loads, the generator's `torque`, and an `extra_damping` in 1/s on every mode.
  Freedoms accelerate(const AirLoads& air, double torque, double extra_damping) {
    const TowerModel& tower = model.tower;
    const Drivetrain& drivetrain = model.turbine.drivetrain;
    const auto extra = static_cast<float>(extra_damping);
    constexpr Row kRotorOnly{{0.0F, 0.0F, 0.0F, 0.0F, 1.0F}};

    // By lane: how the apex moves and the hub turns for a unit rate of each shared freedom.
    const Vectors top_turns{tower.about_x, tower.about_y, 0.0F};
    const Vectors moves = Vectors{tower.x, tower.y, -Pack(sinking_)} + cross(top_turns, to_apex);
    const Vectors turns = top_turns + shaft.x * Pack(kRotorOnly);

    const bool rigid = drivetrain.stiffness <= 0.0;
    shaft_torque_ = torque;
    if (!rigid) {
      shaft_torque_ = drivetrain.stiffness * (motion_.place[kRotor] - motion_.place[kGenerator]) +
                      drivetrain.damping * (motion_.rate[kRotor] - motion_.rate[kGenerator]);
    }
    const double generator_inertia = drivetrain.generator_inertia / drivetrain.gearbox_efficiency;
    std::array<Pack, kSharedFreedoms> rows;
    for (std::size_t j = 0; j < kTowerModes; ++j) rows[j] = tower_mass_[j];
    rows[kRotor] =
        Pack(kRotorOnly) * static_cast<float>(drivetrain.hub_inertia + (rigid ? generator_inertia : 0.0));

    const auto& shape = tower.drag_shape;
    Pack forces = sums({air.drag_x * shape[0], air.drag_x * shape[1], air.drag_y * shape[2],
                        air.drag_y * shape[3], 0.0F, 0.0F, 0.0F, 0.0F});
    const Pack nacelle_rises = cross(top_turns, to_nacelle).z - sinking_;
    forces = forces + gravity * (over_modes(tower.weight, sway) -
                                 static_cast<float>(tower.nacelle_mass) * nacelle_rises);
    forces = forces - over_modes(tower.stiffness, sway) - over_modes(tower.damping, sway_rate) -
             extra * Pack(sway_rate);
    forces = forces - Pack(kRotorOnly) * static_cast<float>(shaft_torque_);

    std::array<std::array<Row, kBladeModes>, kBlades> coupling;
    std::array<Modal, kBlades> modal_forces;
    for (std::size_t b = 0; b < kBlades; ++b) bodies[b] = weigh(model.blade, poses[b], air.blades[b]);
    for (std::size_t b = 0; b < kBlades; ++b) {
      const BladePose& pose = poses[b];
      const BladeBody& body = bodies[b];
      const Vectors move = pose.frame.into(moves);
      const Vectors turn = pose.frame.into(turns);
      const Vectors linear = body.momentum(move, turn);
      const Vectors angular = body.angular_momentum(move, turn);
      const std::array<Row, 6> parts{move.x.row(), move.y.row(), move.z.row(),
                                     turn.x.row(), turn.y.row(), turn.z.row()};
      for (std::size_t j = 0; j < kSharedFreedoms; ++j) {
        rows[j] = rows[j] + dot(linear, Vector{parts[0][j], parts[1][j], parts[2][j]}) +
                  dot(angular, Vector{parts[3][j], parts[4][j], parts[5][j]});
      }
      forces = forces + dot(move, body.loads.force) + dot(turn, body.loads.moment);
      for (std::size_t k = 0; k < kBladeModes; ++k) {
        float force = body.loads.modal[k] - extra * pose.rate[k];
        for (std::size_t l = 0; l < kBladeModes; ++l) {
          force -= model.blade.stiffness[k][l] * pose.q[l] + model.blade.damping[k][l] * pose.rate[l];
        }
        const Pack coupled = dot(move, body.linear[k]) + dot(turn, body.angular[k]);
        modal_forces[b][k] = force * per_mass_[k];
        coupling[b][k] = (coupled * per_mass_[k]).row();
        forces = forces - coupled * modal_forces[b][k];
        for (std::size_t j = 0; j < kSharedFreedoms; ++j) rows[j] = rows[j] - coupled * coupling[b][k][j];
      }
    }
    if (parked_) rows[kRotor] = rows[kRotor] + Pack(kRotorOnly) * kBrake;
    shared = solve(rows, forces);

    Freedoms acceleration{};
    for (std::size_t j = 0; j < kSharedFreedoms; ++j) acceleration[j] = shared[j];
    acceleration[kGenerator] =
        rigid || parked_ ? shared[kRotor] : (shaft_torque_ - torque) / generator_inertia;
    for (std::size_t b = 0; b < kBlades; ++b) {
      for (std::size_t k = 0; k < kBladeModes; ++k) {
        const Row& coupled = coupling[b][k];
        flexing[b][k] = modal_forces[b][k] - over_modes(coupled, shared) - coupled[kRotor] * shared[kRotor];
        acceleration[kFirstBlade + kBladeModes * b + k] = flexing[b][k];
      }
    }
    return acceleration;
  }

  /// The top's displacement and rotation for these amplitudes of the tower's modes, or their rates.
  [[nodiscard]] Vector top_move(const Row& modes) const {
    return {over_modes(model.tower.x, modes), over_modes(model.tower.y, modes), -over_modes(sinking_, modes)};
  }
  [[nodiscard]] Vector top_turn(const Row& modes) const {
    return {over_modes(model.tower.about_x, modes), over_modes(model.tower.about_y, modes), 0.0F};
  }

  // These hold after `accelerate`.
  [[nodiscard]] Vector apex_acceleration() const {
    return top_move(shared) + cross(top_turn(shared), to_apex);
  }
  [[nodiscard]] Vector hub_acceleration() const { return top_turn(shared) + shaft.x * shared[kRotor]; }

  /// What each blade puts on the hub, about the apex and in its own frame.
  [[nodiscard]] std::array<Wrench, kBlades> blade_loads() const {
    const Vector linear = apex_acceleration();
    const Vector angular = hub_acceleration();
    std::array<Wrench, kBlades> loads;
    for (std::size_t b = 0; b < kBlades; ++b) {
      const BladeBody& body = bodies[b];
      const Vector move = poses[b].frame.into(linear);
      const Vector turn = poses[b].frame.into(angular);
      loads[b] = {body.loads.force - body.momentum(move, turn),
                  body.loads.moment - body.angular_momentum(move, turn)};
      for (std::size_t k = 0; k < kBladeModes; ++k) {
        loads[b].force = loads[b].force - body.linear[k] * flexing[b][k];
        loads[b].moment = loads[b].moment - body.angular[k] * flexing[b][k];
      }
    }
    return loads;
  }

  /// In the blade's frame.
  [[nodiscard]] Vector root_moment(const Wrench& loads) const {
    return loads.moment -
           cross(Vector{0.0F, 0.0F, static_cast<float>(model.turbine.rotor.hub_radius)}, loads.force);
  }

  const Model& model;
  const float gravity;
  Row sway{}, sway_rate{};  // the tower's modes
  Frame top{}, shaft{};     // neither turns with the rotor
  Turn azimuth{};
  std::array<double, kBlades> pitches{};
  Vector top_place{}, to_apex{}, to_nacelle{}, apex_velocity{};
  std::array<BladePose, kBlades> poses{};
  std::array<BladeBody, kBlades> bodies{};
  Row shared{};                          // the shared freedoms' accelerations
  std::array<Modal, kBlades> flexing{};  // the blades' modes'

 private:
  static constexpr float kBrake = 1e25F;  // kg m²: an inertia that no torque moves
  const Turn tilt_, cone_;
  const bool parked_;
  std::array<Row, kTowerModes> tower_mass_;
  Modal per_mass_{};  // of the blade's modes
  Motion motion_;
  Row sinking_{};  // how fast the top sinks for a unit rate of each mode
  double shaft_torque_ = 0.0;
};

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
