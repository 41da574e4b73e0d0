#pragma once

#include <functional>
#include <span>
#include <vector>

namespace windtwin::numerics {

/// A function to minimise. It returns its value at `x`, and writes its derivatives into `gradient`.
using Objective = std::function<double(std::span<const double> x, std::span<double> gradient)>;

/// When `minimize_lbfgsb` stops, and how much it remembers.
struct LbfgsbOptions {
  int memory = 10;                   ///< the number of past steps that the curvature is estimated from
  int max_iterations = 500;          ///< after which the search ends without having converged
  double gradient_tolerance = 1e-8;  ///< on the largest component of the projected gradient
  double value_tolerance = 1e-12;    ///< on the fall of one step, relative to max(|f|, 1)
};

/// Where a search ended.
struct Minimum {
  std::vector<double> x;   ///< the lowest point found
  double value = 0.0;      ///< of the objective there
  int evaluations = 0;     ///< calls of the objective
  bool converged = false;  ///< whether a tolerance was met
};

/// Minimises a smooth function within bounds, by L-BFGS-B (Byrd, Lu, Nocedal and Zhu, 1995).
///
/// The limited-memory matrix is formed densely, which suits tens of parameters, not thousands.
///
/// @param objective The function and its gradient.
/// @param start The first guess. It is moved inside the bounds.
/// @param lower The least value of each parameter, which may be infinite.
/// @param upper The greatest value of each parameter, which may be infinite.
/// @param options Tolerances and limits.
/// @return A local minimum, or the lowest point found if the search did not converge.
/// @throws InputError If the sizes differ, the bounds cross, or the start or the objective there
///     is not finite.
Minimum minimize_lbfgsb(const Objective& objective, std::span<const double> start,
                        std::span<const double> lower, std::span<const double> upper,
                        const LbfgsbOptions& options = {});

}  // namespace windtwin::numerics
