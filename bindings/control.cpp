#include <map>

#include "arrays.hpp"
#include "topics.hpp"
#include "windtwin/control/steady.hpp"

namespace windtwin::bindings {

using namespace control;

namespace {

py::dict columns(const std::vector<OperatingPoint>& curve) {
  std::map<std::string, std::vector<double>> all;
  const OperatingPoint blank;
  for_each_field(blank, [&](const char* name, double) { all[name].reserve(curve.size()); });
  for (const OperatingPoint& point : curve)
    for_each_field(point, [&](const char* name, double value) { all[name].push_back(value); });
  py::dict table;
  for (auto& [name, values] : all) table[name.c_str()] = to_numpy(std::move(values));
  return table;
}

}  // namespace

void bind_control(py::module_& m) {
  py::class_<Controller>(m, "Controller")
      .def(py::init<double, double, double, double, double, double, std::vector<double>, std::vector<double>,
                    double>(),
           "rated_power"_a, "efficiency"_a, "min_speed"_a, "max_speed"_a, "tip_speed_ratio"_a,
           "torque_gain"_a, "pitch_wind"_a, "pitch"_a, "individual_pitch_wind"_a);
  m.def(
      "steady_curve",
      [](const aero::Rotor& rotor, const aero::Air& air, const Controller& controller,
         const Array<double>& winds, int threads) {
        return columns(unlocked([&] { return steady_curve(rotor, air, controller, view(winds), threads); }));
      },
      "rotor"_a, "air"_a, "controller"_a, "winds"_a, "threads"_a);
  m.def(
      "turbulent_curve",
      [](const aero::Rotor& rotor, const aero::Air& air, const Controller& controller,
         const Array<double>& winds, const Array<double>& intensities, int threads) {
        return columns(unlocked([&] {
          return turbulent_curve(rotor, air, controller, view(winds), view(intensities), threads);
        }));
      },
      "rotor"_a, "air"_a, "controller"_a, "winds"_a, "intensities"_a, "threads"_a);
}

}  // namespace windtwin::bindings
