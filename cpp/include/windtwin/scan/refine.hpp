#pragma once

#include <vector>

#include "windtwin/scan/section_fit.hpp"
#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// Turns the points of a rotor that runs anticlockwise into those of its mirror image, which runs
/// clockwise as OpenFAST's do. Returns whether it did. The sections' camber tells the two apart.
///
/// Throws InputError if the sections are no airfoils, or face a way that `pitch` cannot explain.
bool orient(std::vector<Station>& stations, const Library& library, double pitch, int threads = 0);

/// Fits every station and each scan's deflection together, by distance to the outline.
///
/// Shapes are blends of two library airfoils or a circle, with a free departure as far as the points
/// demand one. The last passes use every point.
std::vector<SectionFit> fit_jointly(const std::vector<Station>& stations, const Library& library,
                                    int threads = 0);

}  // namespace windtwin::scan
