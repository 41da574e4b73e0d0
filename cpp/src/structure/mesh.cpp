#include "structure/mesh.hpp"

#include <algorithm>
#include <sstream>

#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::structure {
namespace {

constexpr double kSameNode = 2e-3;  // m: heights in drawings are rounded to millimetres
constexpr int kFewestElements = 64;

std::string metres(double z) {
  std::ostringstream text;
  text << z << " m";
  return text.str();
}

void check(const Body& body) {
  require_finite(body.centre, "a mass's centre");
  require_finite(body.inertia, "a mass's inertia");
  require(body.mass >= 0.0 && std::isfinite(body.mass), "a mass must not be negative");
  const auto [xx, yy, zz, xy, xz, yz] = body.inertia;
  require(std::min({xx, yy, zz}) >= 0.0 && xy * xy <= xx * yy && xz * xz <= xx * zz && yz * yz <= yy * zz,
          "an inertia tensor must have no negative moment about any axis");
}

void check(const Model& model) {
  require(!model.segments.empty(), "the structure has no elements");
  for (std::size_t i = 0; i < model.segments.size(); ++i) {
    const Segment& s = model.segments[i];
    const auto fault = [&](const std::string& cause) {
      return InputError("element " + std::to_string(i + 1) + cause);
    };
    if (!(s.z_top - s.z_bottom > 2.0 * kSameNode && s.z_top - s.z_bottom < 1e4))
      throw fault(": its top must lie above its bottom");
    if (i > 0 && std::abs(s.z_bottom - model.segments[i - 1].z_top) > kSameNode) {
      throw fault(" starts at " + metres(s.z_bottom) + ", but the one below ends at " +
                  metres(model.segments[i - 1].z_top));
    }
    for (const double value : {s.diameter, s.mass, s.fore_aft_stiffness, s.side_side_stiffness,
                               s.axial_stiffness, s.torsional_stiffness}) {
      if (!(value > 0.0 && std::isfinite(value)))
        throw fault(": its size, mass and stiffness must be positive");
    }
    if (!(s.shear_stiffness > 0.0 && s.rotary_inertia >= 0.0 && std::isfinite(s.rotary_inertia))) {
      throw fault(": its shear stiffness must be positive, and its rotary inertia not negative");
    }
  }
  for (const Body& body : model.bodies) check(body);
  check(model.top);
  std::vector<double> held;
  for (const Spring& spring : model.springs) {
    require(spring.stiffness >= 0.0 && std::isfinite(spring.stiffness), "a soil spring must not be negative");
    if (spring.stiffness > 0.0) held.push_back(spring.z);
  }
  require(
      model.clamped || (!held.empty() && std::ranges::max(held) - std::ranges::min(held) > 2.0 * kSameNode),
      "the structure is not held: a pile needs soil springs at two heights or more");
  require(model.water_depth >= 0.0 && model.water_density >= 0.0 &&
              std::isfinite(model.water_depth + model.water_density),
          "the water's depth and density must not be negative");
}

}  // namespace

Segment tube(double z_bottom, double z_top, double diameter, double wall, const Material& material) {
  if (!(wall > 0.0 && 2.0 * wall <= diameter)) {
    throw InputError("the element from " + metres(z_bottom) + " has a wall of " + metres(wall) +
                     " and a diameter of " + metres(diameter));
  }
  const auto [e, g, density] = material;
  const double hollow = square(1.0 - 2.0 * wall / diameter);
  const double area = 0.25 * kPi * square(diameter) * (1.0 - hollow);
  const double inertia = area * square(diameter) * (1.0 + hollow) / 16.0;
  const double nu = std::clamp(0.5 * e / g - 1.0, 0.0, 0.5);
  const double shear = 6.0 * square((1.0 + nu) * (1.0 + hollow)) /
                       (square(1.0 + hollow) * (7.0 + 14.0 * nu + 8.0 * nu * nu) +
                        4.0 * hollow * (5.0 + 10.0 * nu + 4.0 * nu * nu));
  return {z_bottom,    z_top,       diameter,         density * area, density * inertia,
          e * inertia, e * inertia, shear * g * area, e * area,       2.0 * g * inertia};
}

BendingMatrices Element::bending(Plane plane) const {
  const double ei = plane == Plane::kForeAft ? section.fore_aft_stiffness : section.side_side_stiffness;
  const double l = length();
  const double phi = 12.0 * ei / (section.shear_stiffness * l * l);
  const double scale = 1.0 / (1.0 + phi);
  BendingMatrices m;
  m.stiffness << 12, 6 * l, -12, 6 * l,                     //
      6 * l, (4 + phi) * l * l, -6 * l, (2 - phi) * l * l,  //
      -12, -6 * l, 12, -6 * l,                              //
      6 * l, (2 - phi) * l * l, -6 * l, (4 + phi) * l * l;
  m.stiffness *= ei * scale / (l * l * l);
  m.mass.setZero();
  // Mass and geometric stiffness follow from Timoshenko's static shapes, by four Gauss points.
  for (const auto& [place, weight] : {std::pair{-0.8611363115940526, 0.3478548451374538},
                                      {-0.3399810435848563, 0.6521451548625461},
                                      {0.3399810435848563, 0.6521451548625461},
                                      {0.8611363115940526, 0.3478548451374538}}) {
    const double x = 0.5 * (1.0 + place);
    const double bulge = x * (1.0 - x);
    const double rise = scale * (x * x * (3.0 - 2.0 * x) + phi * x);
    const Eigen::Vector4d shape(1.0 - rise, scale * l * bulge * (1.0 - x + 0.5 * phi), rise,
                                -scale * l * bulge * (x + 0.5 * phi));
    const Eigen::Vector4d turn(-6.0 * scale * bulge / l, 1.0 - x - 3.0 * scale * bulge,
                               6.0 * scale * bulge / l, x - 3.0 * scale * bulge);
    const Eigen::Vector4d slope = turn + scale * phi * Eigen::Vector4d(-1.0 / l, -0.5, 1.0 / l, -0.5);
    m.mass += 0.5 * weight * l *
              ((section.mass + added_mass) * shape * shape.transpose() +
               section.rotary_inertia * turn * turn.transpose());
    m.stiffness -= 0.5 * weight * l * compression * slope * slope.transpose();
  }
  return m;
}

Mesh::Mesh(const Model& model, std::span<const double> heights) {
  check(model);
  const double bottom = model.segments.front().z_bottom;
  const double top = model.segments.back().z_top;
  std::vector<double> cuts;
  const auto cut = [&](double at, const char* what) {
    if (!(at >= bottom - kSameNode && at <= top + kSameNode)) {
      throw InputError(std::string(what) + " at " + metres(at) +
                       " is outside the structure, which runs from " + metres(bottom) + " to " + metres(top));
    }
    cuts.push_back(at);
  };
  for (const double at : heights) cut(at, "a height");
  for (const Spring& spring : model.springs) cut(spring.z, "a soil spring");
  for (const Body& body : model.bodies) cut(body.z, "a mass");
  if (model.water_depth > 0.0) cuts.insert(cuts.end(), {-model.water_depth, 0.0});
  std::ranges::sort(cuts);

  z.push_back(bottom);
  auto next_cut = cuts.begin();
  for (const Segment& segment : model.segments) {
    while (z.back() < segment.z_top) {
      while (next_cut != cuts.end() && *next_cut <= z.back() + kSameNode) ++next_cut;
      const double from = z.back();
      const double to =
          next_cut != cuts.end() && *next_cut < segment.z_top - kSameNode ? *next_cut : segment.z_top;
      const int pieces = static_cast<int>(std::ceil((to - from) / (top - bottom) * kFewestElements));
      for (int k = 1; k <= pieces; ++k) {
        Element element{segment};
        element.section.z_bottom = z.back();
        element.section.z_top = k == pieces ? to : from + (to - from) * k / pieces;
        if (const double middle = 0.5 * (from + to); middle < 0.0 && middle > -model.water_depth) {
          element.added_mass = model.water_density * 0.25 * kPi * square(segment.diameter);
        }
        z.push_back(element.section.z_top);
        elements.push_back(element);
      }
    }
  }
  if (!model.geometric_stiffness) return;
  std::vector<double> carried(z.size(), 0.0);
  for (const Body& body : model.bodies) carried[node_at(body.z)] += body.mass;
  double above = model.top.mass;
  for (std::size_t e = elements.size(); e-- > 0;) {
    const double own = elements[e].section.mass * elements[e].length();
    above += carried[e + 1] + own;
    elements[e].compression = kGravity * (above - 0.5 * own);
  }
}

std::size_t Mesh::node_at(double height) const {
  const auto above = std::clamp(std::ranges::lower_bound(z, height), z.begin() + 1, z.end() - 1);
  return static_cast<std::size_t>(above - z.begin()) - (height - above[-1] < *above - height ? 1 : 0);
}

}  // namespace windtwin::structure
