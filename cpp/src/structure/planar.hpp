#pragma once

#include <functional>

#include "structure/chain.hpp"
#include "structure/mesh.hpp"
#include "windtwin/structure/modes.hpp"

namespace windtwin::structure {

/// The structure's bending in one plane, without the inertia of the rotor and nacelle.
class PlanarBeam {
 public:
  using Field = Chain<2>::Field;      ///< displacement and rotation at each node
  using Response = Eigen::Matrix4Xd;  ///< displacement, rotation, moment and shear at each node

  /// Each element's consistent loads at its two ends, and those at the top.
  struct Loading {
    Eigen::Matrix4Xd elements;
    Eigen::Vector2d top = Eigen::Vector2d::Zero();
  };

  PlanarBeam(const Model& model, const Mesh& mesh, Plane plane);

  [[nodiscard]] Loading top_load(double force, double moment) const;
  /// `intensity` is the force per metre at a height.
  [[nodiscard]] Loading line_load(const std::function<double(double)>& intensity) const;
  /// A unit line load at the water line that falls with depth as a wave's inertia force does.
  [[nodiscard]] Loading wave_load(double wave_number) const;

  /// Undamped responses at the angular frequency `omega`; at zero, the static ones.
  [[nodiscard]] std::vector<Response> respond(std::span<const Loading> loadings, double omega) const;

  /// The section forces of a motion. At a node they are those just below it, and at the base just above.
  [[nodiscard]] Response with_forces(const Field& motion, const Loading& loading, double omega) const;

  [[nodiscard]] const std::vector<BendingMatrices>& elements() const { return elements_; }

 private:
  std::vector<double> z_;
  std::vector<BendingMatrices> elements_;
  Chain<2> stiffness_, mass_;
  bool clamped_;
  double water_depth_;
};

/// The wave number of a deep-water wave, as in Eq. 25 of Pedersen et al.
double deep_wave_number(double period);

Bending at_heights(const PlanarBeam::Response& response, const Mesh& mesh, std::span<const double> heights);

}  // namespace windtwin::structure
