#pragma once

#include <span>
#include <vector>

namespace windtwin::numerics {

struct Smoothed {
  std::vector<double> value;
  std::vector<double> sigma;
};

/// Whittaker smoothing of evenly spaced values with standard deviations `sigma`.
///
/// Second differences are penalised, with the strength that maximises the marginal likelihood. An
/// infinite sigma marks a gap, which is bridged. At least three values must have a finite sigma.
Smoothed smooth(std::span<const double> values, std::span<const double> sigma);

/// The non-increasing sequence nearest to `values` under positive `weights` (pooled adjacent violators).
std::vector<double> non_increasing(std::span<const double> values, std::span<const double> weights);

}  // namespace windtwin::numerics
