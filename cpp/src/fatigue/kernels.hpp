#pragma once

// The three loops in which counting spends its time. Buffers need kSlack spare values at their end.

#include <cstddef>

namespace windtwin::fatigue {

inline constexpr std::size_t kSlack = 72;

struct Turns {
  std::size_t count;
  bool rising;
  bool finite;  ///< false if a sample may not be
};

/// Writes each of x[0] … x[n − 1] at which the direction changes; x[n] must exist. A level step counts as
/// falling, so a plateau on a rise gives two equal reversals: a cycle of no range, which does no harm.
Turns find_turns(const double* x, std::size_t n, bool rising, double* out);
Turns find_turns(const float* x, std::size_t n, bool rising, double* out);

/// Takes out every pair of neighbours whose range is below the one before and at most the one after, and
/// writes those ranges. Such pairs never overlap, and rainflow counting closes them whatever else
/// happens. Returns how many there were.
std::size_t sweep_cycles(const double* reversals, std::size_t n, double* kept, double* ranges);

/// Σ (factor · range)ᵐ over the ranges from `gate` up, for a count that is a multiple of kLanes.
inline constexpr std::size_t kLanes = 16;
double sum_powers(const double* ranges, std::size_t n, double gate, double factor, double m);

double largest(const double* values, std::size_t n);

}  // namespace windtwin::fatigue
