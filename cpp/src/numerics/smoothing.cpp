// Whittaker smoothing. With the weights W = 1 / σ² and the second differences D, the smoothed z
// of n values y solves
//
//   (W + λ DᵀD) z = W y.
//
// The strength λ is the one of a logarithmic grid with the least deviance, which is −2 log of the
// marginal likelihood:
//
//   (y − z)ᵀ W (y − z) + λ |D z|² + log det(W + λ DᵀD) − (n − 2) log λ.
//
// The variances of z are the diagonal of (W + λ DᵀD)⁻¹.

#include "windtwin/numerics/smoothing.hpp"

#include <Eigen/Core>
#include <Eigen/SparseCholesky>
#include <array>

#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::numerics {
namespace {

using Eigen::Index;
using Eigen::VectorXd;

// The strengths that are tried, as powers of ten of the median weight. They run from following every value to
// all but a straight line.
constexpr int kLeastDecade = -8;
constexpr int kMostDecade = 6;
constexpr int kStepsPerDecade = 4;

/// The entry (i, j) of DᵀD for `size` values, where i and j are at most two apart.
double roughness_entry(Index i, Index j, Index size) {
  constexpr std::array<double, 3> kStencil{1.0, -2.0, 1.0};
  const Index first_row = std::max<Index>(std::max(i, j) - 2, 0);
  const Index last_row = std::min(std::min(i, j), size - 3);
  double sum = 0.0;
  for (Index row = first_row; row <= last_row; ++row) sum += kStencil[i - row] * kStencil[j - row];
  return sum;
}

/// The solution at one strength.
class WhittakerFit {
 public:
  WhittakerFit(const VectorXd& values, const VectorXd& weights, double strength)
      : values_(values), weights_(weights), strength_(strength) {
    const Index size = values.size();
    Eigen::SparseMatrix<double> system(size, size);
    for (Index j = 0; j < size; ++j) {
      system.startVec(j);
      for (Index i = std::max<Index>(j - 2, 0); i <= std::min(j + 2, size - 1); ++i) {
        const double penalty = strength * roughness_entry(i, j, size);
        system.insertBack(i, j) = i == j ? penalty + weights[i] : penalty;
      }
    }
    system.finalize();
    solver_.compute(system);
    smoothed_ = solve(weights.cwiseProduct(values));
  }

  [[nodiscard]] double value(Index i) const { return smoothed_[i]; }

  [[nodiscard]] double variance(Index i) const { return solve(VectorXd::Unit(values_.size(), i))[i]; }

  [[nodiscard]] double deviance() const {
    const VectorXd& z = smoothed_;
    VectorXd differences(z.size() - 2);
    for (Index i = 0; i < differences.size(); ++i) differences[i] = z[i] - 2.0 * z[i + 1] + z[i + 2];
    const double misfit = weights_.dot((values_ - z).cwiseAbs2());
    const double penalty = strength_ * differences.squaredNorm();
    const double log_determinant = solver_.vectorD().array().log().sum();
    return misfit + penalty + log_determinant - static_cast<double>(differences.size()) * std::log(strength_);
  }

 private:
  [[nodiscard]] VectorXd solve(const VectorXd& right) const { return solver_.solve(right); }

  const VectorXd& values_;
  const VectorXd& weights_;
  double strength_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> solver_;
  VectorXd smoothed_;
};

double likeliest_strength(const VectorXd& values, const VectorXd& weights, double typical_weight) {
  double best = typical_weight;
  double lowest = HUGE_VAL;
  for (int step = kLeastDecade * kStepsPerDecade; step <= kMostDecade * kStepsPerDecade; ++step) {
    const double strength = typical_weight * std::pow(10.0, static_cast<double>(step) / kStepsPerDecade);
    const double deviance = WhittakerFit(values, weights, strength).deviance();
    if (deviance < lowest) {
      lowest = deviance;
      best = strength;
    }
  }
  return best;
}

/// Neighbouring values that a monotonic fit gives one level.
struct Pool {
  double mean;
  double weight;
  std::size_t count;
};

Pool merged(const Pool& a, const Pool& b) {
  const double weight = a.weight + b.weight;
  return {
      .mean = (a.mean * a.weight + b.mean * b.weight) / weight, .weight = weight, .count = a.count + b.count};
}

}  // namespace

Smoothed smooth(std::span<const double> values, std::span<const double> sigma) {
  require(values.size() == sigma.size(), "smoothing needs one sigma for each value");
  const Index size = std::ssize(values);
  VectorXd known_values = VectorXd::Zero(size);
  VectorXd weights = VectorXd::Zero(size);
  std::vector<double> known_weights;
  for (Index i = 0; i < size; ++i) {
    if (std::isinf(sigma[i])) continue;
    require(sigma[i] > 0.0 && std::isfinite(values[i]), "smoothing needs finite values and positive sigmas");
    known_values[i] = values[i];
    weights[i] = 1.0 / square(sigma[i]);
    known_weights.push_back(weights[i]);
  }
  require(known_weights.size() >= 3, "smoothing needs at least three values");

  const double strength = likeliest_strength(known_values, weights, median(known_weights));
  const WhittakerFit fit(known_values, weights, strength);
  Smoothed result;
  for (Index i = 0; i < size; ++i) {
    result.value.push_back(fit.value(i));
    result.sigma.push_back(std::sqrt(fit.variance(i)));
  }
  return result;
}

std::vector<double> non_increasing(std::span<const double> values, std::span<const double> weights) {
  require(values.size() == weights.size(), "a monotonic fit needs one weight for each value");
  std::vector<Pool> pools;
  for (std::size_t i = 0; i < values.size(); ++i) {
    require(weights[i] > 0.0, "a monotonic fit needs positive weights");
    Pool pool{.mean = values[i], .weight = weights[i], .count = 1};
    while (!pools.empty() && pools.back().mean < pool.mean) {
      pool = merged(pools.back(), pool);
      pools.pop_back();
    }
    pools.push_back(pool);
  }
  std::vector<double> result;
  for (const Pool& pool : pools) result.insert(result.end(), pool.count, pool.mean);
  return result;
}

}  // namespace windtwin::numerics
