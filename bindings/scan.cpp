// From a point cloud to a blade: its frame, its stations, their fits, and the smoothed whole.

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
        const Cloud cloud{.xyz = view(xyz), .scan = view(scans)};
        const DataSheet sheet{.blade_length = blade_length,
                              .hub_radius = hub_radius,
                              .shaft_tilt = shaft_tilt,
                              .precone = precone};
        return unlocked([&] { return find_frame(cloud, sheet, threads); });
      },
      "xyz"_a, "scans"_a, "blade_length"_a, "hub_radius"_a, "shaft_tilt"_a, "precone"_a, "threads"_a);
}

void bind_stations(py::module_& m) {
  PYBIND11_NUMPY_DTYPE(SlabPoint, u, v, dz, scan);
  py::class_<Stations>(m, "Stations")
      .def("__len__", [](const Stations& self) { return self.all.size(); })
      .def(
          "points", [](const Stations& self, std::size_t k) { return to_numpy(self.all.at(k).points); },
          "station"_a)
      .def(
          "orient",
          [](Stations& self, const Library& library, double pitch, int threads) {
            return orient(self.all, library, pitch, threads);
          },
          "library"_a, "pitch"_a, "threads"_a, Unlocked())
      .def(
          "sides", [](const Stations& self) { return classify_sides(self.all); }, Unlocked())
      .def(
          "align",
          [](const Stations& self, std::size_t k, const std::vector<int>& sides) {
            return align_to_consensus(self.all.at(k), sides);
          },
          "station"_a, "sides"_a, Unlocked())
      .def(
          "fit_by_consensus",
          [](const Stations& self, const Library& library, int threads) {
            return fit_by_consensus(self.all, library, threads);
          },
          "library"_a, "threads"_a, Unlocked())
      .def(
          "fit_jointly",
          [](const Stations& self, const Library& library, int threads) {
            return fit_jointly(self.all, library, threads);
          },
          "library"_a, "threads"_a, Unlocked());
  m.def(
      "cut_stations",
      [](const Array<float>& xyz, const Array<std::uint16_t>& scans, const Frame& frame, double blade_length,
         double pitch, int threads) {
        const Cloud cloud{.xyz = view(xyz), .scan = view(scans)};
        const StationOptions options{.blade_length = blade_length, .pitch = pitch};
        return unlocked([&] { return Stations{cut_stations(cloud, frame, options, threads)}; });
      },
      "xyz"_a, "scans"_a, "frame"_a, "blade_length"_a, "pitch"_a, "threads"_a);
}

void bind_section_fit(py::module_& m) {
  py::class_<SectionFit>(m, "SectionFit")
      .def_readonly("chord", &SectionFit::chord)
      .def_readonly("twist", &SectionFit::twist)
      .def_readonly("u", &SectionFit::u)
      .def_readonly("v", &SectionFit::v)
      .def_readonly("thickness", &SectionFit::thickness)
      .def_readonly("share", &SectionFit::share)
      .def_readonly("residual", &SectionFit::residual)
      .def_readonly("misfit", &SectionFit::misfit)
      .def_readonly("coverage", &SectionFit::coverage)
      .def_readonly("fitted", &SectionFit::fitted)
      .def_readonly("first", &SectionFit::first)
      .def_readonly("second", &SectionFit::second)
      .def_readonly("outline", &SectionFit::outline)
      .def_readonly("points", &SectionFit::points)
      .def_readonly("offsets", &SectionFit::offsets);
}

void bind_blade(py::module_& m) {
  py::class_<Blade> blade(m, "Blade");
  def_array(blade, "span", &Blade::span);
  def_array(blade, "chord", &Blade::chord);
  def_array(blade, "twist", &Blade::twist);
  def_array(blade, "thickness", &Blade::thickness);
  def_array(blade, "prebend", &Blade::prebend);
  def_array(blade, "sweep", &Blade::sweep);
  def_array(blade, "chord_sigma", &Blade::chord_sigma);
  def_array(blade, "twist_sigma", &Blade::twist_sigma);
  def_array(blade, "thickness_sigma", &Blade::thickness_sigma);
  def_array(blade, "prebend_sigma", &Blade::prebend_sigma);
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
  bind_section_fit(m);
  bind_blade(m);
}

}  // namespace windtwin::bindings
