#pragma once

#include <cstdint>
#include <vector>

#include "windtwin/scan/frame.hpp"
#include "windtwin/scan/section_fit.hpp"

namespace windtwin::scan {

enum class Flag : std::uint8_t {
  kNone,
  kNoPoints,      ///< bridged from its neighbours
  kLowCoverage,   ///< under 70 % of the outline has points
  kNoAirfoilFits  ///< the best match is more than 0.5 % of the chord from the surface, RMS
};

/// The smoothed blade, one entry a station, in OpenFAST's blade frame at zero pitch.
/// Sigmas are standard deviations that include the frame's.
struct Blade {
  std::vector<double> span, chord, twist, thickness, prebend, sweep;
  std::vector<double> chord_sigma, twist_sigma, thickness_sigma, prebend_sigma;
  std::vector<Flag> flags;
  std::vector<std::size_t> source;      ///< the fitted station whose match gives the airfoil
  std::vector<aero::Airfoil> airfoils;  ///< that match, at the smoothed thickness
};

/// Smooths evenly spaced fits by their own uncertainty, and makes the thickness fall outboard.
/// Throws InputError if too little of the blade was fitted to stand for the whole.
Blade smooth_blade(const std::vector<SectionFit>& fits, const Frame& frame);

}  // namespace windtwin::scan
