// L-BFGS-B. Each iteration works on the quadratic model m(d) = f + gᵀd + ½ dᵀB d, where B comes from the last
// few steps s and the gradient's changes y over them, by the BFGS update
//
//   B ← B + y yᵀ / (yᵀs) − B s sᵀB / (sᵀB s).
//
// It finds the model's first minimum along the projected path of steepest descent (the Cauchy point),
// minimises the model over the variables that are still free there, and searches the line towards that point.

#include "windtwin/numerics/lbfgsb.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <limits>

#include "numerics/dense.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::numerics {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
constexpr double kUnbounded = std::numeric_limits<double>::infinity();

// The line search. The first two are the usual constants of the strong Wolfe conditions.
constexpr double kSufficientFall = 1e-4;  // of what the first slope promises
constexpr double kFlatEnough = 0.9;       // of the first slope
constexpr double kLeastRetreat = 0.1;     // a step that went too far is cut to between these shares of itself
constexpr double kMostRetreat = 0.5;
constexpr double kStepGrowth = 4.0;  // while no minimum is bracketed
constexpr int kMostTrials = 25;

// A step is remembered only if yᵀs exceeds this share of yᵀy, which keeps B positive
// definite despite rounding.
constexpr double kLeastCurvature = 1e-14;

struct Iterate {
  VectorXd x;
  VectorXd gradient;
  double value = 0.0;
};

struct Box {
  VectorXd lower;
  VectorXd upper;

  [[nodiscard]] VectorXd clip(const VectorXd& x) const { return x.cwiseMax(lower).cwiseMin(upper); }

  /// The bound that component `i` runs towards.
  [[nodiscard]] double bound_ahead(const VectorXd& direction, Index i) const {
    return direction[i] > 0.0 ? upper[i] : lower[i];
  }

  /// The step along `direction` at which component `i` meets its bound.
  [[nodiscard]] double reach(const VectorXd& x, const VectorXd& direction, Index i) const {
    if (direction[i] == 0.0) return kUnbounded;
    return (bound_ahead(direction, i) - x[i]) / direction[i];
  }

  /// The step at which the first component does.
  [[nodiscard]] double reach(const VectorXd& x, const VectorXd& direction) const {
    double step = kUnbounded;
    for (Index i = 0; i < x.size(); ++i) step = std::min(step, reach(x, direction, i));
    return step;
  }
};

/// The objective within its box. It counts its calls.
struct BoxedObjective {
  const Objective& objective;
  const Box& box;
  int evaluations = 0;

  Iterate at(const VectorXd& x) {
    const auto size = static_cast<std::size_t>(x.size());
    Iterate point{box.clip(x), VectorXd::Zero(x.size())};
    point.value = objective({point.x.data(), size}, {point.gradient.data(), size});
    ++evaluations;
    return point;
  }
};

/// A past step, and the gradient's change over it.
struct Correction {
  VectorXd s;
  VectorXd y;
};
using History = std::vector<Correction>;  // the oldest first

/// B. It starts from the identity, scaled to the curvature along the last step.
MatrixXd hessian_estimate(const History& history, Index size) {
  MatrixXd hessian = MatrixXd::Identity(size, size);
  if (history.empty()) return hessian;
  const Correction& last = history.back();
  hessian *= last.y.squaredNorm() / last.y.dot(last.s);
  for (const auto& [s, y] : history) {
    const VectorXd predicted = times_vector(hessian, s);
    const double measured_curvature = y.dot(s);
    const double predicted_curvature = s.dot(predicted);
    for (Index j = 0; j < size; ++j) {
      for (Index i = 0; i < size; ++i) {
        hessian(i, j) += y[i] * y[j] / measured_curvature - predicted[i] * predicted[j] / predicted_curvature;
      }
    }
  }
  return hessian;
}

/// The model's gradient at `x`.
VectorXd model_gradient(const Iterate& at, const MatrixXd& hessian, const VectorXd& x) {
  return at.gradient + times_vector(hessian, x - at.x);
}

/// The first minimum of the model along the projected path of steepest descent. The path bends at each bound.
VectorXd cauchy_point(const Iterate& at, const MatrixXd& hessian, const Box& box) {
  VectorXd x = at.x;
  VectorXd direction = -at.gradient;
  while (!direction.isZero(0.0)) {
    Index first = 0;  // the component that meets its bound first
    for (Index i = 1; i < x.size(); ++i) {
      if (box.reach(x, direction, i) < box.reach(x, direction, first)) first = i;
    }
    const double to_bound = box.reach(x, direction, first);
    const VectorXd bending = times_vector(hessian, direction);
    const double to_minimum = -direction.dot(model_gradient(at, hessian, x)) / direction.dot(bending);
    if (to_bound > 0.0 && !(to_minimum >= to_bound)) {
      if (to_minimum > 0.0) x += to_minimum * direction;
      return x;
    }
    x += to_bound * direction;
    x[first] = box.bound_ahead(direction, first);
    direction[first] = 0.0;
  }
  return x;
}

/// Minimises the model over the variables that are left free at the Cauchy point, stopping at the box.
VectorXd subspace_minimum(const Iterate& at, const MatrixXd& hessian, const Box& box,
                          const VectorXd& cauchy) {
  MatrixXd reduced = hessian;
  VectorXd slope = model_gradient(at, hessian, cauchy);
  for (Index i = 0; i < cauchy.size(); ++i) {
    const bool is_free = cauchy[i] > box.lower[i] && cauchy[i] < box.upper[i];
    if (is_free) continue;
    reduced.row(i).setZero();
    reduced.col(i).setZero();
    reduced(i, i) = 1.0;
    slope[i] = 0.0;
  }
  const VectorXd step = -numerics::solve_symmetric(reduced, slope);
  const double share = std::min(1.0, box.reach(cauchy, step));
  return box.clip(cauchy + share * step);
}

/// A point that meets the strong Wolfe conditions, or failing that the lowest one found.
Iterate line_search(BoxedObjective& objective, const Iterate& from, const VectorXd& direction, double step) {
  const double max_step = std::max(1.0, objective.box.reach(from.x, direction));
  const double first_slope = from.gradient.dot(direction);
  Iterate best = from;
  double best_step = 0.0;
  double far_step = kUnbounded;  // the other end of the bracket, once there is one
  for (int trial = 0; trial < kMostTrials; ++trial) {
    const Iterate next = objective.at(from.x + step * direction);
    const bool fell = next.value <= from.value + kSufficientFall * step * first_slope;
    if (!fell || next.value >= best.value) {
      // Retreat to the minimum of the parabola through the best point, its slope, and this one.
      const double promised = best.gradient.dot(direction) * (step - best_step);
      const double share = -0.5 * promised / (next.value - best.value - promised);
      far_step = step;
      step = best_step + std::fmin(std::fmax(share, kLeastRetreat), kMostRetreat) * (step - best_step);
      continue;
    }
    const double slope = next.gradient.dot(direction);
    const double slope_to_far_end = far_step > step ? slope : -slope;
    if (slope_to_far_end >= 0.0) far_step = best_step;
    best = next;
    best_step = step;
    if (std::abs(slope) <= -kFlatEnough * first_slope) break;
    if (far_step != kUnbounded) {
      step = 0.5 * (step + far_step);
    } else if (step >= max_step) {
      break;
    } else {
      step = std::min(kStepGrowth * step, max_step);
    }
  }
  return best;
}

/// The result of one iteration from `at`. It is no lower if the line search fails.
Iterate descend(BoxedObjective& objective, const Iterate& at, const History& history) {
  const MatrixXd hessian = hessian_estimate(history, at.x.size());
  const VectorXd cauchy = cauchy_point(at, hessian, objective.box);
  const VectorXd direction = subspace_minimum(at, hessian, objective.box, cauchy) - at.x;
  // Without a history the model has no scale, so the first trial is at most one unit long.
  const double step = history.empty() ? std::min(1.0, 1.0 / direction.norm()) : 1.0;
  return line_search(objective, at, direction, step);
}

void remember(History& history, const Iterate& from, const Iterate& to, int memory) {
  const VectorXd s = to.x - from.x;
  const VectorXd y = to.gradient - from.gradient;
  if (s.dot(y) > kLeastCurvature * y.squaredNorm()) history.push_back({s, y});
  if (std::ssize(history) > std::max(memory, 1)) history.erase(history.begin());
}

/// The largest component of the gradient that the bounds do not block.
double projected_gradient(const Iterate& at, const Box& box) {
  return (box.clip(at.x - at.gradient) - at.x).lpNorm<Eigen::Infinity>();
}

}  // namespace

Minimum minimize_lbfgsb(const Objective& objective, std::span<const double> start,
                        std::span<const double> lower, std::span<const double> upper,
                        const LbfgsbOptions& options) {
  require(!start.empty() && lower.size() == start.size() && upper.size() == start.size(),
          "the start and both bounds need one value for each parameter");
  require_finite(start, "the start");
  for (std::size_t i = 0; i < start.size(); ++i) {
    require(lower[i] <= upper[i], "a lower bound lies above its upper bound");
  }
  const Index size = std::ssize(start);
  const Box box{VectorXd::Map(lower.data(), size), VectorXd::Map(upper.data(), size)};
  BoxedObjective boxed{objective, box};
  Iterate at = boxed.at(VectorXd::Map(start.data(), size));
  require(std::isfinite(at.value) && at.gradient.allFinite(), "the objective is not finite at the start");

  History history;
  bool converged = false;
  for (int iteration = 0; iteration < options.max_iterations && !converged; ++iteration) {
    converged = projected_gradient(at, box) <= options.gradient_tolerance;
    if (converged) break;
    const Iterate next = descend(boxed, at, history);
    if (!(next.value < at.value)) {
      // The model may have misled, so steepest descent gets one try.
      if (history.empty()) break;
      history.clear();
      continue;
    }
    remember(history, at, next, options.memory);
    converged = at.value - next.value <= options.value_tolerance * std::max(std::abs(at.value), 1.0);
    at = next;
  }
  return {.x = {at.x.data(), at.x.data() + size},
          .value = at.value,
          .evaluations = boxed.evaluations,
          .converged = converged};
}

}  // namespace windtwin::numerics
