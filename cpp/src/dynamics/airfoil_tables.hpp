#pragma once

#include <vector>

#include "dynamics/model.hpp"

namespace windtwin::dynamics {

/// A polar's line of attached flow.
struct ZeroLift {
  double angle = 0.0;  ///< rad
  double drag = 0.0;   ///< the coefficient at that angle
  double slope = 0.0;  ///< of the normal force in attached flow, per rad

  /// Whether there is lift to lose in stall. A cylinder has no flow to detach.
  [[nodiscard]] bool can_stall() const {
    constexpr double kLeastSlope = 1.0;  // per rad; an airfoil has about 2π
    return slope > kLeastSlope;
  }
};

ZeroLift find_zero_lift(const aero::Polar& polar);

/// The polar with its normal force and suction held within the `cap`'s line.
aero::Polar capped(const aero::Polar& polar, const PolarCap& cap);

/// Appends the polar's kAirfoilRows + 1 rows to `table`, and returns the place of the first.
std::size_t add_airfoil(const aero::Polar& polar, const ZeroLift& zero, std::vector<Row>& table);

}  // namespace windtwin::dynamics
