#include "arrays.hpp"
#include "topics.hpp"

PYBIND11_MODULE(_core, m) {
  using namespace windtwin::bindings;
  py::register_exception_translator(
      [](std::exception_ptr error) {  // NOLINT(performance-unnecessary-value-param)
        try {
          if (error) std::rethrow_exception(error);
        } catch (const windtwin::InputError& refused) {
          py::set_error(py::module_::import("windtwin._errors").attr("InputError"), refused.what());
        }
      });
  bind_numerics(m);
  bind_aero(m);
  bind_control(m);
  bind_scan(m);
  bind_fatigue(m);
  bind_structure(m);
  bind_sensing(m);
  bind_inflow(m);
  bind_dynamics(m);
}
