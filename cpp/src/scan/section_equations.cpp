// A point's derivatives depend only on its segment, its scan and its height in the slab. So points are
// summed by segment and scan, and the equations are built from those sums at a cost free of their number.

#include <Eigen/Geometry>

#include "scan/section_model.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

using Eigen::Index;
using P = Parameter;
constexpr int kSegments = Outline::kSegments;
constexpr double kTailStart = 0.85;   // of the chord: the stretch whose density tells where the points end
constexpr double kShapeError = 2e-4;  // of the chord: no number of points fixes a segment better

/// Sums of weight w, height z and residual r.
struct Cell {
  double w = 0.0, wz = 0.0, wzz = 0.0, wr = 0.0, wrz = 0.0;
};

struct Sums {
  std::vector<Cell> cells;  // by scan, then segment
  std::vector<float> residuals;
  std::vector<float> tail;  // chordwise places of the points on the surface near the trailing edge
};

template <bool kStrict>
Sums measure(const Section& section, const Outline& outline, std::span<const SlabPoint> points,
             const Eigen::VectorXd& offsets) {
  const Parameters& p = section.value;
  const double cos = std::cos(p[P::kAngle]);
  const double sin = std::sin(p[P::kAngle]);
  const auto taper = p.segment<P::kTaperCount>(P::kTapers).eval();
  const double per_noise = 1.0 / section.noise;
  const std::size_t stride = points.size() / 2000 + 1;
  Sums sums{std::vector<Cell>(section.sides.size() * kSegments), {}, {}};
  std::size_t countdown = 1;
  for (const SlabPoint& point : points) {
    const double z = point.dz;
    const double du = point.u - offsets[2 * Index{point.scan}] - p[P::kU] - taper[2] * z;
    const double dv = point.v - offsets[2 * Index{point.scan} + 1] - p[P::kV] - taper[3] * z;
    const double along = cos * du + sin * dv;
    const double across = cos * dv - sin * du;
    const double chord = std::max(p[P::kChord] + taper[0] * z, 0.1 * p[P::kChord]);
    const double per_chord = 1.0 / chord;
    const double x = (along + taper[1] * z * across) * per_chord + 0.25;
    const double y = (across - taper[1] * z * along) * per_chord * (1.0 - taper[4] * z);
    const auto [segment, distance] = outline.nearest(x, y, section.sides[point.scan]);
    const double r = distance * chord;
    const double size = std::abs(r) * per_noise;
    const double w = kStrict ? 1.0 / (1.0 + square(square(size / 3.0))) : 2.0 / std::max(size, 2.0);
    Cell& cell = sums.cells[std::size_t{point.scan} * kSegments + segment];
    cell.w += w;
    cell.wz += w * z;
    cell.wzz += w * z * z;
    cell.wr += w * r;
    cell.wrz += w * r * z;
    if (x > kTailStart && size < 3.0 && segment != Outline::kBase) sums.tail.push_back(static_cast<float>(x));
    if (--countdown == 0) {
      sums.residuals.push_back(static_cast<float>(r));
      countdown = stride;
    }
  }
  return sums;
}

using Jacobian = Eigen::Matrix<double, kSegments, P::kCount>;

/// How far each parameter moves each segment along its normal. Taper columns still lack their factor z.
Jacobian derivatives(const Section& section, const Library& shapes, const Outline& outline,
                     SegmentVector& lift) {
  const double chord = section.value[P::kChord];
  const Eigen::Matrix2d turn = Eigen::Rotation2Dd(section.value[P::kAngle]).toRotationMatrix();
  Jacobian j;
  for (int s = 0; s < kSegments; ++s) {
    const Outline::Segment& g = outline[s];
    const Eigen::Vector2d normal(g.ty, -g.tx);
    const Eigen::Vector2d middle(g.x + 0.5 * g.length * g.tx - 0.25, g.y + 0.5 * g.length * g.ty);
    lift[s] = chord * normal.y();
    j(s, P::kChord) = normal.dot(middle);
    j(s, P::kAngle) = chord * (normal.y() * middle.x() - normal.x() * middle.y());
    j.block<1, 2>(s, P::kU) = turn * normal;
    j(s, P::kShare) = lift[s] * (Outline::on_segment(shapes[section.second], s) -
                                 Outline::on_segment(shapes[section.first], s));
    for (int k = 0; k < P::kModeCount; ++k)
      j(s, P::kModes + k) = lift[s] * Outline::on_segment(shape_modes()[k], s);
    j(s, P::kTapers + 4) = lift[s] * middle.y();
  }
  j.middleCols<4>(P::kTapers) = j.leftCols<4>();
  return j;
}

/// How far behind the outline's trailing edge the points end, judged by their density. Distances alone
/// cannot tell an outline that overshoots.
struct Edge {
  double residual = 0.0;
  double weight = 0.0;
};

Edge find_edge(std::vector<float>& tail, double chord) {
  if (tail.size() < 8) return {};
  const auto count = static_cast<double>(tail.size());
  const double beyond = std::max(4.0, 0.06 * count);  // stray returns trail off in line with the surface
  const double last = numerics::quantile(tail, 1.0 - beyond / count);
  const double spacing = (last - kTailStart) / (count - beyond);
  return {(last + beyond * spacing - 1.0) * chord,
          1.0 / square(chord * (0.002 + 1.5 * spacing * std::sqrt(beyond)))};
}

/// The scans share the edge's measurement by their weight in the station.
void add_edge(Equations& e, const Parameters& base_row, const Edge& edge) {
  const auto [residual, weight] = edge;
  const Eigen::Vector2d aft = base_row.segment<2>(P::kU);
  const double total = e.normal.block<2, 2>(P::kU, P::kU).trace();
  for (Index c = 0; c < e.scan_slope.size(); c += 2) {
    const double share = weight * e.coupling.block<2, 2>(P::kU, c).trace() / total;
    e.coupling.middleCols<2>(c) += share * base_row * aft.transpose();
    e.scan_slope.segment<2>(c) += share * residual * aft;
  }
  e.normal += weight * base_row * base_row.transpose();
  e.slope += weight * residual * base_row;
}

void add_priors(Equations& e, const Section& section) {
  Parameters mean = Parameters::Zero();
  mean.head<P::kModes>() << section.start_chord, section.start_angle, section.value.segment<3>(P::kU);
  Parameters sigma = Parameters::Constant(section.mode_sigma);
  sigma.head<P::kModes>() << 0.05 * section.start_chord, 1.5 * kDegree, 1.0, 1.0, 0.3;
  sigma.tail<P::kTaperCount>() << 0.3, 1.0 * kDegree, 0.1, 0.15, 0.05;
  // A share at its bound stays there while the points push it outwards.
  const double share = section.value[P::kShare];
  if ((share <= 0.0 && e.slope[P::kShare] < 0.0) || (share >= 1.0 && e.slope[P::kShare] > 0.0)) {
    sigma[P::kShare] = 1e-5;
  }
  const Parameters weight = sigma.cwiseAbs2().cwiseInverse();
  e.normal.diagonal() += weight;
  e.slope += weight.cwiseProduct(mean - section.value);
}

int side_seen(std::span<const Cell> cells) {
  constexpr int kFrom = Outline::kNose * 3 / 10;  // 20 % to 65 % of the chord, where the sides lie well apart
  double upper = 0.0;
  double lower = 0.0;
  for (int i = kFrom; i < 2 * kFrom; ++i) {
    upper += cells[Outline::kNose - 1 - i].w;
    lower += cells[Outline::kNose + i].w;
  }
  if (upper + lower < 5.0 || std::min(upper, lower) > 0.02 * (upper + lower)) return 0;
  return upper > lower ? 1 : -1;
}

/// The share of 25 stretches of equal length that hold points.
double covered_share(const Outline& outline, const SegmentVector& counts) {
  constexpr int kStretches = 25;
  double total = 0.0;
  for (int s = 0; s < Outline::kBase; ++s) total += outline[s].length;
  Eigen::Array<double, kStretches, 1> held = Eigen::Array<double, kStretches, 1>::Zero();
  double walked = 0.0;
  for (int s = 0; s < Outline::kBase; ++s) {
    held[std::min(static_cast<int>(walked / total * kStretches), kStretches - 1)] += counts[s];
    walked += outline[s].length;
  }
  return static_cast<double>((held > std::max(0.5, 0.02 * held.mean())).count()) / kStretches;
}

}  // namespace

Equations linearise(Section& section, const Library& shapes, std::span<const SlabPoint> points,
                    const Eigen::VectorXd& offsets, bool strict) {
  const Outline outline(section.airfoil(shapes));
  Sums sums = strict ? measure<true>(section, outline, points, offsets)
                     : measure<false>(section, outline, points, offsets);
  section.noise = std::max(numerics::robust_scale(std::move(sums.residuals)), 5e-4);
  const auto scans = std::ssize(section.sides);
  const double chord = section.value[P::kChord];

  using Moments = Eigen::Matrix<double, kSegments, 5>;
  Moments total = Moments::Zero();
  for (Index scan = 0; scan < scans; ++scan) {
    for (int s = 0; s < kSegments; ++s) {
      const Cell& c = sums.cells[scan * kSegments + s];
      total.row(s) += Eigen::Matrix<double, 1, 5>(c.w, c.wz, c.wzz, c.wr, c.wrz);
    }
  }
  Equations e;
  e.coverage = covered_share(outline, total.col(0));
  e.residual = total.col(3).cwiseQuotient(total.col(0).cwiseMax(1e-12));
  const double shape_error = chord * (kShapeError + 0.1 * section.mode_sigma);
  SegmentVector worth = (square(section.noise) + square(shape_error) * total.col(0).array()).inverse();
  // A stray return or two behind the trailing edge would pass for its face, and hold the chord there.
  const Edge edge = find_edge(sums.tail, chord);
  const double doubt = chord * 0.01 * square(edge.residual) * edge.weight / (total(Outline::kBase, 0) + 0.1);
  worth[Outline::kBase] = 1.0 / (1.0 / worth[Outline::kBase] + square(doubt));
  total = worth.asDiagonal() * total;
  e.weight = total.col(0);

  const Jacobian j = derivatives(section, shapes, outline, e.lift);
  const auto fixed = j.leftCols<P::kTapers>();
  const auto tapers = j.rightCols<P::kTaperCount>();
  e.pose = j.leftCols<4>();
  e.normal.topLeftCorner<P::kTapers, P::kTapers>() =
      fixed.transpose() * (total.col(0).asDiagonal() * fixed).eval();
  e.normal.topRightCorner<P::kTapers, P::kTaperCount>() =
      fixed.transpose() * (total.col(1).asDiagonal() * tapers).eval();
  e.normal.bottomLeftCorner<P::kTaperCount, P::kTapers>() =
      e.normal.topRightCorner<P::kTapers, P::kTaperCount>().transpose();
  e.normal.bottomRightCorner<P::kTaperCount, P::kTaperCount>() =
      tapers.transpose() * (total.col(2).asDiagonal() * tapers).eval();
  e.slope << fixed.transpose() * total.col(3), tapers.transpose() * total.col(4);

  const Eigen::Matrix<double, P::kCount, kSegments> rows = j.transpose();
  e.coupling.setZero(P::kCount, 2 * scans);
  e.scan_slope.setZero(2 * scans);
  for (Index scan = 0; scan < scans; ++scan) {
    const auto cells = std::span(sums.cells).subspan(scan * kSegments, kSegments);
    section.sides[scan] = side_seen(cells);
    for (int s = 0; s < kSegments; ++s) {
      if (cells[s].w == 0.0) continue;
      const Eigen::Vector2d normal = worth[s] * rows.col(s).segment<2>(P::kU);
      Parameters row;
      row << cells[s].w * rows.col(s).head<P::kTapers>(), cells[s].wz * rows.col(s).tail<P::kTaperCount>();
      e.coupling.middleCols<2>(2 * scan).noalias() += row * normal.transpose();
      e.scan_slope.segment<2>(2 * scan) += cells[s].wr * normal;
    }
  }

  Parameters base_row = rows.col(Outline::kBase);
  base_row.tail<P::kTaperCount>().setZero();
  add_edge(e, base_row, edge);
  e.scan_normal = e.coupling.middleRows<2>(P::kU);
  add_priors(e, section);
  return e;
}

}  // namespace windtwin::scan
