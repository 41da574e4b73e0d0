#include "dynamics/sequencer.hpp"

#include <algorithm>

namespace windtwin::dynamics {
namespace {

constexpr double kTorqueSpent = 16.0 * kDegree;  // of pitch, after which a stopping rotor drives no more

// A start. Speeds are shares of the operating point's.
constexpr double kWorkingRadius = 0.75;         // of the rotor's, for the section that stands for the blade
constexpr double kExtraAttack = 8.0 * kDegree;  // at rest, so that a rotor pitched for a storm turns too
constexpr double kConnectSpeed = 0.6;           // from which the generator takes load
constexpr double kHandOverSpeed = 0.99;         // at which the controller takes over
constexpr double kRunUpTorque = 0.8;  // of the operating point's, which leaves some to accelerate with

}  // namespace

Sequencer::Sequencer(const Turbine& turbine, const Case& run, const control::OperatingPoint& running,
                     control::Regulator* regulator)
    : run_(run),
      running_(running),
      radius_(turbine.rotor.radius()),
      started_(run.state != State::kStart),
      regulator_(regulator) {
  run_.generator_off = run.generator_off.value_or(run.event_time + kTorqueSpent / run.pitch_rate);
  if (regulator != nullptr || never_runs(run)) return;
  own_ = control::make_regulator(turbine.controller, turbine.gains, run.power_share);
  regulator_ = own_.get();
}

control::Demands Sequencer::update(const control::Readings& now) {
  const control::Demands idle{.pitch = now.pitch, .torque = 0.0};
  if (never_runs(run_)) return idle;
  if (run_.state == State::kStop) return stop(now);
  if (!started_ && now.time < run_.event_time) return idle;
  if (now.generator_speed >= kHandOverSpeed * running_.speed) started_ = true;
  return started_ ? regulator_->update(now) : run_up(now);
}

/// The pitch follows the inflow angle, so that the blades never stall, and the torque comes in gently. Both
/// arrive at the operating point with the speed, where the controller takes over without a jolt.
control::Demands Sequencer::run_up(const control::Readings& now) const {
  const auto inflow = [&](double speed) {
    return std::atan2(running_.wind, kWorkingRadius * radius_ * speed);
  };
  const double share = std::max(now.generator_speed, 0.0) / running_.speed;
  const double lead = inflow(share * running_.speed) - inflow(running_.speed) - kExtraAttack * (1.0 - share);
  const double aim = running_.pitch + std::max(lead, 0.0);
  const double change = run_.pitch_rate * now.step;
  const double loaded = std::max(share - kConnectSpeed, 0.0) / (1.0 - kConnectSpeed);
  control::Demands demands;
  demands.pitch.fill(std::clamp(aim, now.pitch[0] - change, now.pitch[0] + change));
  demands.torque = kRunUpTorque * running_.loads.torque * square(loaded);
  return demands;
}

/// The controller keeps whichever of pitch and torque has not yet been taken from it.
control::Demands Sequencer::stop(const control::Readings& now) {
  const bool feathering = now.time > run_.event_time;
  const bool connected = now.time < run_.generator_off.value_or(0.0);
  control::Demands demands;
  if (connected || !feathering) demands = regulator_->update(now);
  if (!connected) demands.torque = 0.0;
  if (!feathering) return demands;
  for (std::size_t b = 0; b < kBlades; ++b) {
    demands.pitch[b] = std::min(now.pitch[b] + run_.pitch_rate * now.step, run_.feather);
  }
  return demands;
}

}  // namespace windtwin::dynamics
