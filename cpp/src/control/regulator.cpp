// A variable-speed, pitch-to-feather controller of the common kind, as Abbas et al. (2022) describe it: a
// torque loop, a gain-scheduled pitch loop, a smoother between their set points, a least pitch by estimated
// wind, and individual pitch control in the fixed frame (Bossanyi, 2003).

#include "windtwin/control/regulator.hpp"

#include <optional>

#include "control/filters.hpp"
#include "control/wind_estimator.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::control {
namespace {

using numerics::interpolate;

constexpr double kSmootherPitch = 30.0 * kDegree;  // the pitch for which Gains::smoother_pitch is given
constexpr double kRegionThree = 1.0 * kDegree;     // above the least pitch, where K · speed² ends
constexpr double kFilterDamping = 0.7;
constexpr double kScheduleCorner = 0.25;  // of the speed filter's corner, for the pitch that picks the gains
constexpr double kBandWidth = 1.0 / 0.7;  // of the root moments' band-pass filter, over the rotor's speed

void check(const Controller& controller, const Gains& gains, double power_share) {
  require(controller.rated_power > 0.0 && controller.max_speed > 0.0 && controller.efficiency > 0.0 &&
              !controller.pitch.empty() && controller.pitch.size() == controller.pitch_wind.size(),
          "the controller needs a rated power, a top speed, an efficiency and a least pitch");
  require(power_share > 0.0 && power_share <= 1.0, "a derated power must be positive, and at most rated");
  require(!gains.schedule.empty() && gains.pitch_proportional.size() == gains.schedule.size() &&
              gains.pitch_integral.size() == gains.schedule.size(),
          "the gain schedule needs both gains at each of its pitches");
  require_increasing(gains.schedule, "the gain schedule's pitch");
  require(gains.speed_filter > 0.0 && gains.max_pitch_rate > 0.0 && gains.max_torque_rate > 0.0,
          "the speed filter's corner and the rate limits must be positive");
  const bool by_wind = gains.torque_law == TorqueLaw::kEstimatedWind;
  require(by_wind ? controller.tip_speed_ratio > 0.0 && gains.estimator.radius > 0.0
                  : controller.torque_gain > 0.0,
          "the torque law needs its tip-speed ratio and radius, or its torque gain");
  const RotorTable& table = gains.estimator.table;
  if (table.power.empty()) return;
  require(table.pitch.size() > 1 && table.tip_speed_ratio.size() > 1 &&
              table.power.size() == table.pitch.size() * table.tip_speed_ratio.size(),
          "the wind estimator's table needs a power coefficient for each tip-speed ratio and pitch");
  require_increasing(table.pitch, "the table's pitch");
  require_increasing(table.tip_speed_ratio, "the table's tip-speed ratio");
  require_finite(table.power, "the table's power coefficient");
  require(gains.estimator.inertia > 0.0 && gains.estimator.radius > 0.0,
          "the wind estimator needs an inertia and a radius");
}

double mean_of(const std::array<double, 3>& values) { return (values[0] + values[1] + values[2]) / 3.0; }

/// The cosines and sines of an angle and of those a third and two thirds of a turn further.
struct Thirds {
  explicit Thirds(double angle) {
    constexpr double kHalfRootThree = 0.8660254037844386;
    const double c = std::cos(angle);
    const double s = std::sin(angle);
    cos = {c, -0.5 * c - kHalfRootThree * s, -0.5 * c + kHalfRootThree * s};
    sin = {s, -0.5 * s + kHalfRootThree * c, -0.5 * s - kHalfRootThree * c};
  }
  std::array<double, 3> cos{}, sin{};
};

class BuiltIn final : public Regulator {
 public:
  BuiltIn(Controller controller, Gains gains, double power_share)
      : law_(std::move(controller)),
        gains_(std::move(gains)),
        full_torque_(law_.rated_power / (law_.efficiency * law_.max_speed)),
        rated_torque_(power_share * full_torque_) {}

  Demands update(const Readings& now) override {
    if (!estimator_) {
      start(now);
      estimator_.emplace(gains_.estimator, now.generator_speed, now.hub_wind);
    }
    speed_ = speed_filter_(now.generator_speed);
    const double unnotched = speed_;
    for (Biquad& notch : notches_) speed_ = notch(speed_);
    const double pitch = mean_of(now.pitch);
    wind_ = estimator_->update(unnotched, pitch, torque_filter_(torque_), now.hub_wind, now.step);
    least_pitch_ = interpolate(law_.pitch_wind, law_.pitch, wind_filter_(wind_));

    const double lacking = 1.0 - now.torque * now.generator_speed / (rated_torque_ * law_.max_speed);
    const double pitched = (pitch - least_pitch_) / kSmootherPitch;
    const double shift =
        law_.max_speed * smoother_(gains_.smoother_pitch * pitched - gains_.smoother_power * lacking);

    const double aim = torque_demand(now, std::max(shift, 0.0));
    torque_ = towards(torque_, aim, gains_.max_torque_rate * full_torque_ * now.step);
    return {pitch_demands(now, std::min(shift, 0.0)), torque_};
  }

 private:
  void start(const Readings& now) {
    const double step = now.step;
    const double speed = now.generator_speed;
    collective_ = mean_of(now.pitch);
    torque_ = std::min(now.torque, rated_torque_);
    speed_filter_ = Biquad::low_pass(gains_.speed_filter, gains_.speed_filter_damping, step, speed);
    for (const Notch& notch : gains_.notches) {
      const double w = notch.frequency;
      const std::array<double, 3> numerator{1.0, 2.0 * notch.numerator_damping * w, w * w};
      notches_.emplace_back(numerator, 2.0 * notch.denominator_damping * w, w * w, step, speed);
    }
    torque_filter_ = Biquad::low_pass(gains_.speed_filter, kFilterDamping, step, torque_);
    wind_filter_ = Biquad::low_pass(gains_.wind_filter, 0.0, step, now.hub_wind);
    smoother_ = Biquad::low_pass(gains_.smoother_filter, 0.0, step, 0.0);
    reference_filter_ = Biquad::low_pass(gains_.reference_filter, 0.0, step, speed);
    schedule_filter_ =
        Biquad::low_pass(kScheduleCorner * gains_.speed_filter, kFilterDamping, step, collective_);
    for (std::size_t b = 0; b < 3; ++b) {
      demanded_[b] = now.pitch[b];
      actuators_[b] = Biquad::low_pass(gains_.actuator, gains_.actuator_damping, step, now.pitch[b]);
      cyclic_filters_[b] = Biquad::low_pass(gains_.cyclic_filter, 0.0, step, 0.0);
    }
    pitch_loop_.integral = collective_;
    upper_loop_.integral = torque_;
    lower_loop_.integral = torque_;
  }

  /// `shift` lowers the speed that the torque loop aims at while the blades are pitched.
  double torque_demand(const Readings& now, double shift) {
    double most = rated_torque_;
    if (gains_.constant_power && speed_ > 0.0) {
      most = std::min(most * law_.max_speed / speed_, gains_.max_torque_ratio * full_torque_);
    }
    const double proportional = gains_.torque_proportional;
    const double change = gains_.torque_integral * now.step;
    if (gains_.torque_law == TorqueLaw::kSquare) {
      const double optimal = std::min(law_.torque_gain * square(speed_), most);
      const double top = std::max(law_.max_speed - shift, law_.min_speed);
      const double upper = upper_loop_(speed_ - top, proportional, change, optimal, most);
      const double lower = lower_loop_(speed_ - law_.min_speed, proportional, change, 0.0, optimal);
      const bool low_speed = speed_ < 0.5 * (law_.min_speed + law_.max_speed);
      if (low_speed && law_.min_speed > 0.0) return lower;
      return !low_speed && collective_ > least_pitch_ + kRegionThree ? most : upper;
    }
    const double tracked = within(reference_filter_(optimal_speed(now)), law_.min_speed, law_.max_speed);
    return upper_loop_(speed_ - std::max(tracked - shift, law_.min_speed), proportional, change, 0.0, most);
  }

  [[nodiscard]] double optimal_speed(const Readings& now) const {
    if (gains_.torque_law == TorqueLaw::kEstimatedWind) {
      return law_.tip_speed_ratio * wind_ / gains_.estimator.radius;
    }
    if (gains_.torque_law == TorqueLaw::kTorque) return std::sqrt(torque_ / law_.torque_gain);
    return std::cbrt(std::max(now.torque * now.generator_speed, 0.0) / law_.torque_gain);
  }

  /// `shift`, which is not positive, raises the speed that the pitch loop aims at while power is lacking.
  std::array<double, 3> pitch_demands(const Readings& now, double shift) {
    const double scheduled = schedule_filter_(mean_of(now.pitch));
    const double proportional = interpolate(gains_.schedule, gains_.pitch_proportional, scheduled);
    const double change = interpolate(gains_.schedule, gains_.pitch_integral, scheduled) * now.step;
    const double error = speed_ - (law_.max_speed - shift);
    const double largest_change = gains_.max_pitch_rate * now.step;
    const double aim = pitch_loop_(error, proportional, change, least_pitch_, gains_.highest_pitch);
    collective_ = towards(collective_, aim, largest_change);

    const std::array<double, 3> cyclic = cyclic_pitch(now);
    std::array<double, 3> pitch{};
    for (std::size_t b = 0; b < 3; ++b) {
      const double lowest = gains_.cyclic_above_least ? least_pitch_ : gains_.lowest_pitch;
      const double wanted = within(collective_ + cyclic[b], lowest, gains_.highest_pitch);
      demanded_[b] = towards(demanded_[b], wanted, largest_change);
      pitch[b] = actuators_[b](demanded_[b]);
    }
    return pitch;
  }

  std::array<double, 3> cyclic_pitch(const Readings& now) {
    std::array<double, 3> pitch{};
    if (!std::isfinite(law_.individual_pitch_wind)) return pitch;
    const double ramp = within((wind_ - law_.individual_pitch_wind) / gains_.cyclic_ramp, 0.0, 1.0);
    const double share = ramp * ramp * (3.0 - 2.0 * ramp);
    const double limit = within(collective_ - gains_.lowest_pitch, 0.0, gains_.cyclic_limit);

    // Only what the blades feel about once a revolution is worth pitching for.
    std::array<double, 3> moments{};
    const double band = kBandWidth * std::max(speed_, 0.0);
    for (std::size_t b = 0; b < 3; ++b) {
      moment_filters_[b].set({0.0, band, 0.0}, band, square(speed_), now.step);
      moments[b] = moment_filters_[b](now.root_moment[b]);
    }
    for (std::size_t harmonic = 1; harmonic <= 2; ++harmonic) {
      const CyclicGains& gains = gains_.cyclic[harmonic - 1];
      if (gains.integral == 0.0 && gains.proportional == 0.0) continue;
      const auto order = static_cast<double>(harmonic);
      const Thirds measured(order * now.azimuth);
      const Thirds applied = gains.phase == 0.0 ? measured : Thirds(order * (now.azimuth + gains.phase));
      double tilt = 0.0;
      double yaw = 0.0;
      for (std::size_t b = 0; b < 3; ++b) {
        tilt += 2.0 / 3.0 * measured.cos[harmonic * b % 3] * moments[b];
        yaw += 2.0 / 3.0 * measured.sin[harmonic * b % 3] * moments[b];
      }
      const double proportional = share * gains.proportional;
      const double change = share * gains.integral * now.step;
      tilt = tilt_loops_[harmonic - 1](tilt, proportional, change, -limit, limit);
      yaw = yaw_loops_[harmonic - 1](yaw, proportional, change, -limit, limit);
      for (std::size_t b = 0; b < 3; ++b) {
        pitch[b] += applied.cos[harmonic * b % 3] * tilt + applied.sin[harmonic * b % 3] * yaw;
      }
    }
    for (std::size_t b = 0; b < 3; ++b) pitch[b] = cyclic_filters_[b](pitch[b]);
    return pitch;
  }

  const Controller law_;
  const Gains gains_;
  const double full_torque_;
  const double rated_torque_;  // less than the full one when derated

  std::optional<WindEstimator> estimator_;
  Biquad speed_filter_, torque_filter_, wind_filter_, smoother_, reference_filter_, schedule_filter_;
  std::vector<Biquad> notches_;
  std::array<Biquad, 3> moment_filters_, cyclic_filters_, actuators_;
  PiLoop pitch_loop_, upper_loop_, lower_loop_;
  std::array<PiLoop, 2> tilt_loops_, yaw_loops_;
  std::array<double, 3> demanded_{};
  double speed_ = 0.0;
  double wind_ = 0.0;
  double least_pitch_ = 0.0;
  double collective_ = 0.0;
  double torque_ = 0.0;
};

}  // namespace

std::unique_ptr<Regulator> make_regulator(const Controller& controller, const Gains& gains,
                                          double power_share) {
  check(controller, gains, power_share);
  return std::make_unique<BuiltIn>(controller, gains, power_share);
}

}  // namespace windtwin::control
