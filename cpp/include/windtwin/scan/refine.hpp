#pragma once

#include <vector>

#include "windtwin/scan/section_fit.hpp"
#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// Turns the points of a rotor that runs anticlockwise into those of its mirror image, which runs
/// clockwise as OpenFAST's do. The sections' camber tells the two apart.
///
/// @param stations From the root to the tip. They are mirrored in place.
/// @param library The airfoils that the sections are compared with.
/// @param pitch The pitch that the stations were cut with, positive to feather, rad.
/// @param threads How many to use; 0 takes every core. The result does not depend on it.
/// @return Whether the points were mirrored.
/// @throws InputError If the sections are no airfoils, or face a way that `pitch` cannot explain.
bool orient(std::vector<Station>& stations, const Library& library, double pitch, int threads = 0);

/// Fits every station and each scan's deflection together, by distance to the outline.
///
/// Shapes are blends of two library airfoils or a circle, with a free departure as far as the points
/// demand one. The last passes use every point.
///
/// @param stations From the root to the tip, after `orient`.
/// @param library The airfoils to blend.
/// @param threads How many to use; 0 takes every core. The result does not depend on it.
/// @return One fit for each station. Those with too few points are not `fitted`.
/// @throws InputError If the library is empty, fewer than five stations hold points, or the scans cannot be
///     aligned to each other.
std::vector<SectionFit> fit_jointly(const std::vector<Station>& stations, const Library& library,
                                    int threads = 0);

}  // namespace windtwin::scan
