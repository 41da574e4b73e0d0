#include "numerics/dense.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace windtwin::numerics {

using Eigen::MatrixXd;

MatrixXd solve_symmetric(const MatrixXd& matrix, const MatrixXd& right) { return matrix.ldlt().solve(right); }

MatrixXd invert_symmetric(const MatrixXd& matrix) {
  return solve_symmetric(matrix, MatrixXd::Identity(matrix.rows(), matrix.cols()));
}

Spectrum symmetric_spectrum(const MatrixXd& matrix) {
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

}  // namespace windtwin::numerics
