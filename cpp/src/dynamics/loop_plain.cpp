// The kernel, compiled for any processor.

#include "dynamics/job.hpp"

#define WINDTWIN_KERNEL plain
#include "dynamics/kernel/pack_plain.hpp"
// The kernel builds on whichever pack came before it.
#include "dynamics/kernel/loop.hpp"

namespace windtwin::dynamics::plain {
namespace {

constexpr int kPowerIterations = 40;       // a rough frequency will do, as the step keeps a margin
constexpr double kSmallDeflection = 1e-3;  // of the modes' amplitudes, so that the structure is linear

/// By power iteration: the accelerations of a small deflection are −M⁻¹ K times it.
double highest_frequency_at(const Model& model, double pitch) {
  Case weightless;
  weightless.gravity = 0.0;
  Mechanics mechanics(model, weightless, /*step=*/0.0);
  // Any irregular start holds some of the highest mode.
  Motion motion;
  for (std::size_t i = 0; i < kFreedoms; ++i) {
    motion.place[i] = kSmallDeflection * std::cos(static_cast<double>(i * i));
  }
  double growth = 0.0;
  for (int pass = 0; pass < kPowerIterations; ++pass) {
    // Only the shaft's twist is elastic. The rotor's own angle is free.
    motion.place[kGenerator] -= motion.place[kRotor];
    motion.place[kRotor] = 0.0;
    mechanics.move(motion, {pitch, pitch, pitch});
    const Freedoms acceleration = mechanics.accelerate(AirLoads{}, /*torque=*/0.0, /*extra_damping=*/0.0);
    double squares = 0.0;
    for (const double each : acceleration) squares += each * each;
    growth = std::sqrt(squares) / kSmallDeflection;
    if (growth == 0.0) break;
    for (std::size_t i = 0; i < kFreedoms; ++i) motion.place[i] = acceleration[i] / growth;
  }
  return std::sqrt(growth);
}

}  // namespace

void tabulate_induction(BladeModel& blade) { tabulate(blade); }

Series integrate(const Job& job) { return run_loop(job); }

/// Pitch changes how the blades' modes couple with the drivetrain, so both its ends are tried.
double highest_frequency(const Model& model) {
  double highest = 0.0;
  for (const double pitch : {0.0, 0.5 * kPi}) highest = std::max(highest, highest_frequency_at(model, pitch));
  return highest;
}

}  // namespace windtwin::dynamics::plain
