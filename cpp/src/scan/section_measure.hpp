#pragma once

// The pass over a slab's points, and what can be read from its sums without any equations.

#include <span>
#include <vector>

#include "scan/section_model.hpp"

namespace windtwin::scan {

/// Sums over points with the robust weight w, the height z in the slab, and the residual r; z
/// and r are in metres.
struct Moments {
  double w = 0.0;
  double wz = 0.0;
  double wzz = 0.0;
  double wr = 0.0;
  double wrz = 0.0;
};

struct Measurement {
  std::vector<Moments> cells;    ///< by scan, then segment
  std::vector<float> residuals;  ///< of a sample of the points, m
  std::vector<float> tail;       ///< chordwise places of the points on the surface near the trailing edge

  /// One scan's cells, by segment.
  [[nodiscard]] std::span<const Moments> of_scan(std::size_t scan) const {
    return std::span(cells).subspan(scan * Outline::kSegments, Outline::kSegments);
  }
};

/// Finds each point's distance from the model's `outline`, and sums them. `offsets` holds u
/// and v of each scan.
Measurement measure(const SlabModel& model, const Outline& outline, std::span<const SlabPoint> points,
                    const Eigen::VectorXd& offsets, Weighting weighting);

/// How far behind the outline's trailing edge the points end, judged by their density. Distances alone
/// cannot tell an outline that overshoots.
struct Edge {
  double residual = 0.0;  ///< m
  double weight = 0.0;    ///< its inverse variance, 1/m²; zero where the points are too few
};

/// The edge that a measurement's `tail` shows, which it reorders.
Edge find_edge(std::vector<float>& tail, double chord);

/// +1 if a scan with these cells sees the suction side alone, −1 if the pressure side alone, else 0.
int side_seen(std::span<const Moments> cells);

/// The share of the outline that holds points, given the `totals` of each segment.
double covered_share(const Outline& outline, std::span<const Moments> totals);

}  // namespace windtwin::scan
