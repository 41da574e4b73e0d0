#pragma once

// The signed distance from a point to an airfoil, in constant time.
//
// A table gives the segment above or below the point, and a short walk along the polygon finds the one that
// the point's foot lies on. All lengths are shares of the chord, with x from the nose.

#include <algorithm>
#include <array>
#include <cstdint>

#include "windtwin/aero/airfoil.hpp"

namespace windtwin::scan {

/// An airfoil as a closed polygon, anticlockwise from the suction side's trailing edge.
class Outline {
 public:
  static constexpr int kNose = aero::kSidePoints - 1;  ///< the first segment of the pressure side
  static constexpr int kBase = 2 * kNose;              ///< the trailing edge's own face
  static constexpr int kSegments = kBase + 1;

  struct Segment {
    double x;  ///< of its start
    double y;
    double tx;  ///< of its unit tangent; the outward normal is (ty, −tx)
    double ty;
    double length;
  };

  /// Where a point is nearest to the outline.
  struct Foot {
    int segment;
    double distance;  ///< positive outside
  };

  explicit Outline(const aero::Airfoil& airfoil);

  [[nodiscard]] const Segment& operator[](int i) const { return segments_[i]; }

  /// The segment of the suction side over an interval of the chord grid.
  static constexpr int upper_segment(int interval) { return kNose - 1 - interval; }
  /// The segment of the pressure side under it.
  static constexpr int lower_segment(int interval) { return kNose + interval; }

  /// The mean of per-point `values` over a segment of either side.
  static double on_segment(const aero::Airfoil& values, int segment) {
    if (segment == kBase) return 0.0;
    const bool upper = segment < kNose;
    const int interval = upper ? kNose - 1 - segment : segment - kNose;
    const aero::Side& side = upper ? values.upper : values.lower;
    return 0.5 * (side[interval] + side[interval + 1]);
  }

  /// The nearest segment. Aft of mid-chord, where the sides close in, a `side` of +1 or −1 holds the
  /// point to the suction or the pressure side.
  [[nodiscard]] Foot nearest(double x, double y, int side) const {
    const int interval = intervals_[static_cast<int>(std::clamp(x, 0.0, 1.0) * (kTableSize - 1))];
    const bool aft = x > kMidChord;
    const bool held = side != 0 && aft;
    const bool upper = held ? side > 0 : y > camber_[interval];
    int i = upper ? upper_segment(interval) : lower_segment(interval);
    while (i > 0 && along(i, x, y) < 0.0) --i;
    while (i < kBase - 1 && along(i, x, y) > segments_[i].length) ++i;

    const Segment& found = segments_[i];
    const double distance = (x - found.x) * found.ty - (y - found.y) * found.tx;
    const double behind = x - 1.0;
    if (aft && behind > distance) return {kBase, behind};
    return {i, distance};
  }

 private:
  static constexpr double kMidChord = 0.5;
  static constexpr int kTableSize = 1024;  // ten entries an interval on average, so the walk is short

  /// How far along segment `i` the point's foot lies.
  [[nodiscard]] double along(int i, double x, double y) const {
    const Segment& segment = segments_[i];
    return (x - segment.x) * segment.tx + (y - segment.y) * segment.ty;
  }

  static const std::array<std::uint8_t, kTableSize> intervals_;  // of the chord grid, at even steps of x
  std::array<Segment, kSegments> segments_{};
  std::array<double, kNose> camber_{};  // at the middle of each interval
};

}  // namespace windtwin::scan
