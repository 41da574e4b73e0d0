// Viterna and Corrigan's extension of a polar. From the polar's last angle to 90°, the section is a plate:
//   cl = ½ D sin 2α + A cos²α / sin α   and   cd = D sin²α + B cos α,
// where D is the drag at 90°, and A and B make both curves meet the polar. The other three quadrants are
// mirror images of that one, with less lift.

#include <algorithm>

#include "windtwin/aero/polar.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::aero {
namespace {

constexpr double kRightAngle = 0.5 * kPi;
constexpr double kWidestPolar = 89.0 * kDegree;  // A and B divide by the cosine of the last angle
constexpr double kMostPlateDrag = 10.0;          // a real plate has about 2, so more is a mistake
constexpr double kLeastPlateDrag = 0.001;        // B can be negative, and drag cannot
constexpr double kMirroredLift = 0.7;            // the customary share, from behind or on the wrong side
constexpr double kPlateStep = 2.0 * kDegree;     // the most between added points
constexpr double kJoinWidth = 4.0 * kDegree;     // of the line from the plate to the polar's negative end
constexpr double kSameAngle = 0.01 * kDegree;    // ends that differ by less are taken as symmetric

/// The equations above, matched to a polar's last point.
class Plate {
 public:
  Plate(const Polar& polar, double max_drag)
      : stall_angle_(polar.alpha.back()), stall_lift_(polar.cl.back()), max_drag_(max_drag) {
    const double sin = std::sin(stall_angle_);
    const double cos = std::cos(stall_angle_);
    a_ = (stall_lift_ - max_drag * sin * cos) * sin / square(cos);
    b_ = (polar.cd.back() - max_drag * square(sin)) / cos;
  }

  [[nodiscard]] double lift(double alpha) const {
    const bool positive = alpha > 0.0;
    const bool from_ahead = std::abs(alpha) < kRightAngle;
    const double sign = positive == from_ahead ? 1.0 : -1.0;
    const double share = positive && from_ahead ? 1.0 : kMirroredLift;
    return sign * first_quadrant_lift(folded(alpha)) * share;
  }

  [[nodiscard]] double drag(double alpha) const {
    const double angle = folded(alpha);
    return std::max(max_drag_ * square(std::sin(angle)) + b_ * std::cos(angle), kLeastPlateDrag);
  }

 private:
  /// The angle between the flow and the chord line, from 0° to 90°.
  static double folded(double alpha) { return std::min(std::abs(alpha), kPi - std::abs(alpha)); }

  /// The equation is singular at 0°, so below the polar's last angle a straight line takes its place.
  [[nodiscard]] double first_quadrant_lift(double angle) const {
    if (angle < stall_angle_) return stall_lift_ * angle / stall_angle_;
    return 0.5 * max_drag_ * std::sin(2.0 * angle) + a_ * square(std::cos(angle)) / std::sin(angle);
  }

  double stall_angle_;
  double stall_lift_;
  double max_drag_;
  double a_;
  double b_;
};

/// The moment of the normal force, whose centre moves from the quarter chord at 0° to mid-chord at ±90°, and
/// to three quarters in reversed flow.
double normal_force_moment(double alpha, double cl, double cd) {
  const double normal = cl * std::cos(alpha) + cd * std::sin(alpha);
  return -normal * 0.5 * std::abs(alpha) / kPi;
}

/// That, and the camber's own moment, which the polar's nearer end gives and which fades by 90°.
double plate_moment(const Polar& polar, double alpha, double cl, double cd) {
  const std::size_t end = alpha > 0.0 ? polar.alpha.size() - 1 : 0;
  const double of_camber =
      polar.cm[end] - normal_force_moment(polar.alpha[end], polar.cl[end], polar.cd[end]);
  const double edge = std::abs(polar.alpha[end]);
  const double fade = std::max(1.0 - (std::abs(alpha) - edge) / (kRightAngle - edge), 0.0);
  return normal_force_moment(alpha, cl, cd) + fade * of_camber;
}

void append(Polar& polar, double alpha, double cl, double cd, double cm) {
  polar.alpha.push_back(alpha);
  polar.cl.push_back(cl);
  polar.cd.push_back(cd);
  polar.cm.push_back(cm);
}

/// The last angle that the plate gives on the negative side. A straight line joins it to the polar.
double join_angle(double low, double high) {
  if (low > -high + kSameAngle) return -high;
  return std::max(low - kJoinWidth, -kRightAngle);
}

}  // namespace

Polar extend_to_full_circle(const Polar& polar, double max_drag) {
  check(polar);
  const double low = polar.alpha.front();
  const double high = polar.alpha.back();
  require(low < 0.0 && high > 0.0 && std::max(-low, high) < kWidestPolar,
          "Viterna's extension needs a polar from below 0° to above 0°, within ±89°");
  require(max_drag > 0.0 && max_drag < kMostPlateDrag, "the largest drag must be positive");
  const Plate plate(polar, std::max(max_drag, std::ranges::max(polar.cd)));

  Polar full;
  // Even steps from one corner of the curve to the next, leaving out the first.
  const auto extend = [&](double from, double to) {
    const int steps = static_cast<int>(std::ceil((to - from) / kPlateStep));
    for (int k = 1; k <= steps; ++k) {
      const double alpha = k == steps ? to : from + (to - from) * k / steps;
      const double cl = plate.lift(alpha);
      const double cd = plate.drag(alpha);
      append(full, alpha, cl, cd, plate_moment(polar, alpha, cl, cd));
    }
  };
  append(full, -kPi, /*cl=*/0.0, plate.drag(0.0), /*cm=*/0.0);
  extend(-kPi, high - kPi);
  extend(high - kPi, -kRightAngle);
  extend(-kRightAngle, join_angle(low, high));
  for (std::size_t i = 0; i < polar.alpha.size(); ++i) {
    append(full, polar.alpha[i], polar.cl[i], polar.cd[i], polar.cm[i]);
  }
  extend(high, kRightAngle);
  extend(kRightAngle, kPi - high);
  extend(kPi - high, kPi);
  // +180° is the same angle as −180°.
  full.cl.back() = 0.0;
  full.cm.back() = 0.0;
  return full;
}

}  // namespace windtwin::aero
