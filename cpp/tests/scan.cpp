#include <complex>

#include "check.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/scan/blade.hpp"
#include "windtwin/scan/library_fit.hpp"
#include "windtwin/scan/refine.hpp"

namespace windtwin::test {
namespace scan_tests {

using namespace scan;

/// An airfoil with 3 % of camber and a slightly blunt trailing edge.
aero::Airfoil teardrop(double thickness) {
  aero::Airfoil airfoil;
  for (int i = 0; i < aero::kSidePoints; ++i) {
    const double x = aero::chord_grid()[i];
    const double half = 1.3 * thickness * std::sqrt(x) * (1.0 - x) + 0.002 * x;
    airfoil.upper[i] = 0.12 * x * (1.0 - x) + half;
    airfoil.lower[i] = 0.12 * x * (1.0 - x) - half;
  }
  return airfoil;
}

double chord_at(double span) { return 3.0 - 0.08 * span; }
double twist_at(double span) { return 0.15 - 0.007 * span; }

/// Steps of these irrational sizes spread the points evenly over the slab's width and along the outline.
constexpr double kWidthStep = 0.7548777;
constexpr double kOutlineStep = 0.5698403;

/// The point at the share `turn` of the way round an airfoil, as u + i v about its quarter-chord point.
std::complex<double> on_outline(const aero::Airfoil& airfoil, double turn) {
  const double place = 99.999 * std::abs(2.0 * turn - 1.0);  // just under the last index of the chord grid
  const auto index = static_cast<std::size_t>(place);
  const auto between = [&](const aero::Side& side) {
    return std::lerp(side[index], side[index + 1], std::fmod(place, 1.0));
  };
  const aero::Side& side = turn < 0.5 ? airfoil.upper : airfoil.lower;
  return {between(aero::chord_grid()) - 0.25, between(side)};
}

/// Four scans of a 20 m blade, each of over half the outline, and each bent by its own multiple of `sway`.
std::vector<Station> scanned(double sway) {
  constexpr std::uint32_t kScans = 4;
  constexpr std::uint32_t kPointsPerScan = 400;
  constexpr double kSeenShare = 0.55;  // of the outline
  constexpr double kNoise = 0.002;     // m

  const aero::Airfoil airfoil = teardrop(0.25);
  std::vector<Station> stations(21);
  for (std::size_t k = 0; k < stations.size(); ++k) {
    stations[k].span = static_cast<double>(k);
    for (std::uint32_t i = 0; i < kScans * kPointsPerScan; ++i) {
      const std::uint32_t scan = i / kPointsPerScan;
      const double dz = 0.4 * std::fmod(kWidthStep * i, 1.0) - 0.2;
      const double span = stations[k].span + dz;
      const double turn = std::fmod(0.25 * scan + kSeenShare * std::fmod(kOutlineStep * i, 1.0), 1.0);
      const std::complex<double> point =
          on_outline(airfoil, turn) * std::polar(chord_at(span), twist_at(span));
      const double bend = sway * (scan - 1.5) * square(span / 20.0) + kNoise * std::sin(1e3 * i);
      stations[k].points.push_back({.u = static_cast<float>(point.real()),
                                    .v = static_cast<float>(point.imag() + bend),
                                    .dz = static_cast<float>(dz),
                                    .scan = scan});
    }
  }
  return stations;
}

const Case joint("the joint fit finds a blade between two airfoils, and each scan's bending", [] {
  const Library library{teardrop(0.2), teardrop(0.3)};
  auto stations = scanned(0.04);
  check(!orient(stations, library, /*pitch=*/1.5));
  const auto fits = fit_jointly(stations, library, /*threads=*/1);
  const Blade blade = smooth_blade(fits, {});
  for (std::size_t k = 0; k < fits.size(); ++k) {
    check_near(blade.chord[k] / chord_at(blade.span[k]), 1.0, 0.003);
    check_near(blade.twist[k], twist_at(blade.span[k]), 0.05 * kDegree);
    check_near(blade.thickness[k], teardrop(0.25).thickness(), 0.002);
  }
  check_near(fits.back().offsets[3][1], 0.06, 0.002);
  const auto threaded = fit_jointly(stations, library, /*threads=*/3);
  for (std::size_t k = 0; k < fits.size(); ++k) check(threaded[k].chord == fits[k].chord);
});

const Case chain("the library fit picks the airfoil that was scanned", [] {
  const auto fit =
      fit_library(scanned(0.0)[10], std::vector<Offset>(4), {teardrop(0.18), teardrop(0.25), teardrop(0.35)});
  check(fit.first == 1 && fit.share == 0.0);
  check_near(fit.chord / chord_at(10.0), 1.0, 0.01);
  check_near(fit.twist, twist_at(10.0), 0.15 * kDegree);
});

const Case refusals("clouds and stations with no blade are refused", [] {
  const std::vector<float> xyz{0.0F, 0.0F, NAN, 1.0F, 2.0F, 3.0F};
  const std::vector<std::uint16_t> scans{0, 0};
  check_refused([&] { find_frame({xyz, scans}, {.blade_length = 40.0, .hub_radius = 1.5}); });
  check_refused([&] { cut_stations({xyz, scans}, {}, {.blade_length = 40.0}); });
  check_refused([] { fit_jointly({}, {teardrop(0.2)}); });
  check_refused([] { fit_jointly(scanned(0.0), {}); });
});

}  // namespace scan_tests
}  // namespace windtwin::test
