// The time-domain solver refuses unsound input. Each flaw is made in a fresh copy of input that is sound.

#include <algorithm>

#include "check.hpp"
#include "turbines.hpp"

namespace windtwin::test {
namespace {

using dynamics::State;

/// A change that makes sound input unsound, and words that its refusal must hold.
template <class Input>
struct Flaw {
  const char* words;
  void (*apply)(Input&);
};

const Case unsound_wind("a wind that is too small, too short or unsound is refused", [] {
  const dynamics::Turbulence box = SmallTurbine::turbulence(/*speed=*/12.0, /*seconds=*/10.0, /*seed=*/1);
  const dynamics::Case run = short_case(State::kRunning, /*transient=*/1.0, /*seconds=*/10.0);
  const dynamics::Wind sound = box.wind(/*speed=*/12.0, /*sigma=*/1.0, /*shear=*/0.2);
  check(SmallTurbine::solver().run(run, sound).samples == 101);
  const std::initializer_list<Flaw<dynamics::Wind>> flaws{
      {"too small", [](auto& wind) { wind.grid.spacing_across *= 0.5; }},
      {"too small", [](auto& wind) { wind.grid.spacing_up *= 0.5; }},
      {"too small", [](auto& wind) { wind.grid.bottom += 10.0; }},
      {"too short", [](auto& wind) { wind.step *= 0.5; }},
      {"too short", [](auto& wind) { wind.periodic = false; }},
      {"whole planes", [](auto& wind) { wind.samples = wind.samples.subspan(1); }},
      {"two points", [](auto& wind) { wind.grid.up = 1; }},
      {"not finite", [](auto& wind) { wind.speed = NAN; }},
      {"shear", [](auto& wind) { wind.shear = NAN; }},
      {"diverged", [](auto& wind) { wind.scale.fill(1e4); }},
  };
  for (const auto& flaw : flaws) {
    dynamics::Wind wind = sound;
    flaw.apply(wind);
    check_refused(flaw.words, [&] { (void)SmallTurbine::solver().run(run, wind); });
  }

  for (const float sample : {NAN, HUGE_VALF}) {
    dynamics::Turbulence spoilt = box;
    std::fill(spoilt.samples.begin() + std::ssize(box.samples) / 2, spoilt.samples.end(), sample);
    check_refused("diverged", [&] {
      (void)SmallTurbine::solver().run(run, spoilt.wind(/*speed=*/12.0, /*sigma=*/1.0, /*shear=*/0.2));
    });
  }
  check_refused("mean wind", [] { SmallTurbine::turbulence(/*speed=*/0.0, /*seconds=*/10.0, /*seed=*/1); });
  check_refused("must last", [] { SmallTurbine::turbulence(/*speed=*/12.0, /*seconds=*/NAN, /*seed=*/1); });
  check_refused("hub", [] { dynamics::kaimal_turbulence({}); });
});

const Case unsound_case("an unsound case is refused", [] {
  const dynamics::Wind wind = dynamics::steady_wind(10.0, /*shear=*/0.0);
  const dynamics::Case sound = short_case(State::kRunning, /*transient=*/0.0, /*seconds=*/1.0);
  const std::initializer_list<Flaw<dynamics::Case>> flaws{
      {"output step", [](auto& run) { run.output_step = 0.0; }},
      {"transient", [](auto& run) { run.transient = -1.0; }},
      {"five million", [](auto& run) { run.seconds = 1e9; }},
      {"too many steps", [](auto& run) { run.longest_step = 1e-12; }},
      {"not finite", [](auto& run) { run.yaw = NAN; }},
      {"wind and air", [](auto& run) { run.density = 0.0; }},
      {"derated", [](auto& run) { run.power_share = 1.5; }},
      {"ran away", [](auto& run) { run.speed = 10.0; }},
  };
  for (const auto& flaw : flaws) {
    dynamics::Case run = sound;
    flaw.apply(run);
    check_refused(flaw.words, [&] { (void)SmallTurbine::solver().run(run, wind); });
  }
  check_refused("no channel", [&] { (void)SmallTurbine::solver().run(sound, wind)["Nothing"]; });
});

const Case unsound_turbine("an unsound turbine is refused", [] {
  const dynamics::Wind wind = dynamics::steady_wind(10.0, /*shear=*/0.0);
  const std::initializer_list<Flaw<dynamics::Turbine>> flaws{
      {"", [](auto& turbine) { turbine = {}; }},
      {"three-bladed", [](auto& turbine) { turbine.rotor.blades = 2; }},
      {"as long as", [](auto& turbine) { turbine.blade.span.back() *= 2.0; }},
      {"needs a mass", [](auto& turbine) { turbine.blade.mass.pop_back(); }},
      {"must be positive", [](auto& turbine) { turbine.blade.flap_stiffness[3] = 0.0; }},
      {"damping", [](auto& turbine) { turbine.blade.damping[1] = NAN; }},
      {"elements", [](auto& turbine) { turbine.aerodynamics.elements = 12; }},
      {"aerodynamics", [](auto& turbine) { turbine.aerodynamics.inflow_time = NAN; }},
      {"generator's inertia", [](auto& turbine) { turbine.drivetrain.generator_inertia = 0.0; }},
      {"segments", [](auto& turbine) { turbine.tower.beam.segments.clear(); }},
      {"weigh more", [](auto& turbine) { turbine.tower.beam.top.mass = 1e3; }},
      {"damping", [](auto& turbine) { turbine.tower.damping[1] = NAN; }},
      {"a mass", [](auto& turbine) { turbine.tower.beam.bodies.push_back({.z = NAN, .mass = 1.0}); }},
      {"a section", [](auto& turbine) { turbine.tower.sections = {100.0}; }},
      {"gain schedule", [](auto& turbine) { turbine.gains = {}; }},
  };
  for (const auto& flaw : flaws) {
    dynamics::Turbine turbine = SmallTurbine::tuned();
    flaw.apply(turbine);
    check_refused(flaw.words, [&] {
      (void)dynamics::Solver(turbine).run(short_case(State::kRunning, /*transient=*/0.0, /*seconds=*/1.0),
                                          wind);
    });
  }
});

}  // namespace
}  // namespace windtwin::test
