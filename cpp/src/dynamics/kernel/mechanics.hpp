#pragma once

// The equations of motion, by Kane's method. The tower's four modes and the rotor's angle are the shared
// freedoms s, and each blade has three modes q of its own:
//   M s̈ + Σ Cᵀ q̈ = f   and   C s̈ + q̈ = g.
// The blades' modes have unit mass, so they are eliminated at once, which leaves five equations to solve:
//   (M − Σ Cᵀ C) s̈ = f − Σ Cᵀ g.
//
// The outer frame has the nacelle's heading, and its origin is on the ground under the tower's top. Forces
// and geometry are in single precision, and the state in double.

#include "dynamics/kernel/blade_body.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

// The freedoms: the tower's modes, the rotor's angle, the generator's over the gear ratio, and the blades'
// modes.
inline constexpr std::size_t kRotor = kRotorLane;
inline constexpr std::size_t kGenerator = kRotor + 1;
inline constexpr std::size_t kFirstBlade = kGenerator + 1;
inline constexpr std::size_t kFreedoms = kFirstBlade + kBlades * kBladeModes;
using Freedoms = std::array<double, kFreedoms>;

constexpr std::size_t blade_freedom(std::size_t blade, std::size_t mode) {
  return kFirstBlade + kBladeModes * blade + mode;
}

/// By shared freedom: 1 for the rotor's angle, and 0 for the tower's modes.
inline constexpr Row kRotorOnly{{0.0F, 0.0F, 0.0F, 0.0F, 1.0F}};

struct Motion {
  Freedoms place{};
  Freedoms rate{};
};

struct AirLoads {
  std::array<Loads<Pack>, kBlades> blades{};  // still by lane
  Pack drag_x;                                // at the tower's points
  Pack drag_y;
};

/// A force, and its moment about some point.
struct Wrench {
  Vector force;
  Vector moment;
};

/// The equations of the shared freedoms, with one in each lane.
struct SharedEquations {
  std::array<Pack, kSharedFreedoms> mass;  // symmetric
  Pack forces;
};

/// A blade's own equations, q̈ = g − C s̈.
struct BladeEquations {
  std::array<Row, kBladeModes> coupling;  // C
  Modal forces;                           // g
};

/// By the factors L D Lᵀ. A matrix of mass needs no pivoting.
inline Row solve(const SharedEquations& equations) {
  Square<float, kSharedFreedoms> a;
  for (std::size_t i = 0; i < kSharedFreedoms; ++i) {
    const Row row = equations.mass[i].row();
    for (std::size_t j = 0; j < kSharedFreedoms; ++j) a[i][j] = row[j];
  }
  Row x = equations.forces.row();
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

/// The same for a matrix.
WINDTWIN_INLINE Pack over_modes(const std::array<Row, kTowerModes>& rows, const Row& values) {
  return (Pack(rows[0]) * values[0] + Pack(rows[1]) * values[1]) +
         (Pack(rows[2]) * values[2] + Pack(rows[3]) * values[3]);
}

/// The turbine's structure at one instant. Each step calls `move` and then `accelerate`.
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
    for (std::size_t k = 0; k < kBladeModes; ++k) {
      per_mass_[k] = 1.0F / (1.0F + share * model.blade.stiffness[k][k]);
    }
  }

  /// Places all parts.
  void move(const Motion& motion, const std::array<double, kBlades>& pitch) {
    motion_ = motion;
    move_top(motion);
    move_blades(motion, pitch);
    pitches = pitch;
  }

  /// Under the air's loads, the generator's `torque`, and an `extra_damping` in 1/s on every mode.
  Freedoms accelerate(const AirLoads& air, double torque, double extra_damping) {
    const TowerModel& tower = model.tower;
    const Drivetrain& drivetrain = model.turbine.drivetrain;
    const auto extra = static_cast<float>(extra_damping);

    // By lane: how the apex moves and the hub turns for a unit rate of each shared freedom.
    const Vectors top_turns{tower.about_x, tower.about_y, 0.0F};
    const Vectors moves = Vectors{tower.x, tower.y, -Pack(sinking_)} + cross(top_turns, to_apex);
    const Vectors turns = top_turns + shaft.x * Pack(kRotorOnly);

    // A rigid drivetrain turns the generator with the hub. A flexible one passes only its shaft's torque.
    const bool rigid = drivetrain.stiffness <= 0.0;
    const double shaft_torque = rigid ? torque : spring_torque();
    const double generator_inertia = drivetrain.generator_inertia / drivetrain.gearbox_efficiency;
    const double hub_inertia = drivetrain.hub_inertia + (rigid ? generator_inertia : 0.0);

    SharedEquations equations;
    for (std::size_t j = 0; j < kTowerModes; ++j) equations.mass[j] = tower_mass_[j];
    equations.mass[kRotor] = Pack(kRotorOnly) * static_cast<float>(hub_inertia);
    equations.forces =
        tower_forces(air, top_turns, extra) - Pack(kRotorOnly) * static_cast<float>(shaft_torque);

    std::array<BladeEquations, kBlades> own;
    for (std::size_t b = 0; b < kBlades; ++b) bodies[b] = weigh(model.blade, poses[b], air.blades[b]);
    for (std::size_t b = 0; b < kBlades; ++b) {
      const Vectors move = poses[b].frame.into(moves);
      const Vectors turn = poses[b].frame.into(turns);
      add_as_rigid(bodies[b], move, turn, equations);
      eliminate_modes(b, move, turn, extra, own[b], equations);
    }
    if (parked_) equations.mass[kRotor] = equations.mass[kRotor] + Pack(kRotorOnly) * kBrake;
    shared = solve(equations);

    Freedoms acceleration{};
    for (std::size_t j = 0; j < kSharedFreedoms; ++j) acceleration[j] = shared[j];
    acceleration[kGenerator] =
        rigid || parked_ ? shared[kRotor] : (shaft_torque - torque) / generator_inertia;
    for (std::size_t b = 0; b < kBlades; ++b) {
      for (std::size_t k = 0; k < kBladeModes; ++k) {
        const Row& coupled = own[b].coupling[k];
        flexing[b][k] = own[b].forces[k] - over_modes(coupled, shared) - coupled[kRotor] * shared[kRotor];
        acceleration[blade_freedom(b, k)] = flexing[b][k];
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
      loads[b].force = body.loads.force - body.momentum(move, turn);
      loads[b].moment = body.loads.moment - body.angular_momentum(move, turn);
      for (std::size_t k = 0; k < kBladeModes; ++k) {
        loads[b].force = loads[b].force - body.linear[k] * flexing[b][k];
        loads[b].moment = loads[b].moment - body.angular[k] * flexing[b][k];
      }
    }
    return loads;
  }

  /// In the blade's frame.
  [[nodiscard]] Vector root_moment(const Wrench& loads) const {
    const Vector root{0.0F, 0.0F, static_cast<float>(model.turbine.rotor.hub_radius)};
    return loads.moment - cross(root, loads.force);
  }

  const Model& model;
  const float gravity;

  // What `move` finds.
  Row sway{};  // the amplitudes of the tower's modes
  Row sway_rate{};
  Frame top{};    // of the tower
  Frame shaft{};  // it does not turn with the rotor
  Turn azimuth{};
  std::array<double, kBlades> pitches{};
  Vector top_place{};
  Vector to_apex{};     // from the top
  Vector to_nacelle{};  // from the top to the nacelle's centre of mass
  Vector apex_velocity{};
  std::array<BladePose, kBlades> poses{};

  // What `accelerate` finds.
  std::array<BladeBody, kBlades> bodies{};
  Row shared{};                          // the shared freedoms' accelerations
  std::array<Modal, kBlades> flexing{};  // those of the blades' modes

 private:
  static constexpr float kBrake = 1e25F;  // kg m²: an inertia that no torque moves

  WINDTWIN_INLINE void move_top(const Motion& motion) {
    const TowerModel& tower = model.tower;
    for (std::size_t j = 0; j < kTowerModes; ++j) {
      sway[j] = static_cast<float>(motion.place[j]);
      sway_rate[j] = static_cast<float>(motion.rate[j]);
    }
    sinking_ = over_modes(tower.shortening, sway).row();
    // The top's rotation, to second order in its small angles.
    const float rx = over_modes(tower.about_x, sway);
    const float ry = over_modes(tower.about_y, sway);
    top.x = {1.0F - 0.5F * ry * ry, 0.5F * rx * ry, -ry};
    top.y = {0.5F * rx * ry, 1.0F - 0.5F * rx * rx, rx};
    top.z = {ry, -rx, 1.0F - 0.5F * (rx * rx + ry * ry)};
    top_place.x = over_modes(tower.x, sway);
    top_place.y = over_modes(tower.y, sway);
    top_place.z = static_cast<float>(tower.top) - 0.5F * over_modes(sinking_, sway);

    const double hub_above_top = model.turbine.rotor.hub_height - tower.top;
    to_apex = top.out_of(single({-model.turbine.tower.overhang, 0.0, hub_above_top}));
    to_nacelle = top.out_of(single(tower.nacelle_centre));
    shaft = top.about_y(tilt_);
  }

  WINDTWIN_INLINE void move_blades(const Motion& motion, const std::array<double, kBlades>& pitch) {
    const Vector top_spin = top_turn(sway_rate);
    const Vector rotor_spin = shaft.x * static_cast<float>(motion.rate[kRotor]);
    apex_velocity = top_move(sway_rate) + cross(top_spin, to_apex);

    // One call serves the three pitches and the azimuth, which is first brought within ±π.
    const double revolutions = std::floor(motion.place[kRotor] / (2.0 * kPi) + 0.5);
    const double turned = motion.place[kRotor] - 2.0 * kPi * revolutions;
    const Row angles{{static_cast<float>(pitch[0]), static_cast<float>(pitch[1]),
                      static_cast<float>(pitch[2]), static_cast<float>(turned)}};
    const auto [cosines, sines] = cos_and_sin(angles);
    azimuth = {cosines[kBlades], sines[kBlades]};
    constexpr Turn kThird{.cos = -0.5F, .sin = 0.8660254F};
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
        pose.q[k] = static_cast<float>(motion.place[blade_freedom(b, k)]);
        pose.rate[k] = static_cast<float>(motion.rate[blade_freedom(b, k)]);
      }
    }
  }

  [[nodiscard]] WINDTWIN_INLINE double spring_torque() const {
    const Drivetrain& drivetrain = model.turbine.drivetrain;
    const double twist = motion_.place[kRotor] - motion_.place[kGenerator];
    const double twist_rate = motion_.rate[kRotor] - motion_.rate[kGenerator];
    return drivetrain.stiffness * twist + drivetrain.damping * twist_rate;
  }

  /// All forces on the tower's modes but the blades': drag, weight, stiffness and damping.
  [[nodiscard]] WINDTWIN_INLINE Pack tower_forces(const AirLoads& air, const Vectors& top_turns,
                                                  float extra_damping) const {
    const TowerModel& tower = model.tower;
    const auto& shape = tower.drag_shape;
    const Pack drag =
        sums({air.drag_x * shape[0], air.drag_x * shape[1], air.drag_y * shape[2], air.drag_y * shape[3]});
    const Pack nacelle_rises = cross(top_turns, to_nacelle).z - sinking_;
    const Pack weight =
        gravity * (over_modes(tower.weight, sway) - static_cast<float>(tower.nacelle_mass) * nacelle_rises);
    const Pack elastic = over_modes(tower.stiffness, sway);
    const Pack damping = over_modes(tower.damping, sway_rate);
    return drag + weight - elastic - damping - extra_damping * Pack(sway_rate);
  }

  /// Adds a blade to M and f. `move` and `turn` are in its frame, for a unit rate of each shared freedom.
  static WINDTWIN_INLINE void add_as_rigid(const BladeBody& body, const Vectors& move, const Vectors& turn,
                                           SharedEquations& equations) {
    const Vectors linear = body.momentum(move, turn);
    const Vectors angular = body.angular_momentum(move, turn);
    const Vec<Row> moves = rows_of(move);
    const Vec<Row> turns = rows_of(turn);
    for (std::size_t j = 0; j < kSharedFreedoms; ++j) {
      equations.mass[j] =
          equations.mass[j] + dot(linear, in_lane(moves, j)) + dot(angular, in_lane(turns, j));
    }
    equations.forces = equations.forces + dot(move, body.loads.force) + dot(turn, body.loads.moment);
  }

  /// Finds blade b's `own` equations, and takes Cᵀ C and Cᵀ g from the shared ones.
  WINDTWIN_INLINE void eliminate_modes(std::size_t b, const Vectors& move, const Vectors& turn,
                                       float extra_damping, BladeEquations& own,
                                       SharedEquations& equations) const {
    const BladePose& pose = poses[b];
    const BladeBody& body = bodies[b];
    for (std::size_t k = 0; k < kBladeModes; ++k) {
      float force = body.loads.modal[k] - extra_damping * pose.rate[k];
      for (std::size_t l = 0; l < kBladeModes; ++l) {
        force -= model.blade.stiffness[k][l] * pose.q[l] + model.blade.damping[k][l] * pose.rate[l];
      }
      const Pack coupled = dot(move, body.linear[k]) + dot(turn, body.angular[k]);
      own.forces[k] = force * per_mass_[k];
      own.coupling[k] = (coupled * per_mass_[k]).row();
      equations.forces = equations.forces - coupled * own.forces[k];
      for (std::size_t j = 0; j < kSharedFreedoms; ++j) {
        equations.mass[j] = equations.mass[j] - coupled * own.coupling[k][j];
      }
    }
  }

  const Turn tilt_;
  const Turn cone_;
  const bool parked_;
  std::array<Row, kTowerModes> tower_mass_;
  Modal per_mass_{};  // of the blade's modes: nearly 1
  Motion motion_;
  Row sinking_{};  // how fast the top sinks for a unit rate of each mode
};

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
