#pragma once

#include <span>

#include "dynamics/model.hpp"

namespace windtwin::dynamics {

/// The structural part of a blade's model. It has a row of elements for each eight of `element_spans`, which
/// are in metres from the root, with only their stations filled in.
BladeModel reduce_blade_structure(const Turbine& turbine, std::span<const double> element_spans);

}  // namespace windtwin::dynamics
