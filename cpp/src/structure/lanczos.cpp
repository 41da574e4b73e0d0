// Block Lanczos on K⁻¹M, whose largest eigenvalues 1 / ω² belong to the lowest modes.
//
// The first vectors of the basis V come from random ones. Each later one is K⁻¹M times the vector a block
// before it, made M-orthonormal to all the others. The coefficients of that step fill the projection T = Vᵀ M
// K⁻¹M V, and the eigenvectors of T give the modes. The rows of T below its known square are their residuals.

#include "structure/lanczos.hpp"

#include <algorithm>
#include <optional>
#include <random>

#include "numerics/dense.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::structure {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr Index kLanczosBlock = 3;       // so that both modes of a pair of one frequency are found
constexpr double kRitzTolerance = 1e-7;  // on a mode's residual, relative to its 1 / ω²

// The sizes of basis between which the modes are looked for. Both were chosen by trial.
Index smallest_basis(Index modes) { return 2 * modes + 6; }
Index largest_basis(Index modes) { return 6 * modes + 60; }

class Lanczos {
 public:
  /// Makes room for `capacity` vectors.
  Lanczos(const SpaceChain& stiffness, const SpaceChain& mass, Index capacity)
      : solver_(stiffness),
        mass_(mass),
        nodes_(std::ssize(mass.diagonal)),
        basis_(kFreedoms * nodes_, capacity),
        weighted_(kFreedoms * nodes_, capacity),
        projected_(MatrixXd::Zero(capacity, capacity)) {
    require(solver_.positive(), kUnstable);
  }

  /// Adds vector `k` of the basis.
  void add_vector(Index k) {
    if (k < kLanczosBlock) {
      for (Index i = 0; i < basis_.rows(); ++i) {
        basis_(i, k) = static_cast<double>(random_()) / std::minstd_rand::max() - 0.5;
      }
      weigh(k);
    }
    const Index source = k < kLanczosBlock ? k : k - kLanczosBlock;
    basis_.col(k) = weighted_.col(source);
    solver_.solve_in_place(field(basis_, k));

    // In exact arithmetic the last two blocks would do. A second pass over all takes out
    // what rounding leaves.
    orthogonalise(k, std::max<Index>(k - 2 * kLanczosBlock, 0));
    orthogonalise(k, 0);
    weigh(k);
    const double size = std::sqrt(basis_.col(k).dot(weighted_.col(k)));
    basis_.col(k) /= size;
    weighted_.col(k) /= size;
    if (k >= kLanczosBlock) projected_(k, source) = size;
  }

  /// The lowest `count` modes within the first `known` vectors, if all of them have converged.
  [[nodiscard]] std::optional<Eigenpairs> converged_modes(Index known, Index count) const {
    const numerics::Spectrum ritz = numerics::symmetric_spectrum(projected_.topLeftCorner(known, known));
    VectorXd flexibilities(count);
    MatrixXd wanted(known, count);
    for (Index mode = 0; mode < count; ++mode) {
      flexibilities[mode] = ritz.values[known - 1 - mode];
      wanted.col(mode) = ritz.vectors.col(known - 1 - mode);
    }
    const MatrixXd residuals = numerics::times(projected_.block(known, 0, kLanczosBlock, known), wanted);
    for (Index mode = 0; mode < count; ++mode) {
      if (!(residuals.col(mode).norm() < kRitzTolerance * flexibilities[mode])) return std::nullopt;
    }
    return Eigenpairs{flexibilities.cwiseInverse(), numerics::times(basis_.leftCols(known), wanted)};
  }

 private:
  /// Column `k` of `vectors`, seen with a column a node.
  Eigen::Map<SpaceChain::Field> field(MatrixXd& vectors, Index k) const {
    return {vectors.col(k).data(), kFreedoms, nodes_};
  }

  void weigh(Index k) { mass_.multiply(field(basis_, k), field(weighted_, k)); }

  /// Takes out of vector `k` what lies along those from `first` up to it.
  void orthogonalise(Index k, Index first) {
    const Index count = k - first;
    const VectorXd along = weighted_.middleCols(first, count).transpose() * basis_.col(k);
    basis_.col(k).noalias() -= basis_.middleCols(first, count) * along;
    if (k < kLanczosBlock) return;
    for (Index i = 0; i < count; ++i) projected_(first + i, k - kLanczosBlock) += along[i];
  }

  ChainSolver<kFreedoms> solver_;
  const SpaceChain& mass_;
  Index nodes_;
  MatrixXd basis_;              // V
  MatrixXd weighted_;           // M V
  MatrixXd projected_;          // T
  std::minstd_rand random_{1};  // NOLINT(bugprone-random-generator-seed): results must repeat
};

}  // namespace

Eigenpairs lowest_modes(const SpaceChain& stiffness, const SpaceChain& mass, Eigen::Index count) {
  const Index freedoms = kFreedoms * std::ssize(mass.diagonal);
  const Index most = std::min(freedoms / 2, largest_basis(count));
  Lanczos lanczos(stiffness, mass, most + kLanczosBlock);
  for (Index k = 0; k < most + kLanczosBlock; ++k) {
    lanczos.add_vector(k);
    const Index known = k + 1 - kLanczosBlock;  // the columns of T that are complete
    const bool at_end_of_block = known % kLanczosBlock == 0 || known == most;
    if (known < smallest_basis(count) || !at_end_of_block) continue;
    std::optional<Eigenpairs> modes = lanczos.converged_modes(known, count);
    if (modes) return std::move(*modes);
  }
  throw InputError("the modes did not converge; ask for fewer, or check the masses and stiffnesses");
}

}  // namespace windtwin::structure
