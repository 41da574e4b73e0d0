// The blade's elements and their airfoil tables.
//
// The elements are a subset of the rotor's nodes. The load per unit chord is taken as linear between them,
// and integrated by the trapezoidal rule over all the nodes, so the planform counts in full.

#include <algorithm>

#include "dynamics/blade_shapes.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::dynamics {
namespace {

using numerics::interpolate;

constexpr double kNoLoss = 1e3;                  // an f · sin φ for which Prandtl's factor is 1
constexpr double kLeastLiftSlope = 1.0;          // per radian; a cylinder has no flow to detach
constexpr double kLinearRange = 3.0 * kDegree;   // about zero lift, where the flow is taken as attached
constexpr double kStallSearch = 20.0 * kDegree;  // either side of zero lift
constexpr double kTipCrowding = 0.7;  // between even spacing (0) and a sine's (1), which crowds the tip

/// The nodes that carry load: with a loss factor of zero, the root's and the tip's do not.
std::vector<std::size_t> loaded_nodes(const aero::Rotor& rotor) {
  std::vector<std::size_t> nodes;
  for (std::size_t i = 0; i < rotor.span.size(); ++i) {
    const bool at_root = rotor.hub_loss && rotor.span[i] == 0.0;
    const bool at_tip = rotor.tip_loss && i + 1 == rotor.span.size();
    if (!at_root && !at_tip) nodes.push_back(i);
  }
  return nodes;
}

/// `count` of the `nodes`, closer together towards the tip, where the load changes fastest.
std::vector<std::size_t> chosen(const aero::Rotor& rotor, std::vector<std::size_t> nodes, std::size_t count) {
  if (nodes.size() <= count) return nodes;
  std::vector<std::size_t> kept;
  std::size_t next = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double even = static_cast<double>(k + 1) / static_cast<double>(count);
    const double share = (1.0 - kTipCrowding) * even + kTipCrowding * std::sin(0.5 * kPi * even);
    const auto distance = [&](std::size_t i) {
      return std::abs(rotor.span[nodes[i]] - share * rotor.span[nodes.back()]);
    };
    const std::size_t last = nodes.size() - (count - k);  // which leaves a node for each that follows
    while (next < last && distance(next + 1) < distance(next)) ++next;
    kept.push_back(nodes[next++]);
  }
  return kept;
}

struct ZeroLift {
  double angle = 0.0;
  double drag = 0.0;
  double slope = 0.0;  // of the normal force in attached flow
};

ZeroLift zero_lift(const aero::Polar& polar) {
  ZeroLift found;
  double nearest = kStallSearch;
  for (std::size_t i = 1; i < polar.alpha.size(); ++i) {
    if (polar.cl[i - 1] >= 0.0 || polar.cl[i] < 0.0) continue;
    const double part = polar.cl[i] / (polar.cl[i] - polar.cl[i - 1]);
    const double angle = polar.alpha[i] - part * (polar.alpha[i] - polar.alpha[i - 1]);
    if (std::abs(angle) >= nearest) continue;
    nearest = std::abs(angle);
    found.angle = angle;
  }
  found.drag = interpolate(polar.alpha, polar.cd, found.angle);
  if (nearest == kStallSearch) return found;
  for (std::size_t i = 0; i < polar.alpha.size(); ++i) {
    const double alpha = polar.alpha[i];
    const double from_zero = alpha - found.angle;
    if (std::abs(from_zero) < kLinearRange || std::abs(from_zero) > kStallSearch) continue;
    const double normal = polar.cl[i] * std::cos(alpha) + (polar.cd[i] - found.drag) * std::sin(alpha);
    found.slope = std::max(found.slope, normal / from_zero);
  }
  return found;
}

aero::Polar capped(const aero::Polar& polar, const PolarCap& cap) {
  if (cap.slope <= 0.0) return polar;
  const auto within = [](double force, double line) { return force * line > line * line ? line : force; };
  aero::Polar found;
  for (std::size_t i = 0; i <= kAirfoilRows; ++i) {
    const double alpha = kPi * (2.0 * static_cast<double>(i) / kAirfoilRows - 1.0);
    const double cos = std::cos(alpha);
    const double sin = std::sin(alpha);
    const double lift = interpolate(polar.alpha, polar.cl, alpha);
    const double drag = interpolate(polar.alpha, polar.cd, alpha) - cap.drag;
    double normal = lift * cos + drag * sin;
    double suction = lift * sin - drag * cos;
    if (std::abs(alpha) < kStallSearch) {
      const double line = cap.slope * (alpha - cap.zero_lift);
      normal = within(normal, line);
      suction = within(suction, cap.recovery * line * std::tan(alpha));
    }
    found.alpha.push_back(alpha);
    found.cl.push_back(normal * cos + suction * sin);
    found.cd.push_back(normal * sin - suction * cos + cap.drag);
  }
  return found;
}

/// By Kirchhoff, the normal force is ((1 + √f) / 2)² of that in attached flow, and the chordwise force √f.
void add_airfoil(const aero::Polar& polar, const ZeroLift& zero, std::vector<Row>& table) {
  const std::size_t first = table.size();
  for (std::size_t i = 0; i <= kAirfoilRows; ++i) {
    const double alpha = kPi * (2.0 * static_cast<double>(i) / kAirfoilRows - 1.0);
    const double lift = interpolate(polar.alpha, polar.cl, alpha);
    const double drag = interpolate(polar.alpha, polar.cd, alpha) - zero.drag;
    const double normal = lift * std::cos(alpha) + drag * std::sin(alpha);
    Row row{};
    row[kNormal] = normal;
    row[kChordwise] = lift * std::sin(alpha) - drag * std::cos(alpha);
    if (zero.slope > kLeastLiftSlope) {
      const double attached = zero.slope * (alpha - zero.angle);
      const double stalled = std::min(std::abs(alpha - zero.angle) / kLinearRange, 1.0);
      const double ratio = attached == 0.0 ? 1.0 : std::clamp(normal / attached, 0.25, 1.0);
      const double root = 1.0 - stalled * (2.0 - 2.0 * std::sqrt(ratio));
      row[kAttached] = root * root;
      row[kNormalByAttached] = attached * (3.0 + root) / (4.0 * (1.0 + root));
      row[kChordwiseByAttached] = attached * std::sin(alpha) / (1.0 + root);
    }
    table.push_back(row);
  }
  for (std::size_t i = first; i + 1 < table.size(); ++i) {
    for (const std::size_t column : {kNormal, kChordwise, kAttached}) {
      table[i][column + 1] = table[i + 1][column] - table[i][column];
    }
  }
}

/// The length of the blade's axis that the trapezoidal rule gives node `i`, of that beyond the span `from`.
double length_of(const aero::Rotor& rotor, std::size_t i, double from) {
  double length = 0.0;
  for (const std::size_t other : {std::max<std::size_t>(i, 1) - 1, std::min(i + 1, rotor.span.size() - 1)}) {
    if (other == i) continue;
    const double middle = 0.5 * (rotor.span[i] + rotor.span[other]);
    const double slope = (rotor.prebend[other] - rotor.prebend[i]) / (rotor.span[other] - rotor.span[i]);
    length += std::abs(std::max(middle, from) - std::max(rotor.span[i], from)) * std::hypot(1.0, slope);
  }
  return length;
}

/// The wake's speed is set where the rotor works hardest: a bell about 70 % of the radius, as in AeroDyn.
double wake_weight(const aero::Rotor& rotor, std::size_t i) {
  constexpr double kCentre = 0.7;
  constexpr double kHalfWidth = 0.1;
  constexpr double kFloor = 1e-6;  // for a rotor with no node in the bell
  const double off = ((rotor.hub_radius + rotor.span[i]) / rotor.radius() - kCentre) / kHalfWidth;
  return std::pow(std::max(1.0 - off * off, 0.0), 3.0) + kFloor;
}

/// Scales the weights so that those of all three blades sum to one.
void normalise(BladeModel& blade, Row Elements::* weights) {
  float whole = 0.0F;
  for (const Elements& row : blade.elements) {
    for (const float weight : row.*weights) whole += kBlades * weight;
  }
  for (Elements& row : blade.elements) {
    for (float& weight : row.*weights) weight /= whole;
  }
}

}  // namespace

BladeModel reduce_blade(const Turbine& turbine) {
  const aero::Rotor& rotor = turbine.rotor;
  const BladeShapes shapes(turbine);
  BladeModel blade = shapes.reduced();
  const std::vector<std::size_t> loaded = loaded_nodes(rotor);
  const std::vector<std::size_t> nodes = chosen(rotor, loaded, turbine.aerodynamics.elements);
  std::vector<double> spans;
  for (const std::size_t i : nodes) spans.push_back(rotor.span[i]);
  std::vector<double> lane_spans = spans;
  lane_spans.resize((nodes.size() + kLanes - 1) / kLanes * kLanes, spans.back());

  blade.elements.resize(lane_spans.size() / kLanes);
  for (std::size_t k = 0; k < lane_spans.size(); ++k) {
    Elements& row = blade.elements[k / kLanes];
    const std::size_t lane = k % kLanes;
    if (lane == 0) row.stations = shapes.at(std::span(lane_spans).subspan(k, kLanes));
    const std::size_t i = nodes[std::min(k, nodes.size() - 1)];
    const std::size_t before = std::max<std::size_t>(i, 1) - 1;
    const std::size_t after = std::min(i + 1, rotor.span.size() - 1);
    const double rise = rotor.prebend[after] - rotor.prebend[before];
    const double radius = rotor.hub_radius + rotor.span[i];
    row.prebend[lane] = rotor.prebend[i];
    row.prebend_slope[lane] = rise / std::hypot(rise, rotor.span[after] - rotor.span[before]);
    row.chord[lane] = std::max(rotor.chord[i], 1e-3);
    row.cos_twist[lane] = std::cos(rotor.twist[i]);
    row.sin_twist[lane] = std::sin(rotor.twist[i]);
    row.radius_ratio[lane] = radius / rotor.radius();
    const double from_shaft = radius * std::cos(rotor.precone) + rotor.prebend[i] * std::sin(rotor.precone);
    row.solidity[lane] = kBlades * rotor.chord[i] / (2.0 * kPi * from_shaft);
    row.quickness[lane] = 1.0 / (0.39 - 0.26 * square(row.radius_ratio[lane]));
    row.tip_loss[lane] = rotor.tip_loss ? 0.5 * kBlades * (rotor.radius() - radius) / radius : kNoLoss;
    row.hub_loss[lane] = rotor.hub_loss ? 0.5 * kBlades * rotor.span[i] / rotor.hub_radius : kNoLoss;

    const Aerodynamics& air = turbine.aerodynamics;
    const bool outboard = row.radius_ratio[lane] >= air.unsteady_from;
    const bool is_capped = outboard && air.unsteady_airfoils && !air.polar_caps.empty();
    const aero::Polar polar = capped(rotor.polars[i], is_capped ? air.polar_caps[i] : PolarCap{});
    const ZeroLift zero = zero_lift(polar);
    row.zero_lift_angle[lane] = zero.angle;
    row.zero_lift_drag[lane] = zero.drag;
    row.unsteady[lane] = zero.slope > kLeastLiftSlope && outboard ? 1.0F : 0.0F;
    row.first_row[lane] = static_cast<float>(blade.airfoils.size());
    add_airfoil(polar, zero, blade.airfoils);
    row.plain_row[lane] = is_capped ? static_cast<float>(blade.airfoils.size()) : row.first_row[lane];
    if (is_capped) add_airfoil(rotor.polars[i], zero, blade.airfoils);
    if (k >= nodes.size()) continue;

    std::vector<double> hat(nodes.size(), 0.0);
    hat[k] = 1.0;
    for (const std::size_t node : loaded) {
      const double part = interpolate(spans, hat, rotor.span[node]);
      row.area[lane] += part * rotor.chord[node] * length_of(rotor, node, 0.0);
      row.outer_area[lane] += part * rotor.chord[node] * length_of(rotor, node, 0.5 * rotor.span.back());
      row.share[lane] += part * length_of(rotor, node, 0.0);
      row.wake_share[lane] += part * length_of(rotor, node, 0.0) * wake_weight(rotor, node);
    }
  }
  normalise(blade, &Elements::share);
  normalise(blade, &Elements::wake_share);
  return blade;
}

}  // namespace windtwin::dynamics
