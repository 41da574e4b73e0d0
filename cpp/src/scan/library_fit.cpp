#include "windtwin/scan/library_fit.hpp"

#include "numerics/dense.hpp"
#include "scan/extent.hpp"
#include "scan/neighbours.hpp"
#include "scan/section_start.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/lbfgsb.hpp"
#include "windtwin/scan/consensus.hpp"

namespace windtwin::scan {
namespace {

using P = Parameter;
constexpr double kHuber = 0.02;  // m: a few times a scanner's range noise

struct Candidate {
  int airfoil = 0;
  double circle_share = 0.0;
  std::vector<double> pose;  // chord, angle, u and v of the quarter-chord point
  double loss = 0.0;
};

/// The 200 vertices of a unit outline, about its quarter-chord point.
std::vector<Vector2d> vertices(const aero::Airfoil& airfoil) {
  std::vector<Vector2d> all;
  for (int i = 0; i < aero::kSidePoints; ++i) {
    all.emplace_back(aero::chord_grid()[i] - 0.25, airfoil.upper[i]);
    if (i > 1) all.emplace_back(aero::chord_grid()[i] - 0.25, airfoil.lower[i]);
  }
  return all;
}

void optimise(Candidate& candidate, const Library& library, std::span<const SlabPoint> points,
              const Extent& box) {
  // The tree holds the unit outline and is built once; the points are carried into its frame instead.
  const Neighbours<2> tree(
      vertices(aero::blend(library[candidate.airfoil], aero::circle(), candidate.circle_share)));
  const double scale = 1.0 / (square(kHuber) * static_cast<double>(points.size()));
  const auto loss = [&](std::span<const double> x, std::span<double> gradient) {
    const Eigen::Matrix2d turn = Eigen::Rotation2Dd(x[1]).toRotationMatrix();
    double sum = 0.0;
    Eigen::Vector4d slope = Eigen::Vector4d::Zero();
    for (const SlabPoint& p : points) {
      const Vector2d arm(p.u - x[2], p.v - x[3]);
      const Vector2d vertex = turn * tree.nearest_point(turn.transpose() * arm / x[0]);
      const Vector2d gap = x[0] * vertex - arm;
      const double distance = gap.norm();
      sum += distance < kHuber ? 0.5 * square(distance) : kHuber * (distance - 0.5 * kHuber);
      const Vector2d pull = gap * (kHuber / std::max(distance, kHuber));
      slope += Eigen::Vector4d(pull.dot(vertex), x[0] * (pull.y() * vertex.x() - pull.x() * vertex.y()),
                               pull.x(), pull.y());
    }
    Eigen::Vector4d::Map(gradient.data()) = scale * slope;
    return scale * sum;
  };
  const double size = std::max(box.size().x(), 0.01);
  const Vector2d at = box.at(0.25);
  const std::array lower{0.7 * size, box.turn.angle() - 20.0 * kDegree, at.x() - 0.3 * size,
                         at.y() - 0.3 * size};
  const std::array upper{1.3 * size, box.turn.angle() + 20.0 * kDegree, at.x() + 0.3 * size,
                         at.y() + 0.3 * size};
  if (candidate.pose.empty()) candidate.pose = {size, box.turn.angle(), at.x(), at.y()};
  const auto minimum =
      numerics::minimize_lbfgsb(loss, candidate.pose, lower, upper, {.value_tolerance = 1e-5});
  candidate.pose = minimum.x;
  candidate.loss = minimum.value;
}

/// Residual, coverage and uncertainty, measured as the joint fit measures them.
void appraise(SectionFit& fit, std::span<const SlabPoint> points, std::size_t scans) {
  const Library shapes{fit.match, fit.match};
  Section section{.second = 1,
                  .noise = kHuber,
                  .start_chord = fit.chord,
                  .start_angle = fit.twist,
                  .sides = std::vector<int>(scans, 0)};
  section.value.head<4>() << fit.chord, fit.twist, fit.u, fit.v;
  const Equations equations =
      linearise(section, shapes, points, Eigen::VectorXd::Zero(2 * static_cast<Eigen::Index>(scans)), false);
  const ParameterMatrix covariance = numerics::invert_symmetric(equations.normal);
  fit.residual = section.noise;
  fit.coverage = equations.coverage;
  fit.misfit = best_blend(section, shapes, equations).misfit;
  // The gap between the two sides' mean deflections, and the library's steps in thickness, both pass
  // into the scale.
  double spread = 0.0;
  for (const Offset& offset : fit.offsets) spread += square(offset[1]);
  const double gap = 2.0 * std::sqrt(spread) / static_cast<double>(scans) + 2.0 * fit.misfit * fit.chord;
  fit.chord_sigma = std::hypot(std::sqrt(covariance(P::kChord, P::kChord)), gap / fit.thickness);
  fit.twist_sigma = std::sqrt(covariance(P::kAngle, P::kAngle));
  fit.thickness_sigma = 0.005 + 2.0 * fit.misfit;  // the library's steps
  fit.position_sigma = std::sqrt(covariance(P::kU, P::kU) + covariance(P::kV, P::kV));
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
  for (SlabPoint& p : points) {
    p.u -= static_cast<float>(offsets[p.scan][0]);
    p.v -= static_cast<float>(offsets[p.scan][1]);
  }
  const auto few = subsample(points, 800);
  const Extent box(few, std::clamp(long_axis(few), -10.0 * kDegree, 25.0 * kDegree));

  std::vector<Candidate> candidates{{0, 1.0, {}}};
  for (int airfoil = 0; airfoil < std::ssize(library); ++airfoil) {
    for (const double share : {0.0, 0.25, 0.5, 0.75}) candidates.push_back({airfoil, share, {}});
  }
  for (Candidate& candidate : candidates) optimise(candidate, library, few, box);
  std::ranges::stable_sort(candidates, {}, &Candidate::loss);
  candidates.resize(2);
  for (Candidate& candidate : candidates) optimise(candidate, library, points, box);
  const Candidate& best = *std::ranges::min_element(candidates, {}, &Candidate::loss);

  fit.fitted = true;
  fit.chord = best.pose[0];
  fit.twist = best.pose[1];
  fit.u = best.pose[2];
  fit.v = best.pose[3];
  fit.first = best.airfoil;
  fit.second = static_cast<int>(library.size());
  fit.share = best.circle_share;
  fit.outline = fit.match = aero::blend(library[best.airfoil], aero::circle(), best.circle_share);
  fit.thickness = fit.match.thickness();
  fit.offsets.assign(offsets.begin(), offsets.end());
  appraise(fit, points, offsets.size());
  return fit;
}

std::vector<SectionFit> fit_by_consensus(const std::vector<Station>& stations, const Library& library,
                                         int threads) {
  const std::vector<int> sides = classify_sides(stations);
  std::vector<SectionFit> fits(stations.size());
  parallel_for(stations.size(), threads, [&](std::size_t k) {
    fits[k] = fit_library(stations[k], align_to_consensus(stations[k], sides), library);
  });
  return fits;
}

}  // namespace windtwin::scan
