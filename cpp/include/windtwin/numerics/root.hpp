#pragma once

#include <cmath>

namespace windtwin::numerics {

/// A point of a function.
struct Sample {
  double x;  ///< the argument
  double f;  ///< the function's value there
};

/// Finds a root between two samples of opposite sign, by Chandrupatla's method.
///
/// It takes inverse quadratic steps where the last three samples allow them, and else bisects. The bracket
/// only shrinks, so the search always ends.
///
/// @param function Takes and returns a double. It need not be smooth.
/// @param a One end of the bracket.
/// @param b The other end, whose `f` has the other sign or is zero.
/// @param tolerance The width of the bracket at which the search ends, in the unit of x.
/// @return The end of the last bracket at which the function is nearer to zero.
template <class Function>
double bracketed_root(const Function& function, Sample a, Sample b, double tolerance) {
  constexpr int kMostSteps = 200;  // far more than bisection needs to exhaust a double
  if (a.f == 0.0) return a.x;
  if (b.f == 0.0) return b.x;

  // Each step goes the share t of the way from a to b. The first is the secant's, kept off the ends.
  double t = std::fmin(std::fmax(a.f / (a.f - b.f), 0.001), 0.999);
  for (int step = 0; step < kMostSteps; ++step) {
    const double x = a.x + t * (b.x - a.x);
    const Sample latest{x, function(x)};
    // The latest sample becomes a, the root stays between a and b, and c is the sample that drops out.
    Sample c = a;
    if ((latest.f > 0.0) != (a.f > 0.0)) {
      c = b;
      b = a;
    }
    a = latest;
    const double margin = 0.5 * tolerance / std::abs(b.x - a.x);
    if (a.f == 0.0 || margin >= 0.5) break;

    const double xi = (a.x - b.x) / (c.x - b.x);
    const double phi = (a.f - b.f) / (c.f - b.f);
    const bool parabola_is_monotonic = phi * phi < xi && (1.0 - phi) * (1.0 - phi) < 1.0 - xi;
    t = 0.5;
    if (parabola_is_monotonic) {
      const double from_b = a.f / (b.f - a.f) * c.f / (b.f - c.f);
      const double from_c = (c.x - a.x) / (b.x - a.x) * a.f / (c.f - a.f) * b.f / (c.f - b.f);
      t = from_b + from_c;
    }
    t = std::fmin(std::fmax(t, margin), 1.0 - margin);
  }
  return std::abs(a.f) < std::abs(b.f) ? a.x : b.x;
}

}  // namespace windtwin::numerics
