#pragma once

#include <memory>

#include "dynamics/model.hpp"

namespace windtwin::dynamics {

/// Whether the turbine idles or is parked throughout, and so needs no controller.
inline bool never_runs(const Case& run) { return run.state == State::kIdling || run.state == State::kParked; }

/// The supervisor above the controller: it idles, starts and stops the turbine as the case says.
class Sequencer {
 public:
  /// `running` is the steady operating point in the mean wind. Without a `regulator`, the turbine's own
  /// controller runs. A `regulator` must outlive the sequencer.
  Sequencer(const Turbine& turbine, const Case& run, const control::OperatingPoint& running,
            control::Regulator* regulator);

  /// The pitch and torque for the next step.
  control::Demands update(const control::Readings& now);

 private:
  [[nodiscard]] control::Demands run_up(const control::Readings& now) const;
  control::Demands stop(const control::Readings& now);

  Case run_;
  control::OperatingPoint running_;
  double radius_;  // of the rotor
  bool started_;   // whether the controller has taken over
  std::unique_ptr<control::Regulator> own_;
  control::Regulator* regulator_;
};

}  // namespace windtwin::dynamics
