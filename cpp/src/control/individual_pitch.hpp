#pragma once

// Individual pitch control in the fixed frame (Bossanyi, 2003). For the harmonic n, Coleman's transform turns
// the root moments M of the blades at the azimuths ψ into a tilt and a yaw moment,
//   ⅔ Σ M cos nψ   and   ⅔ Σ M sin nψ.
// A PI loop drives each to zero, and the inverse transform gives each blade its pitch.

#include <array>
#include <cmath>

#include "control/filters.hpp"
#include "windtwin/control/regulator.hpp"

namespace windtwin::control {

inline constexpr std::size_t kPitchedBlades = 3;
using ByBlade = std::array<double, kPitchedBlades>;

class IndividualPitch {
 public:
  /// `gains` must outlive it.
  explicit IndividualPitch(const Gains& gains) : gains_(gains) {}

  void start(double step) {
    demand_filters_.fill(Biquad::low_pass(gains_.cyclic_filter, kFirstOrder, step, /*start=*/0.0));
  }

  /// Each blade's pitch from the collective. `speed` is the filtered one, `excess_wind` is how far the wind
  /// is above that at which this control begins, and `collective` limits how far a blade can pitch back.
  ByBlade update(const Readings& now, double speed, double excess_wind, double collective) {
    const double ramp = within(excess_wind / gains_.cyclic_ramp, 0.0, 1.0);
    const double share = ramp * ramp * (3.0 - 2.0 * ramp);  // a smooth step
    const double limit = within(collective - gains_.lowest_pitch, 0.0, gains_.cyclic_limit);
    const ByBlade moments = filtered_moments(now, speed);
    ByBlade pitch{};
    for (std::size_t harmonic = 1; harmonic <= gains_.cyclic.size(); ++harmonic) {
      add_harmonic(harmonic, now, moments, share, limit, pitch);
    }
    for (std::size_t b = 0; b < kPitchedBlades; ++b) pitch[b] = demand_filters_[b](pitch[b]);
    return pitch;
  }

 private:
  static constexpr double kBandWidth = 1.0 / 0.7;  // of the moments' band-pass filter, over the rotor's speed

  /// The cosines and sines of an angle and of those a third and two thirds of a turn further.
  struct Thirds {
    explicit Thirds(double angle) {
      constexpr double kHalfRootThree = 0.8660254037844386;
      const double c = std::cos(angle);
      const double s = std::sin(angle);
      cos = {c, -0.5 * c - kHalfRootThree * s, -0.5 * c + kHalfRootThree * s};
      sin = {s, -0.5 * s + kHalfRootThree * c, -0.5 * s - kHalfRootThree * c};
    }
    ByBlade cos{};
    ByBlade sin{};
  };

  /// Only what the blades feel about once a revolution is worth pitching for.
  ByBlade filtered_moments(const Readings& now, double speed) {
    const double band = kBandWidth * std::max(speed, 0.0);
    const Transfer band_pass{.n1 = band, .d1 = band, .d0 = square(speed)};
    ByBlade moments{};
    for (std::size_t b = 0; b < kPitchedBlades; ++b) {
      moment_filters_[b].set(band_pass, now.step);
      moments[b] = moment_filters_[b](now.root_moment[b]);
    }
    return moments;
  }

  void add_harmonic(std::size_t harmonic, const Readings& now, const ByBlade& moments, double share,
                    double limit, ByBlade& pitch) {
    const CyclicGains& stated = gains_.cyclic[harmonic - 1];
    if (stated.integral == 0.0 && stated.proportional == 0.0) return;
    const auto order = static_cast<double>(harmonic);
    const Thirds measured(order * now.azimuth);
    const Thirds applied = stated.phase == 0.0 ? measured : Thirds(order * (now.azimuth + stated.phase));
    // Blade b is b thirds of a turn ahead, and so n · b thirds in the harmonic n.
    const auto third = [&](std::size_t b) { return harmonic * b % kPitchedBlades; };

    double tilt_moment = 0.0;
    double yaw_moment = 0.0;
    for (std::size_t b = 0; b < kPitchedBlades; ++b) {
      tilt_moment += 2.0 / 3.0 * measured.cos[third(b)] * moments[b];
      yaw_moment += 2.0 / 3.0 * measured.sin[third(b)] * moments[b];
    }
    const PiGains gains{.proportional = share * stated.proportional,
                        .per_step = share * stated.integral * now.step};
    const double tilt = tilt_loops_[harmonic - 1](tilt_moment, gains, -limit, limit);
    const double yaw = yaw_loops_[harmonic - 1](yaw_moment, gains, -limit, limit);
    for (std::size_t b = 0; b < kPitchedBlades; ++b) {
      pitch[b] += applied.cos[third(b)] * tilt + applied.sin[third(b)] * yaw;
    }
  }

  const Gains& gains_;
  std::array<Biquad, kPitchedBlades> moment_filters_;
  std::array<Biquad, kPitchedBlades> demand_filters_;
  std::array<PiLoop, 2> tilt_loops_;  // by harmonic
  std::array<PiLoop, 2> yaw_loops_;
};

}  // namespace windtwin::control
