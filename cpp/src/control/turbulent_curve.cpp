// The mean of each quantity y of the steady curve over a normal distribution of wind:
//   ȳ(V) = ∫ y(V · (1 + I z)) · φ(z) dz,
// for the mean wind V, the turbulence intensity I and the standard normal density φ. The steady curve is
// found once, on a grid of winds, and is linear between them. So each mean is a weighted sum of its points.

#include <algorithm>

#include "windtwin/control/steady.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/core/parallel.hpp"

namespace windtwin::control {
namespace {

constexpr double kGustReach = 4.0;  // standard deviations each way; under 1e-4 of the time lies beyond
constexpr int kGustSamples = 201;   // over that range

// The grid of winds, in m/s. It is fine where the curves have their corners, and coarse well above rated.
constexpr double kFineWindStep = 0.125;
constexpr double kCoarseWindStep = 0.5;
constexpr double kCoarseFrom = 16.0;
constexpr double kLowestGridEnd = 1.0;
constexpr double kHighestGridEnd = 60.0;  // stronger gusts count as this one

std::vector<double> wind_grid(std::span<const double> winds, std::span<const double> intensities) {
  double end = kLowestGridEnd;
  for (std::size_t i = 0; i < winds.size(); ++i) {
    const double strongest_gust = winds[i] * (1.0 + kGustReach * intensities[i]);
    end = std::max(end, std::min(strongest_gust, kHighestGridEnd));
  }
  std::vector<double> grid{kFineWindStep};
  while (grid.back() < end) {
    const double step = grid.back() < kCoarseFrom ? kFineWindStep : kCoarseWindStep;
    grid.push_back(grid.back() + step);
  }
  return grid;
}

/// The share of the time that each of the grid's winds stands for.
std::vector<double> gust_weights(const std::vector<double>& grid, double mean, double intensity) {
  std::vector<double> weights(grid.size(), 0.0);
  double total = 0.0;
  for (int k = 0; k < kGustSamples; ++k) {
    const double z = kGustReach * (2.0 * k / (kGustSamples - 1) - 1.0);
    const double weight = std::exp(-0.5 * z * z);
    const double wind = std::clamp(mean * (1.0 + z * intensity), grid.front(), grid.back());
    const auto above = std::upper_bound(grid.begin() + 1, grid.end() - 1, wind) - grid.begin();
    const double share = (wind - grid[above - 1]) / (grid[above] - grid[above - 1]);
    weights[above - 1] += weight * (1.0 - share);
    weights[above] += weight * share;
    total += weight;
  }
  for (double& weight : weights) weight /= total;
  return weights;
}

/// `rows` holds each steady point's fields, in the order of `for_each_field`.
OperatingPoint weighted_mean(const std::vector<std::vector<double>>& rows,
                             const std::vector<double>& weights) {
  OperatingPoint mean;
  std::size_t field = 0;
  for_each_field(mean, [&](const char*, double& value) {
    for (std::size_t k = 0; k < rows.size(); ++k) value += weights[k] * rows[k][field];
    ++field;
  });
  return mean;
}

}  // namespace

std::vector<OperatingPoint> turbulent_curve(const aero::Rotor& rotor, const aero::Air& air,
                                            const Controller& controller, std::span<const double> winds,
                                            std::span<const double> intensities, int threads) {
  require(winds.size() == intensities.size(), "each wind needs a turbulence intensity");
  for (std::size_t i = 0; i < winds.size(); ++i) {
    require(winds[i] > 0.0 && intensities[i] >= 0.0 && intensities[i] <= 1.0,
            "winds must be positive, and turbulence intensities within [0, 1]");
  }
  const std::vector<double> grid = wind_grid(winds, intensities);
  const std::vector<OperatingPoint> steady = steady_curve(rotor, air, controller, grid, threads);
  std::vector<std::vector<double>> rows(steady.size());
  for (std::size_t k = 0; k < steady.size(); ++k) {
    for_each_field(steady[k], [&](const char*, double value) { rows[k].push_back(value); });
  }

  std::vector<OperatingPoint> means(winds.size());
  parallel_for(winds.size(), threads, [&](std::size_t i) {
    means[i] = weighted_mean(rows, gust_weights(grid, winds[i], intensities[i]));
    means[i].wind = winds[i];
  });
  return means;
}

}  // namespace windtwin::control
