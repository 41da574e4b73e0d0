// Fits a station with each airfoil of a discrete library, and keeps the best.
//
// A pose is the chord c, the angle θ and the place t of the quarter-chord point. With q the vertex of the
// unit outline that lies nearest to a point p, L-BFGS-B minimises the mean of
//
//   Huber(|c R(θ) q + t − p|) / δ²,
//
// where Huber's loss is quadratic up to δ and linear beyond it.

#include "windtwin/scan/library_fit.hpp"

#include "numerics/dense.hpp"
#include "scan/extent.hpp"
#include "scan/neighbours.hpp"
#include "scan/sampling.hpp"
#include "scan/section_start.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/lbfgsb.hpp"
#include "windtwin/scan/consensus.hpp"

namespace windtwin::scan {
namespace {

constexpr double kHuberDelta = 0.02;  // m: a few times a scanner's range noise

// The candidates: each airfoil, with these shares of a circle, and the circle itself.
constexpr std::array<double, 4> kCircleShares{0.0, 0.25, 0.5, 0.75};
constexpr std::size_t kCandidateSample = 800;  // points that every candidate is tried on
constexpr std::size_t kFinalists = 2;          // candidates that are then tried on every point

// A round section has no long axis, so the starting angle is held to the twist of typical blades.
constexpr double kLeastStartTwist = -10.0 * kDegree;
constexpr double kMostStartTwist = 25.0 * kDegree;

// The bounds of a pose about the section's box, and when its search ends. All were chosen by trial.
constexpr double kLeastScale = 0.7;  // of the box's length
constexpr double kMostScale = 1.3;   // of the box's length
constexpr double kMostShift = 0.3;   // of the box's length
constexpr double kMostTurn = 20.0 * kDegree;
constexpr double kLossTolerance = 1e-5;

constexpr double kLibraryStep = 0.005;  // of the chord: the least error of a discrete thickness

struct Candidate {
  int airfoil = 0;
  double circle_share = 0.0;
  std::vector<double> pose;  // indexed as the first four of Parameter; empty until it has been fitted
  double loss = 0.0;

  [[nodiscard]] aero::Airfoil shape(const Library& library) const {
    return aero::blend(library[airfoil], aero::circle(), circle_share);
  }
};

/// The 200 vertices of a unit outline, about its quarter-chord point.
std::vector<Vector2d> vertices_of(const aero::Airfoil& airfoil) {
  std::vector<Vector2d> vertices;
  for (int i = 0; i < aero::kSidePoints; ++i) {
    const double x = aero::chord_grid()[i] - kQuarterChord;
    vertices.emplace_back(x, airfoil.upper[i]);
    if (i > 1) vertices.emplace_back(x, airfoil.lower[i]);
  }
  return vertices;
}

/// The loss of a pose, and its gradient. The tree holds the unit outline and is built once, so the
/// points are carried into its frame.
double pose_loss(const Neighbours<2>& outline, std::span<const SlabPoint> points,
                 std::span<const double> pose, std::span<double> gradient) {
  const double chord = pose[Parameter::kChord];
  const Eigen::Matrix2d turn = Eigen::Rotation2Dd(pose[Parameter::kAngle]).toRotationMatrix();
  double loss = 0.0;
  std::array<double, Parameter::kPoseCount> slope{};
  for (const SlabPoint& point : points) {
    const Vector2d arm(point.u - pose[Parameter::kU], point.v - pose[Parameter::kV]);
    const Vector2d vertex = turn * outline.nearest_point(turn.transpose() * arm / chord);
    const Vector2d gap = chord * vertex - arm;
    const double distance = gap.norm();
    loss += distance < kHuberDelta ? 0.5 * square(distance) : kHuberDelta * (distance - 0.5 * kHuberDelta);

    const Vector2d pull = gap * (kHuberDelta / std::max(distance, kHuberDelta));
    slope[Parameter::kChord] += pull.dot(vertex);
    slope[Parameter::kAngle] += chord * (pull.y() * vertex.x() - pull.x() * vertex.y());
    slope[Parameter::kU] += pull.x();
    slope[Parameter::kV] += pull.y();
  }
  const double scale = 1.0 / (square(kHuberDelta) * static_cast<double>(points.size()));
  for (std::size_t k = 0; k < slope.size(); ++k) gradient[k] = scale * slope[k];
  return scale * loss;
}

/// Sets the candidate's pose and loss. The search starts from its last pose, or else from the box.
void optimise(Candidate& candidate, const Library& library, std::span<const SlabPoint> points,
              const Extent& box) {
  const double length = std::max(box.size().x(), kLeastChord);
  const double angle = box.turn.angle();
  const Vector2d at = box.at(kQuarterChord);
  const double shift = kMostShift * length;
  const std::array lower{kLeastScale * length, angle - kMostTurn, at.x() - shift, at.y() - shift};
  const std::array upper{kMostScale * length, angle + kMostTurn, at.x() + shift, at.y() + shift};
  if (candidate.pose.empty()) candidate.pose = {length, angle, at.x(), at.y()};

  const Neighbours<2> outline(vertices_of(candidate.shape(library)));
  const auto loss = [&](std::span<const double> pose, std::span<double> gradient) {
    return pose_loss(outline, points, pose, gradient);
  };
  const numerics::Minimum minimum =
      numerics::minimize_lbfgsb(loss, candidate.pose, lower, upper, {.value_tolerance = kLossTolerance});
  candidate.pose = minimum.x;
  candidate.loss = minimum.value;
}

/// Takes the candidate with the least loss out of the list. Of equal ones it takes the first.
Candidate take_best(std::vector<Candidate>& candidates) {
  const auto best = std::min_element(candidates.begin(), candidates.end(),
                                     [](const Candidate& a, const Candidate& b) { return a.loss < b.loss; });
  Candidate taken = std::move(*best);
  candidates.erase(best);
  return taken;
}

Candidate best_candidate(const Library& library, std::span<const SlabPoint> points) {
  const std::vector<SlabPoint> sample = subsample(points, kCandidateSample);
  const Extent box(sample, std::clamp(long_axis(sample), kLeastStartTwist, kMostStartTwist));

  std::vector<Candidate> candidates{{.airfoil = 0, .circle_share = 1.0, .pose = {}}};
  for (int airfoil = 0; airfoil < std::ssize(library); ++airfoil) {
    for (const double share : kCircleShares) {
      candidates.push_back({.airfoil = airfoil, .circle_share = share, .pose = {}});
    }
  }
  for (Candidate& candidate : candidates) optimise(candidate, library, sample, box);

  std::vector<Candidate> finalists;
  while (finalists.size() < kFinalists) finalists.push_back(take_best(candidates));
  for (Candidate& finalist : finalists) optimise(finalist, library, points, box);
  return take_best(finalists);
}

/// Sets the fit's residual, coverage and sigmas, measured as the joint fit measures them.
void appraise_fit(SectionFit& fit, std::span<const SlabPoint> points) {
  const std::size_t scans = fit.offsets.size();
  const Library shapes{fit.match, fit.match};
  SlabModel model{.second = 1,
                  .noise = kHuberDelta,
                  .start_chord = fit.chord,
                  .start_angle = fit.twist,
                  .sides = std::vector<int>(scans, 0)};
  model.set_pose(fit.chord, fit.twist, {fit.u, fit.v});
  const Eigen::VectorXd no_offsets = Eigen::VectorXd::Zero(2 * static_cast<Eigen::Index>(scans));
  const Equations equations = linearise(model, shapes, points, no_offsets, Weighting::kLenient);
  const Eigen::MatrixXd covariance = numerics::invert_symmetric(equations.normal);
  const auto variance = [&](int parameter) { return covariance(parameter, parameter); };
  fit.residual = model.noise;
  fit.coverage = equations.coverage;
  fit.misfit = best_blend(model, shapes, equations).misfit;

  // The gap between the two sides' mean deflections, and the misfit on either side, are errors in thickness.
  // The shape is fixed, so they pass into the scale.
  const double thickness_error = 2.0 * deflection_sigma(fit.offsets) + 2.0 * fit.misfit * fit.chord;
  fit.chord_sigma = std::hypot(std::sqrt(variance(Parameter::kChord)), thickness_error / fit.thickness);
  fit.twist_sigma = std::sqrt(variance(Parameter::kAngle));
  fit.thickness_sigma = kLibraryStep + 2.0 * fit.misfit;
  fit.position_sigma = std::sqrt(variance(Parameter::kU) + variance(Parameter::kV));
}

}  // namespace

SectionFit fit_library(const Station& station, std::span<const Offset> offsets, const Library& library) {
  require(!library.empty(), "the airfoil library is empty");
  require(count_scans({station}) <= std::ssize(offsets), "each scan needs an offset");
  SectionFit fit;
  fit.span = station.span;
  fit.points = station.points.size();
  if (fit.points < kMinPoints) return fit;

  std::vector<SlabPoint> points = station.points;
  for (SlabPoint& point : points) {
    point.u -= static_cast<float>(offsets[point.scan][0]);
    point.v -= static_cast<float>(offsets[point.scan][1]);
  }
  const Candidate best = best_candidate(library, points);
  fit.fitted = true;
  fit.chord = best.pose[Parameter::kChord];
  fit.twist = best.pose[Parameter::kAngle];
  fit.u = best.pose[Parameter::kU];
  fit.v = best.pose[Parameter::kV];
  fit.first = best.airfoil;
  fit.second = static_cast<int>(library.size());
  fit.share = best.circle_share;
  fit.match = best.shape(library);
  fit.outline = fit.match;
  fit.thickness = fit.match.thickness();
  fit.offsets.assign(offsets.begin(), offsets.end());
  appraise_fit(fit, points);
  return fit;
}

std::vector<SectionFit> fit_by_consensus(const std::vector<Station>& stations, const Library& library,
                                         int threads) {
  const std::vector<int> sides = classify_sides(stations);
  std::vector<SectionFit> fits(stations.size());
  parallel_for(stations.size(), threads, [&](std::size_t k) {
    const std::vector<Offset> offsets = align_to_consensus(stations[k], sides);
    fits[k] = fit_library(stations[k], offsets, library);
  });
  return fits;
}

}  // namespace windtwin::scan
