#pragma once

// Each of these adds one topic's classes and functions to the module. The public headers
// document what they bind.

#include <pybind11/pybind11.h>

namespace windtwin::bindings {

void bind_numerics(pybind11::module_& m);
void bind_aero(pybind11::module_& m);
void bind_control(pybind11::module_& m);
void bind_fatigue(pybind11::module_& m);
void bind_structure(pybind11::module_& m);
void bind_sensing(pybind11::module_& m);
void bind_inflow(pybind11::module_& m);
void bind_dynamics(pybind11::module_& m);
void bind_scan(pybind11::module_& m);

}  // namespace windtwin::bindings
