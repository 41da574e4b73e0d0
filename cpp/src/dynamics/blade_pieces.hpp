#pragma once

// A blade's natural and assumed modes are both integrated over equal pieces, by the midpoint rule.

#include <Eigen/Core>

#include "dynamics/model.hpp"

namespace windtwin::dynamics {

inline constexpr Eigen::Index kPieces = 400;  // even, so that the middle of the span is the end of one
inline constexpr Eigen::Index kPowers = std::tuple_size_v<Polynomial>;

/// The blade's properties at the middle of each piece.
struct Pieces {
  explicit Pieces(const Blade& blade);

  double width;           ///< of each piece, m
  Eigen::VectorXd span;   ///< m
  Eigen::VectorXd mass;   ///< kg
  Eigen::VectorXd flap;   ///< the stiffness times the width, N m³
  Eigen::VectorXd edge;   ///< the same
  Eigen::VectorXd twist;  ///< rad

  // The powers of a `Polynomial`, a column each, and their derivatives along the span.
  Eigen::MatrixXd value{kPieces, kPowers};
  Eigen::MatrixXd slope{kPieces, kPowers};
  Eigen::MatrixXd curvature{kPieces, kPowers};
};

/// Σ weight · a · b for each pair of columns a and b.
Eigen::MatrixXd weighted(const Eigen::MatrixXd& columns, const Eigen::VectorXd& weight);

/// A matrix of modal mass to this power. Throws InputError if it is singular.
Eigen::MatrixXd raised(const Eigen::MatrixXd& matrix, double power);

}  // namespace windtwin::dynamics
