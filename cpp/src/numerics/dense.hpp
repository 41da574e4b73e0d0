#pragma once

#include <Eigen/Core>

// Dense factorisations. They are compiled here once, as each size of Eigen's own costs seconds in each file.
namespace windtwin::numerics {

/// The x of matrix · x = right, for a symmetric matrix that may be only semidefinite.
Eigen::MatrixXd solve_symmetric(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right);

Eigen::MatrixXd invert_symmetric(const Eigen::MatrixXd& matrix);

struct Spectrum {
  Eigen::VectorXd values;   ///< rising
  Eigen::MatrixXd vectors;  ///< orthonormal columns
};

Spectrum symmetric_spectrum(const Eigen::MatrixXd& matrix);

}  // namespace windtwin::numerics
