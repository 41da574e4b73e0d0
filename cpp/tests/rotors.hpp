#pragma once

#include "windtwin/aero/rotor.hpp"

namespace windtwin::test {

/// Glauert's optimum rotor of 50 m for a tip-speed ratio of 7, with no drag and no losses.
inline aero::Rotor ideal_rotor() {
  constexpr double kAttack = 0.1;
  const aero::Polar polar{
      {-kPi, -0.3, 0.3, kPi}, {0.0, -0.6 * kPi, 0.6 * kPi, 0.0}, {0, 0, 0, 0}, {0, 0, 0, 0}};
  aero::Rotor rotor;
  rotor.hub_radius = 0.5;
  rotor.hub_height = 80.0;
  rotor.tip_loss = rotor.hub_loss = false;
  for (int i = 1; i <= 100; ++i) {
    const double r = 0.5 * i;
    const double phi = 2.0 / 3.0 * std::atan(50.0 / (7.0 * r));
    rotor.span.push_back(r - rotor.hub_radius);
    rotor.chord.push_back(8.0 * kPi * r * (1.0 - std::cos(phi)) / (3.0 * 2.0 * kPi * kAttack));
    rotor.twist.push_back(phi - kAttack);
    rotor.prebend.push_back(0.0);
    rotor.polars.push_back(polar);
  }
  return rotor;
}

}  // namespace windtwin::test
