#include "arrays.hpp"
#include "topics.hpp"
#include "windtwin/structure/modes.hpp"

namespace windtwin::bindings {

using namespace structure;

namespace {

/// Rows of displacement, rotation, moment and shear.
py::array_t<double> rows(const Bending& bending) {
  std::vector<double> all;
  for (const auto* row : {&bending.displacement, &bending.rotation, &bending.moment, &bending.shear}) {
    all.insert(all.end(), row->begin(), row->end());
  }
  return to_numpy(std::move(all)).reshape({py::ssize_t{4}, std::ssize(bending.moment)});
}

}  // namespace

void bind_structure(py::module_& m) {
  PYBIND11_NUMPY_DTYPE(Segment, z_bottom, z_top, diameter, mass, rotary_inertia, fore_aft_stiffness,
                       side_side_stiffness, shear_stiffness, axial_stiffness, torsional_stiffness);
  PYBIND11_NUMPY_DTYPE(Spring, z, stiffness);
  m.def("tubes",
        py::vectorize([](double z_bottom, double z_top, double diameter, double wall, double e, double g,
                         double density) { return tube(z_bottom, z_top, diameter, wall, {e, g, density}); }));
  py::class_<Body>(m, "Body").def(py::init<double, double, std::array<double, 3>, std::array<double, 6>>(),
                                  "z"_a, "mass"_a, "centre"_a, "inertia"_a);
  py::class_<Model>(m, "Model")
      .def(py::init([](const Array<Segment>& segments, bool clamped, bool geometric_stiffness,
                       const Array<Spring>& springs, const std::vector<Body>& bodies, const Body& top,
                       double water_depth, double water_density) {
             return Model{to_vector(segments), clamped,      geometric_stiffness,
                          to_vector(springs),  bodies,       top,
                          water_depth,         water_density};
           }),
           "segments"_a, "clamped"_a, "geometric_stiffness"_a, "springs"_a, "bodies"_a, "top"_a,
           "water_depth"_a, "water_density"_a);
  m.def(
      "find_modes",
      [](const Model& model, int count, const Array<double>& heights) {
        py::list found;
        for (const Mode& mode : unlocked([&] { return find_modes(model, count, view(heights)); })) {
          found.append(py::make_tuple(mode.frequency, static_cast<int>(mode.kind), rows(mode.fore_aft),
                                      rows(mode.side_side), to_numpy(mode.twist)));
        }
        return found;
      },
      "model"_a, "count"_a, "heights"_a);
  m.def(
      "static_response",
      [](const Model& model, bool side_side, double top_force, double top_moment, double wave,
         double wave_period, const Array<double>& line_z, const Array<double>& line_load,
         const Array<double>& heights) {
        const Loads loads{top_force, top_moment, wave, wave_period, to_vector(line_z), to_vector(line_load)};
        return rows(unlocked([&] {
          return static_response(model, side_side ? Plane::kSideSide : Plane::kForeAft, loads, view(heights));
        }));
      },
      "model"_a, "side_side"_a, "top_force"_a, "top_moment"_a, "wave"_a, "wave_period"_a, "line_z"_a,
      "line_load"_a, "heights"_a);
}

}  // namespace windtwin::bindings
