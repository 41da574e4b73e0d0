#pragma once

// Products and factorisations of dense matrices.
//
// Eigen instantiates all its kernels anew for each type of operand, which costs seconds for each product or
// factorisation that is written out. So they are compiled here once, for plain matrices of any size. Only
// products of small fixed sizes are cheap enough to write in place.

#include <Eigen/Core>
#include <optional>

namespace windtwin::numerics {

/// A B.
Eigen::MatrixXd times(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);
/// Aᵀ B.
Eigen::MatrixXd transposed_times(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);
/// A Bᵀ.
Eigen::MatrixXd times_transposed(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

/// A x.
Eigen::VectorXd times_vector(const Eigen::MatrixXd& a, const Eigen::VectorXd& x);
/// Aᵀ x.
Eigen::VectorXd transposed_times_vector(const Eigen::MatrixXd& a, const Eigen::VectorXd& x);

/// The x of matrix · x = right, for a symmetric matrix that may be only semidefinite (pivoted LDLᵀ).
Eigen::MatrixXd solve_symmetric(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right);

/// The inverse of such a matrix.
Eigen::MatrixXd invert_symmetric(const Eigen::MatrixXd& matrix);

/// The x of matrix · x = right by Cholesky's method, which is the faster on a large matrix. Only the lower
/// triangle is read. There is no result unless the matrix is positive definite.
std::optional<Eigen::VectorXd> solve_positive(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& right);

/// The inverse of a matrix that `solve_positive` takes.
Eigen::MatrixXd invert_positive(const Eigen::MatrixXd& matrix);

/// The eigenvalues and eigenvectors of a symmetric matrix.
struct Spectrum {
  Eigen::VectorXd values;   ///< rising
  Eigen::MatrixXd vectors;  ///< orthonormal columns
};

/// Only the lower triangle of `matrix` is read.
Spectrum symmetric_spectrum(const Eigen::MatrixXd& matrix);

}  // namespace windtwin::numerics
