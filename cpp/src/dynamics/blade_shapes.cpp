// The blade as three assumed modes, by Rayleigh–Ritz in the powers x² to x⁶ of its span.

#include "dynamics/blade_shapes.hpp"

#include "numerics/dense.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::dynamics {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr Index kPieces = 400;  // even, so that the middle of the span is the end of one
constexpr Index kPowers = 5;
constexpr Index kEdgeMode = 2;

void check(const Blade& blade) {
  const std::size_t count = blade.span.size();
  require(count >= 2 && blade.mass.size() == count && blade.flap_stiffness.size() == count &&
              blade.edge_stiffness.size() == count && blade.twist.size() == count,
          "a blade needs a mass, both stiffnesses and a twist at two spans or more");
  require_increasing(blade.span, "the blade's span");
  require_finite(blade.twist, "the blade's twist");
  for (const auto* column : {&blade.mass, &blade.flap_stiffness, &blade.edge_stiffness}) {
    require_finite(*column, "the blade's mass or stiffness");
    require(std::ranges::min(*column) > 0.0, "a blade's mass and stiffness must be positive");
  }
  require_finite(blade.damping, "the blade's damping");
  require_finite(blade.stiffness_factor, "the blade's stiffness factor");
  require(blade.span.back() > 0.0 && blade.tip_mass >= 0.0 && std::ranges::min(blade.damping) >= 0.0 &&
              std::ranges::min(blade.stiffness_factor) > 0.0,
          "a blade's length and stiffness factors must be positive, and its damping not negative");
  require(blade.shapes.empty() || blade.shapes.size() == kBladeModes, "a blade has three shapes, or none");
  for (const Polynomial& shape : blade.shapes) require_finite(shape, "a blade's mode shape");
}

/// The blade in equal pieces, with the powers of x and their derivatives at the middle of each.
struct Pieces {
  explicit Pieces(const Blade& blade) : width(blade.span.back() / kPieces) {
    span = VectorXd::LinSpaced(kPieces, 0.5 * width, blade.span.back() - 0.5 * width);
    const auto sampled = [&](const std::vector<double>& column) -> VectorXd {
      return span.unaryExpr([&](double at) { return numerics::interpolate(blade.span, column, at); });
    };
    mass = sampled(blade.mass) * width;
    flap = sampled(blade.flap_stiffness) * width;
    edge = sampled(blade.edge_stiffness) * width;
    twist = sampled(blade.twist);
    for (Index i = 0; i < kPieces; ++i) {
      for (Index k = 0; k < kPowers; ++k) {
        const auto power = static_cast<double>(k + 2);
        value(i, k) = std::pow(span[i] / blade.span.back(), power);
        slope(i, k) = power * value(i, k) / span[i];
        curvature(i, k) = (power - 1.0) * slope(i, k) / span[i];
      }
    }
  }

  double width;
  VectorXd span, mass, flap, edge, twist;  // mass and stiffness are times the width
  MatrixXd value{kPieces, kPowers}, slope{kPieces, kPowers}, curvature{kPieces, kPowers};
};

/// Σ weight · a · b for each pair of columns.
MatrixXd weighted(const MatrixXd& columns, const VectorXd& weight) {
  return columns.transpose().lazyProduct(weight.asDiagonal() * columns);
}

/// The symmetric matrix to this power.
MatrixXd raised(const MatrixXd& matrix, double power) {
  const auto [values, vectors] = numerics::symmetric_spectrum(matrix);
  require(values[0] > 0.0, "the blade's mode shapes must differ from each other");
  return weighted(vectors.transpose(), values.array().pow(power));
}

/// From the root outwards, at the pieces' ends.
MatrixXd accumulated(const MatrixXd& by_piece) {
  MatrixXd sums = MatrixXd::Zero(by_piece.rows() + 1, by_piece.cols());
  for (Index i = 0; i < by_piece.rows(); ++i) sums.row(i + 1) = sums.row(i) + by_piece.row(i);
  return sums;
}

MatrixXd at_middles(const MatrixXd& at_ends) {
  return 0.5 * (at_ends.topRows(kPieces) + at_ends.bottomRows(kPieces));
}

}  // namespace

std::array<BladeMode, 3> blade_modes(const Blade& blade, double hub_radius, double speed) {
  check(blade);
  require(hub_radius >= 0.0 && std::isfinite(hub_radius + speed),
          "the hub's radius and speed must be finite");
  const Pieces pieces(blade);
  VectorXd tension(kPieces);
  double beyond = blade.tip_mass * (hub_radius + blade.span.back());
  for (Index i = kPieces - 1; i >= 0; --i) {
    const double pull = pieces.mass[i] * (hub_radius + pieces.span[i]);
    tension[i] = square(speed) * (beyond + 0.5 * pull) * pieces.width;
    beyond += pull;
  }
  const MatrixXd mass = weighted(pieces.value, pieces.mass).array() + blade.tip_mass;
  const MatrixXd to_unit_mass = raised(mass, -0.5);
  const auto mode = [&](const VectorXd& bending, double softening, Index order) {
    const MatrixXd stiffness =
        weighted(pieces.curvature, bending) + weighted(pieces.slope, tension) - softening * mass;
    const auto found = numerics::symmetric_spectrum(to_unit_mass.lazyProduct(stiffness) * to_unit_mass);
    const VectorXd shape = to_unit_mass * found.vectors.col(order);
    BladeMode result{std::sqrt(found.values[order]) / (2.0 * kPi), {}};
    VectorXd::Map(result.shape.data(), kPowers) = shape / shape.sum();
    return result;
  };
  // In the rotor's plane, centrifugal force also pulls a displaced mass further aside.
  return {mode(pieces.flap, 0.0, 0), mode(pieces.flap, 0.0, 1), mode(pieces.edge, square(speed), 0)};
}

double turning_inertia(const aero::Rotor& rotor, const Blade& blade, const Drivetrain& drivetrain) {
  check(blade);
  const Pieces pieces(blade);
  const double one = pieces.mass.dot((pieces.span.array() + rotor.hub_radius).square().matrix()) +
                     blade.tip_mass * square(rotor.hub_radius + blade.span.back());
  return rotor.blades * one * square(std::cos(rotor.precone)) + drivetrain.hub_inertia +
         drivetrain.generator_inertia;
}

BladeShapes::BladeShapes(const Turbine& turbine) : hub_radius_(turbine.rotor.hub_radius) {
  const Blade& blade = turbine.blade;
  const auto found = blade_modes(blade, hub_radius_, turbine.controller.max_speed);
  const Pieces pieces(blade);
  width_ = pieces.width;
  middle_twist_ = pieces.twist[kPieces / 2];
  span_ = (VectorXd(kPieces + 1) << pieces.span, blade.span.back()).finished();
  mass_ = (VectorXd(kPieces + 1) << pieces.mass, blade.tip_mass).finished();

  MatrixXd coefficients(kPowers, 3);
  for (Index k = 0; k < 3; ++k) {
    const Polynomial& shape = blade.shapes.empty() ? found[k].shape : blade.shapes[k];
    coefficients.col(k) = VectorXd::Map(shape.data(), kPowers) * (blade.free[k] ? 1.0 : 0.0);
  }
  MatrixXd flapwise = pieces.curvature * coefficients;
  MatrixXd edgewise = flapwise;
  flapwise.col(kEdgeMode).setZero();
  edgewise.leftCols(kEdgeMode).setZero();
  const VectorXd cos = pieces.twist.array().cos();
  const VectorXd sin = pieces.twist.array().sin();
  slope_x_ = accumulated(width_ * (cos.asDiagonal() * flapwise + sin.asDiagonal() * edgewise));
  slope_y_ = accumulated(width_ * (cos.asDiagonal() * edgewise - sin.asDiagonal() * flapwise));
  x_ = accumulated(width_ * at_middles(slope_x_));
  y_ = accumulated(width_ * at_middles(slope_y_));

  const VectorXd factor = VectorXd::Map(blade.stiffness_factor.data(), 3).cwiseSqrt();
  const MatrixXd stiffness = weighted(flapwise * factor.asDiagonal(), pieces.flap) +
                             weighted(edgewise * factor.asDiagonal(), pieces.edge);
  MatrixXd mass = weighted(at_middles(x_), pieces.mass) + weighted(at_middles(y_), pieces.mass);
  mass += weighted(x_.bottomRows(1), mass_.tail(1)) + weighted(y_.bottomRows(1), mass_.tail(1));
  // Damping is in proportion to stiffness, and has its stated ratio at each mode's frequency at rest.
  MatrixXd damping = stiffness;
  for (Index k = 0; k < 3; ++k) {
    if (blade.free[k]) {
      damping.col(k) *= 2.0 * blade.damping[k] / std::sqrt(stiffness(k, k) / mass(k, k));
    } else {
      mass(k, k) = 1.0;  // with no shape, it never moves
    }
  }

  const MatrixXd combination = raised(mass, -0.5);
  to_combined_ = raised(mass, 0.5);
  stiffness_ = combination * stiffness * combination;
  damping_ = combination * damping * combination;
  for (MatrixXd* shapes : {&x_, &y_, &slope_x_, &slope_y_}) *shapes *= combination;
}

Stations BladeShapes::at(std::span<const double> spans) const {
  Stations stations;
  for (std::size_t lane = 0; lane < spans.size(); ++lane) {
    const double position = std::clamp(spans[lane] / width_, 0.0, static_cast<double>(kPieces));
    const Index piece = std::min(static_cast<Index>(position), kPieces - 1);
    const double part = position - static_cast<double>(piece);
    VectorXd inboard = VectorXd::Zero(kPieces);
    inboard.head(piece).setConstant(width_);
    inboard[piece] = part * width_;
    const MatrixXd shortening =
        weighted(at_middles(slope_x_), inboard) + weighted(at_middles(slope_y_), inboard);
    stations.radius[lane] = hub_radius_ + spans[lane];
    for (Index k = 0; k < 3; ++k) {
      const auto between = [&](const MatrixXd& shapes) {
        return (1.0 - part) * shapes(piece, k) + part * shapes(piece + 1, k);
      };
      stations.x[k][lane] = between(x_);
      stations.y[k][lane] = between(y_);
      stations.slope_x[k][lane] = between(slope_x_);
      stations.slope_y[k][lane] = between(slope_y_);
      for (Index l = 0; l < 3; ++l) stations.shortening[k][l][lane] = shortening(k, l);
    }
  }
  return stations;
}

/// Golub and Welsch: the points are the eigenvalues of the recurrence of the mass's orthogonal polynomials.
MassPoints BladeShapes::mass_points(Index first_piece) const {
  const VectorXd span = span_.tail(span_.size() - first_piece);
  const VectorXd mass = mass_.tail(span.size());
  MatrixXd recurrence = MatrixXd::Zero(kLanes, kLanes);
  VectorXd before = VectorXd::Zero(span.size());
  VectorXd polynomial = mass.cwiseSqrt().normalized();
  for (Index k = 0; k < recurrence.rows(); ++k) {
    VectorXd next = span.cwiseProduct(polynomial);
    recurrence(k, k) = next.dot(polynomial);
    next -= recurrence(k, k) * polynomial + next.dot(before) * before;
    if (k + 1 < recurrence.rows()) {
      recurrence(k + 1, k) = next.norm();
      recurrence(k, k + 1) = next.norm();
    }
    before = polynomial;
    polynomial = next.normalized();
  }
  const auto rule = numerics::symmetric_spectrum(recurrence);
  MassPoints points{at({rule.values.data(), kLanes}), {}};
  for (Index k = 0; k < recurrence.rows(); ++k) points.mass[k] = mass.sum() * square(rule.vectors(0, k));
  return points;
}

BladeModel BladeShapes::reduced() const {
  BladeModel model;
  model.whole = mass_points(0);
  model.outer = mass_points(kPieces / 2);
  const double length = span_[kPieces];
  model.marks = at(std::array{length, 0.5 * length});
  model.middle_twist = middle_twist_;
  for (Index k = 0; k < 3; ++k) {
    for (Index l = 0; l < 3; ++l) {
      model.stiffness[k][l] = static_cast<float>(stiffness_(k, l));
      model.damping[k][l] = static_cast<float>(damping_(k, l));
    }
    model.unit_flexure[0][k] = to_combined_(k, 0);
    model.unit_flexure[1][k] = to_combined_(k, kEdgeMode);
  }
  const VectorXd radius = span_.array() + hub_radius_;
  model.mass = mass_.sum();
  model.first_moment = mass_.dot(radius);
  model.second_moment = mass_.dot(radius.cwiseAbs2());
  return model;
}

}  // namespace windtwin::dynamics
