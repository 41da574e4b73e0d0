#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "windtwin/aero/airfoil.hpp"

namespace windtwin::scan {

using Library = std::vector<aero::Airfoil>;
using Offset = std::array<double, 2>;  ///< in u and v

/// The airfoil found at one station. Lengths are in metres, angles in radians.
struct SectionFit {
  double span = 0.0;
  bool fitted = false;  ///< false where the scan has too few points; the rest is then unset
  double chord = 0.0;
  double twist = 0.0;
  double u = 0.0;  ///< of the quarter-chord point
  double v = 0.0;
  double thickness = 0.0;  ///< share of the chord

  /// The library's best match is (1 − share) · first + share · second. The library's size stands for the
  /// circle.
  int first = 0;
  int second = 0;
  double share = 0.0;
  aero::Airfoil match;
  aero::Airfoil outline;  ///< as fitted: the match and any free departure from it

  std::size_t points = 0;
  double residual = 0.0;  ///< robust deviation of the points from the outline
  double misfit = 0.0;    ///< RMS gap between the scanned surface and the match, as a share of the chord
  double coverage = 0.0;  ///< share of the outline that has points on it
  double chord_sigma = 0.0;
  double twist_sigma = 0.0;
  double thickness_sigma = 0.0;
  double position_sigma = 0.0;
  std::vector<Offset> offsets;  ///< where each scan saw the section, from its fitted place
};

}  // namespace windtwin::scan
