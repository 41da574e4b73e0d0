#include "windtwin/aero/airfoil.hpp"

#include <algorithm>
#include <complex>
#include <vector>

#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::aero {
namespace {

using Point = std::complex<double>;

double grid_angle(int i) { return kPi * i / (kSidePoints - 1); }

/// One side, nose first, on the grid. Interpolation is monotone cubic in the grid's angle, in which
/// a round nose is smooth.
Side resample(const std::vector<Point>& side) {
  std::vector<double> t{0.0};
  std::vector<double> y{0.0};
  double reached = 0.0;
  for (const Point& p : side) {
    require(p.real() > reached - 0.02, "the outline doubles back on itself");
    const double x = std::min(p.real(), 1.0);
    if (x <= reached + 1e-9) continue;
    reached = x;
    t.push_back(std::acos(1.0 - 2.0 * x));
    y.push_back(p.imag());
  }
  require(t.size() >= 4 && reached > 0.95,
          "each side of the outline must run from the nose to the trailing edge");
  const std::size_t last = t.size() - 1;
  const auto secant = [&](std::size_t i) { return (y[i + 1] - y[i]) / (t[i + 1] - t[i]); };
  const auto slope = [&](std::size_t i) {
    if (i == 0 || i == last) return secant(std::min(i, last - 1));
    const double before = secant(i - 1);
    const double after = secant(i);
    if (before * after <= 0.0) return 0.0;
    const double parabola = (before * (t[i + 1] - t[i]) + after * (t[i] - t[i - 1])) / (t[i + 1] - t[i - 1]);
    const double limit = 3.0 * std::min(std::abs(before), std::abs(after));
    return std::clamp(parabola, -limit, limit);
  };
  Side result{};
  std::size_t i = 0;
  for (int k = 0; k < kSidePoints; ++k) {
    const double at = std::min(grid_angle(k), t.back());
    while (i + 1 < last && t[i + 1] < at) ++i;
    const double h = t[i + 1] - t[i];
    const double s = (at - t[i]) / h;
    result[k] = y[i] + (y[i + 1] - y[i]) * s * s * (3.0 - 2.0 * s) +
                h * s * (1.0 - s) * (slope(i) * (1.0 - s) - slope(i + 1) * s);
  }
  return result;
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
  require(xy.size() % 2 == 0 && xy.size() >= 20, "an outline needs at least ten points");
  require_finite(xy, "the outline");
  std::vector<Point> loop;
  for (std::size_t i = 0; i < xy.size(); i += 2) loop.emplace_back(xy[i], xy[i + 1]);
  const Point tail = 0.5 * (loop.front() + loop.back());
  const auto nose = std::ranges::max_element(loop, {}, [&](Point p) { return std::norm(p - tail); });
  const Point origin = *nose;
  require(origin != tail, "the outline has no extent");
  const bool mirrored = origin.real() > tail.real();
  for (Point& p : loop) {
    p = (p - origin) / (tail - origin);
    if (mirrored) p = std::conj(p);
  }
  Airfoil airfoil{resample({std::make_reverse_iterator(nose), loop.rend()}), resample({nose, loop.end()})};
  const int middle = kSidePoints / 2;
  if (airfoil.upper[middle] < airfoil.lower[middle]) std::swap(airfoil.upper, airfoil.lower);
  require(airfoil.thickness() > 0.01, "the outline has no thickness");
  const auto gap = [&](int i) { return airfoil.upper[i] - airfoil.lower[i]; };
  const int near_end = kSidePoints / 7;  // 5 % of the chord
  require(gap(kSidePoints - 1 - near_end) < gap(near_end) + 0.02 || airfoil.thickness() > 0.3,
          "the outline must start and end at the trailing edge, but starts at the nose");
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
  return blend(airfoil, {airfoil.lower, airfoil.upper}, 0.5 * (1.0 - thickness / airfoil.thickness()));
}

}  // namespace windtwin::aero
