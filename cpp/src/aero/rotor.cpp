#include "windtwin/aero/rotor.hpp"

#include <algorithm>
#include <optional>

#include "aero/blade_bending.hpp"
#include "aero/element.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/numerics/root.hpp"

namespace windtwin::aero {
namespace {

constexpr double kTolerance = 1e-6;  // rad, on the inflow angle
constexpr double kEdge = 1e-6;       // the residual is singular at 0 and π

void check(const Rotor& r, const Air& air) {
  const std::size_t n = r.span.size();
  require(
      n >= 3 && r.chord.size() == n && r.twist.size() == n && r.prebend.size() == n && r.polars.size() == n,
      "a rotor needs at least three nodes, each with a span, chord, twist, prebend and polar");
  require_increasing(r.span, "the span");
  require_finite(r.chord, "the chord");
  require_finite(r.twist, "the twist");
  require_finite(r.prebend, "the prebend");
  require(r.span[0] >= 0.0 && std::ranges::min(r.chord) >= 0.0, "spans and chords must not be negative");
  require(r.blades >= 1 && r.hub_radius > 0.0 && r.hub_radius < 1e3, "a rotor needs blades and a hub radius");
  require(std::abs(r.precone) < 0.5 && std::abs(r.shaft_tilt) < 0.5, "cone and tilt must be under 28°");
  require(air.density > 0.0 && std::isfinite(air.density), "the air's density must be positive");
  require(std::abs(air.yaw) <= 60.001 * kDegree && std::abs(air.shear) <= 1.0,
          "yaw must be within ±60°, and shear within ±1");
  require(air.shear == 0.0 || r.hub_height > r.radius(),
          "with shear, the hub must be higher than the blades are long");
  require((r.mass.empty() || r.mass.size() == n) && r.flap_stiffness.size() == r.mass.size() &&
              r.edge_stiffness.size() == r.mass.size(),
          "a flexible blade needs a mass and both stiffnesses at each node");
  for (std::size_t i = 0; i < r.mass.size(); ++i) {
    require(r.mass[i] >= 0.0 && std::isfinite(r.mass[i]) && r.flap_stiffness[i] > 0.0 &&
                r.edge_stiffness[i] > 0.0,
            "a blade's mass and stiffness must be positive");
  }
  for (const Polar& polar : r.polars) {
    aero::check(polar);
    require(polar.alpha.front() < -179.9 * kDegree && polar.alpha.back() > 179.9 * kDegree,
            "the solver needs polars from −180° to 180°");
  }
}

/// The root in the first of Ning's three ranges that brackets one.
std::optional<double> bracketed_angle(const Element& element, double free_angle) {
  const auto residual = [&](double phi) { return element.at(phi).residual; };
  const auto sample = [&](double phi) { return numerics::Sample{phi, residual(phi)}; };
  // A turbine slows the wind, so the root mostly lies a little below the free angle.
  const double split = std::clamp(free_angle, 0.01, 0.5 * kPi - 0.01);
  const std::array<std::pair<double, double>, 5> ranges{{{0.4 * split, split},
                                                         {split, 0.5 * kPi},
                                                         {kEdge, 0.4 * split},
                                                         {-0.25 * kPi, -kEdge},
                                                         {0.5 * kPi, kPi - kEdge}}};
  for (const auto& [from, to] : ranges) {
    const auto low = sample(from);
    const auto high = sample(to);
    if (low.f < 0.0 && high.f >= 0.0) return numerics::bracketed_root(residual, low, high, kTolerance);
  }
  return std::nullopt;
}

/// One element's free flow, and the search for its inflow angle.
struct Search {
  Element element{};
  double vx = 0.0, vy = 0.0;  // normal and tangential
  bool induces = false;
  double free_angle = 0.0, angle = 0.0, slope = 0.0;
  double step = 0.0;
  Element::Terms terms{};
  Element::State state{};
};

/// Secant steps, which mostly settle in two or three, and else a bracket. The elements step in turn, so that
/// the processor works on several at once, where one alone would keep it waiting.
void solve(std::span<Search> searches) {
  std::vector<Search*> open;
  open.reserve(searches.size());
  for (Search& search : searches) {
    if (search.induces) open.push_back(&search);
  }
  while (!open.empty()) {
    std::size_t kept = 0;
    for (Search* s : open) Element::turn(s->angle, s->terms);
    for (Search* s : open) s->element.look_up(s->angle, s->terms);
    for (Search* search : open) {
      Search& s = *search;
      const double before = s.state.residual;
      s.state = s.element.balance(s.angle, s.terms);
      if (s.step != 0.0) s.slope = (s.state.residual - before) / s.step;
    }
    for (Search* search : open) {
      Search& s = *search;
      const double next = -s.state.residual / s.slope;
      const bool settled = std::abs(next) < kTolerance;
      const bool nearing = (s.step == 0.0 || std::abs(next) < 0.7 * std::abs(s.step)) &&
                           s.angle + next > kEdge && s.angle + next < 0.5 * kPi;
      if (!(s.slope > 0.0) || (!nearing && !settled)) {
        const auto root = bracketed_angle(s.element, s.free_angle);
        s.angle = root.value_or(s.free_angle);
        s.slope = 1.5;
        s.state = root ? s.element.at(*root) : Element::State{};
        continue;
      }
      s.step = next;
      s.angle += next;
      open[kept] = search;
      kept += static_cast<std::size_t>(!settled);
    }
    open.resize(kept);
  }
}

}  // namespace

struct BladeElementSolver::Tables {
  struct Node {
    PolarTable polar;
    double tip_factor, hub_factor;
  };
  /// A sector's azimuth from straight up, and a unit wind's parts along the blade and against its motion.
  struct Sector {
    double sin, cos, outward, against;
  };
  Rotor rotor;         // without its polars
  double scale = 0.0;  // from sums over the sectors to one blade's mean
  double axial = 0.0;
  double cross = 0.0;
  double skew_angle = 0.0;
  PrandtlTable const* prandtl = nullptr;
  std::vector<Node> nodes;
  std::vector<Sector> sectors;
  std::vector<double> shear;  // the wind over the hub's, by node and sector
};

BladeElementSolver::BladeElementSolver(const Rotor& rotor, const Air& air) {
  check(rotor, air);
  static const PrandtlTable prandtl;
  const auto tables = std::make_shared<Tables>();
  tables_ = tables;
  tables->rotor = rotor;
  tables->rotor.polars.clear();
  tables->prandtl = &prandtl;

  // The wind in the shaft's axes: downwind along it, left, and up.
  tables->axial = std::cos(air.yaw) * std::cos(rotor.shaft_tilt);
  const double left = -std::sin(air.yaw);
  const double up = std::cos(air.yaw) * std::sin(rotor.shaft_tilt);
  tables->cross = std::hypot(left, up);
  tables->skew_angle = std::atan2(tables->cross, tables->axial);
  const int sectors = std::abs(air.yaw) > 25.0 * kDegree ? 8 : 4;
  tables->scale = 0.5 * air.density / sectors;
  for (int k = 0; k < sectors; ++k) {
    const double sin = std::sin(2.0 * kPi * (k + 0.5) / sectors);
    const double cos = std::cos(2.0 * kPi * (k + 0.5) / sectors);
    tables->sectors.push_back({sin, cos, up * cos - left * sin, up * sin + left * cos});
  }
  place(std::vector<double>(rotor.span.size(), 0.0));
  for (std::size_t i = 0; i < rotor.span.size(); ++i) {
    const double z = rotor.hub_radius + rotor.span[i];
    tables->nodes.push_back(
        {PolarTable(rotor.polars[i]),
         rotor.tip_loss ? std::sqrt(0.5 * rotor.blades * (rotor.radius() - z) / z) : HUGE_VAL,
         rotor.hub_loss ? std::sqrt(0.5 * rotor.blades * rotor.span[i] / rotor.hub_radius) : HUGE_VAL});
    for (const auto& sector : tables->sectors) {
      const double height = places_[i].radius * sector.cos * std::cos(rotor.shaft_tilt) -
                            places_[i].downwind * std::sin(rotor.shaft_tilt);
      tables->shear.push_back(
          air.shear == 0.0 ? 1.0 : std::pow(std::max(1.0 + height / rotor.hub_height, 0.01), air.shear));
    }
  }
  memory_.resize(tables->shear.size());
  forces_.resize(rotor.span.size());
}

void BladeElementSolver::place(const std::vector<double>& deflection) {
  const Rotor& rotor = tables_->rotor;
  const std::size_t count = rotor.span.size();
  const double sin = std::sin(rotor.precone);
  const double cos = std::cos(rotor.precone);
  const double turned = std::cos(pitch_);  // prebend turns with the pitch
  places_.resize(count);
  double z = rotor.hub_radius + rotor.span[0];
  for (std::size_t i = 0; i < count; ++i) {
    const double x = rotor.prebend[i] * turned + deflection[i];
    if (i > 0) {  // bending keeps the blade's length
      const double step = rotor.span[i] - rotor.span[i - 1];
      const double prebend = (rotor.prebend[i] - rotor.prebend[i - 1]) * turned;
      z += std::sqrt(
          std::max(square(step) + square(prebend) - square(prebend + deflection[i] - deflection[i - 1]),
                   square(0.5 * step)));
    }
    places_[i].radius = z * cos + x * sin;
    places_[i].downwind = x * cos - z * sin;
    require(places_[i].radius > (i > 0 ? places_[i - 1].radius : 0.0),
            "the blade must lead away from the shaft; check its prebend");
  }
  for (std::size_t i = 0; i < count; ++i) {
    const Place& before = places_[std::max<std::size_t>(i, 1) - 1];
    const Place& after = places_[std::min(i + 1, count - 1)];
    const double length =
        std::sqrt(square(after.radius - before.radius) + square(after.downwind - before.downwind));
    places_[i].width = 0.5 * length;
    places_[i].sin_cone = (after.downwind - before.downwind) / length;
    places_[i].cos_cone = (after.radius - before.radius) / length;
  }
}

RotorLoads BladeElementSolver::loads(double wind, double speed, double pitch) {
  require(wind > 0.0 && speed >= 0.0 && std::isfinite(wind + speed + pitch),
          "the wind must be positive, the rotor's speed not negative, and both and the pitch finite");
  const Tables& t = *tables_;
  const Rotor& rotor = t.rotor;
  speed_ = speed;
  pitch_ = pitch;
  std::vector<Search> searches(memory_.size());
  for (std::size_t i = 0, k = 0; i < t.nodes.size(); ++i) {
    const Tables::Node& node = t.nodes[i];
    const Place& at = places_[i];
    const double solidity = rotor.blades * rotor.chord[i] / (2.0 * kPi * at.radius);
    // Where the loss factor is zero the wind is at rest (a = 1), as in AeroDyn. A parked blade induces none.
    const bool at_end = node.tip_factor == 0.0 || node.hub_factor == 0.0;
    for (const Tables::Sector& sector : t.sectors) {
      const double local = wind * t.shear[k];
      Search& s = searches[k];
      const Memory& last = memory_[k++];
      const double vx = local * (t.axial * at.cos_cone - sector.outward * at.sin_cone);
      const double vy = speed * at.radius + local * sector.against;
      const double setting = rotor.twist[i] + pitch + cyclic_[0] * sector.cos + cyclic_[1] * sector.sin;
      s.element = {&node.polar, t.prandtl, solidity, node.tip_factor, node.hub_factor, setting, vx / vy};
      s.vx = at_end ? 0.0 : vx;
      s.vy = vy;
      s.induces = !at_end && vx > 0.0 && vy > 0.02 * vx;
      if (!s.induces) continue;
      s.free_angle = quick_atan2(vx, vy);
      s.angle = std::clamp(last.share * s.free_angle, kEdge, 0.5 * kPi - kEdge);
      s.slope = last.slope;
    }
  }
  solve(searches);

  // From here on, vx and vy are the flow that each section meets.
  for (std::size_t i = 0, k = 0; i < t.nodes.size(); ++i) {
    const double reach =
        t.cross > 0.0 ? 15.0 * kPi / 32.0 * places_[i].radius / (places_.back().radius * t.cross) : 0.0;
    for (const Tables::Sector& sector : t.sectors) {
      Memory& last = memory_[k];
      Search& s = searches[k++];
      if (!s.induces) continue;
      last = {s.angle / s.free_angle, s.slope};
      // Pitt and Peters: a skewed wake induces more on its downwind side.
      const auto [sin, cos] =
          quick_sin_cos(0.5 * std::clamp((0.6 * s.state.axial + 1.0) * t.skew_angle, 0.0, 0.5 * kPi));
      s.vx *= 1.0 - s.state.axial * (1.0 + reach * sector.outward * sin / cos);
      s.vy /= 1.0 - s.state.swirl;
    }
  }
  for (Search& s : searches) s.angle = quick_atan2(s.vx, s.vy);

  RotorLoads sum;
  for (std::size_t i = 0, k = 0; i < t.nodes.size(); ++i) {
    const Place& at = places_[i];
    forces_[i] = {};
    for (const Tables::Sector& sector : t.sectors) {
      const Search& s = searches[k++];
      const double ux = s.vx;
      const double uy = s.vy;
      const auto [cl, cd] = s.element.polar->at(s.angle - s.element.setting);
      const double pressure = t.scale * std::sqrt(ux * ux + uy * uy) * rotor.chord[i] * at.width;
      const double normal = pressure * (cl * uy + cd * ux);
      const double driving = pressure * (cl * ux - cd * uy);
      forces_[i][0] += normal;
      forces_[i][1] += driving;
      const double axial = rotor.blades * normal * at.cos_cone;
      const double left = rotor.blades * (normal * at.sin_cone * sector.sin - driving * sector.cos);
      const double up = -rotor.blades * (normal * at.sin_cone * sector.cos + driving * sector.sin);
      sum.thrust += axial;
      sum.torque += rotor.blades * driving * at.radius;
      sum.side_force += left;
      sum.up_force += up;
      sum.tilt_moment += at.radius * sector.cos * axial - at.downwind * up;
      sum.yaw_moment += at.radius * sector.sin * axial + at.downwind * left;
    }
  }
  require(std::isfinite(sum.thrust + sum.torque + sum.tilt_moment),
          "the rotor's loads overflow; check its units");
  return sum;
}

void BladeElementSolver::trim(double wind, double speed, double pitch, double share) {
  constexpr double kProbe = 0.02;  // rad; the moments are linear in it, and alike in both directions
  cyclic_ = {};
  const RotorLoads plain = loads(wind, speed, pitch);
  cyclic_[0] = kProbe;
  const double slope = (loads(wind, speed, pitch).tilt_moment - plain.tilt_moment) / kProbe;
  const auto needed = [&](double moment) {
    return slope < 0.0 ? std::clamp(-share * moment / slope, -0.15, 0.15) : 0.0;
  };
  cyclic_ = {needed(plain.tilt_moment), needed(plain.yaw_moment)};
}

RotorLoads BladeElementSolver::bent_loads(double wind, double speed, double pitch) {
  pitch_ = std::isfinite(pitch) ? pitch : 0.0;
  place(std::vector<double>(places_.size(), 0.0));
  RotorLoads result = loads(wind, speed, pitch);
  for (int pass = 0; pass < 3 && !tables_->rotor.mass.empty(); ++pass) {
    bend();
    result = loads(wind, speed, pitch);
  }
  return result;
}

BladeState BladeElementSolver::bend() {
  std::vector<NodeLoad> loads;
  loads.reserve(forces_.size());
  for (const auto& [normal, driving] : forces_) loads.push_back({normal, driving});
  const BentBlade bent = bend_blade(tables_->rotor, loads, speed_, pitch_);
  place(bent.deflection);
  return {bent.deflection.back(), bent.root_out_of_plane, bent.root_in_plane,
          tables_->rotor.blades * bent.mass_shift};
}

}  // namespace windtwin::aero
