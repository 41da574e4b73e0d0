#pragma once

// The record. Loads are sums of all forces beyond a section, inertial ones too. Each channel has the name,
// frame, unit and sign that ElastoDyn, AeroDyn or ServoDyn gives it; the tower's do not yaw.

#include "dynamics/kernel/air.hpp"
#include "dynamics/kernel/recorder.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

inline void record_operation(const Model& model, const Air& air, const control::Readings& now, double yaw,
                             Recorder& out) {
  const Drivetrain& drivetrain = model.turbine.drivetrain;
  out.put({"Wind1VelX"}, "m/s", air.hub_wind.x);
  out.put({"Wind1VelY"}, "m/s", air.hub_wind.y);
  out.put({"Wind1VelZ"}, "m/s", air.hub_wind.z);
  out.angle({"Azimuth"}, now.azimuth);
  for (std::size_t b = 0; b < kBlades; ++b) out.angle({"BldPitch", b + 1}, now.pitch[b]);
  out.put({"RotSpeed"}, "rpm", now.rotor_speed * kToRpm);
  out.put({"GenSpeed"}, "rpm", now.generator_speed * drivetrain.gear_ratio * kToRpm);
  out.angle({"NacYaw"}, yaw);
  out.put({"GenPwr"}, "kW", kToKilo * now.torque * now.generator_speed * model.turbine.controller.efficiency);
  out.moment({"GenTq"}, now.torque * drivetrain.gearbox_efficiency / drivetrain.gear_ratio);
}

/// The moment of blade b's outer half about the point `middle`, in the blade's frame.
inline Vector middle_moment(const Mechanics& now, const Air& air, std::size_t b, const Vector& middle) {
  const BladePose& pose = now.poses[b];
  const MassPoints& points = now.model.blade.outer;
  const Bent bent = bend(points.stations, pose);
  Vectors acceleration = steady_acceleration(points.stations, bent, pose) +
                         pose.frame.into(now.apex_acceleration()) +
                         cross(pose.frame.into(now.hub_acceleration()), bent.place);
  for (std::size_t k = 0; k < kBladeModes; ++k) {
    acceleration = acceleration + bent.by_mode[k] * now.flexing[b][k];
  }
  Vectors moment = cross(bent.place - middle, acceleration * -Pack(points.mass));
  for (const Strip& strip : air.strips) {
    if (strip.blade != b) continue;
    moment = moment + cross(strip.bent.place - middle, strip.pressure * Pack(strip.elements->outer_area));
  }
  return vector_at(sums({moment.x, moment.y, moment.z}), 0);
}

/// Channels that end in b pitch with the blade, and those in c do not. Spn1's are about the principal axes.
WINDTWIN_INLINE void record_blade(const Mechanics& now, const Air& air, std::size_t b, const Wrench& loads,
                                  Turn middle_twist, Recorder& out) {
  const BladePose& pose = now.poses[b];
  const Turn unpitch = -pose.pitch;
  const Vector root = now.root_moment(loads);
  const Vector unpitched = unpitch(root);
  out.moment({"RootMxb", b + 1}, root.x);
  out.moment({"RootMyb", b + 1}, root.y);
  out.moment({"RootMxc", b + 1}, unpitched.x);
  out.moment({"RootMyc", b + 1}, unpitched.y);

  const Vec<Row> marks = rows_of(bend(now.model.blade.marks, pose).place);
  const Vector tip = unpitch(in_lane(marks, kTipLane));
  out.put({"OoPDefl", b + 1}, "m", tip.x);
  out.put({"IPDefl", b + 1}, "m", tip.y);
  const Vector middle = middle_twist(middle_moment(now, air, b, in_lane(marks, kMiddleLane)));
  out.moment({"Spn1MLxb", b + 1}, middle.x);
  out.moment({"Spn1MLyb", b + 1}, middle.y);
}

/// The air's own thrust and torque, along the shaft.
WINDTWIN_INLINE void record_aerodynamics(const Mechanics& now, const Air& air, Recorder& out) {
  Pack thrust;
  Pack torque;
  for (std::size_t b = 0; b < kBlades; ++b) {
    const Vector shaft = now.poses[b].frame.into(now.shaft.x);
    thrust = thrust + dot(air.loads.blades[b].force, shaft);
    torque = torque + dot(air.loads.blades[b].moment, shaft);
  }
  const Row totals = sums({thrust, torque});
  out.put({"RtAeroFxh"}, "N", totals[0]);
  out.put({"RtAeroMxh"}, "N-m", totals[1]);
}

/// The loads at the shaft's gauge, with the hub's weight. Channels that end in a turn with the rotor.
WINDTWIN_INLINE void record_shaft(const Mechanics& now, const Wrench& rotor, Recorder& out) {
  const Drivetrain& drivetrain = now.model.turbine.drivetrain;
  const Vector gravity{0.0F, 0.0F, -now.gravity};
  const Vector on_hub = (gravity - now.apex_acceleration()) * static_cast<float>(drivetrain.hub_mass);
  const Vector force = now.shaft.into(rotor.force + on_hub);
  const Vector gauge{static_cast<float>(drivetrain.shaft_gauge), 0.0F, 0.0F};
  const Vector moment = now.shaft.into(rotor.moment) - cross(gauge, force);
  out.force({"RotThrust"}, force.x);
  out.moment({"RotTorq"}, moment.x);
  out.moment({"LSSGagMya"}, moment.y * now.azimuth.cos + moment.z * now.azimuth.sin);
  out.moment({"LSSGagMza"}, moment.z * now.azimuth.cos - moment.y * now.azimuth.sin);
  out.moment({"LSSGagMys"}, moment.y);
  out.moment({"LSSGagMzs"}, moment.z);
}

/// Returns the rotor's loads on the shaft, about the apex. The hub's mass counts with the nacelle's.
inline Wrench record_rotor(const Mechanics& now, const Air& air, Turn middle_twist, Recorder& out) {
  const std::array<Wrench, kBlades> loads = now.blade_loads();
  Wrench rotor{};
  for (std::size_t b = 0; b < kBlades; ++b) {
    record_blade(now, air, b, loads[b], middle_twist, out);
    rotor.force = rotor.force + now.poses[b].frame.out_of(loads[b].force);
    rotor.moment = rotor.moment + now.poses[b].frame.out_of(loads[b].moment);
  }
  record_aerodynamics(now, air, out);
  const auto hub_inertia = static_cast<float>(now.model.turbine.drivetrain.hub_inertia);
  rotor.moment = rotor.moment - now.shaft.x * (hub_inertia * now.shared[kRotor]);
  record_shaft(now, rotor, out);
  return rotor;
}

/// What the rotor and the nacelle put on the tower, about its top.
WINDTWIN_INLINE Wrench top_loads(const Mechanics& now, const Wrench& rotor) {
  const TowerModel& tower = now.model.tower;
  const Vector moving = now.top_move(now.shared);
  const Vector turning = now.top_turn(now.shared);
  const Vector gravity{0.0F, 0.0F, -now.gravity};
  const Vector on_nacelle =
      (gravity - moving - cross(turning, now.to_nacelle)) * static_cast<float>(tower.nacelle_mass);
  const Vector rocking{static_cast<float>(tower.nacelle_inertia[0][0]) * turning.x,
                       static_cast<float>(tower.nacelle_inertia[1][1]) * turning.y, 0.0F};
  const Vector moment =
      rotor.moment + cross(now.to_apex, rotor.force) + cross(now.to_nacelle, on_nacelle) - rocking;
  return {.force = rotor.force + on_nacelle, .moment = moment};
}

/// The moment of the `top`'s loads, and of the tower's own weight, inertia and drag above the section.
WINDTWIN_INLINE Vector section_moment(const Mechanics& now, const Air& air, const Wrench& top,
                                      const TowerSection& section) {
  const Pack sway = now.sway;
  const Pack acceleration = now.shared;
  const Pack leaning_x = now.gravity * sway * section.lean_x - acceleration * section.inertia_x +
                         air.loads.drag_x * section.drag_lever;
  const Pack leaning_y = now.gravity * sway * section.lean_y - acceleration * section.inertia_y +
                         air.loads.drag_y * section.drag_lever;
  const Row totals = sums({leaning_x, leaning_y, sway * section.x, sway * section.y});
  const Vector own{-totals[1], totals[0], 0.0F};
  const Vector place{totals[2], totals[3], static_cast<float>(section.height)};
  return top.moment + cross(now.top_place - place, top.force) + own;
}

inline void record_tower(const Mechanics& now, const Air& air, const Wrench& rotor, Turn yaw, Recorder& out) {
  const Wrench top = top_loads(now, rotor);
  const Vector force = yaw(now.top.into(top.force));
  const Vector moment = yaw(now.top.into(top.moment));
  const Vector acceleration = yaw(now.top.into(now.top_move(now.shared)));
  const Vector place = yaw(now.top_place);
  out.force({"YawBrFxp"}, force.x);
  out.force({"YawBrFyp"}, force.y);
  out.force({"YawBrFzp"}, force.z);
  out.moment({"YawBrMxp"}, moment.x);
  out.moment({"YawBrMyp"}, moment.y);
  out.moment({"YawBrMzp"}, moment.z);
  out.put({"YawBrTAxp"}, "m/s^2", acceleration.x);
  out.put({"YawBrTAyp"}, "m/s^2", acceleration.y);
  out.put({"TTDspFA"}, "m", place.x);
  out.put({"TTDspSS"}, "m", place.y);

  const std::vector<TowerSection>& sections = now.model.tower.sections;
  for (std::size_t s = 0; s < sections.size(); ++s) {
    const Vector total = yaw(section_moment(now, air, top, sections[s]));
    if (s == 0) {
      out.moment({"TwrBsMxt"}, total.x);
      out.moment({"TwrBsMyt"}, total.y);
    } else {
      out.moment({"TwHt", s, "MLxt"}, total.x);
      out.moment({"TwHt", s, "MLyt"}, total.y);
    }
  }
}

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
