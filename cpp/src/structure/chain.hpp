#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <Eigen/LU>
#include <vector>

namespace windtwin::structure {

/// The symmetric, block-tridiagonal matrix of a line of nodes with N freedoms each.
template <int N>
struct Chain {
  using Block = Eigen::Matrix<double, N, N>;
  using Field = Eigen::Matrix<double, N, Eigen::Dynamic>;  // a column a node

  explicit Chain(std::size_t nodes) : diagonal(nodes, Block::Zero()), upper(nodes - 1, Block::Zero()) {}

  std::vector<Block> diagonal;
  std::vector<Block> upper;  // between each node and the next

  /// Leaves a freedom of the lowest node tied to nothing, with `pivot` on the diagonal.
  void hold(int freedom, double pivot) {
    diagonal[0].row(freedom).setZero();
    diagonal[0].col(freedom).setZero();
    upper[0].row(freedom).setZero();
    diagonal[0](freedom, freedom) = pivot;
  }

  void multiply(const Eigen::Ref<const Field>& x, Eigen::Ref<Field> y) const {
    y.col(0).noalias() = diagonal[0] * x.col(0);
    for (Eigen::Index i = 1; i < x.cols(); ++i) {
      y.col(i - 1).noalias() += upper[i - 1] * x.col(i);
      y.col(i).noalias() = diagonal[i] * x.col(i) + upper[i - 1].transpose() * x.col(i - 1);
    }
  }
};

/// Block LDLᵀ from the bottom up, in time and memory linear in the nodes.
template <int N>
class ChainSolver {
 public:
  using Block = typename Chain<N>::Block;

  explicit ChainSolver(Chain<N> matrix) : factors_(std::move(matrix)) {
    auto& pivots = factors_.diagonal;
    for (std::size_t i = 0; i < pivots.size(); ++i) {
      if constexpr (N == 2) {
        positive_ = positive_ && pivots[i](0, 0) > 0.0 && pivots[i].determinant() > 0.0;
        pivots[i] = pivots[i].inverse().eval();
      } else {
        const Eigen::LLT<Block> root(pivots[i]);
        positive_ = positive_ && root.info() == Eigen::Success;
        for (int k = 0; k < N; ++k) pivots[i].col(k) = root.solve(Eigen::Matrix<double, N, 1>::Unit(k));
      }
      if (i + 1 == pivots.size()) break;
      const Block carried = pivots[i] * factors_.upper[i];
      pivots[i + 1].noalias() -= factors_.upper[i].transpose() * carried;
      factors_.upper[i] = carried;
    }
  }

  /// Whether the matrix is positive definite. Only chains of two freedoms solve one that is not.
  [[nodiscard]] bool positive() const { return positive_; }

  void solve_in_place(Eigen::Ref<typename Chain<N>::Field> x) const {
    const Eigen::Index last = x.cols() - 1;
    for (Eigen::Index i = 0; i < last; ++i)
      x.col(i + 1).noalias() -= factors_.upper[i].transpose() * x.col(i);
    x.col(last) = (factors_.diagonal[last] * x.col(last)).eval();
    for (Eigen::Index i = last; i-- > 0;) {
      x.col(i) = (factors_.diagonal[i] * x.col(i) - factors_.upper[i] * x.col(i + 1)).eval();
    }
  }

 private:
  Chain<N> factors_;
  bool positive_ = true;
};

inline constexpr const char* kUnstable = "the structure buckles under its own weight, or is not held";

}  // namespace windtwin::structure
