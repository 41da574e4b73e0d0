#include "arrays.hpp"
#include "topics.hpp"
#include "windtwin/scan/blade.hpp"
#include "windtwin/scan/consensus.hpp"
#include "windtwin/scan/library_fit.hpp"
#include "windtwin/scan/refine.hpp"

namespace windtwin::bindings {

using namespace scan;

namespace {

/// Keeps the slabs' points in the engine between calls.
struct Stations {
  std::vector<Station> all;
};

void bind_frame(py::module_& m) {
  py::class_<Tower>(m, "Tower")
      .def_readonly("x", &Tower::x)
      .def_readonly("y", &Tower::y)
      .def_readonly("z", &Tower::z);
  py::class_<Frame>(m, "Frame")
      .def(py::init<>())
      .def_readwrite("root", &Frame::root)
      .def_readwrite("span_axis", &Frame::span_axis)
      .def_readwrite("downwind_axis", &Frame::downwind_axis)
      .def_readwrite("twist_sigma", &Frame::twist_sigma)
      .def_readwrite("axis_sigma", &Frame::axis_sigma)
      .def_readwrite("span_sigma", &Frame::span_sigma)
      .def_readwrite("tower", &Frame::tower)
      .def_readonly("warnings", &Frame::warnings);
  m.def(
      "find_frame",
      [](const Array<float>& xyz, const Array<std::uint16_t>& scans, double blade_length, double hub_radius,
         double shaft_tilt, double precone, int threads) {
        return unlocked([&] {
          return find_frame({view(xyz), view(scans)}, {blade_length, hub_radius, shaft_tilt, precone},
                            threads);
        });
      },
      "xyz"_a, "scans"_a, "blade_length"_a, "hub_radius"_a, "shaft_tilt"_a, "precone"_a, "threads"_a);
}

void bind_stations(py::module_& m) {
  PYBIND11_NUMPY_DTYPE(SlabPoint, u, v, dz, scan);
  py::class_<Stations>(m, "Stations")
      .def("__len__", [](const Stations& s) { return s.all.size(); })
      .def(
          "points", [](const Stations& s, std::size_t k) { return to_numpy(s.all.at(k).points); },
          "station"_a)
      .def(
          "orient",
          [](Stations& s, const Library& library, double pitch, int threads) {
            return orient(s.all, library, pitch, threads);
          },
          "library"_a, "pitch"_a, "threads"_a, Unlocked())
      .def(
          "sides", [](const Stations& s) { return classify_sides(s.all); }, Unlocked())
      .def(
          "align",
          [](const Stations& s, std::size_t k, const std::vector<int>& sides) {
            return align_to_consensus(s.all.at(k), sides);
          },
          "station"_a, "sides"_a, Unlocked())
      .def(
          "fit_by_consensus",
          [](const Stations& s, const Library& library, int threads) {
            return fit_by_consensus(s.all, library, threads);
          },
          "library"_a, "threads"_a, Unlocked())
      .def(
          "fit_jointly",
          [](const Stations& s, const Library& library, int threads) {
            return fit_jointly(s.all, library, threads);
          },
          "library"_a, "threads"_a, Unlocked());
  m.def(
      "cut_stations",
      [](const Array<float>& xyz, const Array<std::uint16_t>& scans, const Frame& frame, double blade_length,
         double pitch, int threads) {
        return unlocked([&] {
          return Stations{cut_stations({view(xyz), view(scans)}, frame, {blade_length, pitch}, threads)};
        });
      },
      "xyz"_a, "scans"_a, "frame"_a, "blade_length"_a, "pitch"_a, "threads"_a);
}

void bind_blade(py::module_& m) {
  using Fit = SectionFit;
  py::class_<Fit> fit(m, "SectionFit");
  for (const auto& [name, field] : {std::pair{"chord", &Fit::chord},
                                    {"twist", &Fit::twist},
                                    {"u", &Fit::u},
                                    {"v", &Fit::v},
                                    {"thickness", &Fit::thickness},
                                    {"share", &Fit::share},
                                    {"residual", &Fit::residual},
                                    {"misfit", &Fit::misfit},
                                    {"coverage", &Fit::coverage}}) {
    fit.def_readonly(name, field);
  }
  fit.def_readonly("fitted", &Fit::fitted)
      .def_readonly("first", &Fit::first)
      .def_readonly("second", &Fit::second)
      .def_readonly("outline", &Fit::outline)
      .def_readonly("points", &Fit::points)
      .def_readonly("offsets", &Fit::offsets);

  py::class_<Blade> blade(m, "Blade");
  for (const auto& [name, field] : {std::pair{"span", &Blade::span},
                                    {"chord", &Blade::chord},
                                    {"twist", &Blade::twist},
                                    {"thickness", &Blade::thickness},
                                    {"prebend", &Blade::prebend},
                                    {"sweep", &Blade::sweep},
                                    {"chord_sigma", &Blade::chord_sigma},
                                    {"twist_sigma", &Blade::twist_sigma},
                                    {"thickness_sigma", &Blade::thickness_sigma},
                                    {"prebend_sigma", &Blade::prebend_sigma}}) {
    def_array(blade, name, field);
  }
  blade.def_readonly("source", &Blade::source)
      .def_readonly("airfoils", &Blade::airfoils)
      .def_property_readonly("flags", [](const Blade& b) {
        std::vector<int> flags;
        flags.reserve(b.flags.size());
        for (const Flag flag : b.flags) flags.push_back(static_cast<int>(flag));
        return flags;
      });
  m.def("smooth_blade", &smooth_blade, "fits"_a, "frame"_a, Unlocked());
}

}  // namespace

void bind_scan(py::module_& m) {
  bind_frame(m);
  bind_stations(m);
  bind_blade(m);
}

}  // namespace windtwin::bindings
