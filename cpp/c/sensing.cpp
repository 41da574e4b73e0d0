// The load-driven expansion from a tower's sensors to its moments.

#include "boundary.hpp"
#include "handles.hpp"
#include "windtwin/sensing/expansion.hpp"

using namespace windtwin;
using namespace windtwin::c;

static_assert(WT_DISPLACEMENT == static_cast<int>(sensing::Quantity::kDisplacement));
static_assert(WT_ROTATION == static_cast<int>(sensing::Quantity::kRotation));
static_assert(WT_ACCELERATION == static_cast<int>(sensing::Quantity::kAcceleration));
static_assert(WT_STRAIN == static_cast<int>(sensing::Quantity::kStrain));

struct wt_expansion {
  sensing::Expansion expansion;
  int64_t sensors;
  int64_t samples;  ///< of each sensor in a record

  /// A record as one signal for each sensor.
  [[nodiscard]] std::vector<Signal<double>> split(const double* signals) const {
    const auto all = array(signals, samples, sensors);
    std::vector<Signal<double>> each;
    for (int64_t k = 0; k < sensors; ++k) each.emplace_back(all.subspan(k * samples, samples));
    return each;
  }
};

int32_t wt_expansion_create(const wt_tower* tower, const int32_t* quantity, const double* sensor_z,
                            const double* direction, const double* noise, int64_t sensors, const double* z,
                            int64_t heights, double time_step, int64_t samples, double wave_period,
                            int32_t threads, wt_expansion** expansion) {
  return create(expansion, [&] {
    std::vector<sensing::Sensor> placed;
    for (const int32_t kind : array(quantity, sensors)) {
      require(kind >= WT_DISPLACEMENT && kind <= WT_STRAIN, "a sensor's quantity is unknown");
      const std::size_t k = placed.size();
      sensing::Sensor sensor;
      sensor.probe.quantity = static_cast<sensing::Quantity>(kind);
      sensor.probe.z = array(sensor_z, sensors)[k];
      sensor.direction = array(direction, sensors)[k];
      sensor.noise = array(noise, sensors)[k];
      placed.push_back(sensor);
    }
    std::vector<sensing::Probe> targets;
    for (const double height : array(z, heights)) {
      targets.push_back({.quantity = sensing::Quantity::kMoment, .z = height});
    }
    require(samples > 0, "a record needs samples");
    const sensing::Method method{.basis = sensing::LoadDriven{.wave_period = wave_period}};
    const std::size_t length = sensing::Expansion::padded_length(samples, time_step);
    const sensing::Expansion map(at(tower).model, placed, targets, method, time_step, length, threads);
    return wt_expansion{.expansion = map, .sensors = sensors, .samples = samples};
  });
}

int32_t wt_expansion_moments(const wt_expansion* expansion, const double* signals, double direction,
                             double* moments) {
  return guarded([&] {
    const wt_expansion& own = at(expansion);
    put(&at(moments), own.expansion.histories(own.split(signals), std::array{direction}));
  });
}

int32_t wt_expansion_loads(const wt_expansion* expansion, const double* signals, double direction,
                           double exponent, int64_t trim, double* loads) {
  return guarded([&] {
    const wt_expansion& own = at(expansion);
    require(trim >= 0, "the trim must not be negative");
    put(&at(loads),
        own.expansion.equivalent_loads(own.split(signals), std::array{direction}, exponent, trim));
  });
}

void wt_expansion_destroy(wt_expansion* expansion) { delete expansion; }
