#pragma once

#include <cstdint>
#include <vector>

#include "windtwin/scan/frame.hpp"
#include "windtwin/scan/section_fit.hpp"

namespace windtwin::scan {

/// Why a station deserves a second look.
enum class Flag : std::uint8_t {
  kNone,          ///< nothing is amiss
  kNoPoints,      ///< the station is bridged from its neighbours
  kLowCoverage,   ///< under 70 % of the outline has points
  kNoAirfoilFits  ///< the best match is more than 0.5 % of the chord from the surface, RMS
};

/// The smoothed blade, one entry a station, in OpenFAST's blade frame at zero pitch.
/// Sigmas are standard deviations that include the frame's.
struct Blade {
  std::vector<double> span;             ///< from the root, m
  std::vector<double> chord;            ///< m
  std::vector<double> twist;            ///< positive to feather, rad
  std::vector<double> thickness;        ///< share of the chord
  std::vector<double> prebend;          ///< x of the quarter-chord point, downwind, m
  std::vector<double> sweep;            ///< y of the quarter-chord point, towards the trailing edge, m
  std::vector<double> chord_sigma;      ///< m
  std::vector<double> twist_sigma;      ///< rad
  std::vector<double> thickness_sigma;  ///< share of the chord
  std::vector<double> prebend_sigma;    ///< m
  std::vector<Flag> flags;              ///< of each station's own fit
  std::vector<std::size_t> source;      ///< the fitted station whose match gives the airfoil
  std::vector<aero::Airfoil> airfoils;  ///< that match, at the smoothed thickness
};

/// Smooths the stations' fits by their own uncertainty, and makes the thickness fall outboard.
///
/// @param fits Evenly spaced, from the root to the tip.
/// @param frame The frame that the stations were cut in. Only its sigmas are used.
/// @return The blade at every station, with those that were not fitted bridged.
/// @throws InputError If too little of the blade was fitted to stand for the whole, or only one
///     side was seen.
Blade smooth_blade(const std::vector<SectionFit>& fits, const Frame& frame);

}  // namespace windtwin::scan
