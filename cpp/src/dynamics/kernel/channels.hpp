#pragma once

// The record. Loads are sums of all forces beyond a section, inertial ones too. Each channel has the name,
// frame, unit and sign that ElastoDyn, AeroDyn or ServoDyn gives it; the tower's do not yaw.

#include "dynamics/kernel/air.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

/// Writes one sample of each channel in turn. On the first sample, it also lists them.
class Recorder {
 public:
  /// A name is `head`, then `number` unless that is 0, then `tail`.
  struct Name {
    const char* head;
    std::size_t number = 0;
    const char* tail = "";
  };

  Recorder(Series& series, std::size_t sample) : series_(series), sample_(sample), next_(sample) {}

  WINDTWIN_INLINE void put(const Name& name, const char* unit, double value) {
    if (sample_ == 0) list(name, unit);
    series_.values[next_] = static_cast<float>(value);
    next_ += series_.samples;
  }
  WINDTWIN_INLINE void force(const Name& name, double newtons) { put(name, "kN", 1e-3 * newtons); }
  WINDTWIN_INLINE void moment(const Name& name, double newton_metres) {
    put(name, "kN-m", 1e-3 * newton_metres);
  }

 private:
  void list(const Name& name, const char* unit) {
    const std::string number = name.number > 0 ? std::to_string(name.number) : "";
    series_.channels.push_back({name.head + number + name.tail, unit});
    series_.values.resize(series_.channels.size() * series_.samples);
  }

  Series& series_;
  std::size_t sample_, next_;
};

inline constexpr double kPerDegree = 1.0 / kDegree;
inline constexpr double kRpm = 30.0 / kPi;

inline void record_operation(const Model& model, const Air& air, const control::Readings& now, double yaw,
                             Recorder& out) {
  const Drivetrain& drivetrain = model.turbine.drivetrain;
  out.put({"Wind1VelX"}, "m/s", air.hub_wind.x);
  out.put({"Wind1VelY"}, "m/s", air.hub_wind.y);
  out.put({"Wind1VelZ"}, "m/s", air.hub_wind.z);
  out.put({"Azimuth"}, "deg", now.azimuth * kPerDegree);
  for (std::size_t b = 0; b < kBlades; ++b) out.put({"BldPitch", b + 1}, "deg", now.pitch[b] * kPerDegree);
  out.put({"RotSpeed"}, "rpm", now.rotor_speed * kRpm);
  out.put({"GenSpeed"}, "rpm", now.generator_speed * drivetrain.gear_ratio * kRpm);
  out.put({"NacYaw"}, "deg", yaw * kPerDegree);
  out.put({"GenPwr"}, "kW", 1e-3 * now.torque * now.generator_speed * model.turbine.controller.efficiency);
  out.moment({"GenTq"}, now.torque * drivetrain.gearbox_efficiency / drivetrain.gear_ratio);
}

/// The moment at the middle of the span, about the section's principal axes.
inline Vector middle_moment(const Mechanics& now, const Air& air, std::size_t b, const Vector& middle,
                            Turn twist) {
  const BladePose& pose = now.poses[b];
  const MassPoints& points = now.model.blade.outer;
  const Bent bent = bend(points.stations, pose, 0.0F);
  Vectors acceleration = steady_acceleration(points.stations, bent, pose) +
                         pose.frame.into(now.apex_acceleration()) +
                         cross(pose.frame.into(now.hub_acceleration()), bent.place);
  for (std::size_t k = 0; k < kBladeModes; ++k)
    acceleration = acceleration + bent.by_mode[k] * now.flexing[b][k];
  Vectors moment = cross(bent.place - middle, acceleration * -Pack(points.mass));
  for (const Strip& strip : air.strips) {
    if (strip.blade != b) continue;
    moment = moment + cross(strip.bent.place - middle, strip.pressure * Pack(strip.elements->outer_area));
  }
  const Row sum = sums({moment.x, moment.y, moment.z, 0.0F, 0.0F, 0.0F, 0.0F, 0.0F});
  return twist(Vector{sum[0], sum[1], sum[2]});
}

/// Returns the rotor's loads on the shaft, about the apex.
inline Wrench record_rotor(const Mechanics& now, const Air& air, Turn middle_twist, Recorder& out) {
  const std::array<Wrench, kBlades> loads = now.blade_loads();
  Wrench rotor{};
  Pack aero_thrust;
  Pack aero_torque;
  for (std::size_t b = 0; b < kBlades; ++b) {
    const BladePose& pose = now.poses[b];
    const Vector root = now.root_moment(loads[b]);
    const Vector unpitched = (-pose.pitch)(root);
    out.moment({"RootMxb", b + 1}, root.x);
    out.moment({"RootMyb", b + 1}, root.y);
    out.moment({"RootMxc", b + 1}, unpitched.x);
    out.moment({"RootMyc", b + 1}, unpitched.y);

    const Vectors marks = bend(now.model.blade.marks, pose, 0.0F).place;
    const Row x = marks.x.row();
    const Row y = marks.y.row();
    const Vector tip = (-pose.pitch)(Vector{x[0], y[0], 0.0F});
    out.put({"OoPDefl", b + 1}, "m", tip.x);
    out.put({"IPDefl", b + 1}, "m", tip.y);
    const Vector middle = middle_moment(now, air, b, {x[1], y[1], marks.z.row()[1]}, middle_twist);
    out.moment({"Spn1MLxb", b + 1}, middle.x);
    out.moment({"Spn1MLyb", b + 1}, middle.y);

    rotor = {rotor.force + pose.frame.out_of(loads[b].force),
             rotor.moment + pose.frame.out_of(loads[b].moment)};
    const Vector shaft = pose.frame.into(now.shaft.x);
    aero_thrust = aero_thrust + dot(air.loads.blades[b].force, shaft);
    aero_torque = aero_torque + dot(air.loads.blades[b].moment, shaft);
  }
  const Row aero = sums({aero_thrust, aero_torque, 0.0F, 0.0F, 0.0F, 0.0F, 0.0F, 0.0F});
  out.put({"RtAeroFxh"}, "N", aero[0]);
  out.put({"RtAeroMxh"}, "N-m", aero[1]);

  const Drivetrain& drivetrain = now.model.turbine.drivetrain;
  rotor.moment =
      rotor.moment - now.shaft.x * (static_cast<float>(drivetrain.hub_inertia) * now.shared[kRotor]);
  const Vector on_hub =
      (Vector{0.0F, 0.0F, -now.gravity} - now.apex_acceleration()) * static_cast<float>(drivetrain.hub_mass);
  const Vector force = now.shaft.into(rotor.force + on_hub);
  const Vector gauge{static_cast<float>(drivetrain.shaft_gauge), 0.0F, 0.0F};
  const Vector moment = now.shaft.into(rotor.moment) - cross(gauge, force);
  out.force({"RotThrust"}, force.x);
  out.moment({"RotTorq"}, moment.x);
  out.moment({"LSSGagMya"}, moment.y * now.azimuth.cos + moment.z * now.azimuth.sin);
  out.moment({"LSSGagMza"}, moment.z * now.azimuth.cos - moment.y * now.azimuth.sin);
  out.moment({"LSSGagMys"}, moment.y);
  out.moment({"LSSGagMzs"}, moment.z);
  return rotor;
}

inline void record_tower(const Mechanics& now, const Air& air, const Wrench& rotor, Turn yaw, Recorder& out) {
  const TowerModel& tower = now.model.tower;
  const Vector moving = now.top_move(now.shared);
  const Vector turning = now.top_turn(now.shared);
  const Vector on_nacelle = (Vector{0.0F, 0.0F, -now.gravity} - moving - cross(turning, now.to_nacelle)) *
                            static_cast<float>(tower.nacelle_mass);
  const Vector rocking{static_cast<float>(tower.nacelle_inertia[0][0]) * turning.x,
                       static_cast<float>(tower.nacelle_inertia[1][1]) * turning.y, 0.0F};
  const Vector force = rotor.force + on_nacelle;
  const Vector moment =
      rotor.moment + cross(now.to_apex, rotor.force) + cross(now.to_nacelle, on_nacelle) - rocking;

  const Vector top_force = yaw(now.top.into(force));
  const Vector top_moment = yaw(now.top.into(moment));
  out.force({"YawBrFxp"}, top_force.x);
  out.force({"YawBrFyp"}, top_force.y);
  out.force({"YawBrFzp"}, top_force.z);
  out.moment({"YawBrMxp"}, top_moment.x);
  out.moment({"YawBrMyp"}, top_moment.y);
  out.moment({"YawBrMzp"}, top_moment.z);
  out.put({"YawBrTAxp"}, "m/s^2", yaw(now.top.into(moving)).x);
  out.put({"YawBrTAyp"}, "m/s^2", yaw(now.top.into(moving)).y);
  out.put({"TTDspFA"}, "m", yaw(now.top_place).x);
  out.put({"TTDspSS"}, "m", yaw(now.top_place).y);

  const Pack sway = now.sway;
  const Pack acceleration = now.shared;
  for (std::size_t s = 0; s < tower.sections.size(); ++s) {
    const TowerSection& section = tower.sections[s];
    const Pack leaning_x = now.gravity * sway * section.lean_x - acceleration * section.inertia_x +
                           air.loads.drag_x * section.drag_lever;
    const Pack leaning_y = now.gravity * sway * section.lean_y - acceleration * section.inertia_y +
                           air.loads.drag_y * section.drag_lever;
    const Row own = sums({leaning_x, leaning_y, sway * section.x, sway * section.y, 0.0F, 0.0F, 0.0F, 0.0F});
    const Vector lever = now.top_place - Vector{own[2], own[3], static_cast<float>(section.height)};
    const Vector total = yaw(moment + cross(lever, force) + Vector{-own[1], own[0], 0.0F});
    out.moment({s == 0 ? "TwrBs" : "TwHt", s, s == 0 ? "Mxt" : "MLxt"}, total.x);
    out.moment({s == 0 ? "TwrBs" : "TwHt", s, s == 0 ? "Myt" : "MLyt"}, total.y);
  }
}

/// Kinetic and elastic, and gravity's from the height of the hub, in J.
inline double energy(const Mechanics& now, const Motion& motion) {
  const Model& model = now.model;
  const TowerModel& tower = model.tower;
  const Drivetrain& drivetrain = model.turbine.drivetrain;
  double twice = over_modes(over_modes(tower.mass, now.sway_rate).row(), now.sway_rate);
  twice += over_modes(over_modes(tower.stiffness, now.sway).row(), now.sway);
  twice -= now.gravity * over_modes(over_modes(tower.weight, now.sway).row(), now.sway);
  twice += drivetrain.hub_inertia * square(motion.rate[kRotor]);
  twice += drivetrain.generator_inertia / drivetrain.gearbox_efficiency * square(motion.rate[kGenerator]);
  twice += drivetrain.stiffness * square(motion.place[kRotor] - motion.place[kGenerator]);
  const double sunk = 0.5 * now.top_move(now.sway).z + tower.top - model.turbine.rotor.hub_height;
  double potential = now.gravity * tower.nacelle_mass * (sunk + now.to_nacelle.z);
  for (std::size_t b = 0; b < kBlades; ++b) {
    const BladePose& pose = now.poses[b];
    const BladeBody& body = now.bodies[b];
    twice += dot(pose.velocity, body.momentum(pose.velocity, pose.spin));
    twice += dot(pose.spin, body.angular_momentum(pose.velocity, pose.spin));
    for (std::size_t k = 0; k < kBladeModes; ++k) {
      twice += pose.rate[k] *
               (pose.rate[k] + 2.0F * (dot(body.linear[k], pose.velocity) + dot(body.angular[k], pose.spin)));
      for (std::size_t l = 0; l < kBladeModes; ++l)
        twice += pose.q[k] * model.blade.stiffness[k][l] * pose.q[l];
    }
    potential += now.gravity * body.mass * (sunk + now.to_apex.z) - dot(pose.gravity, body.first_moment);
  }
  return 0.5 * twice + potential;
}

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
