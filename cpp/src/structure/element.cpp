// The matrices of a Timoshenko beam element of length l, with the shear parameter φ = 12 EI / (κGA l²).
//
// The elastic stiffness is exact. Mass and geometric stiffness follow from the element's static shapes, which
// are N for the displacement and Θ for the cross-section's rotation, under the compression P:
//
//   M = ∫ (m N Nᵀ + ρI Θ Θᵀ) dz,     K = K_elastic − P ∫ N′ N′ᵀ dz.

#include <array>

#include "structure/mesh.hpp"

namespace windtwin::structure {
namespace {

struct GaussPoint {
  double place;  // from −1 to 1
  double weight;
};

// Four points integrate the product of two cubics exactly.
constexpr std::array<GaussPoint, 4> kFourGaussPoints{{{-0.8611363115940526, 0.3478548451374538},
                                                      {-0.3399810435848563, 0.6521451548625461},
                                                      {0.3399810435848563, 0.6521451548625461},
                                                      {0.8611363115940526, 0.3478548451374538}}};

/// What a unit of each of the element's four freedoms gives at one place.
struct StaticShapes {
  Eigen::Vector4d displacement;
  Eigen::Vector4d rotation;
  Eigen::Vector4d slope;  // the rotation plus the shear strain
};

/// The shapes at the share `x` of the element's length.
StaticShapes static_shapes(double x, double l, double phi) {
  const double scale = 1.0 / (1.0 + phi);
  const double bulge = x * (1.0 - x);
  const double rise = scale * (x * x * (3.0 - 2.0 * x) + phi * x);
  const double from_bottom_turn = scale * l * bulge * (1.0 - x + 0.5 * phi);
  const double from_top_turn = -scale * l * bulge * (x + 0.5 * phi);
  const Eigen::Vector4d displacement(1.0 - rise, from_bottom_turn, rise, from_top_turn);

  const double sway = 6.0 * scale * bulge / l;
  const double sag = 3.0 * scale * bulge;
  const Eigen::Vector4d rotation(-sway, 1.0 - x - sag, sway, x - sag);
  const Eigen::Vector4d shear(-1.0 / l, -0.5, 1.0 / l, -0.5);
  return {displacement, rotation, rotation + scale * phi * shear};
}

Eigen::Matrix4d elastic_stiffness(double ei, double l, double phi) {
  const double near_end = (4 + phi) * l * l;
  const double far_end = (2 - phi) * l * l;
  const Eigen::Matrix4d pattern{{12.0, 6 * l, -12.0, 6 * l},
                                {6 * l, near_end, -6 * l, far_end},
                                {-12.0, -6 * l, 12.0, -6 * l},
                                {6 * l, far_end, -6 * l, near_end}};
  const double scale = 1.0 / (1.0 + phi);
  return ei * scale / (l * l * l) * pattern;
}

}  // namespace

BendingMatrices Element::bending(Plane plane) const {
  const double ei = bending_stiffness(section, plane);
  const double l = length();
  const double phi = 12.0 * ei / (section.shear_stiffness * l * l);
  const double line_mass = section.mass + added_mass;

  BendingMatrices matrices{elastic_stiffness(ei, l, phi), Eigen::Matrix4d::Zero()};
  for (const GaussPoint& point : kFourGaussPoints) {
    const StaticShapes shapes = static_shapes(0.5 * (1.0 + point.place), l, phi);
    const double dz = 0.5 * point.weight * l;
    const Eigen::Vector4d momentum = line_mass * shapes.displacement;
    const Eigen::Vector4d angular_momentum = section.rotary_inertia * shapes.rotation;
    const Eigen::Vector4d side_force = dz * compression * shapes.slope;
    for (int j = 0; j < 4; ++j) {
      matrices.mass.col(j) +=
          dz * (shapes.displacement[j] * momentum + shapes.rotation[j] * angular_momentum);
      matrices.stiffness.col(j) -= shapes.slope[j] * side_force;
    }
  }
  return matrices;
}

}  // namespace windtwin::structure
