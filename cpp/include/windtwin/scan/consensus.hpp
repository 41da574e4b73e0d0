#pragma once

// Section 4.1 of Galhardo et al., "Predicting wind turbine aerodynamic loads using laser scanned blade
// geometry".

#include <span>
#include <vector>

#include "windtwin/scan/section_fit.hpp"
#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// Finds the side of the blade that each scan mostly sees.
///
/// @param stations From the root to the tip.
/// @return For each scan, +1 if most of its points lie on the suction side and −1 if on the pressure side.
/// @throws InputError If `count_scans` refuses the stations.
std::vector<int> classify_sides(const std::vector<Station>& stations);

/// Aligns the scans of each side, by turns of fitting a smooth curve and translating each scan onto it.
///
/// @param station The slab to align.
/// @param sides Each scan's side, from `classify_sides`.
/// @return Each scan's offset from the consensus of the scans on its side, m. The offsets of one side average
///     to zero. All are zero where the slab has too few points.
/// @throws InputError If a scan has no side, or `count_scans` refuses the station.
std::vector<Offset> align_to_consensus(const Station& station, std::span<const int> sides);

}  // namespace windtwin::scan
