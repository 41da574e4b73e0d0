#pragma once

#include "windtwin/aero/rotor.hpp"

namespace windtwin::aero {

/// Throws InputError, naming the first fault, unless the steady solver can take this rotor in this air.
void check_rotor(const Rotor& rotor, const Air& air);

}  // namespace windtwin::aero
