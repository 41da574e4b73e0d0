#pragma once

#include <vector>

#include "windtwin/scan/cloud.hpp"
#include "windtwin/scan/frame.hpp"

namespace windtwin::scan {

/// A point of a slab in the blade's own axes, which turn with its pitch.
struct SlabPoint {
  float u;   ///< towards the trailing edge at zero twist: OpenFAST's y
  float v;   ///< towards the suction side: OpenFAST's x
  float dz;  ///< along the span, from the station
  std::uint32_t scan;
};

struct Station {
  double span = 0.0;
  std::vector<SlabPoint> points;
};

struct StationOptions {
  double blade_length = 0.0;
  double pitch = 0.0;  ///< positive to feather
  double spacing = 1.0;
  double half_width = 0.2;
};

/// The blade's points in a slab about each station from the root to the tip, without the tower,
/// the hub and other things nearby. A station that the scan missed is empty.
std::vector<Station> cut_stations(const Cloud& cloud, const Frame& frame, const StationOptions& options,
                                  int threads = 0);

/// One more than the highest scan number. Throws InputError on points that no fit can take.
int count_scans(const std::vector<Station>& stations);

}  // namespace windtwin::scan
