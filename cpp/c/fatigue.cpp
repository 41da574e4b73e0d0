#include "boundary.hpp"
#include "windtwin/fatigue/cycles.hpp"
#include "windtwin/fatigue/damage.hpp"

using namespace windtwin;
using namespace windtwin::c;
using namespace windtwin::fatigue;

struct wt_counter {
  DamageCounter counter;
};

namespace {

CountingOptions options(int32_t residue, double gate) {
  require(residue >= WT_RESIDUE_HALF && residue <= WT_RESIDUE_IGNORE, "the residue policy is unknown");
  return {.residue = static_cast<Residue>(residue), .gate = gate};
}

}  // namespace

int32_t wt_equivalent_loads(const double* signal, int64_t samples, const double* exponents, int64_t count,
                            double n_eq, int32_t residue, double gate, double* loads) {
  return guarded([&] {
    DamageCounter counter(array(exponents, count), options(residue, gate));
    counter.add(Signal<double>(array(signal, samples)));
    put(&at(loads), counter.equivalent_loads(n_eq));
  });
}

int32_t wt_count_cycles(const double* signal, int64_t samples, int32_t residue, double gate, int64_t room,
                        double* range, double* mean, double* count, int64_t* start, int64_t* end,
                        int64_t* found) {
  const int32_t status = guarded([&] {
    CycleCounter counter(options(residue, gate));
    auto cycles = counter.add(Signal<double>(array(signal, samples)));
    std::ranges::copy(counter.rest(), std::back_inserter(cycles));
    at(found) = std::ssize(cycles);
    if (*found > room) return say("there are more cycles than room for them");
    put(range, cycles, &Cycle::range);
    put(mean, cycles, &Cycle::mean);
    put(count, cycles, &Cycle::count);
    put(start, cycles, &Cycle::start);
    put(end, cycles, &Cycle::end);
  });
  return status == WT_OK && *found > room ? WT_TOO_LITTLE_ROOM : status;
}

int32_t wt_counter_create(const double* exponents, int64_t count, int32_t residue, double gate,
                          wt_counter** counter) {
  return create(counter, [&] { return DamageCounter(array(exponents, count), options(residue, gate)); });
}

int32_t wt_counter_add(wt_counter* counter, const double* signal, int64_t samples) {
  return guarded([&] { at(counter).counter.add(Signal<double>(array(signal, samples))); });
}

int32_t wt_counter_loads(const wt_counter* counter, double n_eq, double* loads) {
  return guarded([&] { put(&at(loads), at(counter).counter.equivalent_loads(n_eq)); });
}

void wt_counter_destroy(wt_counter* counter) { delete counter; }
