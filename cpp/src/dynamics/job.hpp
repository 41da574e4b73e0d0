#pragma once

// One run, as the time loop takes it. The loop, in kernel/, is compiled once for AVX2 and once for any
// processor. Both do the same operations in the same order, and so give the same bits.
//
// This header includes all that kernel/ needs of the standard library. It comes before the instruction set is
// chosen, so that no shared inline function is compiled for AVX2.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

#include "core/cpu.hpp"
#include "dynamics/model.hpp"
#include "dynamics/sequencer.hpp"
#include "dynamics/wind_planes.hpp"
#include "dynamics/words.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::dynamics {

struct Job {
  const Model& model;
  const Case& run;
  WindPlanes& wind;
  Sequencer& sequencer;
  control::OperatingPoint start;     ///< the speed, pitch and torque at time 0
  double step = 0.0;                 ///< of the integration, s
  std::size_t steps_per_sample = 1;  ///< of the record
};

namespace avx2 {
void tabulate_induction(BladeModel& blade);
Series integrate(const Job& job);
}  // namespace avx2

namespace plain {
/// Fills `blade.induction`, and each element's place in it.
void tabulate_induction(BladeModel& blade);

/// Throws InputError if the run diverges.
Series integrate(const Job& job);

/// Of the structure at rest, in rad/s.
double highest_frequency(const Model& model);
}  // namespace plain

}  // namespace windtwin::dynamics
