#pragma once

#include <span>
#include <vector>

namespace windtwin::numerics {

/// A smoothed sequence, in the unit of the values that it was made from.
struct Smoothed {
  std::vector<double> value;  ///< at each place, gaps included
  std::vector<double> sigma;  ///< the standard deviation of each
};

/// Smooths by Whittaker's method: second differences are penalised, with the strength that maximises the
/// marginal likelihood.
///
/// @param values Evenly spaced.
/// @param sigma The standard deviation of each value. An infinite one marks a gap, which is bridged.
/// @return The smoothed values and their standard deviations.
/// @throws InputError If the sizes differ, a sigma is not positive, a value outside the gaps is not finite,
///     or there are fewer than three such values.
Smoothed smooth(std::span<const double> values, std::span<const double> sigma);

/// Fits a sequence that never rises, by pooling adjacent violators.
///
/// @param values The sequence to approach.
/// @param weights One for each value, positive.
/// @return The non-increasing sequence with the least weighted sum of squares from `values`.
/// @throws InputError If the sizes differ, or a weight is not positive.
std::vector<double> non_increasing(std::span<const double> values, std::span<const double> weights);

}  // namespace windtwin::numerics
