// By Taylor's hypothesis the box is frozen, and travels at the mean wind: the wind x metres downwind of the
// tower is that which was at the tower x / speed seconds ago. A steady wind is a box of one plane.

#include "dynamics/wind_planes.hpp"

#include <algorithm>
#include <bit>

#include "dynamics/words.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::dynamics {
namespace {

constexpr int kSteadyRows = 128;       // enough for straight lines to follow the power law
constexpr double kBendingReach = 0.2;  // of the radius: how far a blade may bend along the wind

// Limits that keep memory, and the numbering of planes and points, within bounds.
constexpr double kMostPlanePoints = 1e6;
constexpr double kLargestRing = 5e8;    // floats
constexpr double kFarthestStart = 1e9;  // planes from time 0

void check_wind(const Wind& wind) {
  const std::array figures{wind.speed,       wind.profile_speed,       wind.start,          wind.step,
                           wind.grid.bottom, wind.grid.spacing_across, wind.grid.spacing_up};
  require_finite(figures, "a figure of the wind");
  require_finite(wind.scale, "the wind's scale");
  require_finite(wind.offset, "the wind's offset");
  require(wind.speed >= 0.0 && std::abs(wind.shear) <= 1.0,
          "the wind must not be negative, and shear within ±1");
}

void check_grid(const Grid& grid) {
  const bool has_cells =
      grid.across >= 2 && grid.up >= 2 && grid.spacing_across > 0.0 && grid.spacing_up > 0.0;
  require(
      has_cells && static_cast<double>(grid.across) * grid.up < kMostPlanePoints,
      "a wind box needs at least two points each way, at most a million in a plane, and positive spacings");
}

/// For a wind that varies only with height. It reaches two radii from the hub, both ways and upwards.
Grid steady_grid(const aero::Rotor& rotor) {
  const double spacing = (rotor.hub_height + 2.0 * rotor.radius()) / kSteadyRows;
  return {.across = 2,
          .up = kSteadyRows,
          .spacing_across = 4.0 * rotor.radius(),
          .spacing_up = spacing,
          .bottom = spacing};
}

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
  const double whole_run = run.transient + run.seconds + reach / wind.speed - wind.start;
  const double needed = wind.periodic ? run.seconds : whole_run;
  if (lasts >= needed - 0.5 * wind.step) return;
  throw InputError("the wind box is too short: it lasts " + rounded(lasts) + " s, and the run needs " +
                   rounded(needed) + " s");
}

template <class Sample>
void scale_into(const Sample* samples, const std::vector<float>& scales, const std::vector<float>& offsets,
                float* plane) {
  for (std::size_t i = 0; i < scales.size(); ++i) {
    plane[i] = static_cast<float>(samples[i]) * scales[i] + offsets[i];
  }
}

}  // namespace

WindPlanes::WindPlanes(const Wind& wind, const Turbine& turbine, const Case& run)
    : grid(wind.grid), wind_(wind) {
  check_wind(wind);
  const std::size_t samples = std::max(wind.samples.size(), wind.packed.size());
  if (samples == 0) grid = steady_grid(turbine.rotor);
  check_grid(grid);
  plane_size_ = std::int64_t{kWindComponents} * grid.across * grid.up;
  set_conversion(turbine.rotor.hub_height);
  if (samples == 0) {
    ring_ = offsets_;
    ring_.resize(ring_.size() + kLanes);
  } else {
    make_ring(turbine, run, samples);
  }
}

void WindPlanes::set_conversion(double hub_height) {
  for (int z = 0; z < grid.up; ++z) {
    const double height = grid.bottom + z * grid.spacing_up;
    const double profile =
        height > 0.0 ? wind_.profile_speed * std::pow(height / hub_height, wind_.shear) : 0.0;
    for (int k = 0; k < kWindComponents * grid.across; ++k) {
      const int component = k % kWindComponents;
      const double mean = component == 0 ? profile : 0.0;
      scales_.push_back(wind_.scale[component]);
      offsets_.push_back(wind_.offset[component] + mean);
    }
  }
}

void WindPlanes::make_ring(const Turbine& turbine, const Case& run, std::size_t samples) {
  wind_.plane_size = std::max(wind_.plane_size, scales_.size());
  planes_ = static_cast<std::int64_t>(samples / wind_.plane_size);
  require(planes_ >= 2 && samples % wind_.plane_size == 0 && wind_.step > 0.0 && wind_.speed > 0.0,
          "a wind box needs two whole planes or more, a positive step and a positive speed");
  const double metres = reach_along_wind(turbine, run.yaw);
  require_cover(grid, turbine, run.yaw);
  require_length(wind_, planes_, run, metres);

  planes_per_metre = 1.0 / (wind_.speed * wind_.step);
  const double bent_metres = metres + kBendingReach * turbine.rotor.radius();
  const double each_way = std::ceil(bent_metres * planes_per_metre) + 1.0;
  // The ring holds both ways, and its length is rounded up to a power of two, which may double it again.
  const double most_floats = 4.0 * each_way * static_cast<double>(plane_size_);
  require(most_floats < kLargestRing && std::abs(wind_.start) < kFarthestStart * wind_.step,
          "the wind box's planes are too close together");
  reach = static_cast<float>(each_way);
  mask_ = std::bit_ceil(2 * static_cast<std::uint64_t>(each_way) + 2) - 1;
  ring_.resize((mask_ + 1) * plane_size_ + kLanes);
  next_ = static_cast<std::int64_t>(std::floor(-wind_.start / wind_.step) - each_way);
}

void WindPlanes::advance(double time) {
  if (planes_ == 1) return;
  const double position = (time - wind_.start) / wind_.step;
  const double whole = std::floor(position);
  now_ = static_cast<std::int64_t>(whole);
  part = static_cast<float>(position - whole);
  while (next_ <= now_ + static_cast<std::int64_t>(reach) + 1) decode(next_++);
}

/// Beyond its ends, a box that is not periodic repeats its first or last plane.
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
