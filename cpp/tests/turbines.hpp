#pragma once

#include <numeric>

#include "windtwin/dynamics/simulate.hpp"

namespace windtwin::test {

/// A made-up turbine of 1.5 MW, with only what the C interface can also describe.
struct SmallTurbine {
  static constexpr int kNodes = 10;  // all but the root and the tip are elements
  static constexpr int kElements = 8;
  static constexpr int kAngles = 181;
  static constexpr std::array kHeights{0.0, 40.0, 78.0};
  static constexpr std::array kDiameters{4.2, 3.2};
  static constexpr std::array kWalls{0.028, 0.02};
  static constexpr structure::Material kSteel{
      .youngs_modulus = 2.1e11, .shear_modulus = 8.1e10, .density = 8500.0};

  /// A flat plate, with the lift of attached flow added near 0°.
  static aero::Polar polar() {
    aero::Polar made;
    for (int k = 0; k < kAngles; ++k) {
      const double alpha = kPi * (2.0 * k / (kAngles - 1) - 1.0);
      const double attached = (0.4 + 4.5 * alpha) * std::exp(-16.0 * square(alpha));
      made.alpha.push_back(alpha);
      made.cl.push_back(std::sin(2.0 * alpha) + attached);
      made.cd.push_back(0.01 + 1.3 * std::pow(std::sin(alpha), 4.0));
      made.cm.push_back(0.0);
    }
    return made;
  }

  static aero::Rotor rotor() {
    aero::Rotor made;
    made.polars.assign(kNodes, polar());
    made.hub_radius = 1.5;
    made.hub_height = 80.0;
    made.precone = 0.04;
    made.shaft_tilt = 0.08;
    for (int k = 0; k < kNodes; ++k) {
      const double share = k / (kNodes - 1.0);
      const double chord = 3.5 - 2.7 * share;
      made.span.push_back(40.0 * share);
      made.chord.push_back(chord);
      made.twist.push_back(0.2 * square(1.0 - share));
      made.prebend.push_back(0.0);
      made.mass.push_back(30.0 * square(chord));
      made.flap_stiffness.push_back(2e7 * std::pow(chord, 4.0));
      made.edge_stiffness.push_back(5e7 * std::pow(chord, 4.0));
    }
    // The steady solver loads the tip's node, as AeroDyn does, and the time loop does not. At a point, they
    // agree.
    made.chord.back() = 0.01;
    return made;
  }

  /// All but its gains.
  static dynamics::Turbine untuned() {
    dynamics::Turbine made;
    made.rotor = rotor();
    made.blade.span = made.rotor.span;
    made.blade.mass = made.rotor.mass;
    made.blade.flap_stiffness = made.rotor.flap_stiffness;
    made.blade.edge_stiffness = made.rotor.edge_stiffness;
    made.blade.twist = made.rotor.twist;
    made.drivetrain = {.gear_ratio = 90.0,
                       .gearbox_efficiency = 0.97,
                       .hub_mass = 1.5e4,
                       .hub_inertia = 3e4,
                       .generator_inertia = 5e5,
                       .stiffness = 1.5e8,
                       .damping = 1e6};
    for (std::size_t k = 0; k < kWalls.size(); ++k) {
      made.tower.beam.segments.push_back(
          structure::tube(kHeights[k], kHeights[k + 1], kDiameters[k], kWalls[k], kSteel));
    }
    made.tower.beam.top = {.mass = 1.2e5, .centre = {-1.0, 0.0, 2.0}, .inertia = {8e6, 6e6, 6e6}};
    made.tower.overhang = 4.0;
    made.aerodynamics.elements = kElements;
    made.controller = {
        .rated_power = 1.5e6, .efficiency = 0.92, .min_speed = 0.9, .max_speed = 1.8, .tip_speed_ratio = 7.5};
    return made;
  }

  /// With the default tuning, in air of the default density without shear.
  static const dynamics::Turbine& tuned() {
    static const dynamics::Turbine turbine = [] {
      dynamics::Turbine made = untuned();
      const double inertia = dynamics::turning_inertia(made.rotor, made.blade, made.drivetrain);
      made.gains =
          control::tune(made.rotor, {}, made.controller, inertia, made.drivetrain.gearbox_efficiency);
      return made;
    }();
    return turbine;
  }

  /// Of the tuned turbine. It is made once, and shared by all tests.
  static const dynamics::Solver& solver() {
    static const dynamics::Solver made(tuned());
    return made;
  }

  static dynamics::Turbulence turbulence(double speed, double seconds, std::uint64_t seed) {
    const aero::Rotor& own = tuned().rotor;
    return dynamics::kaimal_turbulence({.hub_height = own.hub_height,
                                        .radius = own.radius(),
                                        .speed = speed,
                                        .seconds = seconds,
                                        .seed = seed});
  }
};

inline dynamics::Case short_case(dynamics::State state, double transient, double seconds) {
  dynamics::Case run;
  run.state = state;
  run.transient = transient;
  run.seconds = seconds;
  return run;
}

inline double channel_mean(std::span<const float> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

}  // namespace windtwin::test
