#pragma once

// The pieces of a sampled controller. Filters are bilinear transforms, s = (2 / step) · (z − 1) / (z + 1),
// and start at rest on a given value.

#include <algorithm>
#include <array>

namespace windtwin::control {

inline constexpr double kFirstOrder = 0.0;  ///< as a low-pass filter's damping

/// The transfer function (n₂ s² + n₁ s + n₀) / (s² + d₁ s + d₀).
struct Transfer {
  double n2 = 0.0;
  double n1 = 0.0;
  double n0 = 0.0;
  double d1 = 0.0;
  double d0 = 0.0;
};

/// A filter of second order, in direct form.
class Biquad {
 public:
  /// Passes its input on unchanged.
  Biquad() = default;

  Biquad(const Transfer& transfer, double step, double start) : inputs_{start, start} {
    set(transfer, step);
    outputs_.fill(transfer.d0 > 0.0 ? start * transfer.n0 / transfer.d0 : 0.0);
  }

  /// A corner `frequency` of 0 gives no filter, and a `damping` of 0 one of first order.
  static Biquad low_pass(double frequency, double damping, double step, double start) {
    if (frequency <= 0.0) return {};
    const double squared = frequency * frequency;
    if (damping > 0.0) return {{.n0 = squared, .d1 = 2.0 * damping * frequency, .d0 = squared}, step, start};
    // A zero cancels one of two equal poles.
    return {{.n1 = frequency, .n0 = squared, .d1 = 2.0 * frequency, .d0 = squared}, step, start};
  }

  /// Changes the coefficients, and keeps the state.
  void set(const Transfer& transfer, double step) {
    const auto [n2, n1, n0, d1, d0] = transfer;
    const double k = 2.0 / step;
    const double scale = 1.0 / (k * k + d1 * k + d0);
    const double even = n2 * k * k + n0;
    forward_[0] = (even + n1 * k) * scale;
    forward_[1] = 2.0 * (n0 - n2 * k * k) * scale;
    forward_[2] = (even - n1 * k) * scale;
    back_[0] = 2.0 * (d0 - k * k) * scale;
    back_[1] = (k * k - d1 * k + d0) * scale;
  }

  /// Takes the next sample, and returns the next output.
  double operator()(double input) {
    const double past = forward_[1] * inputs_[0] + forward_[2] * inputs_[1];
    const double output = forward_[0] * input + (past - back_[0] * outputs_[0] - back_[1] * outputs_[1]);
    inputs_ = {input, inputs_[0]};
    outputs_ = {output, outputs_[0]};
    return output;
  }

 private:
  std::array<double, 3> forward_{1.0, 0.0, 0.0};  // the weights of this input and the last two
  std::array<double, 2> back_{};                  // those of the last two outputs
  std::array<double, 2> inputs_{};                // the latest first
  std::array<double, 2> outputs_{};
};

/// Unlike std::clamp, it is defined where the limits cross: `high` wins.
inline double within(double value, double low, double high) { return std::min(std::max(value, low), high); }

/// `aim`, or as near to it as `largest_change` from `now` reaches.
inline double towards(double now, double aim, double largest_change) {
  return within(aim, now - largest_change, now + largest_change);
}

struct PiGains {
  double proportional;
  double per_step;  ///< the integral gain times the step
};

/// A proportional and integral loop. Its integral is held within the output's limits, so it cannot wind up.
struct PiLoop {
  double integral = 0.0;

  double operator()(double error, const PiGains& gains, double low, double high) {
    integral = within(integral + gains.per_step * error, low, high);
    return within(gains.proportional * error + integral, low, high);
  }
};

}  // namespace windtwin::control
