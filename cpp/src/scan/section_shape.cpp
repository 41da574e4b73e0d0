
#include "numerics/dense.hpp"
#include "scan/section_model.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::scan {
namespace {

using P = Parameter;
using Ordinates = Eigen::Matrix<double, 2 * aero::kSidePoints, 1>;

Ordinates ordinates(const aero::Airfoil& airfoil) {
  using Side = Eigen::Matrix<double, aero::kSidePoints, 1>;
  Ordinates both;
  both << Side::Map(airfoil.upper.data()), Side::Map(airfoil.lower.data());
  return both;
}

/// The least-squares map from ordinates to modes.
const Eigen::MatrixXd& mode_projection() {
  static const Eigen::MatrixXd projection = [] {
    Eigen::MatrixXd modes(Ordinates::RowsAtCompileTime, P::kModeCount);
    for (int k = 0; k < P::kModeCount; ++k) modes.col(k) = ordinates(shape_modes()[k]);
    Eigen::MatrixXd normal = modes.transpose() * modes;
    normal.diagonal().array() += 0.01;
    return Eigen::MatrixXd(numerics::solve_symmetric(normal, modes.transpose()));
  }();
  return projection;
}

}  // namespace

const std::array<aero::Airfoil, P::kModeCount>& shape_modes() {
  static const auto modes = [] {
    std::array<aero::Airfoil, P::kModeCount> all;
    for (int i = 0; i < aero::kSidePoints; ++i) {
      const double x = aero::chord_grid()[i];
      const double angle = std::acos(1.0 - 2.0 * x);
      for (int k = 0; k < 6; ++k) all[k].upper[i] = 2.6 * std::sqrt(x) * (1.0 - x) * std::cos(k * angle);
      all[6].upper[i] = x;                // a flat back
      all[7].upper[i] = std::sin(angle);  // a round one
      for (int k = 0; k < 8; ++k) all[k].lower[i] = -all[k].upper[i];
      for (int k = 8; k < P::kModeCount; ++k)
        all[k].lower[i] = all[k].upper[i] = std::sin(angle) * std::sin((k - 7) * angle);
    }
    return all;
  }();
  return modes;
}

aero::Airfoil Section::match(const Library& shapes) const {
  return aero::blend(shapes[first], shapes[second], value[P::kShare]);
}

aero::Airfoil Section::airfoil(const Library& shapes) const {
  aero::Airfoil shape = match(shapes);
  for (int k = 0; k < P::kModeCount; ++k) {
    for (int i = 0; i < aero::kSidePoints; ++i) {
      shape.upper[i] += value[P::kModes + k] * shape_modes()[k].upper[i];
      shape.lower[i] += value[P::kModes + k] * shape_modes()[k].lower[i];
    }
  }
  return shape;
}

void Section::advance(const Parameters& step) {
  if (!step.allFinite()) return;
  const double chord = value[P::kChord];
  const double size =
      std::max({std::abs(step[P::kChord]) / (0.1 * chord), std::abs(step[P::kAngle]) / (5.0 * kDegree),
                step.segment<2>(P::kU).norm() / (0.1 * chord),
                step.segment<P::kModeCount>(P::kModes).norm() / 0.05, 1.0});
  value += step / size;
  value[P::kChord] = std::clamp(value[P::kChord], 0.6 * start_chord, 1.3 * start_chord);
  value[P::kShare] = std::clamp(value[P::kShare], 0.0, 1.0);
  value[P::kTapers] = std::clamp(value[P::kTapers], -2.0 * value[P::kChord], 2.0 * value[P::kChord]);
  value[P::kTapers + 4] = std::clamp(value[P::kTapers + 4], -0.5, 0.5);
}

Choice best_blend(const Section& section, const Library& shapes, const Equations& equations) {
  // Column i holds the weighted residuals that shape i would leave. A blend leaves their blend.
  const auto count = std::ssize(shapes);
  const aero::Airfoil current = section.airfoil(shapes);
  SegmentVector surface;
  Eigen::MatrixXd left(Outline::kSegments, count);
  for (int s = 0; s < Outline::kSegments; ++s) {
    surface[s] = equations.residual[s] + equations.lift[s] * Outline::on_segment(current, s);
    for (int i = 0; i < count; ++i)
      left(s, i) = surface[s] - equations.lift[s] * Outline::on_segment(shapes[i], s);
  }
  const SegmentVector root_weight = equations.weight.cwiseSqrt();
  left = root_weight.asDiagonal() * left;
  const Eigen::MatrixXd pose = root_weight.asDiagonal() * equations.pose;
  Eigen::Matrix4d normal = pose.transpose() * pose;
  normal.diagonal().array() += 1e-4 * normal(2, 2) + 1e-9;
  left -= pose * numerics::solve_symmetric(normal, pose.transpose() * left);
  const Eigen::MatrixXd gram = left.transpose() * left;

  Choice best;
  double lowest = HUGE_VAL;
  for (int i = 0; i < count; ++i) {
    for (int j = i + 1; j < count; ++j) {
      const double curvature = gram(i, i) - 2.0 * gram(i, j) + gram(j, j);
      const double share =
          curvature > 0.0 ? std::clamp((gram(i, i) - gram(i, j)) / curvature, 0.0, 1.0) : 0.0;
      const double cost = gram(i, i) - 2.0 * share * (gram(i, i) - gram(i, j)) + square(share) * curvature;
      if (cost < lowest) {
        lowest = cost;
        best = {i, j, share};
      }
    }
  }
  // Noise alone leaves one unit of cost for each segment that has points.
  const double excess = lowest - static_cast<double>((equations.weight.array() > 0.0).count());
  best.misfit =
      std::sqrt(std::max(excess, 0.0) / (equations.weight.sum() + 1e-12)) / section.value[P::kChord];
  return best;
}

void adopt(Section& section, const Library& shapes, const Choice& choice) {
  const Ordinates before = ordinates(section.airfoil(shapes));
  section.first = choice.first;
  section.second = choice.second;
  section.value[P::kShare] = choice.share;
  section.value.segment<P::kModeCount>(P::kModes) =
      mode_projection() * (before - ordinates(section.match(shapes)));
}

void update_mode_prior(Section& section, const ParameterMatrix& covariance) {
  const double variance = section.value.segment<P::kModeCount>(P::kModes).squaredNorm() +
                          covariance.diagonal().segment<P::kModeCount>(P::kModes).sum();
  section.mode_sigma = std::clamp(std::sqrt(variance / P::kModeCount), 2e-4, 0.03);
}

}  // namespace windtwin::scan
