#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "windtwin/aero/airfoil.hpp"

namespace windtwin::scan {

/// An airfoil as a closed polygon, anticlockwise from the suction side's trailing edge, for distance queries.
class Outline {
 public:
  static constexpr int kNose = aero::kSidePoints - 1;  ///< the first segment of the pressure side
  static constexpr int kBase = 2 * kNose;              ///< the trailing edge's own face
  static constexpr int kSegments = kBase + 1;

  struct Segment {
    double x, y;    ///< start
    double tx, ty;  ///< unit tangent; the outward normal is (ty, −tx)
    double length;
  };

  struct Foot {
    int segment;
    double distance;  ///< positive outside
  };

  explicit Outline(const aero::Airfoil& airfoil);

  [[nodiscard]] const Segment& operator[](int i) const { return segments_[i]; }

  /// The mean of per-point `values` over a segment of either side.
  static double on_segment(const aero::Airfoil& values, int segment) {
    if (segment == kBase) return 0.0;
    const bool upper = segment < kNose;
    const int i = upper ? kNose - 1 - segment : segment - kNose;
    const aero::Side& side = upper ? values.upper : values.lower;
    return 0.5 * (side[i] + side[i + 1]);
  }

  /// The nearest segment. Aft of mid-chord, where the sides close in, a `side` of +1 or −1 holds the
  /// point to the suction or the pressure side.
  [[nodiscard]] Foot nearest(double x, double y, int side) const {
    const int cell = cells_[static_cast<int>(std::clamp(x, 0.0, 1.0) * (kCells - 1))];
    const bool upper = side != 0 && x > 0.5 ? side > 0 : y > camber_[cell];
    int i = upper ? kNose - 1 - cell : kNose + cell;
    const auto along = [&](int k) {
      return (x - segments_[k].x) * segments_[k].tx + (y - segments_[k].y) * segments_[k].ty;
    };
    while (i > 0 && along(i) < 0.0) --i;
    while (i < kBase - 1 && along(i) > segments_[i].length) ++i;
    const Segment& s = segments_[i];
    const double distance = (x - s.x) * s.ty - (y - s.y) * s.tx;
    if (x > 0.5 && x - 1.0 > distance) return {kBase, x - 1.0};
    return {i, distance};
  }

 private:
  static constexpr int kCells = 1024;
  static const std::array<std::uint8_t, kCells> cells_;  // the grid interval under each even step of x
  std::array<Segment, kSegments> segments_{};
  std::array<double, kNose> camber_{};
};

}  // namespace windtwin::scan
