#pragma once

// Section 4.1 of Galhardo et al., "Predicting wind turbine aerodynamic loads using laser scanned blade
// geometry".

#include <span>
#include <vector>

#include "windtwin/scan/section_fit.hpp"
#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// For each scan, +1 if most of its points lie on the suction side and −1 if on the pressure side.
std::vector<int> classify_sides(const std::vector<Station>& stations);

/// Each scan's offset from the consensus of the scans on its side, by turns of fitting a smooth curve
/// and translating each scan onto it. The offsets of one side average to zero.
std::vector<Offset> align_to_consensus(const Station& station, std::span<const int> sides);

}  // namespace windtwin::scan
