#pragma once

#include <Eigen/Core>
#include <span>

#include "dynamics/model.hpp"

namespace windtwin::dynamics {

/// A blade's assumed modes on a fine grid. Each bends about the local principal axes, so twist couples flap
/// and edge, as in ElastoDyn. They are then combined to have unit mass and be orthogonal in it.
class BladeShapes {
 public:
  explicit BladeShapes(const Turbine& turbine);

  /// At up to eight spans from the root.
  [[nodiscard]] Stations at(std::span<const double> spans) const;

  /// All of the blade's model but its elements.
  [[nodiscard]] BladeModel reduced() const;

 private:
  [[nodiscard]] MassPoints mass_points(Eigen::Index first_piece) const;

  double hub_radius_;
  double width_;  // of each of the equal pieces
  double middle_twist_;
  Eigen::VectorXd span_, mass_;                // of the pieces, and last of the tip's own mass
  Eigen::MatrixXd x_, y_, slope_x_, slope_y_;  // at the pieces' ends, by mode
  Eigen::Matrix3d stiffness_, damping_;
  Eigen::Matrix3d to_combined_;  // the combined modes' amplitudes for each of the first ones
};

}  // namespace windtwin::dynamics
