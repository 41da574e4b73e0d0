#include "dynamics/job.hpp"

#define WINDTWIN_KERNEL plain
#include "dynamics/kernel/pack_plain.hpp"
// The kernel builds on whichever pack came before it.
#include "dynamics/kernel/loop.hpp"

namespace windtwin::dynamics::plain {

void tabulate_induction(BladeModel& blade) { tabulate(blade); }

Series integrate(const Job& job) { return run_loop(job); }

/// By power iteration: the accelerations of a small deflection are −M⁻¹ K times it.
double highest_frequency(const Model& model) {
  constexpr int kIterations = 40;
  constexpr double kSmall = 1e-3;
  Case still;
  still.gravity = 0.0;
  double highest = 0.0;
  for (const double pitch : {0.0, 0.5 * kPi}) {
    Mechanics mechanics(model, still, 0.0);
    Motion motion;
    for (std::size_t i = 0; i < kFreedoms; ++i)
      motion.place[i] = kSmall * std::cos(static_cast<double>(i * i));
    double growth = 0.0;
    for (int pass = 0; pass < kIterations; ++pass) {
      // Only the shaft's twist is elastic. The rotor's own angle is free.
      motion.place[kGenerator] -= motion.place[kRotor];
      motion.place[kRotor] = 0.0;
      mechanics.move(motion, {pitch, pitch, pitch});
      const Freedoms acceleration = mechanics.accelerate(AirLoads{}, 0.0, 0.0);
      double squares = 0.0;
      for (const double each : acceleration) squares += each * each;
      growth = std::sqrt(squares) / kSmall;
      if (growth == 0.0) break;
      for (std::size_t i = 0; i < kFreedoms; ++i) motion.place[i] = acceleration[i] / growth;
    }
    highest = std::max(highest, std::sqrt(growth));
  }
  return highest;
}

}  // namespace windtwin::dynamics::plain
