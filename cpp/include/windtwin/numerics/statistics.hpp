#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "windtwin/core/error.hpp"

namespace windtwin::numerics {

/// Selects a quantile, without interpolating.
///
/// @param values They are reordered.
/// @param q From 0 for the least value to 1 for the greatest.
/// @return The order statistic nearest to `q`.
/// @throws InputError If there are no values.
template <class T>
double quantile(std::vector<T>& values, double q) {
  require(!values.empty(), "a quantile needs at least one value");
  const auto nth = values.begin() + std::lround(q * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

/// @param values In any order.
/// @return The middle value; of an even number, the upper of the two.
/// @throws InputError If there are no values.
template <class T>
double median(std::vector<T> values) {
  return quantile(values, 0.5);
}

/// Estimates the scatter of residuals from their median size, so that stray ones do not count.
///
/// @param residuals About zero.
/// @return Their standard deviation, if most are Gaussian.
/// @throws InputError If there are none.
template <class T>
double robust_scale(std::vector<T> residuals) {
  constexpr double kSigmaPerMedian = 1.4826;  // 1 / Φ⁻¹(¾)
  for (T& residual : residuals) residual = std::abs(residual);
  return kSigmaPerMedian * quantile(residuals, 0.5);
}

/// Weighs a residual under Cauchy's loss.
///
/// @param residual In any unit.
/// @param scale The standard deviation of the noise, in the same unit.
/// @return A weight that falls from 1 towards 0.
inline double cauchy_weight(double residual, double scale) {
  constexpr double kWidth = 2.385;  // standard deviations: this keeps 95 % efficiency on Gaussian noise
  const double ratio = residual / (kWidth * scale);
  return 1.0 / (1.0 + ratio * ratio);
}

/// Interpolates linearly in a table.
///
/// @param x Increasing, and not empty.
/// @param y One value for each x.
/// @param at Where to read the table.
/// @return The value there. Outside the table its end values hold.
inline double interpolate(std::span<const double> x, std::span<const double> y, double at) {
  if (!(at > x.front())) return y.front();
  if (at >= x.back()) return y.back();
  const auto i = static_cast<std::size_t>(std::upper_bound(x.begin(), x.end(), at) - x.begin());
  return y[i - 1] + (y[i] - y[i - 1]) * (at - x[i - 1]) / (x[i] - x[i - 1]);
}

}  // namespace windtwin::numerics
