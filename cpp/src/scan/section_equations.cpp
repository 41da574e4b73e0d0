// The Gauss–Newton equations of one station: (Jᵀ W J) step = Jᵀ W r.
//
// A point's derivatives depend only on its segment, its scan and its height z in the slab: a taper's is
// z times that of what it tapers, and a scan's offset acts as the section's own place does. So the
// points are summed by segment and scan, and the equations are built from those sums at a cost that is
// free of their number.
//
// The points of one segment share the error of the shape, so each of n has the weight
//
//   1 / (noise² + n · shape error²).

#include <Eigen/Geometry>

#include "numerics/dense.hpp"
#include "scan/extent.hpp"
#include "scan/section_measure.hpp"
#include "scan/section_model.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

// The errors of the measurement. All were chosen by trial.
constexpr double kLeastNoise = 5e-4;      // m: below any scanner's
constexpr double kShapeError = 2e-4;      // of the chord: no number of points fixes a segment better
constexpr double kUnresolvedModes = 0.1;  // of the modes' size: a surface that needs them has finer waves too

// The priors' standard deviations. They are wider than typical blades need, and only hold what the
// points leave free.
constexpr double kChordPrior = 0.05;           // of the starting chord, about that chord
constexpr double kAnglePrior = 1.5 * kDegree;  // about the starting angle, which a round section then keeps
constexpr double kPlacePrior = 1.0;            // m, about the present place, so it only damps the step
constexpr double kSharePrior = 0.3;            // about the present share, likewise
constexpr double kHeldSharePrior = 1e-5;       // for a share that must stay at its bound
constexpr double kChordTaperPrior = 0.3;       // m/m, about zero as the rest are
constexpr double kAngleTaperPrior = kDegree;   // rad/m
constexpr double kUTaperPrior = 0.1;           // m/m
constexpr double kVTaperPrior = 0.15;          // m/m
constexpr double kThicknessTaperPrior = 0.05;  // 1/m

using SegmentMoments = std::array<Moments, Outline::kSegments>;
using Jacobian = Eigen::Matrix<double, Outline::kSegments, Parameter::kCount>;

/// Each segment's moments over all scans.
SegmentMoments segment_totals(const Measurement& measurement, std::size_t scans) {
  SegmentMoments totals{};
  for (std::size_t scan = 0; scan < scans; ++scan) {
    const std::span<const Moments> cells = measurement.of_scan(scan);
    for (int s = 0; s < Outline::kSegments; ++s) {
      totals[s].w += cells[s].w;
      totals[s].wz += cells[s].wz;
      totals[s].wzz += cells[s].wzz;
      totals[s].wr += cells[s].wr;
      totals[s].wrz += cells[s].wrz;
    }
  }
  return totals;
}

/// The inverse variance of one point on each segment, 1/m².
SegmentVector point_worth(const SlabModel& model, const SegmentMoments& totals, const Edge& edge) {
  const double chord = model.value[Parameter::kChord];
  const double shape_error = chord * (kShapeError + kUnresolvedModes * model.mode_sigma);
  SegmentVector worth;
  for (int s = 0; s < Outline::kSegments; ++s) {
    worth[s] = 1.0 / (square(model.noise) + square(shape_error) * totals[s].w);
  }
  // A stray return or two behind the trailing edge would pass for its face, and hold the chord there.
  // So the face is doubted the more, the fewer its points are and the more the density disagrees. Both
  // were chosen by trial.
  constexpr double kFaceDoubt = 0.01;       // of the chord, for one point and one standard deviation
  constexpr double kLeastFaceWeight = 0.1;  // points' worth
  const double face_weight = totals[Outline::kBase].w + kLeastFaceWeight;
  const double doubt = chord * kFaceDoubt * square(edge.residual) * edge.weight / face_weight;
  worth[Outline::kBase] = 1.0 / (1.0 / worth[Outline::kBase] + square(doubt));
  return worth;
}

/// How far a unit rise of the airfoil's ordinate moves a segment along its normal, m.
double lift_of(const Outline::Segment& segment, double chord) { return chord * -segment.tx; }

/// How far each parameter moves each segment along its normal. The tapers' columns still lack their factor z.
Jacobian derivatives(const SlabModel& model, const Library& shapes, const Outline& outline) {
  const double chord = model.value[Parameter::kChord];
  const Eigen::Matrix2d turn = Eigen::Rotation2Dd(model.value[Parameter::kAngle]).toRotationMatrix();
  const auto& modes = shape_modes();
  Jacobian jacobian;
  for (int s = 0; s < Outline::kSegments; ++s) {
    const Outline::Segment& segment = outline[s];
    const Vector2d normal(segment.ty, -segment.tx);
    const Vector2d turned_normal = turn * normal;
    const Vector2d middle(segment.x + 0.5 * segment.length * segment.tx - kQuarterChord,
                          segment.y + 0.5 * segment.length * segment.ty);
    jacobian(s, Parameter::kChord) = normal.dot(middle);
    jacobian(s, Parameter::kAngle) = chord * (normal.y() * middle.x() - normal.x() * middle.y());
    jacobian(s, Parameter::kU) = turned_normal.x();
    jacobian(s, Parameter::kV) = turned_normal.y();
    for (int k = 0; k < Parameter::kPoseCount; ++k) jacobian(s, Parameter::kTapers + k) = jacobian(s, k);

    const double lift = lift_of(segment, chord);
    const double shape_gap =
        Outline::on_segment(shapes[model.second], s) - Outline::on_segment(shapes[model.first], s);
    jacobian(s, Parameter::kShare) = lift * shape_gap;
    jacobian(s, Parameter::kThicknessTaper) = lift * middle.y();
    for (int k = 0; k < Parameter::kModeCount; ++k) {
      jacobian(s, Parameter::kModes + k) = lift * Outline::on_segment(modes[k], s);
    }
  }
  return jacobian;
}

/// One of the moments of each segment, times its points' worth.
SegmentVector weighted(const SegmentMoments& totals, double Moments::* moment, const SegmentVector& worth) {
  SegmentVector values;
  for (int s = 0; s < Outline::kSegments; ++s) values[s] = worth[s] * (totals[s].*moment);
  return values;
}

/// Sets the station's own block. Each taper in a product brings one more factor z into its sum.
void set_station_block(Equations& equations, const Jacobian& jacobian, const SegmentMoments& totals,
                       const SegmentVector& worth) {
  constexpr int kLevel = Parameter::kTapers;  // the number of parameters that are no tapers
  constexpr int kTapered = Parameter::kTaperCount;
  const Eigen::MatrixXd level = jacobian.leftCols(kLevel);
  const Eigen::MatrixXd tapers = jacobian.rightCols(kTapered);
  const auto product = [&](const Eigen::MatrixXd& left, double Moments::* moment,
                           const Eigen::MatrixXd& right) {
    return numerics::transposed_times(left, weighted(totals, moment, worth).asDiagonal() * right);
  };
  const Eigen::MatrixXd mixed = product(level, &Moments::wz, tapers);
  equations.normal.topLeftCorner(kLevel, kLevel) = product(level, &Moments::w, level);
  equations.normal.topRightCorner(kLevel, kTapered) = mixed;
  equations.normal.bottomLeftCorner(kTapered, kLevel) = mixed.transpose();
  equations.normal.bottomRightCorner(kTapered, kTapered) = product(tapers, &Moments::wzz, tapers);

  const SegmentVector level_pull = weighted(totals, &Moments::wr, worth);
  const SegmentVector taper_pull = weighted(totals, &Moments::wrz, worth);
  equations.slope.head(kLevel) = numerics::transposed_times_vector(level, level_pull);
  for (int k = kLevel; k < Parameter::kCount; ++k) equations.slope[k] = jacobian.col(k).dot(taper_pull);
}

/// Sets the coupling between the station and each scan's offset, and the scans' own slopes.
void set_scan_blocks(Equations& equations, const Jacobian& jacobian, const Measurement& measurement,
                     const SegmentVector& worth, Eigen::Index scans) {
  // A segment's derivatives are read together, so they are laid side by side.
  const Eigen::Matrix<double, Parameter::kCount, Outline::kSegments> by_segment = jacobian.transpose();
  equations.coupling.setZero(Parameter::kCount, 2 * scans);
  equations.scan_slope.setZero(2 * scans);
  for (Eigen::Index scan = 0; scan < scans; ++scan) {
    const std::span<const Moments> cells = measurement.of_scan(scan);
    for (int s = 0; s < Outline::kSegments; ++s) {
      const Moments& cell = cells[s];
      if (cell.w == 0.0) continue;
      Parameters row = cell.w * by_segment.col(s);
      for (int k = Parameter::kTapers; k < Parameter::kCount; ++k) row[k] = cell.wz * by_segment(k, s);
      for (int axis = 0; axis < 2; ++axis) {
        const double normal = worth[s] * by_segment(Parameter::kU + axis, s);
        equations.coupling.col(2 * scan + axis) += normal * row;
        equations.scan_slope[2 * scan + axis] += cell.wr * normal;
      }
    }
  }
}

/// Adds the edge as one more measurement of the trailing edge's face. The scans share it by their weight.
void add_edge(Equations& equations, const Jacobian& jacobian, const Edge& edge) {
  constexpr int kU = Parameter::kU;
  constexpr int kV = Parameter::kV;
  Parameters row = Parameters::Zero();
  for (int k = 0; k < Parameter::kTapers; ++k) row[k] = jacobian(Outline::kBase, k);

  const double station_weight = equations.normal(kU, kU) + equations.normal(kV, kV);
  for (Eigen::Index column = 0; column < equations.scan_slope.size(); column += 2) {
    const double scan_weight = equations.coupling(kU, column) + equations.coupling(kV, column + 1);
    const double share = edge.weight * scan_weight / station_weight;
    const Parameters shared_row = share * row;
    for (int axis = 0; axis < 2; ++axis) {
      const double aft = row[kU + axis];
      equations.coupling.col(column + axis) += aft * shared_row;
      equations.scan_slope[column + axis] += share * edge.residual * aft;
    }
  }
  const Parameters weighted_row = edge.weight * row;
  for (int k = 0; k < Parameter::kCount; ++k) equations.normal.col(k) += row[k] * weighted_row;
  equations.slope += edge.weight * edge.residual * row;
}

void add_priors(Equations& equations, const SlabModel& model) {
  const auto add = [&](int parameter, double mean, double sigma) {
    const double weight = 1.0 / square(sigma);
    equations.normal(parameter, parameter) += weight;
    equations.slope[parameter] += weight * (mean - model.value[parameter]);
  };
  add(Parameter::kChord, model.start_chord, kChordPrior * model.start_chord);
  add(Parameter::kAngle, model.start_angle, kAnglePrior);
  add(Parameter::kU, model.value[Parameter::kU], kPlacePrior);
  add(Parameter::kV, model.value[Parameter::kV], kPlacePrior);

  // A share at its bound stays there while the points push it outwards.
  const double share = model.value[Parameter::kShare];
  const double push = equations.slope[Parameter::kShare];
  const bool held = (share <= 0.0 && push < 0.0) || (share >= 1.0 && push > 0.0);
  add(Parameter::kShare, share, held ? kHeldSharePrior : kSharePrior);

  for (int k = 0; k < Parameter::kModeCount; ++k) add(Parameter::kModes + k, 0.0, model.mode_sigma);
  add(Parameter::kChordTaper, 0.0, kChordTaperPrior);
  add(Parameter::kAngleTaper, 0.0, kAngleTaperPrior);
  add(Parameter::kUTaper, 0.0, kUTaperPrior);
  add(Parameter::kVTaper, 0.0, kVTaperPrior);
  add(Parameter::kThicknessTaper, 0.0, kThicknessTaperPrior);
}

}  // namespace

Equations linearise(SlabModel& model, const Library& shapes, std::span<const SlabPoint> points,
                    const Eigen::VectorXd& offsets, Weighting weighting) {
  constexpr double kEmptyWeight = 1e-12;  // it gives a segment without points a mean residual of zero
  const std::size_t scans = model.sides.size();
  const double chord = model.value[Parameter::kChord];
  const Outline outline(model.airfoil(shapes));

  Measurement measurement = measure(model, outline, points, offsets, weighting);
  model.noise = std::max(numerics::robust_scale(std::move(measurement.residuals)), kLeastNoise);
  for (std::size_t scan = 0; scan < scans; ++scan) model.sides[scan] = side_seen(measurement.of_scan(scan));
  const SegmentMoments totals = segment_totals(measurement, scans);
  const Edge edge = find_edge(measurement.tail, chord);
  const SegmentVector worth = point_worth(model, totals, edge);
  const Jacobian jacobian = derivatives(model, shapes, outline);

  Equations equations;
  equations.coverage = covered_share(outline, totals);
  equations.pose = jacobian.leftCols<Parameter::kPoseCount>();
  equations.weight = weighted(totals, &Moments::w, worth);
  for (int s = 0; s < Outline::kSegments; ++s) {
    equations.residual[s] = totals[s].wr / std::max(totals[s].w, kEmptyWeight);
    equations.lift[s] = lift_of(outline[s], chord);
  }
  set_station_block(equations, jacobian, totals, worth);
  set_scan_blocks(equations, jacobian, measurement, worth, static_cast<Eigen::Index>(scans));
  add_edge(equations, jacobian, edge);
  equations.scan_normal = equations.coupling.middleRows<2>(Parameter::kU);
  add_priors(equations, model);
  return equations;
}

}  // namespace windtwin::scan
