#pragma once

// The wind at eight points: the box, interpolated linearly each way, and the flow round the tower.

#include "dynamics/kernel/vectors.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

/// Where points lie among the box's samples.
struct Cells {
  std::array<int, kLanes> plane;  // of the cell's first corner, from the plane at the tower
  std::array<int, kLanes> point;  // of that corner, in floats from its plane's start

  // How far towards the next sample, in time, z and y.
  Row later;
  Row higher;
  Pack further_left;
};

/// Points beyond the box, such as the tower's foot, get the wind at its edge.
WINDTWIN_INLINE Cells locate(const WindPlanes& wind, const Vectors& place) {
  const Grid& grid = wind.grid;
  const auto last_y = static_cast<float>(grid.across - 1);
  const auto last_z = static_cast<float>(grid.up - 1);
  const auto per_column = static_cast<float>(1.0 / grid.spacing_across);
  const auto per_row = static_cast<float>(1.0 / grid.spacing_up);
  // These three are in steps of the box.
  const Pack t = clamp(wind.part - place.x * wind.planes_per_metre, -wind.reach, wind.reach);
  const Pack y = clamp(place.y * per_column + 0.5F * last_y, 0.0F, last_y);
  const Pack z = clamp((place.z - static_cast<float>(grid.bottom)) * per_row, 0.0F, last_z);
  const Pack plane = floor(t);
  const Pack column = min(floor(y), last_y - 1.0F);
  const Pack row = min(floor(z), last_z - 1.0F);
  const Pack point = float{kWindComponents} * (row * static_cast<float>(grid.across) + column);
  return {.plane = plane.integers(),
          .point = point.integers(),
          .later = (t - plane).row(),
          .higher = (z - row).row(),
          .further_left = y - column};
}

/// One load brings all three components of two neighbours in y.
WINDTWIN_INLINE Vectors sample(const WindPlanes& wind, const Cells& cells) {
  const int up = kWindComponents * wind.grid.across;
  Block rows;
  for (std::size_t k = 0; k < kLanes; ++k) {
    const float* now = wind.plane(cells.plane[k]) + cells.point[k];
    const float* next = wind.plane(cells.plane[k] + 1) + cells.point[k];
    const Pack low = blend(Pack::load(now), Pack::load(next), cells.later[k]);
    const Pack high = blend(Pack::load(now + up), Pack::load(next + up), cells.later[k]);
    rows[k] = blend(low, high, cells.higher[k]);
  }
  const Block parts = transposed(rows);
  const auto component = [&](std::size_t k) {
    return blend(parts[k], parts[k + kWindComponents], cells.further_left);
  };
  return {component(0), component(1), component(2)};
}

/// Potential flow round a cylinder of radius a. At (x, y) from its axis, a unit wind along x is changed by
///   −a² (x² − y², 2 x y) / (x² + y²)².
/// The tower bends as a parabola to its `top`, and a point inside it is taken as on its surface.
WINDTWIN_INLINE Vectors round_tower(const TowerModel& tower, const Vector& top, const Vectors& place,
                                    const Vectors& wind) {
  const Pack share = place.z * (1.0F / top.z);
  const Pack x = place.x - top.x * share * share;
  const Pack y = place.y - top.y * share * share;
  const Pack radius =
      static_cast<float>(tower.radius_at_top) + static_cast<float>(tower.taper) * (top.z - place.z);
  const Pack squared = max(x * x + y * y, radius * radius);
  const Pack strength = if_less(place.z, top.z, radius * radius / (squared * squared), 0.0F);
  const Pack along = strength * (x * x - y * y);
  const Pack across = strength * 2.0F * x * y;
  return {wind.x - along * wind.x - across * wind.y, wind.y - across * wind.x + along * wind.y, wind.z};
}

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
