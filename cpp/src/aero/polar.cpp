#include "windtwin/aero/polar.hpp"

#include <algorithm>

#include "windtwin/core/error.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::aero {
namespace {

constexpr double kMinDrag = 0.001;

struct LiftLine {
  double slope, offset;
};

LiftLine fit_lift_line(const Polar& polar, double range) {
  double n = 0.0;
  double x = 0.0;
  double y = 0.0;
  double xx = 0.0;
  double xy = 0.0;
  for (std::size_t i = 0; i < polar.alpha.size(); ++i) {
    if (std::abs(polar.alpha[i]) > range + 1e-9) continue;
    n += 1.0;
    x += polar.alpha[i];
    y += polar.cl[i];
    xx += square(polar.alpha[i]);
    xy += polar.alpha[i] * polar.cl[i];
  }
  require(n >= 2.0, "the polar needs two angles within the linear range");
  const double slope = (n * xy - x * y) / (n * xx - x * x);
  return {slope, (y - slope * x) / n};
}

/// The share of the lift lost to stall that rotation restores.
double restored_share(const Rotation& r, double lift_slope) {
  if (r.model == StallDelay::kSnel) return 3.0 * square(r.chord_ratio);
  require(r.tip_speed_ratio > 0.0, "Du–Selig needs a positive tip-speed ratio");
  // Du and Selig (1998), with a = b = d = 1.
  const double speed_ratio = r.tip_speed_ratio / std::hypot(1.0, r.tip_speed_ratio);
  const double power = std::pow(r.chord_ratio, 1.0 / (speed_ratio * r.radius_ratio));
  return std::max(0.0, (1.6 * r.chord_ratio / 0.1267 * (2.0 / (1.0 + power) - 1.0) - 1.0) / lift_slope);
}

/// Viterna and Corrigan's flat plate, matched to the polar's last point; valid from there to 90°.
struct Plate {
  double max_drag, a, b;

  Plate(double alpha, double cl, double cd, double peak)
      : max_drag(peak),
        a((cl - peak * std::sin(alpha) * std::cos(alpha)) * std::sin(alpha) / square(std::cos(alpha))),
        b((cd - peak * square(std::sin(alpha))) / std::cos(alpha)) {}

  [[nodiscard]] double lift(double x) const {
    return 0.5 * max_drag * std::sin(2.0 * x) + a * square(std::cos(x)) / std::sin(x);
  }
  [[nodiscard]] double drag(double x) const {
    return std::max(max_drag * square(std::sin(x)) + b * std::cos(x), kMinDrag);
  }
};

/// The moment of the normal force, whose centre moves from where the polar's end has it to mid-chord at
/// ±90°, and to three quarters in reversed flow. The camber's own moment fades by 90°.
double plate_moment(const Polar& polar, double alpha, double cl, double cd) {
  const std::size_t end = alpha > 0.0 ? polar.alpha.size() - 1 : 0;
  const auto moment = [](double at, double lift, double drag) {
    return -(lift * std::cos(at) + drag * std::sin(at)) * 0.5 * std::abs(at) / kPi;
  };
  const double edge = std::abs(polar.alpha[end]);
  const double fade = std::max(1.0 - (std::abs(alpha) - edge) / (0.5 * kPi - edge), 0.0);
  return moment(alpha, cl, cd) +
         fade * (polar.cm[end] - moment(polar.alpha[end], polar.cl[end], polar.cd[end]));
}

}  // namespace

void check(const Polar& polar) {
  const std::size_t n = polar.alpha.size();
  require(n >= 2 && polar.cl.size() == n && polar.cd.size() == n && polar.cm.size() == n,
          "a polar needs at least two angles, each with cl, cd and cm");
  require_increasing(polar.alpha, "the polar's angle");
  require_finite(polar.cl, "cl");
  require_finite(polar.cd, "cd");
  require_finite(polar.cm, "cm");
}

Polar correct_for_rotation(const Polar& polar, const Rotation& rotation) {
  check(polar);
  require(rotation.radius_ratio > 0.0 && rotation.radius_ratio <= 1.0 && rotation.chord_ratio > 0.0 &&
              rotation.max_lift_change >= 0.0,
          "the rotational correction needs r/R in (0, 1] and a positive c/r");
  const LiftLine line = fit_lift_line(polar, rotation.linear_range);
  if (line.slope < 0.5) return polar;  // a cylinder has no stall to delay
  const double share = restored_share(rotation, line.slope);
  Polar turning = polar;
  for (std::size_t i = 0; i < polar.alpha.size(); ++i) {
    const double alpha = polar.alpha[i];
    const double fade = std::clamp((45.0 * kDegree - std::abs(alpha)) / (20.0 * kDegree), 0.0, 1.0);
    const double lift = fade * std::clamp(share * (line.slope * alpha + line.offset - polar.cl[i]),
                                          -rotation.max_lift_change, rotation.max_lift_change);
    if (lift == 0.0) continue;
    turning.cl[i] += lift;
    // Eggers et al. (2003): the added force leans 0.12 rad forward of the chord's normal.
    const double drag =
        lift * (std::sin(alpha) - 0.12 * std::cos(alpha)) / (std::cos(alpha) + 0.12 * std::sin(alpha));
    turning.cd[i] = std::max(polar.cd[i] + drag, 0.5 * polar.cd[i]);
  }
  return turning;
}

Polar extend_to_full_circle(const Polar& polar, double max_drag) {
  check(polar);
  const double low = polar.alpha.front();
  const double high = polar.alpha.back();
  require(low < 0.0 && high > 0.0 && std::max(-low, high) < 89.0 * kDegree,
          "Viterna's extension needs a polar from below 0° to above 0°, within ±89°");
  require(max_drag > 0.0 && max_drag < 10.0, "the largest drag must be positive");
  const Plate plate(high, polar.cl.back(), polar.cd.back(), std::max(max_drag, std::ranges::max(polar.cd)));
  constexpr double kReversed = 0.7;  // of the lift, with the flow from behind or on the wrong side

  const auto coefficients = [&](double alpha) {
    const double folded = std::min(std::abs(alpha), kPi - std::abs(alpha));
    const double size = folded < high ? polar.cl.back() * folded / high : plate.lift(folded);
    const double sign = (alpha > 0.0) == (std::abs(alpha) < 0.5 * kPi) ? 1.0 : -1.0;
    return std::pair(sign * size * (alpha > 0.0 && alpha < 0.5 * kPi ? 1.0 : kReversed), plate.drag(folded));
  };
  Polar full;
  const auto add = [&](double alpha, double cl, double cd, double cm) {
    full.alpha.push_back(alpha);
    full.cl.push_back(cl);
    full.cd.push_back(cd);
    full.cm.push_back(cm);
  };
  // Steps of about 2° from one corner of the curve to the next, leaving out the first.
  const auto extend = [&](double from, double to) {
    const int steps = static_cast<int>(std::ceil((to - from) / (2.0 * kDegree)));
    for (int k = 1; k <= steps; ++k) {
      const double alpha = k == steps ? to : from + (to - from) * k / steps;
      const auto [cl, cd] = coefficients(alpha);
      add(alpha, cl, cd, plate_moment(polar, alpha, cl, cd));
    }
  };
  add(-kPi, 0.0, plate.drag(0.0), 0.0);
  extend(-kPi, high - kPi);
  extend(high - kPi, -0.5 * kPi);
  // A straight line joins the plate to the polar's negative end.
  extend(-0.5 * kPi, low > -high + 0.01 * kDegree ? -high : std::max(low - 4.0 * kDegree, -0.5 * kPi));
  for (std::size_t i = 0; i < polar.alpha.size(); ++i)
    add(polar.alpha[i], polar.cl[i], polar.cd[i], polar.cm[i]);
  extend(high, 0.5 * kPi);
  extend(0.5 * kPi, kPi - high);
  extend(kPi - high, kPi);
  full.cl.back() = full.cm.back() = 0.0;
  return full;
}

}  // namespace windtwin::aero
