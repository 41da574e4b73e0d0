#pragma once

#include <cmath>

#include "windtwin/aero/rotor.hpp"

namespace windtwin::test {

inline constexpr double kIdealRadius = 50.0;  // m
inline constexpr double kIdealRatio = 7.0;    // the tip-speed ratio that it is made for

/// The best inflow angle where the blade moves at this many times the wind's speed.
inline double glauert_inflow(double speed_ratio) { return 2.0 / 3.0 * std::atan(1.0 / speed_ratio); }

/// Glauert's optimum rotor, with no drag and no losses. Its chord is 8π r (1 − cos φ) / (blades · cl).
inline aero::Rotor ideal_rotor() {
  constexpr int kNodes = 100;
  constexpr double kAttack = 0.1;  // rad, at every node
  constexpr double kStall = 0.3;   // rad
  constexpr double kLiftSlope = 2.0 * kPi;
  const aero::Polar polar{.alpha = {-kPi, -kStall, kStall, kPi},
                          .cl = {0.0, -kLiftSlope * kStall, kLiftSlope * kStall, 0.0},
                          .cd = {0, 0, 0, 0},
                          .cm = {0, 0, 0, 0}};
  aero::Rotor rotor;
  rotor.hub_radius = kIdealRadius / kNodes;
  rotor.hub_height = 80.0;
  rotor.tip_loss = false;
  rotor.hub_loss = false;
  for (int i = 1; i <= kNodes; ++i) {
    const double radius = kIdealRadius * i / kNodes;
    const double inflow = glauert_inflow(kIdealRatio * radius / kIdealRadius);
    rotor.span.push_back(radius - rotor.hub_radius);
    rotor.chord.push_back(8.0 * kPi * radius * (1.0 - std::cos(inflow)) /
                          (rotor.blades * kLiftSlope * kAttack));
    rotor.twist.push_back(inflow - kAttack);
    rotor.prebend.push_back(0.0);
    rotor.polars.push_back(polar);
  }
  return rotor;
}

}  // namespace windtwin::test
