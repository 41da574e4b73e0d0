#include <array>

#include "scan/extent.hpp"
#include "scan/section_start.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/scan/refine.hpp"

namespace windtwin::scan {
namespace {

/// Reflects the points in the plane of the shaft and the pitch axis.
void mirror(std::vector<SlabPoint>& points, double pitch) {
  const double cos = std::cos(2.0 * pitch);
  const double sin = std::sin(2.0 * pitch);
  for (SlabPoint& p : points) {
    p = {static_cast<float>(sin * p.v - cos * p.u), static_cast<float>(sin * p.u + cos * p.v), p.dz, p.scan};
  }
}

struct Reading {
  double misfit = 0.0;
  double twist = 0.0;
};

}  // namespace

bool orient(std::vector<Station>& stations, const Library& library, double pitch, int threads) {
  const Library shapes = fitting_shapes(library);
  const Eigen::VectorXd still = Eigen::VectorXd::Zero(2 * Eigen::Index{count_scans(stations)});
  std::vector<const Station*> probes;
  for (std::size_t k = stations.size() * 35 / 100; k < stations.size() * 7 / 10; ++k) {
    if (stations[k].points.size() >= 4 * kMinPoints) probes.push_back(&stations[k]);
  }
  require(probes.size() >= 2,
          "no blade found: there are too few points along the middle of the blade's axis");

  // Three stations are read four ways: as they are or mirrored, and with either end as the nose.
  constexpr std::size_t kProbes = 3;
  std::array<Reading, 4 * kProbes> readings;
  parallel_for(readings.size(), threads, [&](std::size_t i) {
    const std::size_t way = i / kProbes;
    auto points = subsample(probes[(i % kProbes) * (probes.size() - 1) / (kProbes - 1)]->points, 1500);
    if (way >= 2) mirror(points, pitch);
    const auto started = start_section(shapes, points, still, long_axis(points) + (way % 2 == 1 ? kPi : 0.0));
    readings[i] = {started.misfit + 0.001,
                   std::remainder(started.section.value[Parameter::kAngle], 2.0 * kPi)};
  });
  const auto median = [&](std::size_t way, double Reading::* field) {
    return numerics::median<double>({readings[way * kProbes].*field, readings[way * kProbes + 1].*field,
                                     readings[way * kProbes + 2].*field});
  };
  const auto misfit = [&](std::size_t way) { return median(way, &Reading::misfit); };
  const std::size_t plain = misfit(0) <= misfit(1) ? 0 : 1;
  const std::size_t reflected = misfit(2) <= misfit(3) ? 2 : 3;
  const bool mirrored = misfit(reflected) < 0.7 * misfit(plain);
  const std::size_t way = mirrored ? reflected : plain;
  require(misfit(way) < 0.03,
          "no blade found: the sections along the blade's axis look like none of the library's airfoils");

  const double twist = median(way, &Reading::twist);
  if (twist < -8.0 * kDegree || twist > 20.0 * kDegree) {
    const auto degrees = [](double angle) { return std::to_string(std::lround(angle / kDegree)) + "°"; };
    throw InputError("at mid-span the chord stands at " + degrees(std::remainder(twist + pitch, 2.0 * kPi)) +
                     " to the rotor plane, which a pitch of " + degrees(pitch) +
                     " cannot explain; check pitch_deg, and that the rotor is upwind of the tower");
  }
  if (mirrored)
    parallel_for(stations.size(), threads, [&](std::size_t k) { mirror(stations[k].points, pitch); });
  return mirrored;
}

}  // namespace windtwin::scan
