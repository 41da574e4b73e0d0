// A station's shape: the modes of free departure, and the choice of the two library shapes that are blended.
//
// With Glauert's angle θ, where x = (1 − cos θ) / 2, the modes are
//
//   thickness:  √x (1 − x) cos kθ for k = 0 … 5,  x (a flat back),  sin θ (a round back)
//   camber:     sin θ sin kθ for k = 1 … 10.
//
// A shape i leaves the weighted residuals rᵢ, once what a change of pose could absorb is projected
// out. A blend of two leaves (1 − s) rᵢ + s rⱼ, so the best share s of every pair follows from the
// Gram matrix of the rᵢ.

#include "numerics/dense.hpp"
#include "scan/section_model.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::scan {
namespace {

constexpr int kThicknessWaves = 6;
constexpr int kFlatBack = kThicknessWaves;
constexpr int kRoundBack = kFlatBack + 1;
constexpr int kThicknessModes = kRoundBack + 1;
constexpr double kThicknessPeak = 2.6;  // √x (1 − x) peaks at 1 / 2.6, and the modes at one

// The longest step that the linearised equations are trusted for. All were chosen by trial.
constexpr double kMostChordStep = 0.1;  // of the chord
constexpr double kMostPlaceStep = 0.1;  // of the chord
constexpr double kMostModeStep = 0.05;  // of the chord, all modes together
constexpr double kMostAngleStep = 5.0 * kDegree;

// The ranges that keep a fit to few points from running away. All were chosen by trial.
constexpr double kLeastChordRatio = 0.6;     // of the starting chord
constexpr double kMostChordRatio = 1.3;      // of the starting chord
constexpr double kMostChordTaper = 2.0;      // chords a metre, which only the very tip comes near
constexpr double kMostThicknessTaper = 0.5;  // 1/m
constexpr double kLeastModeSigma = 2e-4;     // of the chord
constexpr double kMostModeSigma = 0.03;      // of the chord

/// The ordinates of the suction side, then those of the pressure side.
Eigen::VectorXd ordinates(const aero::Airfoil& airfoil) {
  Eigen::VectorXd both(2 * aero::kSidePoints);
  std::copy(airfoil.upper.begin(), airfoil.upper.end(), both.data());
  std::copy(airfoil.lower.begin(), airfoil.lower.end(), both.data() + aero::kSidePoints);
  return both;
}

/// The height of mode `k` on the suction side.
double mode_height(int k, double x) {
  const double angle = std::acos(1.0 - 2.0 * x);
  if (k < kThicknessWaves) return kThicknessPeak * std::sqrt(x) * (1.0 - x) * std::cos(k * angle);
  if (k == kFlatBack) return x;
  if (k == kRoundBack) return std::sin(angle);
  const int waves = k - kThicknessModes + 1;
  return std::sin(angle) * std::sin(waves * angle);
}

std::array<aero::Airfoil, Parameter::kModeCount> make_modes() {
  std::array<aero::Airfoil, Parameter::kModeCount> modes;
  for (int k = 0; k < Parameter::kModeCount; ++k) {
    for (int i = 0; i < aero::kSidePoints; ++i) {
      const double height = mode_height(k, aero::chord_grid()[i]);
      modes[k].upper[i] = height;
      modes[k].lower[i] = k < kThicknessModes ? -height : height;
    }
  }
  return modes;
}

/// The least-squares map from ordinates to the modes' amplitudes.
Eigen::MatrixXd make_mode_projection() {
  constexpr double kRidge = 0.01;  // the modes are nearly dependent, and would otherwise cancel at great size
  Eigen::MatrixXd modes(2 * aero::kSidePoints, Parameter::kModeCount);
  for (int k = 0; k < Parameter::kModeCount; ++k) modes.col(k) = ordinates(shape_modes()[k]);
  Eigen::MatrixXd normal = numerics::transposed_times(modes, modes);
  for (int k = 0; k < Parameter::kModeCount; ++k) normal(k, k) += kRidge;
  return numerics::solve_symmetric(normal, modes.transpose());
}

/// Column i holds the weighted residuals that shape i would leave, at its own best pose.
Eigen::MatrixXd shape_residuals(const SlabModel& model, const Library& shapes, const Equations& equations) {
  // A slight damping keeps a pose that the points do not fix, such as a circle's angle, from running away.
  constexpr double kPoseDamping = 1e-4;  // of the weight on u
  constexpr double kLeastDamping = 1e-9;

  const aero::Airfoil current = model.airfoil(shapes);
  Eigen::MatrixXd residuals(Outline::kSegments, std::ssize(shapes));
  Eigen::MatrixXd pose(Outline::kSegments, Parameter::kPoseCount);
  for (int s = 0; s < Outline::kSegments; ++s) {
    const double root_weight = std::sqrt(equations.weight[s]);
    const double lift = equations.lift[s];
    const double surface = equations.residual[s] + lift * Outline::on_segment(current, s);
    for (int i = 0; i < residuals.cols(); ++i) {
      residuals(s, i) = root_weight * (surface - lift * Outline::on_segment(shapes[i], s));
    }
    for (int k = 0; k < Parameter::kPoseCount; ++k) pose(s, k) = root_weight * equations.pose(s, k);
  }
  Eigen::MatrixXd normal = numerics::transposed_times(pose, pose);
  const double damping = kPoseDamping * normal(Parameter::kU, Parameter::kU) + kLeastDamping;
  for (int k = 0; k < Parameter::kPoseCount; ++k) normal(k, k) += damping;
  const Eigen::MatrixXd changes =
      numerics::solve_symmetric(normal, numerics::transposed_times(pose, residuals));
  return residuals - numerics::times(pose, changes);
}

}  // namespace

const std::array<aero::Airfoil, Parameter::kModeCount>& shape_modes() {
  static const std::array<aero::Airfoil, Parameter::kModeCount> modes = make_modes();
  return modes;
}

aero::Airfoil SlabModel::match(const Library& shapes) const {
  return aero::blend(shapes[first], shapes[second], value[Parameter::kShare]);
}

aero::Airfoil SlabModel::airfoil(const Library& shapes) const {
  aero::Airfoil shape = match(shapes);
  for (int k = 0; k < Parameter::kModeCount; ++k) {
    const aero::Airfoil& mode = shape_modes()[k];
    const double amplitude = value[Parameter::kModes + k];
    for (int i = 0; i < aero::kSidePoints; ++i) {
      shape.upper[i] += amplitude * mode.upper[i];
      shape.lower[i] += amplitude * mode.lower[i];
    }
  }
  return shape;
}

void SlabModel::set_pose(double chord, double angle, const Eigen::Vector2d& place) {
  value[Parameter::kChord] = chord;
  value[Parameter::kAngle] = angle;
  value[Parameter::kU] = place.x();
  value[Parameter::kV] = place.y();
}

void SlabModel::advance(const Parameters& step) {
  if (!step.allFinite()) return;
  const double old_chord = value[Parameter::kChord];
  const double chord_excess = std::abs(step[Parameter::kChord]) / (kMostChordStep * old_chord);
  const double angle_excess = std::abs(step[Parameter::kAngle]) / kMostAngleStep;
  const double place_excess = step.segment<2>(Parameter::kU).norm() / (kMostPlaceStep * old_chord);
  const double mode_excess = step.segment<Parameter::kModeCount>(Parameter::kModes).norm() / kMostModeStep;
  value += step / std::max({chord_excess, angle_excess, place_excess, mode_excess, 1.0});

  const auto limit = [&](int parameter, double low, double high) {
    value[parameter] = std::clamp(value[parameter], low, high);
  };
  limit(Parameter::kChord, kLeastChordRatio * start_chord, kMostChordRatio * start_chord);
  limit(Parameter::kShare, 0.0, 1.0);
  const double steepest = kMostChordTaper * value[Parameter::kChord];
  limit(Parameter::kChordTaper, -steepest, steepest);
  limit(Parameter::kThicknessTaper, -kMostThicknessTaper, kMostThicknessTaper);
}

Choice best_blend(const SlabModel& model, const Library& shapes, const Equations& equations) {
  constexpr double kLeastWeight = 1e-12;  // 1/m²; it keeps an outline without points from dividing by zero
  const Eigen::MatrixXd residuals = shape_residuals(model, shapes, equations);
  const Eigen::MatrixXd gram = numerics::transposed_times(residuals, residuals);

  Choice best;
  double lowest = HUGE_VAL;
  for (int i = 0; i < gram.cols(); ++i) {
    for (int j = i + 1; j < gram.cols(); ++j) {
      // The cost is a parabola in the share.
      const double fall = gram(i, i) - gram(i, j);
      const double curvature = gram(i, i) - 2.0 * gram(i, j) + gram(j, j);
      const double share = curvature > 0.0 ? std::clamp(fall / curvature, 0.0, 1.0) : 0.0;
      const double cost = gram(i, i) - 2.0 * share * fall + square(share) * curvature;
      if (cost < lowest) {
        lowest = cost;
        best = {.first = i, .second = j, .share = share};
      }
    }
  }
  // Noise alone leaves one unit of cost for each segment that has points.
  int seen = 0;
  for (int s = 0; s < Outline::kSegments; ++s) {
    if (equations.weight[s] > 0.0) ++seen;
  }
  const double excess = std::max(lowest - seen, 0.0);
  best.misfit = std::sqrt(excess / (equations.weight.sum() + kLeastWeight)) / model.value[Parameter::kChord];
  return best;
}

void adopt(SlabModel& model, const Library& shapes, const Choice& choice) {
  static const Eigen::MatrixXd projection = make_mode_projection();
  const Eigen::VectorXd before = ordinates(model.airfoil(shapes));
  model.first = choice.first;
  model.second = choice.second;
  model.value[Parameter::kShare] = choice.share;
  const Eigen::VectorXd departure = before - ordinates(model.match(shapes));
  const Eigen::VectorXd amplitudes = numerics::times_vector(projection, departure);
  for (int k = 0; k < Parameter::kModeCount; ++k) model.value[Parameter::kModes + k] = amplitudes[k];
}

void update_mode_prior(SlabModel& model, const ParameterMatrix& covariance) {
  const double size = model.value.segment<Parameter::kModeCount>(Parameter::kModes).squaredNorm();
  const double uncertainty = covariance.diagonal().segment<Parameter::kModeCount>(Parameter::kModes).sum();
  const double sigma = std::sqrt((size + uncertainty) / Parameter::kModeCount);
  model.mode_sigma = std::clamp(sigma, kLeastModeSigma, kMostModeSigma);
}

}  // namespace windtwin::scan
