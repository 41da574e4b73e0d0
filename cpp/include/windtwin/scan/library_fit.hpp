#pragma once

// Section 4.2 of Galhardo et al., "Predicting wind turbine aerodynamic loads using laser scanned blade
// geometry".

#include <span>
#include <vector>

#include "windtwin/scan/section_fit.hpp"
#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// The library airfoil, or blend of one with a circle, whose vertices lie nearest to the aligned points.
///
/// L-BFGS-B minimises the mean Huber loss over scale, angle and position. Every candidate is tried on a
/// sample of the points, and the best two on all of them.
SectionFit fit_library(const Station& station, std::span<const Offset> offsets, const Library& library);

/// The paper's chain for every station: sides, consensus alignment, then the library fit.
std::vector<SectionFit> fit_by_consensus(const std::vector<Station>& stations, const Library& library,
                                         int threads = 0);

}  // namespace windtwin::scan
