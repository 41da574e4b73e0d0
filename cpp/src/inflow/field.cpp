#include "windtwin/inflow/field.hpp"

#include <Eigen/Core>
#include <algorithm>

#include "windtwin/core/error.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::inflow {

std::vector<double> grid_samples(const Samples& samples, const Profile& profile, const Grid& grid,
                                 double step, double width, double duration, int threads) {
  for (const auto column :
       {samples.time, samples.y, samples.z, samples.speed, samples.along_x, samples.along_y}) {
    require(column.size() == samples.time.size(), "each sample needs a time, a place, a speed and a beam");
    require_finite(column, "a lidar sample");
  }
  const std::size_t steps = profile.speed.size();
  for (const auto column : {profile.speed, profile.direction, profile.shear}) {
    require(column.size() == steps, "the profile needs a speed, a direction and a shear at each time");
    require_finite(column, "the profile");
  }
  require_increasing(grid.y, "the grid's y");
  require_increasing(grid.z, "the grid's z");
  require(std::ranges::is_sorted(samples.time) &&
              std::ranges::all_of(samples.z, [](double z) { return z > 0.0; }),
          "the samples must be in order of time, and above the ground");
  require(!grid.y.empty() && !grid.z.empty() && grid.z[0] > 0.0 && grid.hub_height > 0.0 && step > 0.0 &&
              width > 0.0 && duration > 0.0,
          "the grid must be above the ground, and its steps and widths positive");

  const auto y = Eigen::ArrayXd::Map(grid.y.data(), std::ssize(grid.y));
  const auto z = Eigen::ArrayXd::Map(grid.z.data(), std::ssize(grid.z));
  std::vector<double> field(steps * grid.y.size() * grid.z.size());
  parallel_for(steps, threads, [&](std::size_t k) {
    const double now = step * static_cast<double>(k);
    const auto index = [&](double time) {
      return std::ranges::lower_bound(samples.time, time) - samples.time.begin();
    };
    const auto first = index(now - 3.0 * duration);
    const auto count = index(now + 3.0 * duration) - first;
    const auto mean = [&](double height) {
      return profile.speed[k] * std::pow(height / grid.hub_height, profile.shear[k]);
    };
    // The weights are products of one in y and one in z, so their sums are two matrix products.
    Eigen::MatrixXd across(y.size(), count);
    Eigen::MatrixXd up(z.size(), count);
    Eigen::VectorXd departure(count);
    for (Eigen::Index j = 0; j < count; ++j) {
      const auto i = static_cast<std::size_t>(first + j);
      const double projection = samples.along_x[i] + std::tan(profile.direction[k]) * samples.along_y[i];
      departure[j] = samples.speed[i] / std::max(projection, 0.2) - mean(samples.z[i]);
      across.col(j) = (-0.5 * ((y - samples.y[i]) / width).square().min(60.0) -
                       0.5 * square((samples.time[i] - now) / duration))
                          .exp();
      up.col(j) = (-0.5 * ((z - samples.z[i]) / width).square().min(60.0)).exp();
    }
    const Eigen::MatrixXd weight = across * up.transpose();
    const Eigen::MatrixXd sum = across * departure.asDiagonal() * up.transpose();
    const double prior =
        0.002 * weight.maxCoeff() + 0.02;  // the weight at which the departure has faded by half
    auto u = Eigen::ArrayXXd::Map(&field[k * grid.y.size() * grid.z.size()], y.size(), z.size());
    u = (sum.array() / (weight.array() + prior)).rowwise() + z.unaryExpr(mean).transpose().eval();
  });
  return field;
}

}  // namespace windtwin::inflow
