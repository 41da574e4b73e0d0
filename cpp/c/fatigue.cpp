// Rainflow counting, of a whole signal or of one that comes in pieces.

#include "boundary.hpp"
#include "windtwin/fatigue/cycles.hpp"
#include "windtwin/fatigue/damage.hpp"

using namespace windtwin;
using namespace windtwin::c;
using fatigue::Cycle;
using fatigue::DamageCounter;
using fatigue::Residue;

static_assert(WT_RESIDUE_HALF == static_cast<int>(Residue::kHalf));
static_assert(WT_RESIDUE_REPEAT == static_cast<int>(Residue::kRepeat));
static_assert(WT_RESIDUE_FULL == static_cast<int>(Residue::kFull));
static_assert(WT_RESIDUE_IGNORE == static_cast<int>(Residue::kIgnore));

struct wt_counter {
  DamageCounter counter;
};

namespace {

fatigue::CountingOptions counting_options(int32_t residue, double gate) {
  require(residue >= WT_RESIDUE_HALF && residue <= WT_RESIDUE_IGNORE, "the residue policy is unknown");
  return {.residue = static_cast<Residue>(residue), .gate = gate};
}

}  // namespace

int32_t wt_equivalent_loads(const double* signal, int64_t samples, const double* exponents, int64_t count,
                            double n_eq, int32_t residue, double gate, double* loads) {
  return guarded([&] {
    DamageCounter counter(array(exponents, count), counting_options(residue, gate));
    counter.add(Signal<double>(array(signal, samples)));
    put(&at(loads), counter.equivalent_loads(n_eq));
  });
}

int32_t wt_count_cycles(const double* signal, int64_t samples, int32_t residue, double gate, int64_t room,
                        double* range, double* mean, double* count, int64_t* start, int64_t* end,
                        int64_t* found) {
  const int32_t status = guarded([&] {
    fatigue::CycleCounter counter(counting_options(residue, gate));
    auto cycles = counter.add(Signal<double>(array(signal, samples)));
    std::ranges::copy(counter.rest(), std::back_inserter(cycles));
    at(found) = std::ssize(cycles);
    if (*found > room) {
      say("there are more cycles than room for them");
      return;
    }
    put(range, cycles, &Cycle::range);
    put(mean, cycles, &Cycle::mean);
    put(count, cycles, &Cycle::count);
    put(start, cycles, &Cycle::start);
    put(end, cycles, &Cycle::end);
  });
  if (status == WT_OK && *found > room) return WT_TOO_LITTLE_ROOM;
  return status;
}

int32_t wt_counter_create(const double* exponents, int64_t count, int32_t residue, double gate,
                          wt_counter** counter) {
  return create(counter,
                [&] { return DamageCounter(array(exponents, count), counting_options(residue, gate)); });
}

int32_t wt_counter_add(wt_counter* counter, const double* signal, int64_t samples) {
  return guarded([&] { at(counter).counter.add(Signal<double>(array(signal, samples))); });
}

int32_t wt_counter_loads(const wt_counter* counter, double n_eq, double* loads) {
  return guarded([&] { put(&at(loads), at(counter).counter.equivalent_loads(n_eq)); });
}

void wt_counter_destroy(wt_counter* counter) { delete counter; }
