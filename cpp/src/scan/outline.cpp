#include "scan/outline.hpp"

#include <cmath>

#include "windtwin/core/units.hpp"

namespace windtwin::scan {

// The chord grid is x = (1 − cos θ) / 2 in even steps of θ, which this inverts.
const std::array<std::uint8_t, Outline::kTableSize> Outline::intervals_ = []() noexcept {
  std::array<std::uint8_t, kTableSize> intervals{};
  for (int i = 0; i < kTableSize; ++i) {
    const double cosine = 1.0 - 2.0 * (i + 0.5) / (kTableSize - 1);
    const double angle = std::acos(std::max(cosine, -1.0));
    intervals[i] = static_cast<std::uint8_t>(std::min(angle / kPi * kNose, kNose - 1.0));
  }
  return intervals;
}();

Outline::Outline(const aero::Airfoil& airfoil) {
  const aero::Side& grid = aero::chord_grid();
  const auto x = [&](int vertex) { return grid[std::abs(vertex - kNose)]; };
  const auto y = [&](int vertex) {
    const aero::Side& side = vertex < kNose ? airfoil.upper : airfoil.lower;
    return side[std::abs(vertex - kNose)];
  };
  for (int i = 0; i < kBase; ++i) {
    const double dx = x(i + 1) - x(i);
    const double dy = y(i + 1) - y(i);
    const double length = std::sqrt(dx * dx + dy * dy);
    segments_[i] = {.x = x(i), .y = y(i), .tx = dx / length, .ty = dy / length, .length = length};
  }
  const double base_height = std::max(y(0) - y(kBase), 0.0);
  segments_[kBase] = {.x = 1.0, .y = y(kBase), .tx = 0.0, .ty = 1.0, .length = base_height};
  for (int i = 0; i < kNose; ++i) {
    camber_[i] = 0.5 * (on_segment(airfoil, upper_segment(i)) + on_segment(airfoil, lower_segment(i)));
  }
}

}  // namespace windtwin::scan
