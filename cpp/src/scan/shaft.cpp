// The three blades are alike, so the shaft is the axis of their symmetry.
//
// Point-to-plane ICP turns the two upper blades by ±120° about the shaft, onto the hanging one. A turned
// point p is matched with the nearest point q of the hanging blade, whose normal is n, and its residual is n
// · (p − q). Gauss–Newton with Cauchy weights adjusts the shaft's direction and place. Each upper blade's own
// pitch and sag are fitted too, and then discarded.

#include <Eigen/Eigenvalues>
#include <array>

#include "numerics/dense.hpp"
#include "scan/neighbours.hpp"
#include "scan/sampling.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

// The unknowns: two tilts and two shifts of the shaft, and then those of each upper blade. A blade has its
// pitch, and its sag as s² and s³ of the relative span s, first along the shaft and then across it.
constexpr int kShaftTilts = 0;
constexpr int kShaftShifts = 2;
constexpr int kShaftUnknowns = 4;
constexpr int kBladeUnknowns = 5;
constexpr int kIcpUnknowns = kShaftUnknowns + 2 * kBladeUnknowns;
using IcpVector = Eigen::Matrix<double, kIcpUnknowns, 1>;
using IcpMatrix = Eigen::Matrix<double, kIcpUnknowns, kIcpUnknowns>;

// The priors, as standard deviations about zero. They are typical of a parked rotor.
constexpr double kPitchSpread = 2.0 * kDegree;
constexpr double kSagAlongShaft = 0.003;   // of R
constexpr double kSagAcrossShaft = 0.02;   // of R: gravity bends a feathered blade in its weak direction
constexpr double kFreeShaftWeight = 1e-6;  // an inverse variance: the shaft is all but free

// The part of each blade that is compared: clear of the hub, and inboard of most bending.
constexpr double kComparedFrom = 0.06;  // of R
constexpr double kComparedTo = 0.6;     // of R
constexpr double kComparedTube = 0.05;  // of R: about the blade's middle line
constexpr double kTargetMargin = 0.02;  // of R: the hanging blade's part is this much longer at each end

// When the result is trusted. All were chosen by trial.
constexpr std::size_t kLeastTargetPoints = 200;
constexpr std::size_t kLeastMatches = 30;      // of each upper blade
constexpr double kIndependentMatches = 400.0;  // neighbours share their errors, so all count as this many
constexpr double kMostMatchScatter = 0.0006;   // of R: with more, the blades do not lie on each other

constexpr int kIcpPasses = 28;

/// How one pass of the ICP is run.
struct IcpPass {
  double gate;              // m: a point farther than this from its match is left out
  double outermost;         // m: how far out along the blades points are taken
  std::size_t sample_size;  // points of each upper blade
  double least_scale;       // m: the Cauchy weights are at least this wide
  double looseness;         // a factor on the priors' standard deviations
};

/// The passes go from coarse to fine. The schedule was chosen by trial.
IcpPass icp_pass(int pass, double rotor_radius) {
  constexpr double kFirstGate = 0.04;  // of R
  constexpr double kLastGate = 0.004;  // of R
  constexpr double kGateDecay = 0.8;   // a pass
  // From the ground an upper blade shows one side, which could be laid on the wrong side of a thin
  // section. So the fit starts where the blade is thick, and grows outwards.
  constexpr double kFirstReach = 0.22;    // of R
  constexpr double kReachGrowth = 0.025;  // of R, a pass
  // Until the shaft is about right, pitch and sag are held ten times as tightly, so that they do
  // not take its place.
  constexpr int kStiffPasses = 6;
  constexpr double kStiffLooseness = 0.1;
  constexpr int kFinePasses = 4;
  constexpr std::size_t kCoarseSample = 1500;
  constexpr std::size_t kFineSample = 8000;
  constexpr double kCoarseScale = 0.05;  // of the gate

  const double gate = rotor_radius * std::max(kFirstGate * std::pow(kGateDecay, pass), kLastGate);
  const bool fine = pass >= kIcpPasses - kFinePasses;
  return {.gate = gate,
          .outermost = rotor_radius * std::max(kFirstReach, kReachGrowth * pass),
          .sample_size = fine ? kFineSample : kCoarseSample,
          .least_scale = fine ? 0.0 : kCoarseScale * gate,
          .looseness = pass < kStiffPasses ? kStiffLooseness : 1.0};
}

/// The points of a blade that are compared. `margin` lengthens the part at each end, as a share of R.
Points compared_part(const Points& points, const Line& blade, double rotor_radius, double margin) {
  Points part;
  for (const Vector3d& p : points) {
    const double span = blade.along(p) / rotor_radius;
    const bool in_span = span > kComparedFrom - margin && span < kComparedTo + margin;
    if (in_span && blade.offset(p).norm() < kComparedTube * rotor_radius) part.push_back(p);
  }
  return part;
}

/// The direction in which a point's neighbours vary least, or zero where they do not lie flat.
Vector3d surface_normal(const Neighbours<3>& surface, const Vector3d& point) {
  constexpr std::size_t kNeighbours = 10;
  constexpr double kMostVarianceRatio = 0.06;  // a patch is flat if it is four times as wide as thick

  Vector3d sum = Vector3d::Zero();
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (const std::uint32_t neighbour : surface.nearest<kNeighbours>(point)) {
    const Vector3d arm = surface.points()[neighbour] - point;
    sum += arm;
    moments += arm * arm.transpose();
  }
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(moments - sum * sum.transpose() / kNeighbours);
  const bool flat = solver.eigenvalues()[0] < kMostVarianceRatio * solver.eigenvalues()[1];
  if (!flat) return Vector3d::Zero();
  return solver.eigenvectors().col(0);
}

Points surface_normals(const Neighbours<3>& surface, int threads) {
  constexpr std::size_t kBlock = 512;  // points a task
  const Points& points = surface.points();
  Points normals(points.size());
  parallel_for(points.size() / kBlock + 1, threads, [&](std::size_t block) {
    const std::size_t end = std::min(points.size(), (block + 1) * kBlock);
    for (std::size_t i = block * kBlock; i < end; ++i) normals[i] = surface_normal(surface, points[i]);
  });
  return normals;
}

/// A turned point against the hanging blade's surface.
struct Match {
  IcpVector row;          // the residual's derivatives
  double residual = 0.0;  // m
};

struct UpperBlade {
  Line line;
  Points points;
  double turn = 0.0;      // rad about the shaft, onto the hanging blade
  int first_unknown = 0;  // of its own
};

class ShaftFit {
 public:
  ShaftFit(Points target, Line hanging, Line rough, double rotor_radius, int threads)
      : surface_(std::move(target)),
        normals_(surface_normals(surface_, threads)),
        hanging_(std::move(hanging)),
        rotor_radius_(rotor_radius),
        shaft_(std::move(rough)) {}

  /// Turns a sample of the blade's points onto the hanging blade, and matches those that land near it.
  [[nodiscard]] std::vector<Match> match(const UpperBlade& blade, const IcpPass& pass) const {
    const Eigen::Matrix3d turn = Eigen::AngleAxisd(blade.turn, shaft_.direction).toRotationMatrix();
    const std::array<Vector3d, 2> plane = rotor_plane();
    const std::size_t stride = stride_for(blade.points.size(), pass.sample_size);
    std::vector<Match> matches;
    for (std::size_t i = 0; i < blade.points.size(); i += stride) {
      const Vector3d& point = blade.points[i];
      if (!(blade.line.along(point) < pass.outermost)) continue;
      const Vector3d arm = point - shaft_.point;
      const Vector3d turned = turn * arm;
      const std::array<Vector3d, kBladeUnknowns> moves = own_moves(turned, plane);
      Vector3d moved = shaft_.point + turned;
      for (int k = 0; k < kBladeUnknowns; ++k) moved += unknowns_[blade.first_unknown + k] * moves[k];

      const std::size_t nearest = surface_.nearest_index(moved);
      const Vector3d gap = moved - surface_.points()[nearest];
      const Vector3d& normal = normals_[nearest];
      if (normal.isZero() || gap.norm() > pass.gate) continue;

      Match found{IcpVector::Zero(), normal.dot(gap)};
      for (int k = 0; k < 2; ++k) {
        found.row[kShaftTilts + k] = normal.dot(plane[k].cross(turned) - turn * plane[k].cross(arm));
        found.row[kShaftShifts + k] = normal.dot(plane[k] - turn * plane[k]);
      }
      for (int k = 0; k < kBladeUnknowns; ++k) found.row[blade.first_unknown + k] = normal.dot(moves[k]);
      matches.push_back(found);
    }
    return matches;
  }

  /// Takes one Gauss–Newton step.
  void step(const std::vector<Match>& matches, const IcpPass& pass) {
    std::vector<double> residuals;
    for (const Match& each : matches) residuals.push_back(each.residual);
    scatter_ = std::max(numerics::robust_scale(residuals), kLeastScatter);
    const double worth = std::min(1.0, kIndependentMatches / static_cast<double>(matches.size()));
    const double full_weight = worth / square(scatter_);
    const double scale = std::max(scatter_, pass.least_scale);

    const IcpVector prior = prior_weights(pass.looseness);
    normal_ = prior.asDiagonal();
    IcpVector slope = prior.cwiseProduct(unknowns_);
    for (const Match& each : matches) {
      const double weight = full_weight * numerics::cauchy_weight(each.residual, scale);
      normal_.noalias() += weight * each.row * each.row.transpose();
      slope += weight * each.residual * each.row;
    }
    advance(-numerics::solve_symmetric(normal_, slope));
  }

  [[nodiscard]] std::optional<Shaft> result() const {
    if (!(scatter_ < kMostMatchScatter * rotor_radius_)) return std::nullopt;
    // The first tilt is about the hanging blade, so it is the one that passes into twist.
    const double variance = numerics::invert_symmetric(normal_)(kShaftTilts, kShaftTilts);
    return Shaft{shaft_, std::sqrt(variance)};
  }

 private:
  /// Unit vectors in the rotor's plane: along the hanging blade, and across it.
  [[nodiscard]] std::array<Vector3d, 2> rotor_plane() const {
    const Vector3d down = square_to(hanging_.direction, shaft_.direction);
    return {down, shaft_.direction.cross(down)};
  }

  /// How a unit of each of a blade's own unknowns moves a point that lies at `turned` from the apex.
  [[nodiscard]] std::array<Vector3d, kBladeUnknowns> own_moves(const Vector3d& turned,
                                                               const std::array<Vector3d, 2>& plane) const {
    const double s = turned.dot(plane[0]) / rotor_radius_;
    const Vector3d pitching = hanging_.direction.cross(hanging_.offset(shaft_.point + turned));
    return {pitching, s * s * shaft_.direction, s * s * s * shaft_.direction, s * s * plane[1],
            s * s * s * plane[1]};
  }

  /// Inverse variances that hold each blade's pitch and sag near zero.
  [[nodiscard]] IcpVector prior_weights(double looseness) const {
    const double along = kSagAlongShaft * rotor_radius_;
    const double across = kSagAcrossShaft * rotor_radius_;
    const std::array<double, kBladeUnknowns> sigmas{kPitchSpread, along, along, across, across};
    IcpVector weights = IcpVector::Constant(kFreeShaftWeight);
    for (int k = kShaftUnknowns; k < kIcpUnknowns; ++k) {
      weights[k] = 1.0 / square(sigmas[(k - kShaftUnknowns) % kBladeUnknowns]);
    }
    return weights / square(looseness);
  }

  void advance(const IcpVector& change) {
    const std::array<Vector3d, 2> plane = rotor_plane();
    const Vector3d tilt = change[kShaftTilts] * plane[0] + change[kShaftTilts + 1] * plane[1];
    shaft_.direction = (shaft_.direction + tilt.cross(shaft_.direction)).normalized();
    shaft_.point += change[kShaftShifts] * plane[0] + change[kShaftShifts + 1] * plane[1];
    for (int k = kShaftUnknowns; k < kIcpUnknowns; ++k) unknowns_[k] += change[k];
  }

  Neighbours<3> surface_;  // of the hanging blade
  Points normals_;
  Line hanging_;
  double rotor_radius_;
  Line shaft_;
  IcpVector unknowns_ = IcpVector::Zero();  // the shaft's stay zero, as its steps go into `shaft_`
  IcpMatrix normal_ = IcpMatrix::Zero();    // of the last step
  double scatter_ = 0.0;                    // of the last step's residuals, m
};

}  // namespace

std::optional<Shaft> fit_shaft(const Points& points, const std::vector<Line>& blades, const Line& rough,
                               double rotor_radius, int threads) {
  const Line& hanging = blades[0];
  Points target = compared_part(points, hanging, rotor_radius, kTargetMargin);
  if (target.size() < kLeastTargetPoints) return std::nullopt;
  ShaftFit fit(std::move(target), hanging, rough, rotor_radius, threads);

  std::array<UpperBlade, 2> upper;
  for (int b = 0; b < 2; ++b) {
    const Line& line = blades[b + 1];
    const double sense = rough.direction.dot(line.direction.cross(hanging.direction));
    upper[b] = {.line = line,
                .points = compared_part(points, line, rotor_radius, 0.0),
                .turn = std::copysign(120.0 * kDegree, sense),
                .first_unknown = kShaftUnknowns + b * kBladeUnknowns};
  }
  for (int number = 0; number < kIcpPasses; ++number) {
    const IcpPass pass = icp_pass(number, rotor_radius);
    std::array<std::vector<Match>, 2> matches;
    parallel_for(upper.size(), threads, [&](std::size_t b) { matches[b] = fit.match(upper[b], pass); });
    if (std::min(matches[0].size(), matches[1].size()) < kLeastMatches) return std::nullopt;
    std::vector<Match>& both = matches[0];
    both.insert(both.end(), matches[1].begin(), matches[1].end());
    fit.step(both, pass);
  }
  return fit.result();
}

}  // namespace windtwin::scan
