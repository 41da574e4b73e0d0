// Finds which way the rotor turns, from the camber of its sections.
//
// Three stations near mid-span are each fitted four ways: as they are or mirrored, and with either end as the
// nose. The way with the least median misfit wins, and its twist must then be a blade's.

#include <array>

#include "scan/extent.hpp"
#include "scan/sampling.hpp"
#include "scan/section_start.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/scan/refine.hpp"

namespace windtwin::scan {
namespace {

// The stations that are probed: there the sections are clearly cambered, and still thicker
// than the blade sways.
constexpr std::size_t kProbesFrom = 35;  // per cent of the span
constexpr std::size_t kProbesTo = 70;    // per cent of the span
constexpr std::size_t kProbes = 3;
constexpr std::size_t kProbeSample = 1500;  // points

// The verdict. All were chosen by trial.
constexpr double kMisfitFloor = 0.001;     // of the chord; added, so that two perfect fits are equal
constexpr double kMirrorAdvantage = 0.7;   // most rotors turn clockwise, so the mirror must win clearly
constexpr double kMostProbeMisfit = 0.03;  // of the chord

// The range of twist at mid-span that is believed. It is well beyond that of typical blades.
constexpr double kLeastMidTwist = -8.0 * kDegree;
constexpr double kMostMidTwist = 20.0 * kDegree;

/// One way to read a section.
struct Way {
  bool mirrored;
  bool reversed;  // the nose lies at the other end of the long axis
};
constexpr std::array<Way, 4> kWays{{{.mirrored = false, .reversed = false},
                                    {.mirrored = false, .reversed = true},
                                    {.mirrored = true, .reversed = false},
                                    {.mirrored = true, .reversed = true}}};

struct Reading {
  double misfit = 0.0;  // share of the chord
  double twist = 0.0;   // rad
};

/// Reflects the points in the plane of the shaft and the pitch axis.
void mirror(std::vector<SlabPoint>& points, double pitch) {
  const double cos = std::cos(2.0 * pitch);
  const double sin = std::sin(2.0 * pitch);
  for (SlabPoint& point : points) {
    const double u = sin * point.v - cos * point.u;
    const double v = sin * point.u + cos * point.v;
    point.u = static_cast<float>(u);
    point.v = static_cast<float>(v);
  }
}

/// The first, the middle and the last of the well-filled stations near mid-span.
std::array<const Station*, kProbes> choose_probes(const std::vector<Station>& stations) {
  const std::size_t first = stations.size() * kProbesFrom / 100;
  const std::size_t end = stations.size() * kProbesTo / 100;
  std::vector<const Station*> filled;
  for (std::size_t k = first; k < end; ++k) {
    if (stations[k].points.size() >= kAmplePoints) filled.push_back(&stations[k]);
  }
  require(filled.size() >= 2,
          "no blade found: there are too few points along the middle of the blade's axis");
  return {filled.front(), filled[(filled.size() - 1) / 2], filled.back()};
}

Reading read_section(const Station& station, Way way, const Library& shapes, const Eigen::VectorXd& offsets,
                     double pitch) {
  std::vector<SlabPoint> points = subsample(station.points, kProbeSample);
  if (way.mirrored) mirror(points, pitch);
  double angle = long_axis(points);
  if (way.reversed) angle += kPi;
  const StartedSection started = start_section(shapes, points, offsets, angle);
  return {.misfit = started.misfit + kMisfitFloor,
          .twist = std::remainder(started.model.value[Parameter::kAngle], 2.0 * kPi)};
}

Reading median_reading(const std::array<Reading, kProbes>& readings) {
  std::vector<double> misfits;
  std::vector<double> twists;
  for (const Reading& reading : readings) {
    misfits.push_back(reading.misfit);
    twists.push_back(reading.twist);
  }
  return {numerics::median(misfits), numerics::median(twists)};
}

Reading better_reading(const Reading& a, const Reading& b) { return a.misfit <= b.misfit ? a : b; }

std::string whole_degrees(double angle) { return std::to_string(std::lround(angle / kDegree)) + "°"; }

void check_reading(const Reading& reading, double pitch) {
  require(reading.misfit < kMostProbeMisfit,
          "no blade found: the sections along the blade's axis look like none of the library's airfoils");
  if (reading.twist < kLeastMidTwist || reading.twist > kMostMidTwist) {
    const double to_rotor_plane = std::remainder(reading.twist + pitch, 2.0 * kPi);
    throw InputError("at mid-span the chord stands at " + whole_degrees(to_rotor_plane) +
                     " to the rotor plane, which a pitch of " + whole_degrees(pitch) +
                     " cannot explain; check pitch_deg, and that the rotor is upwind of the tower");
  }
}

}  // namespace

bool orient(std::vector<Station>& stations, const Library& library, double pitch, int threads) {
  const Library shapes = fitting_shapes(library);
  const Eigen::VectorXd no_offsets = Eigen::VectorXd::Zero(2 * Eigen::Index{count_scans(stations)});
  const std::array<const Station*, kProbes> probes = choose_probes(stations);

  std::array<std::array<Reading, kProbes>, kWays.size()> readings;
  parallel_for(kWays.size() * kProbes, threads, [&](std::size_t i) {
    const std::size_t way = i / kProbes;
    const std::size_t probe = i % kProbes;
    readings[way][probe] = read_section(*probes[probe], kWays[way], shapes, no_offsets, pitch);
  });
  const Reading plain = better_reading(median_reading(readings[0]), median_reading(readings[1]));
  const Reading reflected = better_reading(median_reading(readings[2]), median_reading(readings[3]));
  const bool mirrored = reflected.misfit < kMirrorAdvantage * plain.misfit;
  check_reading(mirrored ? reflected : plain, pitch);

  if (mirrored) {
    parallel_for(stations.size(), threads, [&](std::size_t k) { mirror(stations[k].points, pitch); });
  }
  return mirrored;
}

}  // namespace windtwin::scan
