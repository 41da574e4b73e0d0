// The blade's root is a cylinder about the pitch axis, so its centre fixes that axis.
//
// RANSAC finds a first circle among the points near the root, where the hub and the nacelle lie too.
// Gauss–Newton with Cauchy weights then fits a ring that may lean, taper and be slightly oval. With z along
// the span, θ the bearing about the centre c + z c′, and ρ the distance from it, a point's residual is
//
//   ρ − (r + z r′ + a cos 2θ + b sin 2θ).
//
// The root begins where the density of the points on that ring steps up.

#include <algorithm>
#include <random>

#include "numerics/dense.hpp"
#include "scan/sampling.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

// Where the root is sought. All were chosen by trial.
constexpr double kRoundLength = 0.016;      // of R: the length of the root that is taken as round
constexpr double kLeastRoundLength = 0.8;   // m
constexpr double kRootSurroundings = 0.07;  // of R: points farther from the guessed root are left out
constexpr double kHubClearance = 0.2;       // of the round length: the fit starts this far from the hub
constexpr std::size_t kLeastRootPoints = 40;

// The first circle. The range of radii is wider than real roots need; the rest were chosen by trial.
constexpr double kLeastRootRadius = 0.008;  // of R
constexpr double kMostRootRadius = 0.045;   // of R
constexpr double kMostRootOffset = 0.035;   // of R: from the guessed axis
constexpr double kRootVoxel = 0.002;        // of R
constexpr double kOnCircle = 0.001;         // of R: half a voxel
constexpr int kCircleTrials = 400;
constexpr std::ptrdiff_t kLeastSupport = 20;  // a circle needs more points on it than this

// The ring's fit. All were chosen by trial.
constexpr int kRingPasses = 12;
constexpr std::size_t kRingSample = 20000;  // points
constexpr std::size_t kLeastRingPoints = 30;
constexpr double kRingIndependentPoints = 500.0;  // neighbours share their errors, so all count as this many
constexpr double kFirstRingScatter = 0.05;        // of the radius
constexpr double kRingGate = 0.2;                 // of the radius: points farther off are not the root's
constexpr double kMostRingScatter = 0.025;        // of the radius: with more, this is no cylinder
constexpr double kOnRing = 3.0;                   // standard deviations

// The priors, as inverse variances about zero.
constexpr double kFreeWeight = 1e-3;                // 1/m²: centre and radius are all but free
constexpr double kTaperWeight = 25.0;               // the radius changes by about 0.2 m a metre
constexpr double kLeanWeight = 1.0 / square(0.03);  // the guessed axis is good to about 0.03 rad
constexpr double kOvalWeight = 400.0;               // 1/m²: the root is round to about 0.05 m

/// A ring whose centre and radius may change slowly along the span z.
struct Ring {
  static constexpr int kCentre = 0;  // x and y
  static constexpr int kRadius = 2;
  static constexpr int kTaper = 3;
  static constexpr int kLean = 4;  // x and y
  static constexpr int kOval = 6;  // cos 2θ and sin 2θ
  static constexpr int kTerms = 8;
  using Terms = Eigen::Matrix<double, kTerms, 1>;
  using Normal = Eigen::Matrix<double, kTerms, kTerms>;

  Terms value = Terms::Zero();

  /// How far `p` lies outside the ring. `row` receives how far each term moves the ring towards it.
  [[nodiscard]] double residual(const Vector3d& p, Terms& row) const {
    const double z = p.z();
    const Vector2d arm(p.x() - value[kCentre] - z * value[kLean],
                       p.y() - value[kCentre + 1] - z * value[kLean + 1]);
    const Vector2d outward = arm.normalized();
    row[kCentre] = outward.x();
    row[kCentre + 1] = outward.y();
    row[kRadius] = 1.0;
    row[kTaper] = z;
    row[kLean] = z * outward.x();
    row[kLean + 1] = z * outward.y();
    row[kOval] = square(outward.x()) - square(outward.y());
    row[kOval + 1] = 2.0 * outward.x() * outward.y();
    const double ovality = row[kOval] * value[kOval] + row[kOval + 1] * value[kOval + 1];
    return arm.norm() - value[kRadius] - value[kTaper] * z - ovality;
  }
};

struct RingFit {
  Ring ring;
  Ring::Normal normal;   // the inverse of the terms' covariance
  double scatter = 0.0;  // robust deviation of the points, m
};

/// The circle through three points. Its radius is not finite if they lie in line.
Circle circle_through(const Vector2d& a, const Vector2d& b, const Vector2d& c) {
  // The centre lies on each chord's bisector: chord · (centre − a) = |chord|² / 2.
  Eigen::Matrix2d chords;
  chords.row(0) = b - a;
  chords.row(1) = c - a;
  const Vector2d arm = chords.inverse() * (0.5 * chords.rowwise().squaredNorm());
  return {a + arm, arm.norm()};
}

/// Of circles through three random points, the plausible one that has the most points on it.
std::optional<Circle> fullest_circle(const Points& points, double rotor_radius) {
  if (points.empty()) return std::nullopt;
  std::minstd_rand random(1);  // NOLINT(bugprone-random-generator-seed): results must repeat
  const auto draw = [&]() -> Vector2d { return points[random() % points.size()].head<2>(); };

  std::optional<Circle> best;
  std::ptrdiff_t best_support = kLeastSupport;
  for (int trial = 0; trial < kCircleTrials; ++trial) {
    const Vector2d a = draw();
    const Vector2d b = draw();
    const Vector2d c = draw();
    const Circle circle = circle_through(a, b, c);
    const bool right_size =
        circle.radius > kLeastRootRadius * rotor_radius && circle.radius < kMostRootRadius * rotor_radius;
    const bool near_axis = circle.centre.norm() < kMostRootOffset * rotor_radius;
    if (!right_size || !near_axis) continue;
    std::ptrdiff_t support = 0;
    for (const Vector3d& p : points) {
      const double off_circle = (p.head<2>() - circle.centre).norm() - circle.radius;
      if (std::abs(off_circle) < kOnCircle * rotor_radius) ++support;
    }
    if (support > best_support) {
      best_support = support;
      best = circle;
    }
  }
  return best;
}

/// Takes one Gauss–Newton step on the points within `gate` of the ring. Returns whether there were enough.
bool improve_ring(RingFit& fit, const Points& points, double gate) {
  const Ring::Terms prior{kFreeWeight, kFreeWeight, kFreeWeight, kTaperWeight,
                          kLeanWeight, kLeanWeight, kOvalWeight, kOvalWeight};
  fit.normal = prior.asDiagonal();
  Ring::Terms slope = -prior.cwiseProduct(fit.ring.value);

  const std::size_t stride = stride_for(points.size(), kRingSample);
  const double worth = std::min(
      1.0, kRingIndependentPoints * static_cast<double>(stride) / static_cast<double>(points.size()));
  std::vector<double> residuals;
  Ring::Terms row;
  for (std::size_t i = 0; i < points.size(); i += stride) {
    const double residual = fit.ring.residual(points[i], row);
    if (std::abs(residual) > gate) continue;
    residuals.push_back(residual);
    const double weight = worth * numerics::cauchy_weight(residual, fit.scatter) / square(fit.scatter);
    fit.normal.noalias() += weight * row * row.transpose();
    slope += weight * residual * row;
  }
  if (residuals.size() < kLeastRingPoints) return false;
  fit.ring.value += numerics::solve_symmetric(fit.normal, slope);
  fit.scatter = std::max(numerics::robust_scale(residuals), kLeastScatter);
  return true;
}

/// The ring that `start` grows into, if the points lie on one.
std::optional<RingFit> fit_ring(const Points& points, const Circle& start) {
  RingFit fit;
  fit.ring.value[Ring::kCentre] = start.centre.x();
  fit.ring.value[Ring::kCentre + 1] = start.centre.y();
  fit.ring.value[Ring::kRadius] = start.radius;
  fit.scatter = kFirstRingScatter * start.radius;
  for (int pass = 0; pass < kRingPasses; ++pass) {
    if (!improve_ring(fit, points, kRingGate * start.radius)) return std::nullopt;
  }
  if (!(fit.scatter < kMostRingScatter * fit.ring.value[Ring::kRadius])) return std::nullopt;
  return fit;
}

/// Where sorted `places` in [low, high] most likely step up from a low density to a high one. Each side is
/// taken as a Poisson process, whose log-likelihood is n log(density) but for a constant.
std::optional<double> density_step(const std::vector<double>& places, double low, double high) {
  constexpr double kLeastContrast = 4.0;  // a smaller step could be the edge of one scan's view
  constexpr double kLeastLength = 1e-6;   // m; it keeps a density finite

  const auto total = static_cast<double>(places.size());
  std::optional<double> step;
  double best = -HUGE_VAL;
  for (std::size_t i = 0; i + kLeastRingPoints < places.size(); ++i) {
    const auto before = static_cast<double>(i);
    const double after = total - before;
    const double sparse = (before + 0.5) / std::max(places[i] - low, kLeastLength);
    const double dense = after / std::max(high - places[i], kLeastLength);
    const double likelihood = before * std::log(sparse) + after * std::log(dense);
    if (dense > kLeastContrast * sparse && likelihood > best) {
      best = likelihood;
      step = places[i];
    }
  }
  return step;
}

/// Where along the span the ring begins, among points within `length` either way of the guessed root.
std::optional<double> ring_edge(const RingFit& fit, const Points& points, double length) {
  std::vector<double> spans;
  Ring::Terms unused;
  for (const Vector3d& p : points) {
    if (std::abs(fit.ring.residual(p, unused)) < kOnRing * fit.scatter) spans.push_back(p.z());
  }
  std::sort(spans.begin(), spans.end());
  return density_step(spans, -length, length);
}

}  // namespace

std::optional<RootRing> fit_root_ring(const Cloud& cloud, const Line& axis, double rotor_radius) {
  const double length = std::max(kRoundLength * rotor_radius, kLeastRoundLength);
  const Vector3d sideways = axis.direction.unitOrthogonal();
  Eigen::Matrix3d to_local;
  to_local.row(0) = sideways;
  to_local.row(1) = axis.direction.cross(sideways);
  to_local.row(2) = axis.direction;

  Points nearby;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const Vector3d arm = point_at(cloud, i) - axis.point;
    if (std::abs(axis.direction.dot(arm)) < length && arm.norm() < kRootSurroundings * rotor_radius) {
      nearby.emplace_back(to_local * arm);
    }
  }
  Points outboard;
  for (const Vector3d& p : nearby) {
    if (p.z() > kHubClearance * length) outboard.push_back(p);
  }
  if (outboard.size() < kLeastRootPoints) return std::nullopt;

  const std::optional<Circle> start = fullest_circle(thin(outboard, kRootVoxel * rotor_radius), rotor_radius);
  if (!start) return std::nullopt;
  const std::optional<RingFit> fit = fit_ring(outboard, *start);
  if (!fit) return std::nullopt;

  const Eigen::MatrixXd covariance = numerics::invert_symmetric(fit->normal);
  return RootRing{.centre = axis.point + to_local.topRows<2>().transpose() * fit->ring.value.head<2>(),
                  .edge = ring_edge(*fit, nearby, length),
                  .sigma = std::sqrt(0.5 * (covariance(0, 0) + covariance(1, 1)))};
}

}  // namespace windtwin::scan
