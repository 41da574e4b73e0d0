#include "aero/blade_bending.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "windtwin/core/error.hpp"

namespace windtwin::aero {

BentBlade bend_blade(const Rotor& rotor, std::span<const NodeLoad> loads, double speed, double pitch) {
  const std::size_t n = rotor.span.size();
  const bool flexible = !rotor.mass.empty();
  const double sin_cone = std::sin(rotor.precone);
  const double cos_cone = std::cos(rotor.precone);
  const double gravity = kGravity * std::sin(rotor.shaft_tilt);

  struct Node {
    double mass = 0.0, along = 0.0, across = 0.0,
           curvature = 0.0;  // curvature per unit moment out of and in plane
  };
  std::vector<Node> nodes(n);
  for (std::size_t i = 0; i < n && flexible; ++i) {
    const double sin = std::sin(rotor.twist[i] + pitch);
    const double cos = std::cos(rotor.twist[i] + pitch);
    nodes[i].mass = 0.5 * rotor.mass[i] *
                    (rotor.span[std::min(i + 1, n - 1)] - rotor.span[std::max<std::size_t>(i, 1) - 1]);
    nodes[i].along = cos * cos / rotor.flap_stiffness[i] + sin * sin / rotor.edge_stiffness[i];
    nodes[i].across = sin * cos * (1.0 / rotor.flap_stiffness[i] - 1.0 / rotor.edge_stiffness[i]);
  }

  BentBlade bent{std::vector<double>(n, 0.0)};
  std::vector<double>& w = bent.deflection;
  std::vector<double> change(n, 0.0);
  std::vector<double> last_change(n, 0.0);
  double relaxation = 0.8;
  // The centrifugal pull straightens the blade by as much as it bends, so the shape is iterated (Aitken).
  for (int pass = 0; pass < 40; ++pass) {
    std::array<double, 3> force{};  // of all outboard: normal, driving, and along the pitch axis
    bent.root_out_of_plane = bent.root_in_plane = bent.mass_shift = 0.0;
    for (std::size_t i = n; i-- > 0;) {
      const double x = w[i];  // as in ElastoDyn, the mass lies on a straight axis, whatever the prebend
      const double pull =
          nodes[i].mass * square(speed) * ((rotor.hub_radius + rotor.span[i]) * cos_cone + x * sin_cone);
      force[0] += loads[i].normal + pull * sin_cone + nodes[i].mass * gravity * cos_cone;
      force[1] += loads[i].driving;
      force[2] += pull * cos_cone;
      nodes[i].curvature = nodes[i].along * bent.root_out_of_plane + nodes[i].across * bent.root_in_plane;
      const double step = rotor.span[i] - (i > 0 ? rotor.span[i - 1] : 0.0);
      const double rise = i > 0 ? x - w[i - 1] : 0.0;
      bent.root_out_of_plane += force[0] * step - force[2] * rise;
      bent.root_in_plane += force[1] * step;
      bent.mass_shift += nodes[i].mass * w[i];
    }
    double slope = 0.0;
    double next = 0.0;
    double along = 0.0;
    double size = 0.0;
    for (std::size_t i = 1; i < n; ++i) {
      const double step = rotor.span[i] - rotor.span[i - 1];
      next += step * (slope + step * (2.0 * nodes[i - 1].curvature + nodes[i].curvature) / 6.0);
      slope += 0.5 * step * (nodes[i - 1].curvature + nodes[i].curvature);
      change[i] = next - w[i];
      along += last_change[i] * (change[i] - last_change[i]);
      size += square(change[i] - last_change[i]);
    }
    if (std::abs(change.back()) < 1e-6 * rotor.span.back() && (pass > 0 || !flexible)) {
      require(std::abs(w.back()) < 0.5 * rotor.span.back(),
              "the blade bends by more than half its length; check its stiffness");
      return bent;
    }
    if (pass > 0 && size > 0.0) relaxation = std::clamp(-relaxation * along / size, 0.01, 1.0);
    for (std::size_t i = 1; i < n; ++i) w[i] += relaxation * change[i];
    last_change = change;
  }
  throw InputError("the blade's bending does not settle; check its mass and stiffness");
}

}  // namespace windtwin::aero
