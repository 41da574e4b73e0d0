// The time-domain solver, against closed forms and the steady solver.

#include <algorithm>

#include "check.hpp"
#include "turbines.hpp"
#include "windtwin/core/parallel.hpp"

namespace windtwin::test {
namespace {

using dynamics::State;

constexpr double kRpmPerRadian = 30.0 / kPi;

const Case cantilever("a uniform blade has a cantilever's modes, which rotation stiffens", [] {
  constexpr double kLength = 40.0;
  constexpr double kMass = 200.0;
  constexpr double kFlap = 1e9;
  constexpr double kEdge = 4e9;
  constexpr std::array kRoots{1.8751041, 4.6940911};  // of cos βL · cosh βL = −1
  constexpr double kFirstAtMiddle = 0.339523;         // the first mode's shape there, over the tip's
  constexpr double kSouthwell = 1.1933;               // ω² gains this times Ω², for a small Ω
  dynamics::Blade blade;
  blade.span = {0.0, kLength};
  blade.mass = {kMass, kMass};
  blade.flap_stiffness = {kFlap, kFlap};
  blade.edge_stiffness = {kEdge, kEdge};
  blade.twist = {0.0, 0.0};
  const auto hertz = [&](double root, double stiffness) {
    return square(root / kLength) * std::sqrt(stiffness / kMass) / (2.0 * kPi);
  };
  const auto still = dynamics::blade_modes(blade, /*hub_radius=*/0.0, /*speed=*/0.0);
  check_near(still[0].frequency / hertz(kRoots[0], kFlap), 1.0, 1e-4);
  check_near(still[1].frequency / hertz(kRoots[1], kFlap), 1.0, 1e-4);
  check_near(still[2].frequency / hertz(kRoots[0], kEdge), 1.0, 1e-4);
  double middle = 0.0;
  for (int k = 0; k < 5; ++k) middle += still[0].shape[k] * std::pow(0.5, k + 2);
  check_near(middle, kFirstAtMiddle, 1e-4);

  constexpr double kSpeed = 0.5;
  const auto turning = dynamics::blade_modes(blade, /*hub_radius=*/0.0, kSpeed);
  const auto gain = [&](std::size_t k) {
    return square(2.0 * kPi / kSpeed) * (square(turning[k].frequency) - square(still[k].frequency));
  };
  check_near(gain(0), kSouthwell, 1e-3);
  check_near(gain(2), kSouthwell - 1.0, 1e-3);  // in the rotor's plane, rotation also softens by Ω²
});

const Case settles("in steady wind a run settles where the steady solver does", [] {
  const dynamics::Turbine& turbine = SmallTurbine::tuned();
  dynamics::Case run = short_case(State::kRunning, /*transient=*/40.0, /*seconds=*/10.0);
  run.settle = true;
  for (const double wind : {7.0, 16.0}) {  // below and above rated
    const auto steady = control::steady_curve(turbine.rotor, {}, turbine.controller, std::array{wind})[0];
    const dynamics::Series series =
        SmallTurbine::solver().run(run, dynamics::steady_wind(wind, /*shear=*/0.0));
    check_near(1e3 * channel_mean(series["GenPwr"]) / steady.power, 1.0, 0.005);
    check_near(channel_mean(series["RotSpeed"]) / kRpmPerRadian / steady.speed, 1.0, 0.002);
    check_near(channel_mean(series["RtAeroFxh"]) / steady.loads.thrust, 1.0, 0.01);
    check_near(channel_mean(series["BldPitch1"]), steady.pitch / kDegree, 0.1);
  }
});

const Case states("a turbine stops, starts, idles and parks", [] {
  const dynamics::Wind wind = dynamics::steady_wind(14.0, /*shear=*/0.1);
  const control::Controller& law = SmallTurbine::tuned().controller;
  const double top_rpm = law.max_speed * kRpmPerRadian;
  const auto run = [&](State state, double seconds) {
    dynamics::Case made = short_case(state, 0.0, seconds);
    made.event_time = 2.0;
    return SmallTurbine::solver().run(made, wind);
  };
  const dynamics::Series stop = run(State::kStop, 30.0);
  check_near(1e3 * stop["GenPwr"].front() / law.rated_power, 1.0, 0.01);
  check(stop["GenPwr"].back() == 0.0F);
  check(stop["RotSpeed"].back() < 0.1 * top_rpm);
  check_near(stop["BldPitch1"].back(), 90.0, 1e-4);

  const dynamics::Series start = run(State::kStart, 70.0);
  check(start["GenPwr"].front() == 0.0F);
  check_near(start["RotSpeed"].back() / top_rpm, 1.0, 0.03);
  check_near(1e3 * start["GenPwr"].back() / law.rated_power, 1.0, 0.03);

  const dynamics::Series idling = run(State::kIdling, 3.0);
  const dynamics::Series parked = run(State::kParked, 3.0);
  check(channel_mean(idling["GenPwr"]) == 0.0);
  check(idling["GenSpeed"].back() != 0.0F);
  check_near(parked["GenSpeed"].back(), 0.0, 1e-6);
});

const Case kaimal("a Kaimal box has the standard's deviations, and its seed repeats it", [] {
  constexpr std::array kDeviations{1.0, 0.8, 0.5};
  const auto seeded = [](std::uint64_t seed) {
    return SmallTurbine::turbulence(/*speed=*/12.0, /*seconds=*/60.0, seed);
  };
  const dynamics::Turbulence box = seeded(7);
  const auto points = static_cast<std::size_t>(box.grid.across) * box.grid.up;
  const std::size_t planes = box.samples.size() / (3 * points);
  check_near(box.step * static_cast<double>(planes), 60.0, 1e-9);
  const auto moment = [&](std::size_t point, std::size_t component, int order) {
    double sum = 0.0;
    for (std::size_t t = 0; t < planes; ++t) {
      sum += std::pow(box.samples[3 * (t * points + point) + component], order);
    }
    return sum / static_cast<double>(planes);
  };
  // The hub has the variance exactly, and the other points on average.
  const std::size_t hub = points / 2;
  for (std::size_t component = 0; component < 3; ++component) {
    const double variance = square(kDeviations[component]);
    check_near(moment(hub, component, 1), 0.0, 1e-5);
    check_near(moment(hub, component, 2), variance, 1e-4);
    double everywhere = 0.0;
    for (std::size_t point = 0; point < points; ++point) everywhere += moment(point, component, 2);
    check_near(everywhere / static_cast<double>(points) / variance, 1.0, 0.15);
  }
  check(seeded(7).samples == box.samples);
  check(seeded(8).samples != box.samples);
});

const Case shared_solver("one solver gives the same bits on any number of threads", [] {
  constexpr std::array kSpeeds{8.0, 12.0, 16.0, 20.0};
  const dynamics::Turbulence box = SmallTurbine::turbulence(/*speed=*/12.0, /*seconds=*/10.0, /*seed=*/1);
  const dynamics::Case run = short_case(State::kRunning, /*transient=*/1.0, /*seconds=*/3.0);
  const dynamics::Solver& solver = SmallTurbine::solver();
  const auto records = [&](int threads) {
    std::vector<std::vector<float>> values(kSpeeds.size());
    parallel_for(kSpeeds.size(), threads, [&](std::size_t i) {
      values[i] = solver.run(run, box.wind(kSpeeds[i], /*sigma=*/1.5, /*shear=*/0.2)).values;
    });
    return values;
  };
  const auto alone = records(1);
  check(alone[0] != alone[1]);
  check(records(4) == alone);
});

}  // namespace
}  // namespace windtwin::test
