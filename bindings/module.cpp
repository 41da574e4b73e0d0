// The private extension windtwin._core. Its types are declared in python/windtwin/_core.pyi.

#include "arrays.hpp"
#include "topics.hpp"

namespace windtwin::bindings {
namespace {

/// Raises the engine's InputError as the package's own. Other exceptions pass on to pybind11.
void translate_error(std::exception_ptr error) {  // NOLINT(performance-unnecessary-value-param)
  try {
    if (error) std::rethrow_exception(error);
  } catch (const InputError& refused) {
    py::set_error(py::module_::import("windtwin._errors").attr("InputError"), refused.what());
  }
}

}  // namespace
}  // namespace windtwin::bindings

PYBIND11_MODULE(_core, m) {
  using namespace windtwin::bindings;
  py::register_exception_translator(translate_error);
  // A topic comes after those whose classes its functions take.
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
