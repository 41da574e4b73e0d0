// Rotation delays stall, most of all near the root. It restores a share f of the lift that is lost against
// the line of attached flow:
//   Δcl = f · (slope · α + offset − cl).
// Snel has f = 3 (c/r)². Du and Selig (1998), with their a = b = d = 1, have
//   f = (1.6 (c/r) / 0.1267 · (1 − p) / (1 + p) − 1) / slope,   p = (c/r)^(R / (Λ r)),   Λ = λ / √(1 + λ²).
// After Eggers et al. (2003), the added force leans a little forward of the chord's normal, which gives Δcd.

#include <algorithm>

#include "windtwin/aero/polar.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::aero {
namespace {

constexpr double kSnelFactor = 3.0;
constexpr double kDuSeligFactor = 1.6;
constexpr double kDuSeligChordRatio = 0.1267;
constexpr double kEggersLean = 0.12;  // rad

constexpr double kAngleRounding = 1e-9;        // rad; it keeps an angle at the linear range's very end
constexpr double kCylinderSlope = 0.5;         // per rad; a section with less lift has no stall to delay
constexpr double kFadeEnd = 45.0 * kDegree;    // the models do not hold in deep stall
constexpr double kFadeWidth = 20.0 * kDegree;  // so they fade out over this range before it
constexpr double kLeastShareOfDrag = 0.5;      // of the polar's own, so that drag stays positive

struct LiftLine {
  double slope;   // per rad
  double offset;  // the lift at zero angle
};

/// By least squares, on the angles within ±`range`.
LiftLine fit_lift_line(const Polar& polar, double range) {
  double count = 0.0;
  double angles = 0.0;
  double lifts = 0.0;
  double squares = 0.0;
  double products = 0.0;
  for (std::size_t i = 0; i < polar.alpha.size(); ++i) {
    if (std::abs(polar.alpha[i]) > range + kAngleRounding) continue;
    count += 1.0;
    angles += polar.alpha[i];
    lifts += polar.cl[i];
    squares += square(polar.alpha[i]);
    products += polar.alpha[i] * polar.cl[i];
  }
  require(count >= 2.0, "the polar needs two angles within the linear range");
  const double slope = (count * products - angles * lifts) / (count * squares - angles * angles);
  return {.slope = slope, .offset = (lifts - slope * angles) / count};
}

/// The f above.
double restored_share(const Rotation& rotation, double lift_slope) {
  if (rotation.model == StallDelay::kSnel) return kSnelFactor * square(rotation.chord_ratio);
  require(rotation.tip_speed_ratio > 0.0, "Du–Selig needs a positive tip-speed ratio");
  const double speed_ratio = rotation.tip_speed_ratio / std::hypot(1.0, rotation.tip_speed_ratio);
  const double power = std::pow(rotation.chord_ratio, 1.0 / (speed_ratio * rotation.radius_ratio));
  const double strength = kDuSeligFactor * rotation.chord_ratio / kDuSeligChordRatio;
  return std::max(0.0, (strength * (2.0 / (1.0 + power) - 1.0) - 1.0) / lift_slope);
}

double added_drag(double added_lift, double alpha) {
  const double sin = std::sin(alpha);
  const double cos = std::cos(alpha);
  return added_lift * (sin - kEggersLean * cos) / (cos + kEggersLean * sin);
}

}  // namespace

Polar correct_for_rotation(const Polar& polar, const Rotation& rotation) {
  check(polar);
  const bool on_blade = rotation.radius_ratio > 0.0 && rotation.radius_ratio <= 1.0;
  require(on_blade && rotation.chord_ratio > 0.0 && rotation.max_lift_change >= 0.0,
          "the rotational correction needs r/R in (0, 1] and a positive c/r");
  const LiftLine line = fit_lift_line(polar, rotation.linear_range);
  if (line.slope < kCylinderSlope) return polar;

  const double share = restored_share(rotation, line.slope);
  const double limit = rotation.max_lift_change;
  Polar turning = polar;
  for (std::size_t i = 0; i < polar.alpha.size(); ++i) {
    const double alpha = polar.alpha[i];
    const double fade = std::clamp((kFadeEnd - std::abs(alpha)) / kFadeWidth, 0.0, 1.0);
    const double lost = line.slope * alpha + line.offset - polar.cl[i];
    const double lift = fade * std::clamp(share * lost, -limit, limit);
    if (lift == 0.0) continue;
    turning.cl[i] += lift;
    turning.cd[i] = std::max(polar.cd[i] + added_drag(lift, alpha), kLeastShareOfDrag * polar.cd[i]);
  }
  return turning;
}

}  // namespace windtwin::aero
