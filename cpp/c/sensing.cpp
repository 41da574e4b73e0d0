#include "boundary.hpp"
#include "tower.hpp"
#include "windtwin/sensing/expansion.hpp"

using namespace windtwin;
using namespace windtwin::c;
using namespace windtwin::sensing;

struct wt_expansion {
  Expansion expansion;
  int64_t sensors;
  int64_t samples;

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
    std::vector<Sensor> placed;
    for (const int32_t kind : array(quantity, sensors)) {
      require(kind >= WT_DISPLACEMENT && kind <= WT_STRAIN, "a sensor's quantity is unknown");
      const std::size_t k = placed.size();
      placed.push_back({{static_cast<Quantity>(kind), array(sensor_z, sensors)[k]},
                        array(direction, sensors)[k],
                        array(noise, sensors)[k]});
    }
    std::vector<Probe> targets;
    for (const double height : array(z, heights)) targets.push_back({Quantity::kMoment, height});
    require(samples > 0, "a record needs samples");
    const Method method{LoadDriven{.wave_period = wave_period}};
    const std::size_t length = Expansion::padded_length(samples, time_step);
    return wt_expansion{Expansion(at(tower).model, placed, targets, method, time_step, length, threads),
                        sensors, samples};
  });
}

int32_t wt_expansion_moments(const wt_expansion* expansion, const double* signals, double direction,
                             double* moments) {
  return guarded([&] {
    const wt_expansion& e = at(expansion);
    put(&at(moments), e.expansion.histories(e.split(signals), {&direction, 1}));
  });
}

int32_t wt_expansion_loads(const wt_expansion* expansion, const double* signals, double direction,
                           double exponent, int64_t trim, double* loads) {
  return guarded([&] {
    const wt_expansion& e = at(expansion);
    require(trim >= 0, "the trim must not be negative");
    put(&at(loads), e.expansion.equivalent_loads(e.split(signals), {&direction, 1}, exponent, trim));
  });
}

void wt_expansion_destroy(wt_expansion* expansion) { delete expansion; }
