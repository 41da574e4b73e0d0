#include "dynamics/wind_planes.hpp"

#include <algorithm>
#include <bit>

#include "dynamics/words.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::dynamics {
namespace {

constexpr int kSteadyRows = 128;
constexpr double kBendingReach = 0.2;  // of the radius: how far a blade may bend along the wind
constexpr double kLargestRing = 5e8;   // floats

/// How far up- or downwind of the tower any part of the rotor can be, without bending.
double reach_along_wind(const Turbine& turbine, double yaw) {
  const aero::Rotor& rotor = turbine.rotor;
  const double lean = std::abs(rotor.shaft_tilt) + std::abs(rotor.precone);
  const double share = std::min(std::abs(std::sin(yaw)) + lean, 1.0);
  return turbine.tower.overhang + std::abs(rotor.prebend.back()) + share * rotor.radius();
}

void require_cover(const Grid& grid, const Turbine& turbine, double yaw) {
  const aero::Rotor& rotor = turbine.rotor;
  const double half_width = 0.5 * grid.spacing_across * (grid.across - 1);
  const double top = grid.bottom + grid.spacing_up * (grid.up - 1);
  const double aside = std::hypot(rotor.radius(), turbine.tower.overhang * std::sin(yaw));
  const double lowest = rotor.hub_height - rotor.radius();
  const double highest = rotor.hub_height + rotor.radius();
  if (half_width >= aside && grid.bottom <= lowest && top >= highest) return;
  throw InputError("the wind box is too small: it spans ±" + rounded(half_width) + " m, and " +
                   rounded(grid.bottom) + " to " + rounded(top) + " m in height, but the rotor needs ±" +
                   rounded(aside) + " m, and " + rounded(lowest) + " to " + rounded(highest) + " m");
}

/// A periodic box may wrap round, as long as no wind is recorded twice.
void require_length(const Wind& wind, std::int64_t planes, const Case& run, double reach) {
  const double lasts = wind.step * static_cast<double>(wind.periodic ? planes : planes - 1);
  const double needed =
      wind.periodic ? run.seconds : run.transient + run.seconds + reach / wind.speed - wind.start;
  if (lasts >= needed - 0.5 * wind.step) return;
  throw InputError("the wind box is too short: it lasts " + rounded(lasts) + " s, and the run needs " +
                   rounded(needed) + " s");
}

template <class Sample>
void scale_into(const Sample* samples, const std::vector<float>& scales, const std::vector<float>& offsets,
                float* plane) {
  for (std::size_t i = 0; i < scales.size(); ++i)
    plane[i] = static_cast<float>(samples[i]) * scales[i] + offsets[i];
}

}  // namespace

WindPlanes::WindPlanes(const Wind& wind, const Turbine& turbine, const Case& run)
    : grid(wind.grid), wind_(wind) {
  const aero::Rotor& rotor = turbine.rotor;
  require_finite(std::array{wind.speed, wind.profile_speed, wind.start, wind.step, grid.bottom,
                            grid.spacing_across, grid.spacing_up},
                 "a figure of the wind");
  require_finite(wind.scale, "the wind's scale");
  require_finite(wind.offset, "the wind's offset");
  require(wind.speed >= 0.0 && std::abs(wind.shear) <= 1.0,
          "the wind must not be negative, and shear within ±1");
  const std::size_t samples = std::max(wind.samples.size(), wind.packed.size());
  if (samples == 0) {
    const double height = rotor.hub_height + 2.0 * rotor.radius();
    grid = {2, kSteadyRows, 4.0 * rotor.radius(), height / kSteadyRows, height / kSteadyRows};
  }
  require(
      grid.across >= 2 && grid.up >= 2 && grid.spacing_across > 0.0 && grid.spacing_up > 0.0 &&
          static_cast<double>(grid.across) * grid.up < 1e6,
      "a wind box needs at least two points each way, at most a million in a plane, and positive spacings");
  plane_size_ = 3LL * grid.across * grid.up;
  for (int z = 0; z < grid.up; ++z) {
    const double height = std::max(grid.bottom + z * grid.spacing_up, 0.0);
    const double mean =
        height > 0.0 ? wind.profile_speed * std::pow(height / rotor.hub_height, wind.shear) : 0.0;
    for (int k = 0; k < 3 * grid.across; ++k) {
      scales_.push_back(wind.scale[k % 3]);
      offsets_.push_back(wind.offset[k % 3] + (k % 3 == 0 ? mean : 0.0));
    }
  }
  if (samples == 0) {
    ring_ = offsets_;
    ring_.resize(ring_.size() + kLanes);
    return;
  }

  wind_.plane_size = std::max(wind.plane_size, scales_.size());
  planes_ = static_cast<std::int64_t>(samples / wind_.plane_size);
  require(planes_ >= 2 && samples % wind_.plane_size == 0 && wind.step > 0.0 && wind.speed > 0.0,
          "a wind box needs two whole planes or more, a positive step and a positive speed");
  const double metres = reach_along_wind(turbine, run.yaw);
  require_cover(grid, turbine, run.yaw);
  require_length(wind, planes_, run, metres);
  planes_per_metre = 1.0 / (wind.speed * wind.step);
  const double planes = std::ceil((metres + kBendingReach * rotor.radius()) * planes_per_metre) + 1.0;
  require(4.0 * planes * static_cast<double>(plane_size_) < kLargestRing &&
              std::abs(wind.start) < 1e9 * wind.step,
          "the wind box's planes are too close together");
  reach = static_cast<float>(planes);
  mask_ = std::bit_ceil(2 * static_cast<std::uint64_t>(planes) + 2) - 1;
  ring_.resize((mask_ + 1) * plane_size_ + kLanes);
  next_ = static_cast<std::int64_t>(std::floor(-wind.start / wind.step) - planes);
}

void WindPlanes::advance(double time) {
  if (planes_ == 1) return;
  const double position = (time - wind_.start) / wind_.step;
  const double whole = std::floor(position);
  now_ = static_cast<std::int64_t>(whole);
  part = static_cast<float>(position - whole);
  while (next_ <= now_ + static_cast<std::int64_t>(reach) + 1) decode(next_++);
}

void WindPlanes::decode(std::int64_t index) {
  const std::int64_t stored = wind_.periodic ? (index % planes_ + planes_) % planes_
                                             : std::clamp<std::int64_t>(index, 0, planes_ - 1);
  float* plane = &ring_[place_of(index)];
  if (wind_.packed.size() > wind_.samples.size()) {
    scale_into(&wind_.packed[stored * wind_.plane_size], scales_, offsets_, plane);
  } else {
    scale_into(&wind_.samples[stored * wind_.plane_size], scales_, offsets_, plane);
  }
}

}  // namespace windtwin::dynamics
