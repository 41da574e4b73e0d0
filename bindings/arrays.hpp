#pragma once

// What every topic's bindings share: arrays that pass without copies, and calls without the
// interpreter's lock.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>
#include <vector>

#include "windtwin/core/error.hpp"

namespace windtwin::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

/// Marks a function whose arguments are all plain C++, so that the whole call runs without the lock.
using Unlocked = py::call_guard<py::gil_scoped_release>;

/// A contiguous array. NumPy copies only what is not one already.
template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

/// The values of an array of any shape, borrowed.
template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

/// The values of a one-dimensional array, copied.
template <class T>
std::vector<T> to_vector(const Array<T>& array) {
  require(array.ndim() == 1, "expected a one-dimensional array");
  return {array.data(), array.data() + array.size()};
}

/// Hands a vector's storage to NumPy.
template <class T>
py::array_t<T> to_numpy(std::vector<T> values) {
  auto* owned = new std::vector<T>(std::move(values));
  const py::capsule owner(owned, [](void* p) { delete static_cast<std::vector<T>*>(p); });
  return py::array_t<T>(std::ssize(*owned), owned->data(), owner);
}

/// Binds a vector member as a NumPy array.
template <class Class, class T>
void def_array(py::class_<Class>& cls, const char* name, std::vector<T> Class::* member) {
  cls.def_property(
      name, [member](const Class& self) { return to_numpy(self.*member); },
      [member](Class& self, const Array<T>& values) { self.*member = to_vector(values); });
}

/// Calls `work` without the lock, for a function that needs the lock before or after. It must
/// touch no Python object.
template <class Work>
auto unlocked(const Work& work) {
  const py::gil_scoped_release release;
  return work();
}

}  // namespace windtwin::bindings
