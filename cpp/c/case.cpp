// Cases. Settings are named by number, so that a later release can add some without a new function.

#include "boundary.hpp"
#include "handles.hpp"

using namespace windtwin;
using namespace windtwin::c;

static_assert(WT_RUNNING == static_cast<int>(dynamics::State::kRunning));
static_assert(WT_IDLING == static_cast<int>(dynamics::State::kIdling));
static_assert(WT_START == static_cast<int>(dynamics::State::kStart));
static_assert(WT_STOP == static_cast<int>(dynamics::State::kStop));
static_assert(WT_PARKED == static_cast<int>(dynamics::State::kParked));

namespace {

constexpr double kStartPitchRate = 2.0 * kDegree;  // a second, as in the Python interface

}  // namespace

int32_t wt_case_create(int32_t state, double transient, double seconds, double output_step, wt_case** run) {
  return create(run, [&] {
    require(state >= WT_RUNNING && state <= WT_PARKED, "there is no such state");
    dynamics::Case made;
    made.state = static_cast<dynamics::State>(state);
    made.transient = transient;
    made.seconds = seconds;
    made.output_step = output_step;
    made.static_airfoils = state == WT_IDLING || state == WT_PARKED;
    if (state == WT_START) made.pitch_rate = kStartPitchRate;
    return made;
  });
}

int32_t wt_case_set(wt_case* run, int32_t setting, double value) {
  return guarded([&] {
    dynamics::Case& own = at(run).run;
    switch (setting) {
      case WT_CASE_DENSITY:
        own.density = value;
        break;
      case WT_CASE_YAW:
        own.yaw = value;
        break;
      case WT_CASE_POWER_SHARE:
        own.power_share = value;
        break;
      case WT_CASE_EVENT_TIME:
        own.event_time = value;
        break;
      case WT_CASE_PITCH_RATE:
        own.pitch_rate = value;
        break;
      case WT_CASE_GENERATOR_OFF:
        own.generator_off = value;
        break;
      case WT_CASE_FEATHER:
        own.feather = value;
        break;
      case WT_CASE_AZIMUTH:
        own.azimuth = value;
        break;
      case WT_CASE_LONGEST_STEP:
        own.longest_step = value;
        break;
      default:
        throw InputError("a case has no such setting");
    }
  });
}

void wt_case_destroy(wt_case* run) { delete run; }
