// At each time, sample i departs from the profile by dᵢ = (its speed along x) − profile(zᵢ), and the field is
//
//   u(y, z) = profile(z) + Σ wᵢ dᵢ / (Σ wᵢ + w₀),
//   wᵢ = exp(−½ [((y − yᵢ) / width)² + ((z − zᵢ) / width)² + ((t − tᵢ) / duration)²]).
//
// w₀ is the weight at which the departure has faded by half. Each wᵢ is the product of a factor in y and one
// in z, so the two sums over the whole grid are two matrix products.

#include "windtwin/inflow/field.hpp"

#include <Eigen/Core>
#include <algorithm>

#include "numerics/dense.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::inflow {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Eigen::MatrixXd;

constexpr double kTimeWindow = 3.0;        // durations either way: there a weight has fallen to 1 %
constexpr double kFarthestSquared = 60.0;  // widths²: this keeps weights out of the slow denormal numbers
constexpr double kLeastProjection = 0.2;   // or a beam across the wind would magnify its noise

// w₀ is this share of the largest Σ w, plus a floor for times that have few samples. Both
// were chosen by trial.
constexpr double kFadingShare = 0.002;
constexpr double kFadingFloor = 0.02;

void check_samples(const Samples& samples) {
  for (const auto column :
       {samples.time, samples.y, samples.z, samples.speed, samples.along_x, samples.along_y}) {
    require(column.size() == samples.time.size(), "each sample needs a time, a place, a speed and a beam");
    require_finite(column, "a lidar sample");
  }
}

void check_profile(const Profile& profile) {
  for (const auto column : {profile.speed, profile.direction, profile.shear}) {
    require(column.size() == profile.speed.size(),
            "the profile needs a speed, a direction and a shear at each time");
    require_finite(column, "the profile");
  }
}

/// Grids one time step after another.
struct Gridder {
  const Samples& samples;
  const Profile& profile;
  const Grid& grid;
  double step;
  double width;
  double duration;

  /// The profile's u at a height, at step `k`.
  [[nodiscard]] double profile_at(std::size_t k, double height) const {
    return profile.speed[k] * std::pow(height / grid.hub_height, profile.shear[k]);
  }

  /// How far sample `i` lies above the profile of step `k`, m/s.
  [[nodiscard]] double departure(std::size_t k, std::size_t i) const {
    const double projection = samples.along_x[i] + std::tan(profile.direction[k]) * samples.along_y[i];
    return samples.speed[i] / std::max(projection, kLeastProjection) - profile_at(k, samples.z[i]);
  }

  /// The first sample at `time` or later.
  [[nodiscard]] Index first_from(double time) const {
    return std::lower_bound(samples.time.begin(), samples.time.end(), time) - samples.time.begin();
  }

  /// Sets column `j` of `weights` to a Gaussian about `centre` at `places`, times exp(−`decay`).
  void set_gaussian(MatrixXd& weights, Index j, std::span<const double> places, double centre,
                    double decay) const {
    const auto distances = (ArrayXd::Map(places.data(), std::ssize(places)) - centre) / width;
    weights.col(j) = (-0.5 * distances.square().min(kFarthestSquared) - decay).exp();
  }

  /// Writes u at step `k`, by z and then y.
  void fill(std::size_t k, std::span<double> plane) const {
    const double now = step * static_cast<double>(k);
    const Index first = first_from(now - kTimeWindow * duration);
    const Index count = first_from(now + kTimeWindow * duration) - first;
    MatrixXd across(std::ssize(grid.y), count);
    MatrixXd up(std::ssize(grid.z), count);
    Eigen::VectorXd departures(count);
    for (Index j = 0; j < count; ++j) {
      const auto i = static_cast<std::size_t>(first + j);
      const double age = (samples.time[i] - now) / duration;
      departures[j] = departure(k, i);
      set_gaussian(across, j, grid.y, samples.y[i], 0.5 * square(age));
      set_gaussian(up, j, grid.z, samples.z[i], 0.0);
    }
    const MatrixXd sums = numerics::times_transposed(across * departures.asDiagonal(), up);
    const MatrixXd weights = numerics::times_transposed(across, up);
    const double fading = kFadingShare * weights.maxCoeff() + kFadingFloor;
    for (Index row = 0; row < up.rows(); ++row) {
      const double mean = profile_at(k, grid.z[row]);
      for (Index column = 0; column < across.rows(); ++column) {
        plane[row * across.rows() + column] = sums(column, row) / (weights(column, row) + fading) + mean;
      }
    }
  }
};

}  // namespace

std::vector<double> grid_samples(const Samples& samples, const Profile& profile, const Grid& grid,
                                 double step, double width, double duration, int threads) {
  check_samples(samples);
  check_profile(profile);
  require_increasing(grid.y, "the grid's y");
  require_increasing(grid.z, "the grid's z");
  const bool in_order = std::is_sorted(samples.time.begin(), samples.time.end());
  const bool aloft = std::all_of(samples.z.begin(), samples.z.end(), [](double z) { return z > 0.0; });
  require(in_order && aloft, "the samples must be in order of time, and above the ground");
  const bool grid_aloft = !grid.y.empty() && !grid.z.empty() && grid.z[0] > 0.0 && grid.hub_height > 0.0;
  require(grid_aloft && step > 0.0 && width > 0.0 && duration > 0.0,
          "the grid must be above the ground, and its steps and widths positive");

  const Gridder gridder{samples, profile, grid, step, width, duration};
  const std::size_t steps = profile.speed.size();
  const std::size_t plane_size = grid.y.size() * grid.z.size();
  std::vector<double> field(steps * plane_size);
  parallel_for(steps, threads,
               [&](std::size_t k) { gridder.fill(k, std::span(field).subspan(k * plane_size, plane_size)); });
  return field;
}

}  // namespace windtwin::inflow
