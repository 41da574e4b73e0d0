#include "dynamics/checks.hpp"

#include <algorithm>

#include "dynamics/model.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::dynamics {
namespace {

// These limits catch wrong units and mismatched files. No real turbine comes near them.
constexpr double kLengthMismatch = 0.02;  // between the blade's structure and its planform, as a share
constexpr double kHighestTopSpeed = 1e2;  // rad/s
constexpr double kFarthestHub = 0.5;      // from the tower's top, in rotor radii
constexpr double kMostSamples = 5e6;      // of each channel, which is a gigabyte in all
constexpr int kElementsInRow = kLanes;    // the loop takes whole rows
constexpr int kMostElements = 64;         // of a blade
constexpr double kAnyShear = 0.1;         // under shear, the steady solver's checks cover the hub's height

void check_aerodynamics(const Aerodynamics& air, const aero::Rotor& rotor) {
  require_finite(std::array{air.inflow_time, air.openfast_step, air.unsteady_from},
                 "a figure of the aerodynamics");
  require(air.polar_caps.empty() || air.polar_caps.size() == rotor.span.size(),
          "polar caps are for every node of the rotor, or for none");
  for (const PolarCap& cap : air.polar_caps) {
    require_finite(std::array{cap.slope, cap.zero_lift, cap.drag, cap.recovery}, "a polar's cap");
  }
  require(
      air.elements >= kElementsInRow && air.elements <= kMostElements && air.elements % kElementsInRow == 0,
      "a blade has 8, 16, 24 and so on to 64 elements");
}

void check_drivetrain(const Drivetrain& train) {
  const std::array figures{train.gear_ratio,        train.hub_mass,  train.hub_inertia,
                           train.generator_inertia, train.stiffness, train.damping};
  require_finite(figures, "a figure of the drivetrain");
  const bool has_efficiency = train.gearbox_efficiency > 0.0 && train.gearbox_efficiency <= 1.0;
  require(std::ranges::min(figures) >= 0.0 && train.gear_ratio > 0.0 && has_efficiency,
          "the drivetrain's figures must not be negative, and its gearbox's efficiency is at most 1");
  require(train.stiffness == 0.0 || train.generator_inertia > 0.0,
          "a flexible drivetrain needs the generator's inertia");
}

}  // namespace

void check_turbine(const Turbine& turbine) {
  const aero::Rotor& rotor = turbine.rotor;
  // Making a steady solver checks the rotor, and that its blades lead away from the shaft.
  const aero::BladeElementSolver checked(rotor, {.shear = kAnyShear});
  require(rotor.blades == kBlades, "the time-domain solver takes three-bladed rotors");
  const std::vector<double>& span = turbine.blade.span;
  require(!span.empty() && std::abs(span.back() / rotor.span.back() - 1.0) < kLengthMismatch,
          "the blade's structure must be as long as its planform");
  require(turbine.controller.max_speed > 0.0 && turbine.controller.max_speed < kHighestTopSpeed,
          "the controller needs a positive top speed");
  check_aerodynamics(turbine.aerodynamics, rotor);
  check_drivetrain(turbine.drivetrain);
}

void check_blade(const Blade& blade) {
  const std::size_t count = blade.span.size();
  const bool complete = blade.mass.size() == count && blade.flap_stiffness.size() == count &&
                        blade.edge_stiffness.size() == count && blade.twist.size() == count;
  require(count >= 2 && complete, "a blade needs a mass, both stiffnesses and a twist at two spans or more");
  require_increasing(blade.span, "the blade's span");
  require_finite(blade.twist, "the blade's twist");
  for (const auto* column : {&blade.mass, &blade.flap_stiffness, &blade.edge_stiffness}) {
    require_finite(*column, "the blade's mass or stiffness");
    require(std::ranges::min(*column) > 0.0, "a blade's mass and stiffness must be positive");
  }
  require_finite(blade.damping, "the blade's damping");
  require_finite(blade.stiffness_factor, "the blade's stiffness factor");
  const bool positive = blade.span.back() > 0.0 && std::ranges::min(blade.stiffness_factor) > 0.0;
  require(positive && blade.tip_mass >= 0.0 && std::ranges::min(blade.damping) >= 0.0,
          "a blade's length and stiffness factors must be positive, and its damping not negative");
  require(blade.shapes.empty() || blade.shapes.size() == kBladeModes, "a blade has three shapes, or none");
  for (const Polynomial& shape : blade.shapes) require_finite(shape, "a blade's mode shape");
}

void check_tower(const Turbine& turbine) {
  const Tower& tower = turbine.tower;
  const aero::Rotor& rotor = turbine.rotor;
  require(!tower.beam.segments.empty(), "the tower needs its segments");
  const double foot = tower.beam.segments.front().z_bottom;
  const double top = tower.beam.segments.back().z_top;
  require(top > std::max(foot, 0.0) && std::abs(rotor.hub_height - top) < kFarthestHub * rotor.radius(),
          "the hub must be near the tower's top");
  require(tower.overhang >= 0.0 && tower.overhang < rotor.radius(), "the rotor must be upwind of the tower");
  require_finite(tower.damping, "the tower's damping");
  require(tower.drag_coefficient >= 0.0 && std::ranges::min(tower.damping) >= 0.0,
          "the tower's drag and damping must not be negative");
  for (const double height : tower.sections) {
    require(height >= foot && height <= top, "a section must lie between the tower's foot and its top");
  }
  for (const structure::Body& body : tower.beam.bodies) {
    require(std::isfinite(body.z), "the height of a mass on the tower is not finite");
  }
}

void check_case(const Case& run) {
  const std::array figures{run.transient,
                           run.seconds,
                           run.output_step,
                           run.longest_step,
                           run.density,
                           run.gravity,
                           run.yaw,
                           run.event_time,
                           run.pitch_rate,
                           run.feather,
                           run.azimuth,
                           run.speed.value_or(0.0),
                           run.generator_off.value_or(0.0),
                           run.sway[0],
                           run.sway[1],
                           run.flexure[0],
                           run.flexure[1]};
  require_finite(figures, "a figure of the case");
  const bool has_record = run.output_step > 0.0 && run.seconds >= run.output_step;
  require(has_record && run.transient >= 0.0 && run.longest_step >= 0.0,
          "a case needs a positive output step, at least one step of record, and no negative transient");
  require(run.seconds / run.output_step < kMostSamples, "a record holds at most five million samples");
  require(run.density >= 0.0 && run.gravity >= 0.0 && run.pitch_rate > 0.0,
          "density and gravity must not be negative, and the pitch rate must be positive");
}

}  // namespace windtwin::dynamics
