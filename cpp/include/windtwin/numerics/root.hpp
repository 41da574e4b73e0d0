#pragma once

#include <cmath>

namespace windtwin::numerics {

struct Sample {
  double x;
  double f;
};

/// A root of `function` between two samples of opposite sign, to `tolerance` in x.
///
/// Chandrupatla's method: inverse quadratic steps where the last three samples allow them, else
/// bisection. The bracket only shrinks, so it always ends.
template <class Function>
double bracketed_root(const Function& function, Sample a, Sample b, double tolerance) {
  if (a.f == 0.0) return a.x;
  if (b.f == 0.0) return b.x;
  double t = std::fmin(std::fmax(a.f / (a.f - b.f), 0.001), 0.999);
  for (int iteration = 0; iteration < 200; ++iteration) {
    const double x = a.x + t * (b.x - a.x);
    const Sample latest{x, function(x)};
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
    t = 0.5;
    if (phi * phi < xi && (1.0 - phi) * (1.0 - phi) < 1.0 - xi) {
      t = a.f / (b.f - a.f) * c.f / (b.f - c.f) +
          (c.x - a.x) / (b.x - a.x) * a.f / (c.f - a.f) * b.f / (c.f - b.f);
    }
    t = std::fmin(std::fmax(t, margin), 1.0 - margin);
  }
  return std::abs(a.f) < std::abs(b.f) ? a.x : b.x;
}

}  // namespace windtwin::numerics
