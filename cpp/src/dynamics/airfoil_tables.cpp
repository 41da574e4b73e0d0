// Polars as the time loop takes them: at even angles, as forces normal to the chord and along it.
//
// Dynamic stall needs the share f of the chord on which the flow is attached. By Kirchhoff, the normal force
// is ((1 + √f) / 2)² of that in attached flow, and the chordwise force √f of it. So the static normal force
// gives f. The forces' change with f is tabulated as the secant from there to fully attached flow.

#include "dynamics/airfoil_tables.hpp"

#include <algorithm>
#include <optional>

#include "windtwin/numerics/statistics.hpp"

namespace windtwin::dynamics {
namespace {

constexpr double kLinearRange = 3.0 * kDegree;   // about zero lift, where the flow is taken as attached
constexpr double kStallSearch = 20.0 * kDegree;  // each way: the range in which an airfoil's flow is attached
constexpr double kSeparatedNormal = 0.25;        // Kirchhoff's share of the normal force at f = 0

double table_angle(std::size_t row) { return kPi * (2.0 * static_cast<double>(row) / kAirfoilRows - 1.0); }

struct ChordForces {
  double normal;
  double suction;  // along the chord, towards the nose
};

/// The polar's coefficients in the chord's axes, without the drag of `friction`.
ChordForces chord_forces(const aero::Polar& polar, double alpha, double friction) {
  const double cos = std::cos(alpha);
  const double sin = std::sin(alpha);
  const double lift = numerics::interpolate(polar.alpha, polar.cl, alpha);
  const double drag = numerics::interpolate(polar.alpha, polar.cd, alpha) - friction;
  return {.normal = lift * cos + drag * sin, .suction = lift * sin - drag * cos};
}

/// Of the angles at which the lift rises through zero, the nearest to 0°.
std::optional<double> zero_lift_angle(const aero::Polar& polar) {
  std::optional<double> found;
  double nearest = kStallSearch;
  for (std::size_t i = 1; i < polar.alpha.size(); ++i) {
    if (polar.cl[i - 1] >= 0.0 || polar.cl[i] < 0.0) continue;
    const double part = polar.cl[i] / (polar.cl[i] - polar.cl[i - 1]);
    const double angle = polar.alpha[i] - part * (polar.alpha[i] - polar.alpha[i - 1]);
    if (std::abs(angle) >= nearest) continue;
    nearest = std::abs(angle);
    found = angle;
  }
  return found;
}

/// The `force`, or the `line` where the force lies beyond it on the same side of zero.
double held_within(double force, double line) { return force * line > line * line ? line : force; }

/// Fills the columns of dynamic stall, from the static `normal` force at `alpha`.
void add_separation(double alpha, double normal, const ZeroLift& zero, Row& row) {
  const double attached_normal = zero.slope * (alpha - zero.angle);
  const double ratio =
      attached_normal == 0.0 ? 1.0 : std::clamp(normal / attached_normal, kSeparatedNormal, 1.0);
  // Near zero lift that ratio is 0 / 0, so separation fades out there.
  const double fade = std::min(std::abs(alpha - zero.angle) / kLinearRange, 1.0);
  const double root_f = 1.0 - fade * (2.0 - 2.0 * std::sqrt(ratio));
  row[kAttached] = root_f * root_f;
  row[kNormalByAttached] = attached_normal * (3.0 + root_f) / (4.0 * (1.0 + root_f));
  row[kChordwiseByAttached] = attached_normal * std::sin(alpha) / (1.0 + root_f);
}

}  // namespace

ZeroLift find_zero_lift(const aero::Polar& polar) {
  const std::optional<double> angle = zero_lift_angle(polar);
  ZeroLift zero;
  zero.angle = angle.value_or(0.0);
  zero.drag = numerics::interpolate(polar.alpha, polar.cd, zero.angle);
  if (!angle) return zero;
  // The steepest line from zero lift, so that no point lies beyond attached flow.
  for (std::size_t i = 0; i < polar.alpha.size(); ++i) {
    const double alpha = polar.alpha[i];
    const double from_zero = alpha - zero.angle;
    if (std::abs(from_zero) < kLinearRange || std::abs(from_zero) > kStallSearch) continue;
    const double normal = polar.cl[i] * std::cos(alpha) + (polar.cd[i] - zero.drag) * std::sin(alpha);
    zero.slope = std::max(zero.slope, normal / from_zero);
  }
  return zero;
}

aero::Polar capped(const aero::Polar& polar, const PolarCap& cap) {
  if (cap.slope <= 0.0) return polar;
  aero::Polar held;
  for (std::size_t i = 0; i <= kAirfoilRows; ++i) {
    const double alpha = table_angle(i);
    ChordForces forces = chord_forces(polar, alpha, cap.drag);
    if (std::abs(alpha) < kStallSearch) {
      const double line = cap.slope * (alpha - cap.zero_lift);
      forces.normal = held_within(forces.normal, line);
      forces.suction = held_within(forces.suction, cap.recovery * line * std::tan(alpha));
    }
    const double cos = std::cos(alpha);
    const double sin = std::sin(alpha);
    held.alpha.push_back(alpha);
    held.cl.push_back(forces.normal * cos + forces.suction * sin);
    held.cd.push_back(forces.normal * sin - forces.suction * cos + cap.drag);
  }
  return held;
}

std::size_t add_airfoil(const aero::Polar& polar, const ZeroLift& zero, std::vector<Row>& table) {
  const std::size_t first = table.size();
  for (std::size_t i = 0; i <= kAirfoilRows; ++i) {
    const double alpha = table_angle(i);
    const ChordForces forces = chord_forces(polar, alpha, zero.drag);
    Row row{};
    row[kNormal] = forces.normal;
    row[kChordwise] = forces.suction;
    if (zero.can_stall()) add_separation(alpha, forces.normal, zero, row);
    table.push_back(row);
  }
  for (std::size_t i = first; i + 1 < table.size(); ++i) {
    table[i][kNormalSlope] = table[i + 1][kNormal] - table[i][kNormal];
    table[i][kChordwiseSlope] = table[i + 1][kChordwise] - table[i][kChordwise];
    table[i][kAttachedSlope] = table[i + 1][kAttached] - table[i][kAttached];
  }
  return first;
}

}  // namespace windtwin::dynamics
