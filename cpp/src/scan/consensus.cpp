// The blade sways between scans, so each scan sees a section in a slightly different place.
//
// The scans that see one side are aligned by turns. A curve is drawn through the means of their points, in
// steps round the section. Each scan then moves by the t that minimises Σ w (r − n · t)², where r is a
// point's distance from the curve along its normal n, and w is Huber's weight.

#include "windtwin/scan/consensus.hpp"

#include <numeric>

#include "numerics/dense.hpp"
#include "scan/extent.hpp"
#include "scan/neighbours.hpp"
#include "scan/sampling.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::scan {
namespace {

constexpr int kSuctionSide = 1;
constexpr int kPressureSide = -1;

// The consensus curve. All were chosen by trial.
constexpr std::size_t kConsensusSample = 8000;  // points of a station
constexpr std::size_t kPointsPerStep = 40;      // more points give more steps along the chord
constexpr std::size_t kLeastCurveSteps = 6;
constexpr std::size_t kMostCurveSteps = 40;
constexpr std::size_t kLeastStepPoints = 3;  // a step with fewer gives the curve no point
constexpr std::size_t kLeastCurvePoints = 4;

// Moving the scans. All were chosen by trial.
constexpr int kAlignmentPasses = 30;
constexpr double kSettledMove = 2e-4;     // m: far below a scanner's noise
constexpr double kHuberCorner = 2.0;      // standard deviations
constexpr double kLeastScanWeight = 5.0;  // points' worth: a scan with less in the station stays where it is
constexpr double kMoveDamping = 0.05;     // of the scan's weight, as a flat side says little along the chord

// Between these shares of the chord the sides lie well apart. Aft of them they lie closer than the scans do.
constexpr double kThickFrom = 0.3;
constexpr double kThickTo = 0.6;
constexpr int kWrongSideVotes = 9;  // a scan sees one side alone if nine in ten of its points there lie on it

/// A section's point, placed in the section's box.
struct Placed {
  Vector2d at;          // u and v, m
  double along = 0.0;   // share of the box's length
  double height = 0.0;  // above the middle of the points there, m
  std::uint32_t scan = 0;
};

/// Measures each height from the middle of its neighbours along the chord, which stands in
/// for the camber line.
void subtract_camber(std::vector<Placed>& points) {
  constexpr int kBins = 20;
  const auto bin_of = [](const Placed& point) {
    return std::min(static_cast<int>(point.along * kBins), kBins - 1);
  };

  std::array<std::vector<double>, kBins> heights;
  for (const Placed& point : points) heights[bin_of(point)].push_back(point.height);
  std::array<double, kBins> middles{};
  for (int bin = 0; bin < kBins; ++bin) {
    if (!heights[bin].empty()) middles[bin] = robust_middle(heights[bin]);
  }
  for (Placed& point : points) point.height -= middles[bin_of(point)];
}

std::vector<Placed> place_in_box(std::span<const SlabPoint> points) {
  constexpr double kLeastLength = 1e-6;  // m; it keeps coincident points from dividing by zero
  const Extent box(points, long_axis(points));
  const Eigen::Matrix2d to_local = box.turn.inverse().toRotationMatrix();
  const double length = std::max(box.size().x(), kLeastLength);

  std::vector<Placed> placed;
  for (const SlabPoint& point : points) {
    const Vector2d at(point.u, point.v);
    const Vector2d local = to_local * at;
    const double along = std::clamp((local.x() - box.low.x()) / length, 0.0, 1.0);
    placed.push_back({.at = at, .along = along, .height = local.y(), .scan = point.scan});
  }
  subtract_camber(placed);
  return placed;
}

/// The mean of all but the outer tenths. A median would leap from one scan to another along the curve.
double trimmed_mean(std::vector<double>& values) {
  std::sort(values.begin(), values.end());
  const std::ptrdiff_t cut = std::ssize(values) / 10;
  const double sum = std::accumulate(values.begin() + cut, values.end() - cut, 0.0);
  return sum / static_cast<double>(std::ssize(values) - 2 * cut);
}

/// Means of the aligned points, in cosine spacing from the suction side's trailing edge round the nose.
std::vector<Vector2d> consensus_curve(const std::vector<Placed>& points,
                                      const std::vector<Vector2d>& offsets) {
  struct Bin {
    std::vector<double> u;
    std::vector<double> v;
  };
  const std::size_t wanted = std::clamp(points.size() / kPointsPerStep, kLeastCurveSteps, kMostCurveSteps);
  const int steps = static_cast<int>(wanted);
  std::vector<Bin> bins(2 * wanted);
  for (const Placed& point : points) {
    const double angle = std::acos(1.0 - 2.0 * point.along);
    const int step = std::min(static_cast<int>(angle / kPi * steps), steps - 1);
    Bin& bin = bins[point.height > 0.0 ? steps - 1 - step : steps + step];
    const Vector2d aligned = point.at - offsets[point.scan];
    bin.u.push_back(aligned.x());
    bin.v.push_back(aligned.y());
  }
  std::vector<Vector2d> curve;
  for (Bin& bin : bins) {
    if (bin.u.size() >= kLeastStepPoints) curve.emplace_back(trimmed_mean(bin.u), trimmed_mean(bin.v));
  }
  return curve;
}

/// The curve's unit normal at its point `i`, from the points on either side.
Vector2d curve_normal(const std::vector<Vector2d>& curve, std::size_t i) {
  const std::size_t before = i == 0 ? 0 : i - 1;
  const std::size_t after = std::min(i + 1, curve.size() - 1);
  const Vector2d tangent = (curve[after] - curve[before]).normalized();
  return {tangent.y(), -tangent.x()};
}

/// The normal equations of one scan's move.
struct MoveEquations {
  Eigen::Matrix2d normal = Eigen::Matrix2d::Zero();
  Vector2d slope = Vector2d::Zero();
};

std::vector<MoveEquations> move_equations(const std::vector<Vector2d>& curve,
                                          const std::vector<Placed>& points,
                                          const std::vector<Vector2d>& offsets) {
  const Neighbours<2> tree(curve);
  std::vector<Vector2d> normals;
  std::vector<double> residuals;
  for (const Placed& point : points) {
    const Vector2d aligned = point.at - offsets[point.scan];
    const std::size_t nearest = tree.nearest_index(aligned);
    const Vector2d normal = curve_normal(curve, nearest);
    normals.push_back(normal);
    residuals.push_back(normal.dot(aligned - curve[nearest]));
  }
  const double scatter = std::max(numerics::robust_scale(residuals), kLeastScatter);
  std::vector<MoveEquations> equations(offsets.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double weight = 1.0 / std::max(std::abs(residuals[i]) / (kHuberCorner * scatter), 1.0);
    MoveEquations& scan = equations[points[i].scan];
    scan.normal += weight * normals[i] * normals[i].transpose();
    scan.slope += weight * residuals[i] * normals[i];
  }
  return equations;
}

/// Moves each scan once onto the curve, and keeps their mean offset at zero. Returns the longest move, m.
double translate_onto(const std::vector<Vector2d>& curve, const std::vector<Placed>& points,
                      std::vector<Vector2d>& offsets) {
  const std::vector<MoveEquations> equations = move_equations(curve, points, offsets);
  const std::vector<Vector2d> before = offsets;
  std::vector<std::size_t> moved;
  Vector2d sum = Vector2d::Zero();
  for (std::size_t scan = 0; scan < offsets.size(); ++scan) {
    Eigen::Matrix2d normal = equations[scan].normal;
    const double weight = normal(0, 0) + normal(1, 1);
    if (weight < kLeastScanWeight) continue;
    normal(0, 0) += kMoveDamping * weight;
    normal(1, 1) += kMoveDamping * weight;
    offsets[scan] += numerics::solve_symmetric(normal, equations[scan].slope);
    sum += offsets[scan];
    moved.push_back(scan);
  }
  double longest = 0.0;
  for (const std::size_t scan : moved) {
    offsets[scan] -= sum / static_cast<double>(moved.size());
    longest = std::max(longest, (offsets[scan] - before[scan]).norm());
  }
  return longest;
}

/// The points that the scans of `side` have on that side.
std::vector<Placed> points_of_side(const std::vector<Placed>& points, std::span<const int> sides, int side) {
  std::vector<int> votes(sides.size(), 0);  // positive for a scan that sees its side alone
  for (const Placed& point : points) {
    if (!(point.along > kThickFrom && point.along < kThickTo)) continue;
    const bool on_own_side = point.height * sides[point.scan] > 0.0;
    votes[point.scan] += on_own_side ? 1 : -kWrongSideVotes;
  }
  std::vector<Placed> kept;
  for (Placed point : points) {
    if (sides[point.scan] != side) continue;
    // Aft, a point's own height may put it on the wrong side, so there the scan's side counts.
    if (point.along > kThickTo && votes[point.scan] > 0) point.height = side;
    if (point.height * side > 0.0) kept.push_back(point);
  }
  return kept;
}

void align_side(const std::vector<Placed>& points, std::vector<Vector2d>& offsets) {
  for (int pass = 0; pass < kAlignmentPasses; ++pass) {
    const std::vector<Vector2d> curve = consensus_curve(points, offsets);
    if (curve.size() < kLeastCurvePoints) return;
    if (translate_onto(curve, points, offsets) < kSettledMove) return;
  }
}

}  // namespace

std::vector<int> classify_sides(const std::vector<Station>& stations) {
  constexpr std::size_t kSampleSize = 2000;  // points of a station
  // From 20 % to 60 % of the span the blade is no longer round, and far thicker than it bends.
  const std::size_t first = stations.size() / 5;
  const std::size_t end = stations.size() * 3 / 5;

  std::vector<int> votes(count_scans(stations), 0);
  for (std::size_t k = first; k < end; ++k) {
    if (stations[k].points.size() < kMinPoints) continue;
    for (const Placed& point : place_in_box(subsample(stations[k].points, kSampleSize))) {
      votes[point.scan] += point.height > 0.0 ? kSuctionSide : kPressureSide;
    }
  }
  std::vector<int> sides;
  for (const int vote : votes) sides.push_back(vote >= 0 ? kSuctionSide : kPressureSide);
  return sides;
}

std::vector<Offset> align_to_consensus(const Station& station, std::span<const int> sides) {
  require(count_scans({station}) <= std::ssize(sides), "each scan needs a side");
  std::vector<Vector2d> offsets(sides.size(), Vector2d::Zero());
  if (station.points.size() >= kMinPoints) {
    const std::vector<Placed> points = place_in_box(subsample(station.points, kConsensusSample));
    align_side(points_of_side(points, sides, kSuctionSide), offsets);
    align_side(points_of_side(points, sides, kPressureSide), offsets);
  }
  std::vector<Offset> result;
  for (const Vector2d& offset : offsets) result.push_back({offset.x(), offset.y()});
  return result;
}

}  // namespace windtwin::scan
