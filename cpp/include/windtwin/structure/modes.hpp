#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "windtwin/structure/model.hpp"

namespace windtwin::structure {

/// Bending in one plane, at a list of heights. Positive values lean towards +x, or towards +y.
struct Bending {
  std::vector<double> displacement, rotation, moment, shear;
};

enum class ModeKind : std::uint8_t { kForeAft, kSideSide, kTorsion, kAxial };

/// A mode of unit modal mass, classed by where most of its strain energy is.
struct Mode {
  double frequency = 0.0;  ///< Hz
  ModeKind kind = ModeKind::kForeAft;
  Bending fore_aft, side_side;
  std::vector<double> twist;
};

/// The lowest `count` modes, with their shapes at `heights`. Modes that share a frequency are parted by kind.
/// Throws InputError if the structure is not held, or buckles under its weight.
std::vector<Mode> find_modes(const Model& model, int count, std::span<const double> heights);

/// Lateral loads in one plane. The line load is linear between `line_z`, and zero outside.
struct Loads {
  double top_force = 0.0;
  double top_moment = 0.0;
  double wave = 0.0;  ///< per metre at the water line, falling with depth as a wave of `wave_period` does
  double wave_period = 8.0;
  std::vector<double> line_z, line_load;
};

/// The static response at `heights`. With geometric stiffness, its moments include the weight of the
/// deflected structure, but not that of the top mass's own eccentricity.
Bending static_response(const Model& model, Plane plane, const Loads& loads, std::span<const double> heights);

}  // namespace windtwin::structure
