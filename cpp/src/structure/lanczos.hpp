#pragma once

#include <Eigen/Core>

#include "structure/chain.hpp"

namespace windtwin::structure {

/// The freedoms of a node that moves in space.
inline constexpr int kFreedoms = 6;
using SpaceChain = Chain<kFreedoms>;

struct Eigenpairs {
  Eigen::VectorXd values;   ///< ω², rising
  Eigen::MatrixXd vectors;  ///< of unit modal mass; a column a mode, with the freedoms of each node in turn
};

/// The lowest `count` eigenpairs of K φ = ω² M φ.
/// Throws InputError if K is not positive definite, or they do not converge.
Eigenpairs lowest_modes(const SpaceChain& stiffness, const SpaceChain& mass, Eigen::Index count);

}  // namespace windtwin::structure
