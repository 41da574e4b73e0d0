#pragma once

// The pieces of a sampled controller. Filters are bilinear transforms, and start at rest on a given value.

#include <algorithm>
#include <array>

namespace windtwin::control {

/// (n₂ s² + n₁ s + n₀) / (s² + d₁ s + d₀), in direct form.
class Biquad {
 public:
  /// Passes its input on unchanged.
  Biquad() = default;

  Biquad(const std::array<double, 3>& n, double d1, double d0, double step, double start)
      : inputs_{start, start} {
    set(n, d1, d0, step);
    outputs_.fill(d0 > 0.0 ? start * n[2] / d0 : 0.0);
  }

  /// A corner `frequency` of 0 gives no filter, and a `damping` of 0 one of first order.
  static Biquad low_pass(double frequency, double damping, double step, double start) {
    if (frequency <= 0.0) return {};
    const double squared = frequency * frequency;
    if (damping > 0.0) return {{0.0, 0.0, squared}, 2.0 * damping * frequency, squared, step, start};
    return {{0.0, frequency, squared}, 2.0 * frequency, squared, step, start};  // a pole and a zero cancel
  }

  /// Changes the coefficients n₂, n₁, n₀, d₁ and d₀, and keeps the state.
  void set(const std::array<double, 3>& n, double d1, double d0, double step) {
    const double k = 2.0 / step;
    const double scale = 1.0 / (k * k + d1 * k + d0);
    const double even = n[0] * k * k + n[2];
    forward_ = {(even + n[1] * k) * scale, 2.0 * (n[2] - n[0] * k * k) * scale, (even - n[1] * k) * scale};
    back_ = {2.0 * (d0 - k * k) * scale, (k * k - d1 * k + d0) * scale};
  }

  double operator()(double input) {
    const double past = forward_[1] * inputs_[0] + forward_[2] * inputs_[1];
    const double output = forward_[0] * input + (past - back_[0] * outputs_[0] - back_[1] * outputs_[1]);
    inputs_ = {input, inputs_[0]};
    outputs_ = {output, outputs_[0]};
    return output;
  }

 private:
  std::array<double, 3> forward_{1.0, 0.0, 0.0};
  std::array<double, 2> back_{}, inputs_{}, outputs_{};
};

/// Unlike std::clamp, it is defined where the limits cross: `high` wins.
inline double within(double value, double low, double high) { return std::min(std::max(value, low), high); }

/// `aim`, or as near to it as `largest_change` from `now` reaches.
inline double towards(double now, double aim, double largest_change) {
  return within(aim, now - largest_change, now + largest_change);
}

/// A proportional and integral loop whose integral is held within the output's limits.
struct PiLoop {
  double integral = 0.0;

  /// `change` is the integral gain times the step.
  double operator()(double error, double proportional, double change, double low, double high) {
    integral = within(integral + change * error, low, high);
    return within(proportional * error + integral, low, high);
  }
};

}  // namespace windtwin::control
