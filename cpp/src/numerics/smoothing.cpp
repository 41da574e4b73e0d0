#include "windtwin/numerics/smoothing.hpp"

#include <Eigen/Core>
#include <Eigen/SparseCholesky>
#include <limits>

#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::numerics {

Smoothed smooth(std::span<const double> values, std::span<const double> sigma) {
  using Eigen::Index;
  using Eigen::VectorXd;
  using Sparse = Eigen::SparseMatrix<double>;
  require(values.size() == sigma.size(), "smoothing needs one sigma for each value");
  const Index n = std::ssize(values);
  VectorXd y = VectorXd::Zero(n);
  VectorXd weight = VectorXd::Zero(n);
  std::vector<double> known;
  for (Index i = 0; i < n; ++i) {
    if (std::isinf(sigma[i])) continue;
    require(sigma[i] > 0.0 && std::isfinite(values[i]), "smoothing needs finite values and positive sigmas");
    y[i] = values[i];
    weight[i] = 1.0 / square(sigma[i]);
    known.push_back(weight[i]);
  }
  require(known.size() >= 3, "smoothing needs at least three values");

  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i + 2 < n; ++i) {
    for (int k = 0; k < 3; ++k) entries.emplace_back(i, i + k, k == 1 ? -2.0 : 1.0);
  }
  Sparse difference(n - 2, n);
  difference.setFromTriplets(entries.begin(), entries.end());
  const Sparse roughness = difference.transpose() * difference;
  Eigen::SimplicialLDLT<Sparse> solver;
  const auto fit = [&](double strength) {
    Sparse system = strength * roughness;
    system.diagonal() += weight;
    solver.compute(system);
    return VectorXd(solver.solve(weight.cwiseProduct(y)));
  };

  const double typical = median(known);
  double best = typical;
  double lowest = std::numeric_limits<double>::infinity();
  for (int k = -32; k <= 24; ++k) {
    const double strength = typical * std::pow(10.0, 0.25 * k);
    const VectorXd z = fit(strength);
    const double deviance = weight.dot((y - z).cwiseAbs2()) + strength * (difference * z).squaredNorm() +
                            solver.vectorD().array().log().sum() -
                            static_cast<double>(n - 2) * std::log(strength);
    if (deviance < lowest) {
      lowest = deviance;
      best = strength;
    }
  }
  const VectorXd z = fit(best);
  Smoothed result{{z.begin(), z.end()}, {}};
  for (Index i = 0; i < n; ++i) {
    const VectorXd unit = VectorXd::Unit(n, i);
    result.sigma.push_back(std::sqrt(VectorXd(solver.solve(unit))[i]));
  }
  return result;
}

std::vector<double> non_increasing(std::span<const double> values, std::span<const double> weights) {
  require(values.size() == weights.size(), "a monotonic fit needs one weight for each value");
  struct Pool {
    double mean, weight;
    std::size_t count;
  };
  std::vector<Pool> pools;
  for (std::size_t i = 0; i < values.size(); ++i) {
    require(weights[i] > 0.0, "a monotonic fit needs positive weights");
    Pool pool{values[i], weights[i], 1};
    for (; !pools.empty() && pools.back().mean < pool.mean; pools.pop_back()) {
      const Pool& last = pools.back();
      const double weight = last.weight + pool.weight;
      pool = {(last.mean * last.weight + pool.mean * pool.weight) / weight, weight, last.count + pool.count};
    }
    pools.push_back(pool);
  }
  std::vector<double> result;
  for (const Pool& pool : pools) result.insert(result.end(), pool.count, pool.mean);
  return result;
}

}  // namespace windtwin::numerics
