#pragma once

// Each of these throws InputError, naming the first fault that it finds.

#include "windtwin/dynamics/simulate.hpp"

namespace windtwin::dynamics {

/// The rotor, aerodynamics and drivetrain. The blade and the tower are checked as they are reduced.
void check_turbine(const Turbine& turbine);
void check_blade(const Blade& blade);
void check_tower(const Turbine& turbine);
void check_case(const Case& run);

}  // namespace windtwin::dynamics
