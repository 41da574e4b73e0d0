// A turning blade's natural modes, by Rayleigh–Ritz in the powers x² to x⁶ of its span. For shapes φ,
//   M = ∫ m φ φᵀ ds   and   K = ∫ EI φ″ φ″ᵀ ds + ∫ T φ′ φ′ᵀ ds,
// where T is the centrifugal tension. In the rotor's plane, centrifugal force also pulls a displaced mass
// further aside, which takes Ω² M from K. The modes are the eigenvectors of M^−½ K M^−½.

#include "dynamics/blade_pieces.hpp"
#include "dynamics/checks.hpp"
#include "numerics/dense.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::dynamics {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

namespace {

constexpr Index kLowestPower = 2;  // the root is clamped, so a shape has neither deflection nor slope there

/// At the middle of each piece, times its width.
VectorXd centrifugal_tension(const Blade& blade, const Pieces& pieces, double hub_radius, double speed) {
  VectorXd tension(kPieces);
  double beyond = blade.tip_mass * (hub_radius + blade.span.back());  // the first moment of all outboard
  for (Index i = kPieces - 1; i >= 0; --i) {
    const double own = pieces.mass[i] * (hub_radius + pieces.span[i]);
    tension[i] = square(speed) * (beyond + 0.5 * own) * pieces.width;
    beyond += own;
  }
  return tension;
}

/// The mode of this `order`, from 0. `to_unit_mass` is M^−½.
BladeMode natural_mode(const MatrixXd& stiffness, const MatrixXd& to_unit_mass, Index order) {
  const auto found = numerics::symmetric_spectrum(to_unit_mass.lazyProduct(stiffness) * to_unit_mass);
  const VectorXd shape = to_unit_mass * found.vectors.col(order);
  BladeMode mode{.frequency = std::sqrt(found.values[order]) / (2.0 * kPi)};
  // Every power is 1 at the tip, so the coefficients' sum is the tip's deflection.
  VectorXd::Map(mode.shape.data(), kPowers) = shape / shape.sum();
  return mode;
}

}  // namespace

Pieces::Pieces(const Blade& blade) : width(blade.span.back() / kPieces) {
  span = VectorXd::LinSpaced(kPieces, 0.5 * width, blade.span.back() - 0.5 * width);
  const auto sampled = [&](const std::vector<double>& column, double factor) {
    VectorXd values(kPieces);
    for (Index i = 0; i < kPieces; ++i)
      values[i] = numerics::interpolate(blade.span, column, span[i]) * factor;
    return values;
  };
  mass = sampled(blade.mass, width);
  flap = sampled(blade.flap_stiffness, width);
  edge = sampled(blade.edge_stiffness, width);
  twist = sampled(blade.twist, /*factor=*/1.0);
  for (Index i = 0; i < kPieces; ++i) {
    for (Index k = 0; k < kPowers; ++k) {
      const auto power = static_cast<double>(k + kLowestPower);
      value(i, k) = std::pow(span[i] / blade.span.back(), power);
      slope(i, k) = power * value(i, k) / span[i];
      curvature(i, k) = (power - 1.0) * slope(i, k) / span[i];
    }
  }
}

MatrixXd weighted(const MatrixXd& columns, const VectorXd& weight) {
  return columns.transpose().lazyProduct(weight.asDiagonal() * columns);
}

MatrixXd raised(const MatrixXd& matrix, double power) {
  const auto [values, vectors] = numerics::symmetric_spectrum(matrix);
  require(values[0] > 0.0, "the blade's mode shapes must differ from each other");
  return weighted(vectors.transpose(), values.array().pow(power));
}

std::array<BladeMode, 3> blade_modes(const Blade& blade, double hub_radius, double speed) {
  check_blade(blade);
  require(hub_radius >= 0.0 && std::isfinite(hub_radius + speed),
          "the hub's radius and speed must be finite");
  const Pieces pieces(blade);
  const MatrixXd mass = weighted(pieces.value, pieces.mass).array() + blade.tip_mass;
  const MatrixXd to_unit_mass = raised(mass, -0.5);
  const MatrixXd stiffening = weighted(pieces.slope, centrifugal_tension(blade, pieces, hub_radius, speed));
  const MatrixXd flap = weighted(pieces.curvature, pieces.flap) + stiffening;
  const MatrixXd edge = weighted(pieces.curvature, pieces.edge) + stiffening - square(speed) * mass;
  return {natural_mode(flap, to_unit_mass, /*order=*/0), natural_mode(flap, to_unit_mass, /*order=*/1),
          natural_mode(edge, to_unit_mass, /*order=*/0)};
}

double turning_inertia(const aero::Rotor& rotor, const Blade& blade, const Drivetrain& drivetrain) {
  check_blade(blade);
  const Pieces pieces(blade);
  const double along_span = pieces.mass.dot((pieces.span.array() + rotor.hub_radius).square().matrix());
  const double one_blade = along_span + blade.tip_mass * square(rotor.hub_radius + blade.span.back());
  const double blades = rotor.blades * one_blade * square(std::cos(rotor.precone));
  return blades + drivetrain.hub_inertia + drivetrain.generator_inertia;
}

}  // namespace windtwin::dynamics
