#pragma once

#include <vector>

#include "windtwin/scan/cloud.hpp"
#include "windtwin/scan/frame.hpp"

namespace windtwin::scan {

/// A point of a slab in the blade's own axes, which turn with its pitch.
struct SlabPoint {
  float u;             ///< towards the trailing edge at zero twist (OpenFAST's y), m
  float v;             ///< towards the suction side (OpenFAST's x), m
  float dz;            ///< along the span, from the station, m
  std::uint32_t scan;  ///< the scan that saw it
};

/// A thin slab across the blade.
struct Station {
  double span = 0.0;              ///< of its middle, from the root, m
  std::vector<SlabPoint> points;  ///< the blade's points in it
};

/// Where to cut the blade.
struct StationOptions {
  double blade_length = 0.0;  ///< m; it must hold 5 to 2000 spacings
  double pitch = 0.0;         ///< of the scanned blade, positive to feather, rad
  double spacing = 1.0;       ///< between stations, m
  double half_width = 0.2;    ///< of a slab, m; at most half the spacing
};

/// Cuts a slab about each station, without the tower, the hub and other things nearby.
///
/// @param cloud The scanned turbine.
/// @param frame The blade's frame, found by `find_frame` or given.
/// @param options The blade's length and pitch, and the slabs' spacing and width.
/// @param threads How many to use; 0 takes every core. The result does not depend on it.
/// @return The stations from the root to the tip. One that the scan missed is empty.
/// @throws InputError If an option or the frame is out of range, or there is no blade along the frame's axis.
std::vector<Station> cut_stations(const Cloud& cloud, const Frame& frame, const StationOptions& options,
                                  int threads = 0);

/// Counts the scans, and checks the points on the way.
///
/// @param stations Any stations.
/// @return One more than the highest scan number.
/// @throws InputError If a point is not finite or lies kilometres away, or there are over kMaxScans scans.
int count_scans(const std::vector<Station>& stations);

}  // namespace windtwin::scan
