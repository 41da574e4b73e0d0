#pragma once

#include <array>
#include <vector>

#include "structure/planar.hpp"
#include "windtwin/sensing/expansion.hpp"

namespace windtwin::sensing {

/// The shapes that the sensors are fitted with at a frequency, in each plane.
class Basis {
 public:
  using Shapes = std::vector<structure::PlanarBeam::Response>;

  Basis(const structure::Model& model, const structure::Mesh& mesh, const Method& method);

  /// Above this nothing is expanded.
  [[nodiscard]] double highest() const;
  /// Null for the load-driven method.
  [[nodiscard]] const Band* band_at(double frequency) const;
  [[nodiscard]] std::array<Shapes, 2> at(double frequency) const;

 private:
  [[nodiscard]] Shapes driven(int plane, const LoadDriven& options, double frequency) const;
  [[nodiscard]] double energy(const structure::PlanarBeam::Response& a,
                              const structure::PlanarBeam::Response& b) const;

  const Method& method_;
  std::array<structure::PlanarBeam, 2> beams_;
  double water_depth_;
  bool symmetric_ = true;
  Eigen::RowVectorXd flexibility_;  // length over EI, by node
  std::array<Shapes, 2> fixed_;     // by Shape
};

}  // namespace windtwin::sensing
