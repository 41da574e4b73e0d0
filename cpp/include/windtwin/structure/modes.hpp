#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "windtwin/structure/model.hpp"

namespace windtwin::structure {

/// Bending in one plane, at a list of heights. Positive values lean towards +x, or towards +y.
struct Bending {
  std::vector<double> displacement;  ///< m
  std::vector<double> rotation;      ///< of the cross-section, rad
  std::vector<double> moment;        ///< N m
  std::vector<double> shear;         ///< N
};

/// Where most of a mode's strain energy is.
enum class ModeKind : std::uint8_t {
  kForeAft,   ///< in bending towards x
  kSideSide,  ///< in bending towards y
  kTorsion,   ///< in twist about z
  kAxial      ///< in stretch along z
};

/// A natural mode, scaled to unit modal mass.
struct Mode {
  double frequency = 0.0;              ///< Hz
  ModeKind kind = ModeKind::kForeAft;  ///< its main motion, whose largest value is positive
  Bending fore_aft;                    ///< its shape towards x
  Bending side_side;                   ///< its shape towards y
  std::vector<double> twist;           ///< its shape about z, rad
};

/// Finds the lowest natural modes. Modes that share a frequency are parted by kind.
///
/// @param model The structure.
/// @param count How many modes, from 1 to 40.
/// @param heights Where their shapes are wanted, m. There need be none.
/// @return The modes, by rising frequency.
/// @throws InputError If the model is faulty, is not held or buckles under its weight, or a height
///     lies outside it.
std::vector<Mode> find_modes(const Model& model, int count, std::span<const double> heights);

/// Lateral loads in one plane.
struct Loads {
  double top_force = 0.0;         ///< N
  double top_moment = 0.0;        ///< N m
  double wave = 0.0;              ///< N/m at the water line, falling with depth as a wave's load does
  double wave_period = 8.0;       ///< of that wave, s
  std::vector<double> line_z;     ///< increasing heights, m
  std::vector<double> line_load;  ///< at those heights, N/m; linear between them, and zero outside
};

/// Solves for the static response to lateral loads.
///
/// With geometric stiffness, its moments include the weight of the deflected structure, but not that of the
/// top mass's own eccentricity.
///
/// @param model The structure.
/// @param plane The plane that the loads act in.
/// @param loads They act together.
/// @param heights Where the response is wanted, m.
/// @return The response at each height.
/// @throws InputError If the model or a height is refused as by `find_modes`, or the loads are faulty.
Bending static_response(const Model& model, Plane plane, const Loads& loads, std::span<const double> heights);

}  // namespace windtwin::structure
