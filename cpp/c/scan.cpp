// From a host's points to the blade's sections.

#include <cmath>

#include "boundary.hpp"
#include "windtwin/numerics/statistics.hpp"
#include "windtwin/scan/blade.hpp"
#include "windtwin/scan/refine.hpp"

using namespace windtwin;
using namespace windtwin::c;

struct wt_library {
  scan::Library airfoils;
};

namespace {

constexpr std::size_t kAxes = 3;

// A frame is passed as three vectors, which begin at these places.
constexpr std::size_t kRootAt = 0;
constexpr std::size_t kSpanAxisAt = kAxes;
constexpr std::size_t kDownwindAxisAt = 2 * kAxes;
constexpr int64_t kFrameValues = 3 * kAxes;

constexpr std::size_t kOriginPoints = 2000;  // about so many find the cloud's midst well enough
constexpr double kLargestOffset = 1e30;      // m; it still fits a float

/// Whole metres in the midst of the points, along one axis.
double middle_along(std::span<const double> xyz, std::size_t axis) {
  const std::size_t every = xyz.size() / (kAxes * kOriginPoints) + 1;
  std::vector<double> some;
  for (std::size_t i = axis; i < xyz.size(); i += kAxes * every) {
    if (std::isfinite(xyz[i])) some.push_back(xyz[i]);
  }
  require(!some.empty(), "the cloud holds no finite points");
  return std::round(numerics::median(some));
}

/// The caller's points as offsets from their midst. A map's own coordinates are too large for floats.
struct LocalCloud {
  scan::Vector3 origin{};
  std::vector<float> offsets;
  std::vector<std::uint16_t> scans;

  LocalCloud(const double* xyz, int64_t points) {
    const auto all = array(xyz, points, kAxes);
    for (std::size_t axis = 0; axis < kAxes; ++axis) origin[axis] = middle_along(all, axis);
    offsets.resize(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      const double offset = all[i] - origin[i % kAxes];
      offsets[i] = std::abs(offset) < kLargestOffset ? static_cast<float>(offset) : NAN;
    }
    scans.resize(points);
  }

  [[nodiscard]] scan::Cloud view() const { return {offsets, scans}; }
};

scan::Frame local_frame(std::span<const double> given, const LocalCloud& cloud) {
  scan::Frame frame;
  for (std::size_t axis = 0; axis < kAxes; ++axis) {
    frame.root[axis] = given[kRootAt + axis] - cloud.origin[axis];
    frame.span_axis[axis] = given[kSpanAxisAt + axis];
    frame.downwind_axis[axis] = given[kDownwindAxisAt + axis];
  }
  return frame;
}

}  // namespace

int32_t wt_library_create(wt_library** library) {
  return create(library, [] { return scan::Library(); });
}

int32_t wt_library_add(wt_library* library, const double* xy, int64_t points) {
  return guarded([&] {
    scan::Library& airfoils = at(library).airfoils;
    airfoils.push_back(aero::normalise_outline(array(xy, points, /*width=*/2)));
  });
}

void wt_library_destroy(wt_library* library) { delete library; }

int32_t wt_find_frame(const double* xyz, int64_t points, double blade_length, double hub_radius,
                      double shaft_tilt, double precone, int32_t threads, double* frame) {
  return guarded([&] {
    const auto out = array(frame, kFrameValues);
    const LocalCloud cloud(xyz, points);
    const scan::DataSheet sheet{
        .blade_length = blade_length, .hub_radius = hub_radius, .shaft_tilt = shaft_tilt, .precone = precone};
    const scan::Frame found = scan::find_frame(cloud.view(), sheet, threads);
    for (std::size_t axis = 0; axis < kAxes; ++axis) {
      out[kRootAt + axis] = found.root[axis] + cloud.origin[axis];
      out[kSpanAxisAt + axis] = found.span_axis[axis];
      out[kDownwindAxisAt + axis] = found.downwind_axis[axis];
    }
    for (const std::string& warning : found.warnings) say(warning);
  });
}

int32_t wt_fit_sections(const double* xyz, const int32_t* scan, int64_t points, const double* frame,
                        double blade_length, double pitch, const wt_library* library, int32_t threads,
                        double* chord, double* twist, double* thickness, double* prebend, double* sweep,
                        int32_t* flag) {
  return guarded([&] {
    const auto given = array(frame, kFrameValues);
    const auto numbers = array(scan, points);
    require(std::ranges::all_of(numbers, [](int32_t k) { return k >= 0 && k < scan::kMaxScans; }),
            "scans are numbered from 0 to 255");
    LocalCloud cloud(xyz, points);
    put(cloud.scans.data(), numbers);
    const scan::Frame axes = local_frame(given, cloud);
    const scan::Library& airfoils = at(library).airfoils;

    auto stations =
        scan::cut_stations(cloud.view(), axes, {.blade_length = blade_length, .pitch = pitch}, threads);
    const bool mirrored = scan::orient(stations, airfoils, pitch, threads);
    if (mirrored) say("The rotor turns anticlockwise; the blade is its mirror image.");
    const scan::Blade blade = scan::smooth_blade(scan::fit_jointly(stations, airfoils, threads), axes);

    // Rounding may give the blade one more station than the caller has room for.
    const auto room = static_cast<std::size_t>(blade_length) + 1;
    put(chord, std::span(blade.chord).first(room));
    put(twist, std::span(blade.twist).first(room));
    put(thickness, std::span(blade.thickness).first(room));
    put(prebend, std::span(blade.prebend).first(room));
    put(sweep, std::span(blade.sweep).first(room));
    put(flag, std::span(blade.flags).first(room));
  });
}
