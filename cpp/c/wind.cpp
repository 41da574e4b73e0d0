// Winds. A handle owns its samples, so a host may free its own box at once.

#include "boundary.hpp"
#include "handles.hpp"

using namespace windtwin;
using namespace windtwin::c;

namespace {

constexpr int64_t kWindComponents = 3;           // u, v and w
constexpr int64_t kMostPlanePoints = 1'000'000;  // as in the solver; it also keeps a box's size in 64 bits

}  // namespace

int32_t wt_wind_create_steady(double speed, double shear, wt_wind** wind) {
  return create(wind, [&] {
    require_not_negative(std::array{speed}, "the wind's speed");
    return dynamics::steady_wind(speed, shear);
  });
}

int32_t wt_wind_create_kaimal(const wt_turbine* turbine, double speed, double sigma, double shear,
                              double seconds, int64_t seed, wt_wind** wind) {
  return create(wind, [&] {
    const aero::Rotor& rotor = at(turbine).turbine.rotor;
    require_not_negative(std::array{sigma}, "the wind's deviation");
    dynamics::Turbulence box = dynamics::kaimal_turbulence({.hub_height = rotor.hub_height,
                                                            .radius = rotor.radius(),
                                                            .speed = speed,
                                                            .seconds = seconds,
                                                            .seed = static_cast<std::uint64_t>(seed)});
    wt_wind made{box.wind(speed, sigma, shear)};
    made.samples = std::move(box.samples);
    return made;
  });
}

int32_t wt_wind_create_box(const float* samples, int64_t planes, int32_t up, int32_t across, double bottom,
                           double spacing_up, double spacing_across, double step, double start, double speed,
                           int32_t periodic, wt_wind** wind) {
  return create(wind, [&] {
    const int64_t points = int64_t{up} * across;
    require(planes >= 2 && up >= 2 && across >= 2 && points < kMostPlanePoints,
            "a wind box needs at least two planes and two points each way, and under a million in a plane");
    const auto given = array(samples, planes, kWindComponents * points);
    require(std::ranges::all_of(given, [](float sample) { return std::isfinite(sample); }),
            "a sample of the wind box is not finite");
    wt_wind made;
    made.samples.assign(given.begin(), given.end());
    made.wind.grid = {.across = across,
                      .up = up,
                      .spacing_across = spacing_across,
                      .spacing_up = spacing_up,
                      .bottom = bottom};
    made.wind.step = step;
    made.wind.start = start;
    made.wind.speed = speed;
    made.wind.periodic = periodic != 0;
    return made;
  });
}

void wt_wind_destroy(wt_wind* wind) { delete wind; }
