#include <array>

#include "check.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/sensing/expansion.hpp"
#include "windtwin/structure/modes.hpp"

namespace windtwin::test {
namespace sensing_tests {

using namespace sensing;

/// A steel tube 60 m tall, with 50 t on its top.
structure::Model column() {
  structure::Model model;
  model.segments = {structure::tube(0.0, 60.0, 3.0, 0.02, {2e11, 8e10, 7850.0})};
  model.top.mass = 5e4;
  return model;
}

const Case twins("a round tower's modes come in labelled pairs", [] {
  const auto modes = structure::find_modes(column(), 4, {});
  check_near(modes[0].frequency, modes[1].frequency, 1e-8);
  check(modes[0].kind == structure::ModeKind::kForeAft && modes[1].kind == structure::ModeKind::kSideSide);
  structure::Model loose = column();
  loose.clamped = false;
  check_refused([&] { structure::find_modes(loose, 4, {}); });
});

const Case expanded("a mode's motion expands to its moment, at every length of transform", [] {
  const std::array heights{30.0, 60.0, 0.0};
  const auto mode = structure::find_modes(column(), 1, heights)[0];
  const std::array<Sensor, 2> sensors{{{{Quantity::kDisplacement, 30.0}}, {{Quantity::kDisplacement, 60.0}}}};
  const std::array<Probe, 1> base{{{Quantity::kMoment, 0.0}}};
  // These are padded to 2048, 2304, 2560, 3072 and 4096 samples.
  for (const std::size_t samples : {801, 1001, 1303, 1800, 2890}) {
    std::array<std::vector<double>, 2> motion;
    const auto wave = [&](std::size_t t) {
      return std::sin(0.2 * kPi * mode.frequency * static_cast<double>(t));
    };
    for (std::size_t t = 0; t < samples; ++t) {
      motion[0].push_back(wave(t) * mode.fore_aft.displacement[0]);
      motion[1].push_back(wave(t) * mode.fore_aft.displacement[1]);
    }
    const std::array signals{Signal<double>(motion[0]), Signal<double>(motion[1])};
    const auto build = [&](int threads) {
      return Expansion(column(), sensors, base, {}, 0.1, Expansion::padded_length(samples, 0.1), threads);
    };
    const auto moment = build(1).histories(signals, std::array{0.0});
    constexpr std::size_t kEndEffects = 300;  // samples
    for (std::size_t t = kEndEffects; t + kEndEffects < samples; ++t) {
      check_near(moment[t] / mode.fore_aft.moment[2], wave(t), 2e-3);
    }
    check(moment == build(3).histories(signals, std::array{0.0}));
  }
});

}  // namespace sensing_tests
}  // namespace windtwin::test
