#pragma once

// A tower as a vertical line of beams. x is downwind, y left and z up; SI units.

#include <array>
#include <cstdint>
#include <vector>

namespace windtwin::structure {

enum class Plane : std::uint8_t { kForeAft, kSideSide };  ///< bending towards x, or towards y

struct Material {
  double youngs_modulus = 0.0;
  double shear_modulus = 0.0;
  double density = 0.0;
};

/// A length of beam with constant properties.
struct Segment {
  double z_bottom = 0.0;
  double z_top = 0.0;
  double diameter = 0.0;            ///< outer
  double mass = 0.0;                ///< per metre
  double rotary_inertia = 0.0;      ///< per metre, about a horizontal axis; twice this about the vertical
  double fore_aft_stiffness = 0.0;  ///< EI
  double side_side_stiffness = 0.0;
  double shear_stiffness = 0.0;  ///< κGA; infinite for an Euler–Bernoulli beam
  double axial_stiffness = 0.0;
  double torsional_stiffness = 0.0;
};

/// A circular tube, with the shear coefficient that SubDyn uses: ½ for a thin wall.
Segment tube(double z_bottom, double z_top, double diameter, double wall, const Material& material);

/// A rigid body fixed to the beam at height `z`.
struct Body {
  double z = 0.0;
  double mass = 0.0;
  std::array<double, 3> centre{};   ///< from the beam's axis at `z`
  std::array<double, 6> inertia{};  ///< the tensor about its centre: xx, yy, zz, xy, xz, yz
};

struct Spring {
  double z = 0.0;
  double stiffness = 0.0;  ///< lateral, alike in x and y
};

struct Model {
  std::vector<Segment> segments;  ///< from the bottom up, without gaps
  bool clamped = true;            ///< else a pile: the lowest node holds heave and torsion only
  bool geometric_stiffness = true;
  std::vector<Spring> springs;
  std::vector<Body> bodies;
  Body top;                  ///< the rotor and nacelle; its `z` is ignored
  double water_depth = 0.0;  ///< the water reaches from −depth to 0, and adds the mass that it displaces
  double water_density = 1025.0;
};

}  // namespace windtwin::structure
