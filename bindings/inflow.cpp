// A wind field from lidar samples.

#include "arrays.hpp"
#include "topics.hpp"
#include "windtwin/inflow/field.hpp"

namespace windtwin::bindings {
namespace {

/// The columns come in the order of the members of Samples and of Profile.
py::array_t<double> grid_columns(const std::array<Array<double>, 6>& sample_columns,
                                 const std::array<Array<double>, 3>& profile_columns, const Array<double>& y,
                                 const Array<double>& z, double hub_height, double step, double width,
                                 double duration, int threads) {
  const inflow::Samples samples{.time = view(sample_columns[0]),
                                .y = view(sample_columns[1]),
                                .z = view(sample_columns[2]),
                                .speed = view(sample_columns[3]),
                                .along_x = view(sample_columns[4]),
                                .along_y = view(sample_columns[5])};
  const inflow::Profile profile{.speed = view(profile_columns[0]),
                                .direction = view(profile_columns[1]),
                                .shear = view(profile_columns[2])};
  const inflow::Grid grid{.y = view(y), .z = view(z), .hub_height = hub_height};
  return to_numpy(
      unlocked([&] { return inflow::grid_samples(samples, profile, grid, step, width, duration, threads); }));
}

}  // namespace

void bind_inflow(py::module_& m) {
  m.def("grid_samples", &grid_columns, "samples"_a, "profile"_a, "y"_a, "z"_a, "hub_height"_a, "step"_a,
        "width"_a, "duration"_a, "threads"_a);
}

}  // namespace windtwin::bindings
