#include <cmath>

#include "boundary.hpp"
#include "windtwin/numerics/statistics.hpp"
#include "windtwin/scan/blade.hpp"
#include "windtwin/scan/refine.hpp"

using namespace windtwin;
using namespace windtwin::c;
using namespace windtwin::scan;

struct wt_library {
  Library airfoils;
};

namespace {

/// The caller's points as single-precision offsets from whole metres in their midst.
struct LocalCloud {
  Vector3 origin{};
  std::vector<float> offsets;
  std::vector<std::uint16_t> scans;

  LocalCloud(const double* xyz, int64_t points) {
    const auto all = array(xyz, points, 3);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      std::vector<double> some;
      for (std::size_t i = axis; i < all.size(); i += 3 * (all.size() / 6000 + 1)) {
        if (std::isfinite(all[i])) some.push_back(all[i]);
      }
      require(!some.empty(), "the cloud holds no finite points");
      origin[axis] = std::round(numerics::median(some));
    }
    offsets.resize(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      const double offset = all[i] - origin[i % 3];
      offsets[i] = std::abs(offset) < 1e30 ? static_cast<float>(offset) : NAN;
    }
    scans.resize(points);
  }

  [[nodiscard]] Cloud view() const { return {offsets, scans}; }
};

}  // namespace

int32_t wt_library_create(wt_library** library) {
  return create(library, [] { return Library(); });
}

int32_t wt_library_add(wt_library* library, const double* xy, int64_t points) {
  return guarded([&] { at(library).airfoils.push_back(aero::normalise_outline(array(xy, points, 2))); });
}

void wt_library_destroy(wt_library* library) { delete library; }

int32_t wt_find_frame(const double* xyz, int64_t points, double blade_length, double hub_radius,
                      double shaft_tilt, double precone, int32_t threads, double* frame) {
  return guarded([&] {
    const auto out = array(frame, 9);
    const LocalCloud cloud(xyz, points);
    const Frame found = find_frame(cloud.view(), {blade_length, hub_radius, shaft_tilt, precone}, threads);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      out[axis] = found.root[axis] + cloud.origin[axis];
      out[3 + axis] = found.span_axis[axis];
      out[6 + axis] = found.downwind_axis[axis];
    }
    for (const std::string& warning : found.warnings) say(warning);
  });
}

int32_t wt_fit_sections(const double* xyz, const int32_t* scan, int64_t points, const double* frame,
                        double blade_length, double pitch, const wt_library* library, int32_t threads,
                        double* chord, double* twist, double* thickness, double* prebend, double* sweep,
                        int32_t* flag) {
  return guarded([&] {
    const auto given = array(frame, 9);
    const auto numbers = array(scan, points);
    require(std::ranges::all_of(numbers, [](int32_t k) { return k >= 0 && k < kMaxScans; }),
            "scans are numbered from 0 to 255");
    LocalCloud cloud(xyz, points);
    put(cloud.scans.data(), numbers);
    Frame axes;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      axes.root[axis] = given[axis] - cloud.origin[axis];
      axes.span_axis[axis] = given[3 + axis];
      axes.downwind_axis[axis] = given[6 + axis];
    }
    const Library& airfoils = at(library).airfoils;
    auto stations = cut_stations(cloud.view(), axes, {blade_length, pitch}, threads);
    if (orient(stations, airfoils, pitch, threads))
      say("The rotor turns anticlockwise; the blade is its mirror image.");
    Blade blade = smooth_blade(fit_jointly(stations, airfoils, threads), axes);
    const auto count =
        static_cast<std::size_t>(blade_length) + 1;  // the caller's room, whatever the rounding
    put(chord, std::span(blade.chord).first(count));
    put(twist, std::span(blade.twist).first(count));
    put(thickness, std::span(blade.thickness).first(count));
    put(prebend, std::span(blade.prebend).first(count));
    put(sweep, std::span(blade.sweep).first(count));
    put(flag, std::span(blade.flags).first(count));
  });
}
