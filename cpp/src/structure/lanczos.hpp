#pragma once

#include <random>

#include "numerics/dense.hpp"
#include "structure/chain.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::structure {

struct Eigenpairs {
  Eigen::VectorXd values;   ///< ω², rising
  Eigen::MatrixXd vectors;  ///< of unit modal mass
};

/// The lowest eigenpairs of K φ = ω² M φ, by block Lanczos on K⁻¹M with full reorthogonalisation.
/// The block of three finds both modes of a pair that shares a frequency.
template <int N>
Eigenpairs lowest_modes(const Chain<N>& stiffness, const Chain<N>& mass, Eigen::Index count) {
  using Eigen::Index;
  using Field = typename Chain<N>::Field;
  constexpr Index kBlock = 3;
  const ChainSolver<N> solver(stiffness);
  require(solver.positive(), kUnstable);
  const auto nodes = std::ssize(mass.diagonal);
  const Index most = std::min(N * nodes / 2, 6 * count + 60);
  Eigen::MatrixXd basis(N * nodes, most + kBlock);
  Eigen::MatrixXd weighted(N * nodes, most + kBlock);  // M · basis
  Eigen::MatrixXd projected = Eigen::MatrixXd::Zero(most + kBlock, most + kBlock);
  std::minstd_rand random(1);  // NOLINT(bugprone-random-generator-seed): results must repeat

  for (Index k = 0; k < most + kBlock; ++k) {
    auto v = basis.col(k);
    auto mv = weighted.col(k);
    const Eigen::Map<Field> field(v.data(), N, nodes);
    const Eigen::Map<Field> weighted_field(mv.data(), N, nodes);
    const Index source = k >= kBlock ? k - kBlock : k;
    if (k < kBlock) {
      for (double& value : v) value = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
      mass.multiply(field, weighted_field);
    }
    v = weighted.col(source);
    solver.solve_in_place(field);
    for (int pass = 0; pass < 2; ++pass) {
      const Index from = pass == 0 ? std::max<Index>(k - 2 * kBlock, 0) : 0;
      const Eigen::VectorXd along = weighted.middleCols(from, k - from).transpose() * v;
      v.noalias() -= basis.middleCols(from, k - from) * along;
      if (k >= kBlock) projected.col(source).segment(from, k - from) += along;
    }
    mass.multiply(field, weighted_field);
    const double size = std::sqrt(v.dot(mv));
    v /= size;
    mv /= size;
    if (k >= kBlock) projected(k, source) = size;

    const Index known = k + 1 - kBlock;
    if (known < 2 * count + 6 || (known % kBlock != 0 && known < most)) continue;
    const auto ritz = numerics::symmetric_spectrum(projected.topLeftCorner(known, known));
    const Eigen::MatrixXd wanted = ritz.vectors.rightCols(count).rowwise().reverse();
    const Eigen::ArrayXd flexibility = ritz.values.tail(count).reverse();
    const Eigen::ArrayXd residual = (projected.block(known, 0, kBlock, known) * wanted).colwise().norm();
    if ((residual < 1e-7 * flexibility).all()) return {flexibility.inverse(), basis.leftCols(known) * wanted};
  }
  throw InputError("the modes did not converge; ask for fewer, or check the masses and stiffnesses");
}

}  // namespace windtwin::structure
