#include "scan/outline.hpp"

#include <cmath>

#include "windtwin/core/units.hpp"

namespace windtwin::scan {

const std::array<std::uint8_t, Outline::kCells> Outline::cells_ = []() noexcept {
  std::array<std::uint8_t, kCells> cells{};
  for (int i = 0; i < kCells; ++i) {
    const double angle = std::acos(std::max(1.0 - 2.0 * (i + 0.5) / (kCells - 1), -1.0));
    cells[i] = static_cast<std::uint8_t>(std::min(angle / kPi * kNose, kNose - 1.0));
  }
  return cells;
}();

Outline::Outline(const aero::Airfoil& airfoil) {
  const aero::Side& grid = aero::chord_grid();
  const auto x = [&](int vertex) { return grid[std::abs(vertex - kNose)]; };
  const auto y = [&](int vertex) {
    return (vertex < kNose ? airfoil.upper : airfoil.lower)[std::abs(vertex - kNose)];
  };
  for (int i = 0; i < kBase; ++i) {
    const double dx = x(i + 1) - x(i);
    const double dy = y(i + 1) - y(i);
    const double length = std::sqrt(dx * dx + dy * dy);
    segments_[i] = {x(i), y(i), dx / length, dy / length, length};
  }
  segments_[kBase] = {1.0, y(kBase), 0.0, 1.0, std::max(y(0) - y(kBase), 0.0)};
  for (int i = 0; i < kNose; ++i) {
    camber_[i] = 0.5 * (on_segment(airfoil, kNose - 1 - i) + on_segment(airfoil, kNose + i));
  }
}

}  // namespace windtwin::scan
