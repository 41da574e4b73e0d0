#include "windtwin/scan/consensus.hpp"

#include <numeric>

#include "numerics/dense.hpp"
#include "scan/extent.hpp"
#include "scan/neighbours.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::scan {
namespace {

/// A section's points, each with its share of the way along the section's box and its height above the
/// middle of the points there.
struct Placed {
  Vector2d at;
  double along = 0.0;
  double height = 0.0;
  std::uint32_t scan = 0;
};

std::vector<Placed> place(std::span<const SlabPoint> points) {
  constexpr int kBins = 20;
  const Extent box(points, long_axis(points));
  const auto bin = [](const Placed& p) { return std::min(static_cast<int>(p.along * kBins), kBins - 1); };
  std::vector<Placed> placed;
  std::array<std::vector<double>, kBins> heights;
  for (const SlabPoint& p : points) {
    const Vector2d local = box.turn.inverse() * Vector2d(p.u, p.v);
    const double along = std::clamp((local.x() - box.low.x()) / std::max(box.size().x(), 1e-6), 0.0, 1.0);
    placed.push_back({{p.u, p.v}, along, local.y(), p.scan});
    heights[bin(placed.back())].push_back(local.y());
  }
  std::array<double, kBins> middles{};
  for (int b = 0; b < kBins; ++b) {
    if (!heights[b].empty())
      middles[b] = 0.5 * (numerics::quantile(heights[b], 0.05) + numerics::quantile(heights[b], 0.95));
  }
  for (Placed& p : placed) p.height -= middles[bin(p)];
  return placed;
}

/// The mean of all but the outer tenths. A median would leap from one scan to another along the curve.
double trimmed_mean(std::vector<double>& values) {
  std::ranges::sort(values);
  const auto cut = std::ssize(values) / 10;
  return std::accumulate(values.begin() + cut, values.end() - cut, 0.0) /
         static_cast<double>(std::ssize(values) - 2 * cut);
}

/// Means of the aligned points in steps round the section.
std::vector<Vector2d> consensus_curve(const std::vector<Placed>& points,
                                      const std::vector<Vector2d>& offsets) {
  const int half = static_cast<int>(std::clamp<std::size_t>(points.size() / 40, 6, 40));
  std::vector<std::array<std::vector<double>, 2>> bins(2 * static_cast<std::size_t>(half));
  for (const Placed& p : points) {
    const int step = std::min(static_cast<int>(std::acos(1.0 - 2.0 * p.along) / kPi * half), half - 1);
    auto& bin = bins[p.height > 0.0 ? half - 1 - step : half + step];
    for (int axis = 0; axis < 2; ++axis) bin[axis].push_back(p.at[axis] - offsets[p.scan][axis]);
  }
  std::vector<Vector2d> curve;
  for (auto& bin : bins) {
    if (bin[0].size() >= 3) curve.emplace_back(trimmed_mean(bin[0]), trimmed_mean(bin[1]));
  }
  return curve;
}

/// Moves each scan once onto the curve. Returns the longest move.
double translate_onto(const std::vector<Vector2d>& curve, const std::vector<Placed>& points,
                      std::vector<Vector2d>& offsets) {
  const Neighbours<2> tree(curve);
  std::vector<Vector2d> normals;
  std::vector<double> residuals;
  for (const Placed& p : points) {
    const Vector2d at = p.at - offsets[p.scan];
    const std::size_t i = tree.nearest<1>(at)[0];
    const Vector2d tangent =
        (curve[std::min(i + 1, curve.size() - 1)] - curve[std::max<std::size_t>(i, 1) - 1]).normalized();
    normals.emplace_back(tangent.y(), -tangent.x());
    residuals.push_back(normals.back().dot(at - curve[i]));
  }
  const double scale = std::max(numerics::robust_scale(residuals), 1e-3);
  std::vector<Eigen::Matrix2d> normal(offsets.size(), Eigen::Matrix2d::Zero());
  std::vector<Vector2d> slope(offsets.size(), Vector2d::Zero());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double weight = 1.0 / std::max(std::abs(residuals[i]) / (2.0 * scale), 1.0);
    normal[points[i].scan] += weight * normals[i] * normals[i].transpose();
    slope[points[i].scan] += weight * residuals[i] * normals[i];
  }
  std::vector<std::size_t> present;
  Vector2d mean = Vector2d::Zero();
  const std::vector<Vector2d> before = offsets;
  for (std::size_t scan = 0; scan < offsets.size(); ++scan) {
    if (normal[scan].trace() < 5.0) continue;
    normal[scan].diagonal().array() +=
        0.05 * normal[scan].trace();  // a flat side says little along the chord
    offsets[scan] += numerics::solve_symmetric(normal[scan], slope[scan]);
    mean += offsets[scan];
    present.push_back(scan);
  }
  double longest = 0.0;
  for (const std::size_t scan : present) {
    offsets[scan] -= mean / static_cast<double>(present.size());
    longest = std::max(longest, (offsets[scan] - before[scan]).norm());
  }
  return longest;
}

}  // namespace

std::vector<int> classify_sides(const std::vector<Station>& stations) {
  std::vector<int> votes(count_scans(stations), 0);
  // Inboard of 60 % the blade is far thicker than it bends.
  for (std::size_t k = stations.size() / 5; k < stations.size() * 3 / 5; ++k) {
    if (stations[k].points.size() < kMinPoints) continue;
    for (const Placed& p : place(subsample(stations[k].points, 2000)))
      votes[p.scan] += p.height > 0.0 ? 1 : -1;
  }
  for (int& vote : votes) vote = vote >= 0 ? 1 : -1;
  return votes;
}

std::vector<Offset> align_to_consensus(const Station& station, std::span<const int> sides) {
  require(count_scans({station}) <= std::ssize(sides), "each scan needs a side");
  std::vector<Vector2d> offsets(sides.size(), Vector2d::Zero());
  if (station.points.size() >= kMinPoints) {
    const auto placed = place(subsample(station.points, 8000));
    std::vector<int> one_sided(sides.size(),
                               0);  // positive if nine in ten points at mid-chord are on its side
    for (const Placed& p : placed) {
      if (p.along > 0.3 && p.along < 0.6) one_sided[p.scan] += p.height * sides[p.scan] > 0.0 ? 1 : -9;
    }
    for (const int side : {1, -1}) {
      std::vector<Placed> points;
      for (Placed p : placed) {
        if (sides[p.scan] != side) continue;
        // Aft, the sides lie closer than the scans do, so the scan's side counts there and not the point's.
        if (p.along > 0.6 && one_sided[p.scan] > 0) p.height = side;
        if (p.height * side > 0.0) points.push_back(p);
      }
      for (int pass = 0; pass < 30; ++pass) {
        const auto curve = consensus_curve(points, offsets);
        if (curve.size() < 4 || translate_onto(curve, points, offsets) < 2e-4) break;
      }
    }
  }
  std::vector<Offset> result;
  result.reserve(offsets.size());
  for (const Vector2d& offset : offsets) result.push_back({offset.x(), offset.y()});
  return result;
}

}  // namespace windtwin::scan
