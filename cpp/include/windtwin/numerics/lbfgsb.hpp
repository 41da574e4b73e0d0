#pragma once

#include <functional>
#include <span>
#include <vector>

namespace windtwin::numerics {

/// Returns the value at `x` and writes the gradient.
using Objective = std::function<double(std::span<const double> x, std::span<double> gradient)>;

struct LbfgsbOptions {
  int memory = 10;
  int max_iterations = 500;
  double gradient_tolerance = 1e-8;  ///< on the largest component of the projected gradient
  double value_tolerance = 1e-12;    ///< on the fall of one step, relative to max(|f|, 1)
};

struct Minimum {
  std::vector<double> x;
  double value = 0.0;
  int evaluations = 0;
  bool converged = false;
};

/// L-BFGS-B (Byrd, Lu, Nocedal and Zhu, 1995). Bounds may be infinite.
///
/// The limited-memory matrix is formed densely, which suits tens of parameters, not thousands.
Minimum minimize_lbfgsb(const Objective& objective, std::span<const double> start,
                        std::span<const double> lower, std::span<const double> upper,
                        const LbfgsbOptions& options = {});

}  // namespace windtwin::numerics
