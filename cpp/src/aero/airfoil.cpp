// Outlines are resampled in the angle θ of the cosine grid, x = (1 − cos θ) / 2. A round nose, where y grows
// as √x, is smooth in θ. Interpolation is by monotone cubics, so a coarse outline gains no wiggles.
//
// Points are complex numbers, so that one division shifts, turns and scales an outline.

#include "windtwin/aero/airfoil.hpp"

#include <algorithm>
#include <complex>
#include <vector>

#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::aero {
namespace {

using Point = std::complex<double>;

// What tells an airfoil from a wrong file. Lengths are shares of the chord, with generous margins.
constexpr std::size_t kFewestOutlinePoints = 10;
constexpr std::size_t kFewestSidePoints = 4;  // as many as determine a cubic
constexpr double kMostBacktrack = 0.02;       // a rounded trailing edge may curl back a little
constexpr double kSamePoint = 1e-9;           // a smaller advance is a repeated point
constexpr double kLeastReach = 0.95;          // one side of a slanted, blunt edge ends short of 1
constexpr double kLeastThickness = 0.01;
constexpr int kNearEnd = kSidePoints / 7;  // the grid's point at 5 % of the chord from an end
constexpr double kMostTailExcess = 0.02;   // of the thickness near the tail over that near the nose
constexpr double kThickSection = 0.3;      // a thicker one may be a flatback or a circle, and blunt behind

// A cubic is monotone if its slope at each end is at most this many times its secant's.
constexpr double kMonotoneSlope = 3.0;

double grid_angle(int i) { return kPi * i / (kSidePoints - 1); }

/// The points of one side: their heights against the grid's angle.
struct Knots {
  std::vector<double> angle{0.0};
  std::vector<double> height{0.0};

  [[nodiscard]] double secant(std::size_t i) const {
    return (height[i + 1] - height[i]) / (angle[i + 1] - angle[i]);
  }

  /// The slope of the parabola through a point and its neighbours, limited so that no cubic overshoots.
  [[nodiscard]] double slope(std::size_t i) const {
    if (i == 0) return secant(0);
    if (i + 1 == angle.size()) return secant(i - 1);
    const double before = secant(i - 1);
    const double after = secant(i);
    if (before * after <= 0.0) return 0.0;
    const double weighted = before * (angle[i + 1] - angle[i]) + after * (angle[i] - angle[i - 1]);
    const double parabola = weighted / (angle[i + 1] - angle[i - 1]);
    const double limit = kMonotoneSlope * std::min(std::abs(before), std::abs(after));
    return std::clamp(parabola, -limit, limit);
  }

  /// Hermite's cubic between points i and i + 1.
  [[nodiscard]] double cubic(std::size_t i, double at) const {
    const double width = angle[i + 1] - angle[i];
    const double s = (at - angle[i]) / width;
    const double rise = (height[i + 1] - height[i]) * s * s * (3.0 - 2.0 * s);
    const double bulge = width * s * (1.0 - s) * (slope(i) * (1.0 - s) - slope(i + 1) * s);
    return height[i] + rise + bulge;
  }
};

Knots knots_of(const std::vector<Point>& side) {
  Knots knots;
  double reached = 0.0;
  for (const Point& point : side) {
    require(point.real() > reached - kMostBacktrack, "the outline doubles back on itself");
    const double x = std::min(point.real(), 1.0);
    if (x <= reached + kSamePoint) continue;
    reached = x;
    knots.angle.push_back(std::acos(1.0 - 2.0 * x));
    knots.height.push_back(point.imag());
  }
  require(knots.angle.size() >= kFewestSidePoints && reached > kLeastReach,
          "each side of the outline must run from the nose to the trailing edge");
  return knots;
}

/// One side, nose first, on the grid.
Side resample(const std::vector<Point>& side) {
  const Knots knots = knots_of(side);
  const std::size_t last = knots.angle.size() - 1;
  Side heights{};
  std::size_t interval = 0;
  for (int k = 0; k < kSidePoints; ++k) {
    const double at = std::min(grid_angle(k), knots.angle.back());
    while (interval + 1 < last && knots.angle[interval + 1] < at) ++interval;
    heights[k] = knots.cubic(interval, at);
  }
  return heights;
}

/// An outline that starts at the nose comes out back to front, with its blunt end behind.
void require_nose_first(const Airfoil& airfoil) {
  const auto gap = [&](int i) { return airfoil.upper[i] - airfoil.lower[i]; };
  const bool sharper_behind = gap(kSidePoints - 1 - kNearEnd) < gap(kNearEnd) + kMostTailExcess;
  require(sharper_behind || airfoil.thickness() > kThickSection,
          "the outline must start and end at the trailing edge, but starts at the nose");
}

}  // namespace

const Side& chord_grid() {
  static const Side grid = [] {
    Side x{};
    for (int i = 0; i < kSidePoints; ++i) x[i] = 0.5 * (1.0 - std::cos(grid_angle(i)));
    return x;
  }();
  return grid;
}

double Airfoil::thickness() const {
  double largest = 0.0;
  for (int i = 0; i < kSidePoints; ++i) largest = std::max(largest, upper[i] - lower[i]);
  return largest;
}

Airfoil normalise_outline(std::span<const double> xy) {
  require(xy.size() % 2 == 0 && xy.size() >= 2 * kFewestOutlinePoints,
          "an outline needs at least ten points");
  require_finite(xy, "the outline");
  std::vector<Point> loop;
  for (std::size_t i = 0; i < xy.size(); i += 2) loop.emplace_back(xy[i], xy[i + 1]);

  const Point tail = 0.5 * (loop.front() + loop.back());
  const auto nose = std::ranges::max_element(loop, {}, [&](Point point) { return std::norm(point - tail); });
  const Point origin = *nose;
  require(origin != tail, "the outline has no extent");
  // Turning round an outline whose nose is on the right would put its suction side down.
  const bool mirrored = origin.real() > tail.real();
  for (Point& point : loop) {
    point = (point - origin) / (tail - origin);
    if (mirrored) point = std::conj(point);
  }

  Airfoil airfoil;
  airfoil.upper = resample({std::make_reverse_iterator(nose), loop.rend()});
  airfoil.lower = resample({nose, loop.end()});
  const int middle = kSidePoints / 2;
  if (airfoil.upper[middle] < airfoil.lower[middle]) std::swap(airfoil.upper, airfoil.lower);
  require(airfoil.thickness() > kLeastThickness, "the outline has no thickness");
  require_nose_first(airfoil);
  return airfoil;
}

Airfoil circle() {
  Airfoil airfoil;
  for (int i = 1; i + 1 < kSidePoints; ++i) {
    airfoil.upper[i] = 0.5 * std::sin(grid_angle(i));
    airfoil.lower[i] = -airfoil.upper[i];
  }
  return airfoil;
}

Airfoil blend(const Airfoil& a, const Airfoil& b, double share) {
  Airfoil mixed;
  for (int i = 0; i < kSidePoints; ++i) {
    mixed.upper[i] = a.upper[i] + share * (b.upper[i] - a.upper[i]);
    mixed.lower[i] = a.lower[i] + share * (b.lower[i] - a.lower[i]);
  }
  return mixed;
}

Airfoil with_thickness(const Airfoil& airfoil, double thickness) {
  require(thickness > 0.0 && airfoil.thickness() > 0.0, "a thickness ratio must be positive");
  // Half way to the airfoil with its sides swapped lies the camber line.
  const Airfoil swapped{.upper = airfoil.lower, .lower = airfoil.upper};
  return blend(airfoil, swapped, 0.5 * (1.0 - thickness / airfoil.thickness()));
}

}  // namespace windtwin::aero
