#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "windtwin/structure/model.hpp"

namespace windtwin::structure {

/// An element's matrices in one plane, over displacement and rotation at its bottom and then its top.
struct BendingMatrices {
  Eigen::Matrix4d stiffness, mass;
};

struct Element {
  Segment section;
  double added_mass = 0.0;
  double compression = 0.0;  ///< the weight above its middle; zero without geometric stiffness

  [[nodiscard]] double length() const { return section.z_top - section.z_bottom; }
  [[nodiscard]] BendingMatrices bending(Plane plane) const;
};

/// The model cut finely enough for its low modes, with a node at every height that matters.
struct Mesh {
  Mesh(const Model& model, std::span<const double> heights);

  [[nodiscard]] std::size_t node_at(double height) const;

  std::vector<double> z;
  std::vector<Element> elements;
};

}  // namespace windtwin::structure
