// The rotor and nacelle are stated as one rigid body. The time loop moves the blades by themselves, so they
// are taken out of it, by the theorem of parallel axes, and what is left is called the nacelle.

#include "dynamics/tower_top.hpp"

#include <algorithm>

#include "windtwin/core/error.hpp"

namespace windtwin::dynamics {
namespace {

constexpr double kLeastTopMass = 1.05;  // of the blades'; the nacelle's centre divides by what is left

/// Adds the inertia of a point `mass` at `place`.
void add_point(Square<double, 3>& inertia, double mass, const Offset& place) {
  const double squared = square(place[0]) + square(place[1]) + square(place[2]);
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j) {
      const double diagonal = i == j ? squared : 0.0;
      inertia[i][j] += mass * (diagonal - place[i] * place[j]);
    }
  }
}

Rigid joined(const Rigid& a, const Rigid& b) {
  Rigid sum{.mass = a.mass + b.mass};
  Offset arm_of_a{};
  Offset arm_of_b{};
  for (std::size_t i = 0; i < 3; ++i) {
    sum.centre[i] = (a.mass * a.centre[i] + b.mass * b.centre[i]) / sum.mass;
    arm_of_a[i] = a.centre[i] - sum.centre[i];
    arm_of_b[i] = b.centre[i] - sum.centre[i];
    for (std::size_t j = 0; j < 3; ++j) sum.inertia[i][j] = a.inertia[i][j] + b.inertia[i][j];
  }
  add_point(sum.inertia, a.mass, arm_of_a);
  add_point(sum.inertia, b.mass, arm_of_b);
  return sum;
}

/// Taking a part out is joining it with a negative mass.
Rigid without(const Rigid& whole, Rigid part) {
  part.mass = -part.mass;
  for (auto& row : part.inertia) {
    for (double& entry : row) entry = -entry;
  }
  return joined(whole, part);
}

/// The inertia of three blades is the same at every azimuth: one value about the shaft, and one across it.
Rigid rigid_blades(const Turbine& turbine, const BladeModel& blade, double top) {
  const aero::Rotor& rotor = turbine.rotor;
  const Offset shaft{std::cos(rotor.shaft_tilt), 0.0, -std::sin(rotor.shaft_tilt)};
  const double upwind =
      blade.first_moment / blade.mass * std::sin(rotor.precone);  // of the apex, by the cone
  Rigid body{.mass = kBlades * blade.mass};
  body.centre[0] = -turbine.tower.overhang - upwind * shaft[0];
  body.centre[2] = rotor.hub_height - top - upwind * shaft[2];

  const double second_moment = kBlades * blade.second_moment;
  const double polar = second_moment * square(std::cos(rotor.precone));
  const double along = second_moment * square(std::sin(rotor.precone)) - body.mass * square(upwind);
  const double across = 0.5 * polar + along;
  for (std::size_t i = 0; i < 3; ++i) {
    body.inertia[i][i] = across;
    for (std::size_t j = 0; j < 3; ++j) body.inertia[i][j] += (polar - across) * shaft[i] * shaft[j];
  }
  return body;
}

/// Only inertia about x and y matters, as the tower does not twist, and it cannot be negative.
Rigid nacelle_of(const structure::Body& top, const Rigid& blades) {
  require(top.mass > kLeastTopMass * blades.mass,
          "the rotor and nacelle must weigh more than the blades alone");
  Rigid whole{.mass = top.mass, .centre = top.centre};
  for (std::size_t i = 0; i < 3; ++i) whole.inertia[i][i] = top.inertia[i];
  const Rigid left = without(whole, blades);
  Rigid nacelle{.mass = left.mass, .centre = left.centre};
  nacelle.inertia[0][0] = std::max(left.inertia[0][0], 0.0);
  nacelle.inertia[1][1] = std::max(left.inertia[1][1], 0.0);
  return nacelle;
}

Offset displacement_at(const TopMotion& top, const Offset& place) {
  const double x = top.x + top.about_y * place[2];
  const double y = top.y - top.about_x * place[2];
  const double z = top.about_x * place[1] - top.about_y * place[0];
  return {x, y, z};
}

}  // namespace

TopBodies top_bodies(const Turbine& turbine, const BladeModel& blade, double top) {
  const Rigid blades = rigid_blades(turbine, blade, top);
  const Rigid nacelle = nacelle_of(turbine.tower.beam.top, blades);
  return {.blades = blades, .nacelle = nacelle, .whole = joined(nacelle, blades)};
}

double mass_between(const Rigid& body, const TopMotion& a, const TopMotion& b) {
  const Offset first = displacement_at(a, body.centre);
  const Offset second = displacement_at(b, body.centre);
  const double moving = body.mass * (first[0] * second[0] + first[1] * second[1] + first[2] * second[2]);
  const double rolling = body.inertia[0][0] * a.about_x * b.about_x;
  const double nodding = body.inertia[1][1] * a.about_y * b.about_y;
  return moving + rolling + nodding;
}

}  // namespace windtwin::dynamics
