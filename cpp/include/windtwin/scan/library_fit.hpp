#pragma once

// Section 4.2 of Galhardo et al., "Predicting wind turbine aerodynamic loads using laser scanned blade
// geometry".

#include <span>
#include <vector>

#include "windtwin/scan/section_fit.hpp"
#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// Finds the library airfoil, or blend of one with a circle, whose vertices lie nearest to
/// the aligned points.
///
/// L-BFGS-B minimises the mean Huber loss over scale, angle and position. Every candidate is tried on a
/// sample of the points, and the best two on all of them.
///
/// @param station The slab to fit.
/// @param offsets Each scan's offset, m, which is subtracted from its points; see `align_to_consensus`.
/// @param library The airfoils to try.
/// @return The best fit. It is not `fitted` where the slab has too few points.
/// @throws InputError If the library is empty, a scan has no offset, or `count_scans` refuses the station.
SectionFit fit_library(const Station& station, std::span<const Offset> offsets, const Library& library);

/// Runs the paper's chain on every station: sides, consensus alignment, then the library fit.
///
/// @param stations From the root to the tip.
/// @param library The airfoils to try.
/// @param threads How many to use; 0 takes every core. The result does not depend on it.
/// @return One fit for each station.
/// @throws InputError As `fit_library` does.
std::vector<SectionFit> fit_by_consensus(const std::vector<Station>& stations, const Library& library,
                                         int threads = 0);

}  // namespace windtwin::scan
