// The three blades are alike, so the shaft is the axis of their symmetry. Point-to-plane ICP carries the
// upper blades onto the hanging one. Their own pitch and their sag are fitted too, and then discarded.

#include <Eigen/Eigenvalues>

#include "numerics/dense.hpp"
#include "scan/neighbours.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

constexpr int kShared = 4;    // two tilts of the shaft, two shifts
constexpr int kPerBlade = 5;  // pitch; sag as s² and s³, along the shaft and across it
constexpr int kUnknowns = kShared + 2 * kPerBlade;
using Row = Eigen::Matrix<double, kUnknowns, 1>;
using Normal = Eigen::Matrix<double, kUnknowns, kUnknowns>;

Points inboard_part(const Points& points, const Line& blade, double reach, double margin) {
  Points part;
  for (const Vector3d& p : points) {
    const double s = blade.along(p) / reach;
    if (s > 0.06 - margin && s < 0.6 + margin && blade.offset(p).norm() < 0.05 * reach) part.push_back(p);
  }
  return part;
}

/// Each point's surface normal, or zero where its neighbours do not lie flat.
Points surface_normals(const Neighbours<3>& surface, int threads) {
  constexpr std::size_t kCount = 10;
  constexpr std::size_t kBlock = 512;
  const Points& points = surface.points();
  Points normals(points.size(), Vector3d::Zero());
  parallel_for(points.size() / kBlock + 1, threads, [&](std::size_t block) {
    for (std::size_t i = block * kBlock; i < std::min(points.size(), (block + 1) * kBlock); ++i) {
      Vector3d sum = Vector3d::Zero();
      Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
      for (const auto j : surface.nearest<kCount>(points[i])) {
        const Vector3d d = points[j] - points[i];
        sum += d;
        moments += d * d.transpose();
      }
      Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
      solver.computeDirect(moments - sum * sum.transpose() / kCount);
      if (solver.eigenvalues()[0] < 0.06 * solver.eigenvalues()[1]) normals[i] = solver.eigenvectors().col(0);
    }
  });
  return normals;
}

struct Match {
  Row row;  // the residual's derivatives
  double residual = 0.0;
};

struct Problem {
  const Neighbours<3>& surface;
  Points normals;
  Line hanging;
  double reach;
  Line shaft;
  Row unknowns = Row::Zero();  // only the blades' own entries accumulate

  [[nodiscard]] std::array<Vector3d, 2> in_plane() const {
    const Vector3d down = square_to(hanging.direction, shaft.direction);
    return {down, shaft.direction.cross(down)};
  }

  [[nodiscard]] std::vector<Match> match(const Points& points, int blade, double angle, double gate) const {
    const Eigen::Matrix3d turn = Eigen::AngleAxisd(angle, shaft.direction).toRotationMatrix();
    const auto plane = in_plane();
    const int own = kShared + blade * kPerBlade;
    std::vector<Match> matches;
    for (const Vector3d& p : points) {
      const Vector3d arm = p - shaft.point;
      const Vector3d turned = turn * arm;
      const double s = turned.dot(plane[0]) / reach;
      const std::array<Vector3d, kPerBlade> moves{
          hanging.direction.cross(hanging.offset(shaft.point + turned)), s * s * shaft.direction,
          s * s * s * shaft.direction, s * s * plane[1], s * s * s * plane[1]};
      Vector3d moved = shaft.point + turned;
      for (int k = 0; k < kPerBlade; ++k) moved += unknowns[own + k] * moves[k];
      const auto j = surface.nearest<1>(moved)[0];
      const Vector3d gap = moved - surface.points()[j];
      const Vector3d& n = normals[j];
      if (n.isZero() || gap.norm() > gate) continue;
      Match m{Row::Zero(), n.dot(gap)};
      for (int k = 0; k < 2; ++k) {
        m.row[k] = n.dot(plane[k].cross(turned) - turn * plane[k].cross(arm));
        m.row[2 + k] = n.dot(plane[k] - turn * plane[k]);
      }
      for (int k = 0; k < kPerBlade; ++k) m.row[own + k] = n.dot(moves[k]);
      matches.push_back(m);
    }
    return matches;
  }

  void advance(const Row& step) {
    const auto plane = in_plane();
    shaft.direction =
        (shaft.direction + (step[0] * plane[0] + step[1] * plane[1]).cross(shaft.direction)).normalized();
    shaft.point += step[2] * plane[0] + step[3] * plane[1];
    unknowns.tail<2 * kPerBlade>() += step.tail<2 * kPerBlade>();
  }
};

/// Inverse variances that hold each blade's pitch and sag near zero. `looseness` is 1 for the final fit.
Row prior_weights(double reach, double looseness) {
  Row weights = Row::Constant(1e-6);
  for (int blade = 0; blade < 2; ++blade) {
    weights.segment<kPerBlade>(kShared + blade * kPerBlade) << 1.0 / square(2.0 * kDegree),
        1.0 / square(0.003 * reach), 1.0 / square(0.003 * reach), 1.0 / square(0.02 * reach),
        1.0 / square(0.02 * reach);
  }
  return weights / square(looseness);
}

}  // namespace

std::optional<Shaft> fit_shaft(const Points& points, const std::vector<Line>& blades, const Line& rough,
                               double reach, int threads) {
  Points target = inboard_part(points, blades[0], reach, 0.02);
  if (target.size() < 200) return std::nullopt;
  const Neighbours<3> surface(std::move(target));
  Problem problem{surface, surface_normals(surface, threads), blades[0], reach, rough};
  const std::array<Points, 2> upper{inboard_part(points, blades[1], reach, 0.0),
                                    inboard_part(points, blades[2], reach, 0.0)};
  constexpr int kPasses = 28;
  double scale = 0.0;
  Normal normal;
  for (int pass = 0; pass < kPasses; ++pass) {
    const bool fine = pass >= kPasses - 4;
    const double gate = reach * std::max(0.04 * std::pow(0.8, pass), 0.004);
    // From the ground an upper blade shows one side, which could be laid on the wrong side of a thin
    // section. So the fit starts where the blade is thick, and grows outwards.
    const double outermost = reach * std::max(0.22, 0.025 * pass);
    std::array<std::vector<Match>, 2> matches;
    parallel_for(2, threads, [&](std::size_t b) {
      Points some;
      for (std::size_t i = 0; i < upper[b].size(); i += upper[b].size() / (fine ? 8000 : 1500) + 1) {
        if (blades[b + 1].along(upper[b][i]) < outermost) some.push_back(upper[b][i]);
      }
      const double sense = rough.direction.dot(blades[b + 1].direction.cross(blades[0].direction));
      matches[b] = problem.match(some, static_cast<int>(b), std::copysign(120.0 * kDegree, sense), gate);
    });
    if (std::min(matches[0].size(), matches[1].size()) < 30) return std::nullopt;
    matches[0].insert(matches[0].end(), matches[1].begin(), matches[1].end());
    std::vector<double> residuals;
    for (const Match& m : matches[0]) residuals.push_back(m.residual);
    scale = std::max(numerics::robust_scale(residuals), 1e-3);

    // Neighbouring residuals share their errors, so all of them count as a few hundred.
    const double worth = std::min(1.0, 400.0 / static_cast<double>(residuals.size())) / square(scale);
    const Row prior = prior_weights(reach, pass < 6 ? 0.1 : 1.0);
    normal = prior.asDiagonal();
    Row slope = prior.cwiseProduct(problem.unknowns);
    for (const Match& m : matches[0]) {
      const double weight =
          worth * numerics::cauchy_weight(m.residual, std::max(scale, fine ? 0.0 : 0.05 * gate));
      normal.noalias() += weight * m.row * m.row.transpose();
      slope += weight * m.residual * m.row;
    }
    problem.advance(-numerics::solve_symmetric(normal, slope));
  }
  if (!(scale < 0.0006 * reach)) return std::nullopt;  // the blades did not come to lie on each other
  return Shaft{problem.shaft, std::sqrt(numerics::invert_symmetric(normal)(0, 0))};
}

}  // namespace windtwin::scan
