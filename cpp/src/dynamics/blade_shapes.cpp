// The blade as three assumed modes. Each bends about the local principal axes, so twist couples flap and
// edge, as in ElastoDyn: a mode's curvature is turned by the twist, and integrated twice from the root.
//
// The modes are then combined by M^−½, so that they have unit mass and are orthogonal in it. The time loop
// thus needs no matrix of mass for a blade.

#include "dynamics/blade_shapes.hpp"

#include <algorithm>

#include "dynamics/blade_pieces.hpp"
#include "numerics/dense.hpp"

namespace windtwin::dynamics {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

namespace {

constexpr Index kAssumedModes = kBladeModes;
constexpr Index kFlapMode = 0;
constexpr Index kEdgeMode = 2;  // the flap modes come before it

/// From the root outwards, at the pieces' ends.
MatrixXd accumulated(const MatrixXd& by_piece) {
  MatrixXd sums = MatrixXd::Zero(by_piece.rows() + 1, by_piece.cols());
  for (Index i = 0; i < by_piece.rows(); ++i) sums.row(i + 1) = sums.row(i) + by_piece.row(i);
  return sums;
}

MatrixXd at_middles(const MatrixXd& at_ends) {
  return 0.5 * (at_ends.topRows(kPieces) + at_ends.bottomRows(kPieces));
}

VectorXd appended(const VectorXd& values, double last) {
  VectorXd longer(values.size() + 1);
  for (Index i = 0; i < values.size(); ++i) longer[i] = values[i];
  longer[values.size()] = last;
  return longer;
}

/// The modes' polynomials, a column each: the stated ones, or the natural ones. A rigid mode's is zero.
MatrixXd mode_coefficients(const Turbine& turbine) {
  const Blade& blade = turbine.blade;
  const auto natural = blade_modes(blade, turbine.rotor.hub_radius, turbine.controller.max_speed);
  MatrixXd coefficients(kPowers, kAssumedModes);
  for (Index k = 0; k < kAssumedModes; ++k) {
    const Polynomial& shape = blade.shapes.empty() ? natural[k].shape : blade.shapes[k];
    const double factor = blade.free[k] ? 1.0 : 0.0;
    for (Index power = 0; power < kPowers; ++power) coefficients(power, k) = shape[power] * factor;
  }
  return coefficients;
}

/// The tridiagonal matrix of the recurrence of the polynomials that are orthogonal under this `mass`.
MatrixXd recurrence_of(const VectorXd& span, const VectorXd& mass) {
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
  return recurrence;
}

/// A blade's assumed modes on the fine grid of its pieces.
class BladeShapes {
 public:
  explicit BladeShapes(const Turbine& turbine) : hub_radius_(turbine.rotor.hub_radius) {
    const Blade& blade = turbine.blade;
    const MatrixXd coefficients = mode_coefficients(turbine);  // it checks the blade
    const Pieces pieces(blade);
    width_ = pieces.width;
    middle_twist_ = pieces.twist[kPieces / 2];
    span_ = appended(pieces.span, blade.span.back());
    mass_ = appended(pieces.mass, blade.tip_mass);

    // Each mode curves about one principal axis only.
    MatrixXd flapwise = pieces.curvature * coefficients;
    MatrixXd edgewise = flapwise;
    flapwise.col(kEdgeMode).setZero();
    edgewise.leftCols(kEdgeMode).setZero();
    integrate(flapwise, edgewise, pieces.twist);

    const VectorXd factor = VectorXd::Map(blade.stiffness_factor.data(), kAssumedModes).cwiseSqrt();
    const MatrixXd stiffness = weighted(flapwise * factor.asDiagonal(), pieces.flap) +
                               weighted(edgewise * factor.asDiagonal(), pieces.edge);
    MatrixXd mass = weighted(at_middles(x_), pieces.mass) + weighted(at_middles(y_), pieces.mass);
    mass += weighted(x_.bottomRows(1), mass_.tail(1)) + weighted(y_.bottomRows(1), mass_.tail(1));
    // Damping is in proportion to stiffness, and has its stated ratio at each mode's frequency at rest.
    MatrixXd damping = stiffness;
    for (Index k = 0; k < kAssumedModes; ++k) {
      if (blade.free[k]) {
        damping.col(k) *= 2.0 * blade.damping[k] / std::sqrt(stiffness(k, k) / mass(k, k));
      } else {
        mass(k, k) = 1.0;  // with no shape, it never moves
      }
    }
    combine(mass, stiffness, damping);
  }

  /// At up to eight spans from the root.
  [[nodiscard]] Stations at(std::span<const double> spans) const {
    Stations stations;
    for (std::size_t lane = 0; lane < spans.size(); ++lane) fill(stations, lane, spans[lane]);
    return stations;
  }

  /// All of the blade's model but its elements.
  [[nodiscard]] BladeModel reduced() const {
    BladeModel model;
    model.whole = mass_points(/*first_piece=*/0);
    model.outer = mass_points(kPieces / 2);
    std::array<double, 2> marks{};
    marks[kTipLane] = span_[kPieces];
    marks[kMiddleLane] = 0.5 * span_[kPieces];
    model.marks = at(marks);
    model.middle_twist = middle_twist_;
    auto& [unit_flap, unit_edge] = model.unit_flexure;
    for (Index k = 0; k < kAssumedModes; ++k) {
      for (Index l = 0; l < kAssumedModes; ++l) {
        model.stiffness[k][l] = static_cast<float>(stiffness_(k, l));
        model.damping[k][l] = static_cast<float>(damping_(k, l));
      }
      unit_flap[k] = to_combined_(k, kFlapMode);
      unit_edge[k] = to_combined_(k, kEdgeMode);
    }
    const VectorXd radius = span_.array() + hub_radius_;
    model.mass = mass_.sum();
    model.first_moment = mass_.dot(radius);
    model.second_moment = mass_.dot(radius.cwiseAbs2());
    return model;
  }

 private:
  /// From the curvatures about the principal axes to the slopes and deflections in the blade's frame.
  void integrate(const MatrixXd& flapwise, const MatrixXd& edgewise, const VectorXd& twist) {
    const VectorXd cos = twist.array().cos();
    const VectorXd sin = twist.array().sin();
    slope_x_ = accumulated(width_ * (cos.asDiagonal() * flapwise + sin.asDiagonal() * edgewise));
    slope_y_ = accumulated(width_ * (cos.asDiagonal() * edgewise - sin.asDiagonal() * flapwise));
    x_ = accumulated(width_ * at_middles(slope_x_));
    y_ = accumulated(width_ * at_middles(slope_y_));
  }

  /// Changes to the modes whose mass is the identity.
  void combine(const MatrixXd& mass, const MatrixXd& stiffness, const MatrixXd& damping) {
    const MatrixXd combination = raised(mass, -0.5);
    to_combined_ = raised(mass, 0.5);
    stiffness_ = combination * stiffness * combination;
    damping_ = combination * damping * combination;
    for (MatrixXd* shapes : {&x_, &y_, &slope_x_, &slope_y_}) *shapes *= combination;
  }

  void fill(Stations& stations, std::size_t lane, double span) const {
    const double position = std::clamp(span / width_, 0.0, static_cast<double>(kPieces));
    const Index piece = std::min(static_cast<Index>(position), kPieces - 1);
    const double part = position - static_cast<double>(piece);
    // The shortening is the integral of the slopes' products, from the root to here.
    VectorXd inboard = VectorXd::Zero(kPieces);
    inboard.head(piece).setConstant(width_);
    inboard[piece] = part * width_;
    const MatrixXd shortening =
        weighted(at_middles(slope_x_), inboard) + weighted(at_middles(slope_y_), inboard);

    stations.radius[lane] = hub_radius_ + span;
    for (Index k = 0; k < kAssumedModes; ++k) {
      const auto between = [&](const MatrixXd& shapes) {
        return (1.0 - part) * shapes(piece, k) + part * shapes(piece + 1, k);
      };
      stations.x[k][lane] = between(x_);
      stations.y[k][lane] = between(y_);
      stations.slope_x[k][lane] = between(slope_x_);
      stations.slope_y[k][lane] = between(slope_y_);
      for (Index l = 0; l < kAssumedModes; ++l) stations.shortening[k][l][lane] = shortening(k, l);
    }
  }

  /// Golub and Welsch: the points are the recurrence's eigenvalues, and their weights are the squares of its
  /// eigenvectors' first entries.
  [[nodiscard]] MassPoints mass_points(Index first_piece) const {
    const VectorXd span = span_.tail(span_.size() - first_piece);
    const VectorXd mass = mass_.tail(span.size());
    const auto rule = numerics::symmetric_spectrum(recurrence_of(span, mass));
    MassPoints points{.stations = at({rule.values.data(), kLanes})};
    for (Index k = 0; k < rule.values.size(); ++k) points.mass[k] = mass.sum() * square(rule.vectors(0, k));
    return points;
  }

  double hub_radius_;
  double width_;  // of each piece
  double middle_twist_;
  VectorXd span_;  // of the pieces, and last of the tip's own mass
  VectorXd mass_;
  MatrixXd x_;  // these four have a row for each end of a piece, and a column for each mode
  MatrixXd y_;
  MatrixXd slope_x_;
  MatrixXd slope_y_;
  Eigen::Matrix3d stiffness_;
  Eigen::Matrix3d damping_;
  Eigen::Matrix3d to_combined_;  // the combined modes' amplitudes for each of the first ones
};

}  // namespace

BladeModel reduce_blade_structure(const Turbine& turbine, std::span<const double> element_spans) {
  const BladeShapes shapes(turbine);
  BladeModel blade = shapes.reduced();
  blade.elements.resize(element_spans.size() / kLanes);
  for (std::size_t row = 0; row < blade.elements.size(); ++row) {
    blade.elements[row].stations = shapes.at(element_spans.subspan(row * kLanes, kLanes));
  }
  return blade;
}

}  // namespace windtwin::dynamics
