#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "windtwin/aero/airfoil.hpp"

namespace windtwin::scan {

/// The airfoils that a blade may be made of.
using Library = std::vector<aero::Airfoil>;

/// A shift in u and v (see SlabPoint), m.
using Offset = std::array<double, 2>;

/// The airfoil found at one station. Sigmas are standard deviations, without the frame's.
struct SectionFit {
  double span = 0.0;       ///< from the root, m
  bool fitted = false;     ///< false where the scan has too few points; only `span` and `points` are then set
  double chord = 0.0;      ///< m
  double twist = 0.0;      ///< positive to feather, rad
  double u = 0.0;          ///< of the quarter-chord point, m
  double v = 0.0;          ///< of the quarter-chord point, m
  double thickness = 0.0;  ///< share of the chord

  int first = 0;          ///< an index into the library, whose size stands for the circle
  int second = 0;         ///< another such index
  double share = 0.0;     ///< of `second` in the match, from 0 to 1
  aero::Airfoil match;    ///< the library's best: (1 − share) · first + share · second
  aero::Airfoil outline;  ///< as fitted: the match and any free departure from it

  std::size_t points = 0;        ///< how many the slab holds
  double residual = 0.0;         ///< robust deviation of the points from the outline, m
  double misfit = 0.0;           ///< RMS gap between the scanned surface and the match, share of the chord
  double coverage = 0.0;         ///< share of the outline that has points on it
  double chord_sigma = 0.0;      ///< m
  double twist_sigma = 0.0;      ///< rad
  double thickness_sigma = 0.0;  ///< share of the chord
  double position_sigma = 0.0;   ///< of u and v together, m
  std::vector<Offset> offsets;   ///< where each scan saw the section, from its fitted place, m
};

}  // namespace windtwin::scan
