#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "windtwin/core/error.hpp"

namespace windtwin::numerics {

/// The order statistic nearest to fraction `q` in [0, 1]. Reorders `values`.
template <class T>
double quantile(std::vector<T>& values, double q) {
  require(!values.empty(), "a quantile needs at least one value");
  const auto nth = values.begin() + std::lround(q * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

template <class T>
double median(std::vector<T> values) {
  return quantile(values, 0.5);
}

/// The standard deviation of Gaussian residuals about zero, from their median size.
template <class T>
double robust_scale(std::vector<T> residuals) {
  for (auto& r : residuals) r = std::abs(r);
  return 1.4826 * quantile(residuals, 0.5);
}

/// The weight of a residual under Cauchy's loss, at 95 % efficiency for noise of deviation `scale`.
inline double cauchy_weight(double residual, double scale) {
  const double ratio = residual / (2.385 * scale);
  return 1.0 / (1.0 + ratio * ratio);
}

/// Linear interpolation in increasing, non-empty `x`; the end values hold outside it.
inline double interpolate(std::span<const double> x, std::span<const double> y, double at) {
  if (!(at > x.front())) return y.front();
  if (at >= x.back()) return y.back();
  const auto i = static_cast<std::size_t>(std::upper_bound(x.begin(), x.end(), at) - x.begin());
  return y[i - 1] + (y[i] - y[i - 1]) * (at - x[i - 1]) / (x[i] - x[i - 1]);
}

}  // namespace windtwin::numerics
