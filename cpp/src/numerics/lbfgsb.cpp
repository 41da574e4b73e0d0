#include "windtwin/numerics/lbfgsb.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <deque>
#include <limits>

#include "numerics/dense.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::numerics {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Iterate {
  VectorXd x, gradient;
  double value = 0.0;
};

struct Box {
  VectorXd lower, upper;

  [[nodiscard]] VectorXd clip(const VectorXd& x) const { return x.cwiseMax(lower).cwiseMin(upper); }

  /// The step along `direction` at which component `i` meets its bound.
  [[nodiscard]] double reach(const VectorXd& x, const VectorXd& direction, Index i) const {
    if (direction[i] == 0.0) return kInfinity;
    return ((direction[i] > 0.0 ? upper[i] : lower[i]) - x[i]) / direction[i];
  }

  [[nodiscard]] double reach(const VectorXd& x, const VectorXd& direction) const {
    double step = kInfinity;
    for (Index i = 0; i < x.size(); ++i) step = std::min(step, reach(x, direction, i));
    return step;
  }
};

using History = std::deque<std::pair<VectorXd, VectorXd>>;  // steps, and the gradient's change over each

MatrixXd hessian_estimate(const History& history, Index n) {
  MatrixXd b = MatrixXd::Identity(n, n);
  if (!history.empty())
    b *= history.back().second.squaredNorm() / history.back().second.dot(history.back().first);
  for (const auto& [s, y] : history) {
    const VectorXd bs = b * s;
    b += y * y.transpose() / y.dot(s) - bs * bs.transpose() / s.dot(bs);
  }
  return b;
}

/// The first minimum of the quadratic model along the projected path of steepest descent.
VectorXd cauchy_point(const Iterate& at, const MatrixXd& b, const Box& box) {
  VectorXd x = at.x;
  VectorXd direction = -at.gradient;
  while (!direction.isZero(0.0)) {
    Index first = 0;
    for (Index i = 1; i < x.size(); ++i) {
      if (box.reach(x, direction, i) < box.reach(x, direction, first)) first = i;
    }
    const double limit = box.reach(x, direction, first);
    const double best = -direction.dot(at.gradient + b * (x - at.x)) / direction.dot(b * direction);
    if (limit > 0.0 && !(best >= limit)) return best > 0.0 ? VectorXd(x + best * direction) : x;
    x += limit * direction;
    x[first] = direction[first] > 0.0 ? box.upper[first] : box.lower[first];
    direction[first] = 0.0;
  }
  return x;
}

/// Minimises the model over the variables left free at the Cauchy point, stopping at the box.
VectorXd subspace_minimum(const Iterate& at, const MatrixXd& b, const Box& box, const VectorXd& cauchy) {
  MatrixXd reduced = b;
  VectorXd slope = at.gradient + b * (cauchy - at.x);
  for (Index i = 0; i < cauchy.size(); ++i) {
    if (cauchy[i] > box.lower[i] && cauchy[i] < box.upper[i]) continue;
    reduced.row(i).setZero();
    reduced.col(i).setZero();
    reduced(i, i) = 1.0;
    slope[i] = 0.0;
  }
  const VectorXd step = -numerics::solve_symmetric(reduced, slope);
  return box.clip(cauchy + std::min(1.0, box.reach(cauchy, step)) * step);
}

/// A point that meets the strong Wolfe conditions, or failing that the lowest one found.
template <class Evaluate>
Iterate line_search(const Evaluate& evaluate, const Iterate& from, const VectorXd& direction, double step,
                    double max_step) {
  const double slope = from.gradient.dot(direction);
  Iterate best = from;
  double best_step = 0.0;
  double other = kInfinity;  // the far end of the bracket, once there is one
  for (int trial = 0; trial < 25; ++trial) {
    const Iterate next = evaluate(from.x + step * direction);
    const double next_slope = next.gradient.dot(direction);
    if (!(next.value <= from.value + 1e-4 * step * slope) || next.value >= best.value) {
      other = step;
      const double fall = best.gradient.dot(direction) * (step - best_step);
      const double parabola = -0.5 * fall / (next.value - best.value - fall);
      step = best_step + std::fmin(std::fmax(parabola, 0.1), 0.5) * (step - best_step);
      continue;
    }
    if (next_slope * (other > step ? 1.0 : -1.0) >= 0.0) other = best_step;
    best = next;
    best_step = step;
    if (std::abs(next_slope) <= -0.9 * slope || (other == kInfinity && step >= max_step)) break;
    step = other == kInfinity ? std::min(4.0 * step, max_step) : 0.5 * (step + other);
  }
  return best;
}

}  // namespace

Minimum minimize_lbfgsb(const Objective& objective, std::span<const double> start,
                        std::span<const double> lower, std::span<const double> upper,
                        const LbfgsbOptions& options) {
  require(!start.empty() && lower.size() == start.size() && upper.size() == start.size(),
          "the start and both bounds need one value for each parameter");
  require_finite(start, "the start");
  const auto n = static_cast<Index>(start.size());
  const Box box{VectorXd::Map(lower.data(), n), VectorXd::Map(upper.data(), n)};
  require((box.lower.array() <= box.upper.array()).all(), "a lower bound lies above its upper bound");

  Minimum result;
  const auto evaluate = [&](const VectorXd& x) {
    Iterate point{box.clip(x), VectorXd::Zero(n)};
    point.value = objective({point.x.data(), start.size()}, {point.gradient.data(), start.size()});
    ++result.evaluations;
    return point;
  };
  Iterate at = evaluate(VectorXd::Map(start.data(), n));
  require(std::isfinite(at.value) && at.gradient.allFinite(), "the objective is not finite at the start");

  History history;
  for (int iteration = 0; iteration < options.max_iterations && !result.converged; ++iteration) {
    if ((box.clip(at.x - at.gradient) - at.x).lpNorm<Eigen::Infinity>() <= options.gradient_tolerance) {
      result.converged = true;
      break;
    }
    const MatrixXd b = hessian_estimate(history, n);
    const VectorXd direction = subspace_minimum(at, b, box, cauchy_point(at, b, box)) - at.x;
    const double step = history.empty() ? std::min(1.0, 1.0 / direction.norm()) : 1.0;
    const Iterate next =
        line_search(evaluate, at, direction, step, std::max(1.0, box.reach(at.x, direction)));
    if (!(next.value < at.value)) {
      if (history.empty()) break;
      history.clear();
      continue;
    }
    const VectorXd s = next.x - at.x;
    const VectorXd y = next.gradient - at.gradient;
    if (s.dot(y) > 1e-14 * y.squaredNorm()) history.emplace_back(s, y);
    if (std::ssize(history) > std::max(options.memory, 1)) history.pop_front();
    result.converged = at.value - next.value <= options.value_tolerance * std::max(std::abs(at.value), 1.0);
    at = next;
  }
  result.x.assign(at.x.begin(), at.x.end());
  result.value = at.value;
  return result;
}

}  // namespace windtwin::numerics
