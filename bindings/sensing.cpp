// Virtual sensing. Enumerations pass as integers, in the order of the engine's.

#include "arrays.hpp"
#include "topics.hpp"
#include "windtwin/sensing/expansion.hpp"

namespace windtwin::bindings {

using namespace sensing;

namespace {

/// One borrowed signal for each array.
std::vector<Signal<double>> signals_of(const std::vector<Array<double>>& arrays) {
  std::vector<Signal<double>> all;
  for (const auto& array : arrays) all.emplace_back(view(array));
  return all;
}

void bind_methods(py::module_& m) {
  py::class_<Probe>(m, "Probe")
      .def(py::init([](int quantity, double z) { return Probe{static_cast<Quantity>(quantity), z}; }),
           "quantity"_a, "z"_a);
  py::class_<Sensor>(m, "Sensor").def(py::init<Probe, double, double>(), "probe"_a, "direction"_a, "noise"_a);
  py::class_<LoadDriven>(m, "LoadDriven")
      .def(py::init<double, double, double, double>(), "max_frequency"_a, "wave_low"_a, "wave_high"_a,
           "wave_period"_a);
  py::class_<Band>(m, "Band").def(
      py::init([](double high, const std::vector<int>& shapes, const std::vector<int>& sensors) {
        Band band{high, {}, sensors};
        for (const int shape : shapes) band.shapes.push_back(static_cast<Shape>(shape));
        return band;
      }),
      "high"_a, "shapes"_a, "sensors"_a);
  py::class_<MultiBand>(m, "MultiBand")
      .def(py::init<std::vector<Band>, double>(), "bands"_a, "wave_period"_a);
}

void bind_expansion(py::module_& m) {
  py::class_<Expansion>(m, "Expansion")
      .def(py::init([](const structure::Model& model, const std::vector<Sensor>& sensors,
                       const std::vector<Probe>& targets, const std::variant<LoadDriven, MultiBand>& basis,
                       double regularisation, double time_step, std::size_t length, int threads) {
             const Method method{.basis = basis, .regularisation = regularisation};
             return unlocked(
                 [&] { return Expansion(model, sensors, targets, method, time_step, length, threads); });
           }),
           "model"_a, "sensors"_a, "targets"_a, "basis"_a, "regularisation"_a, "time_step"_a, "length"_a,
           "threads"_a)
      .def_static("padded_length", &Expansion::padded_length, "samples"_a, "time_step"_a)
      .def("conditions",
           [](const Expansion& self) {
             return to_numpy<double>({self.conditions().begin(), self.conditions().end()});
           })
      .def(
          "histories",
          [](const Expansion& self, const std::vector<Array<double>>& arrays,
             const Array<double>& directions) {
            const auto all = signals_of(arrays);
            return to_numpy(unlocked([&] { return self.histories(all, view(directions)); }));
          },
          "signals"_a, "directions"_a)
      .def(
          "equivalent_loads",
          [](const Expansion& self, const std::vector<Array<double>>& arrays, const Array<double>& directions,
             double exponent, std::size_t trim) {
            const auto all = signals_of(arrays);
            return to_numpy(
                unlocked([&] { return self.equivalent_loads(all, view(directions), exponent, trim); }));
          },
          "signals"_a, "directions"_a, "wohler_exponent"_a, "trim"_a);
}

}  // namespace

void bind_sensing(py::module_& m) {
  bind_methods(m);
  bind_expansion(m);
}

}  // namespace windtwin::bindings
