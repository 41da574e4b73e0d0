#include "numerics/dense.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace windtwin::numerics {

using Eigen::MatrixXd;
using Eigen::VectorXd;

MatrixXd times(const MatrixXd& a, const MatrixXd& b) { return a * b; }

MatrixXd transposed_times(const MatrixXd& a, const MatrixXd& b) { return a.transpose() * b; }

MatrixXd times_transposed(const MatrixXd& a, const MatrixXd& b) { return a * b.transpose(); }

VectorXd times_vector(const MatrixXd& a, const VectorXd& x) { return a * x; }

VectorXd transposed_times_vector(const MatrixXd& a, const VectorXd& x) { return a.transpose() * x; }

MatrixXd solve_symmetric(const MatrixXd& matrix, const MatrixXd& right) { return matrix.ldlt().solve(right); }

MatrixXd invert_symmetric(const MatrixXd& matrix) {
  return solve_symmetric(matrix, MatrixXd::Identity(matrix.rows(), matrix.cols()));
}

std::optional<VectorXd> solve_positive(const MatrixXd& matrix, const VectorXd& right) {
  const Eigen::LLT<MatrixXd> root(matrix);
  if (root.info() != Eigen::Success) return std::nullopt;
  return VectorXd(root.solve(right));
}

MatrixXd invert_positive(const MatrixXd& matrix) {
  const MatrixXd identity = MatrixXd::Identity(matrix.rows(), matrix.cols());
  return Eigen::LLT<MatrixXd>(matrix).solve(identity);
}

Spectrum symmetric_spectrum(const MatrixXd& matrix) {
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

}  // namespace windtwin::numerics
