#pragma once

#include <array>
#include <vector>

#include "structure/planar.hpp"
#include "windtwin/sensing/expansion.hpp"

namespace windtwin::sensing {

/// The planes of bending, in the order of every pair of shapes, amplitudes or gains.
inline constexpr std::array<structure::Plane, 2> kPlanes{structure::Plane::kForeAft,
                                                         structure::Plane::kSideSide};

/// The shapes that the sensors are fitted with at a frequency, in each plane.
class Basis {
 public:
  using Response = structure::PlanarBeam::Response;
  using Shapes = std::vector<Response>;

  /// It borrows `method`. Throws InputError if that is faulty, or does not suit the structure.
  Basis(const structure::Model& model, const structure::Mesh& mesh, const Method& method);

  /// Above this frequency nothing is expanded, Hz.
  [[nodiscard]] double highest() const;
  /// The band that holds a frequency in Hz, or null for the load-driven method.
  [[nodiscard]] const Band* band_at(double frequency) const;
  /// Each plane's shapes at a frequency in Hz, each of unit strain energy.
  [[nodiscard]] std::array<Shapes, 2> at(double frequency) const;

 private:
  void find_fixed_shapes(const structure::Model& model, const structure::Mesh& mesh);
  void check_bands() const;
  [[nodiscard]] Shapes band_shapes(int plane, const Band& band) const;
  [[nodiscard]] Shapes driven_shapes(int plane, double frequency) const;
  [[nodiscard]] double energy(const Response& a, const Response& b) const;

  const LoadDriven* load_driven_;  // one of these two is null
  const MultiBand* multi_band_;
  std::array<structure::PlanarBeam, 2> beams_;
  double water_depth_;              // m; zero if the structure does not reach into the water
  bool symmetric_;                  // whether both planes bend alike
  Eigen::RowVectorXd flexibility_;  // length over EI, by node
  std::array<Shapes, 2> fixed_;     // by Shape
};

}  // namespace windtwin::sensing
